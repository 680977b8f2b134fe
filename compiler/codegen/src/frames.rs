//! What the runtime needs to know about each call: its live references, handler and site.

use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler};
use emlc_abi::{CallEntry, WORD};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::translate::Mark;

/// An entry of `emlc_abi::Part::Frames`.
type Frame = SmallVec<[u32; 8]>;

/// One function's calls, by the offsets of their return addresses.
pub struct Calls {
    roots: Vec<(u32, Frame)>,
    /// With the handler's offset and the frame's size.
    handlers: Vec<(u32, u32, u32)>,
    sites: Vec<CallEntry>,
}

impl Calls {
    pub fn of(code: &CompiledCode) -> Calls {
        let buffer = &code.buffer;
        let roots = buffer.user_stack_maps().iter().map(|(call, size, map)| {
            let mut frame: Frame = smallvec![0];
            frame.extend(map.entries().map(|(_, offset)| (size - offset) / WORD as u32));
            frame[0] = frame.len() as u32 - 1;
            (*call, frame)
        });
        let handlers = buffer.call_sites().filter_map(|call| match call.exception_handlers {
            [FinalizedMachExceptionHandler::Default(handler)] => {
                Some((call.ret_addr, *handler, call.frame_offset?))
            }
            _ => None,
        });
        let marks = buffer.get_srclocs_sorted();
        let sites = buffer.call_sites().filter_map(|call| {
            let mark = marks.get(marks.partition_point(|mark| mark.end < call.ret_addr))?;
            match Mark::decode(mark.loc) {
                Some(Mark::Site(value)) if mark.start < call.ret_addr => {
                    Some(CallEntry { call: call.ret_addr, value })
                }
                _ => None,
            }
        });
        Calls { roots: roots.collect(), handlers: handlers.collect(), sites: sites.collect() }
    }
}

/// The whole program's calls.
#[derive(Default)]
pub struct FrameTables {
    pub roots: Vec<CallEntry>,
    pub handlers: Vec<CallEntry>,
    pub sites: Vec<CallEntry>,
    pub frames: Vec<u32>,
    indices: FxHashMap<Frame, u32>,
}

impl FrameTables {
    /// Adds a function that lies at `start` in the program's code.
    pub fn add(&mut self, start: u32, calls: Calls) {
        for (call, frame) in calls.roots {
            let value = self.intern(frame);
            self.roots.push(CallEntry { call: start + call, value });
        }
        for (call, handler, size) in calls.handlers {
            let value = self.intern(smallvec![start + handler, size]);
            self.handlers.push(CallEntry { call: start + call, value });
        }
        let moved = |entry: CallEntry| CallEntry { call: start + entry.call, ..entry };
        self.sites.extend(calls.sites.into_iter().map(moved));
    }

    fn intern(&mut self, frame: Frame) -> u32 {
        *self.indices.entry(frame).or_insert_with_key(|frame| {
            self.frames.extend(frame);
            (self.frames.len() - frame.len()) as u32
        })
    }
}

/// The words of a hash table that is at most `percent` full.
pub fn hash_table(entries: &[CallEntry], percent: usize) -> impl Iterator<Item = u32> {
    let size = (entries.len() * 100 / percent + 1).next_power_of_two();
    let mut table = vec![CallEntry::default(); size];
    for &entry in entries {
        let index = emlc_abi::probe(&table, entry.call);
        table[index] = entry;
    }
    table.into_iter().flat_map(|entry| [entry.call, entry.value])
}
