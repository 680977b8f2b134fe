//! What the runtime needs to know about each call: its live references, handler and site.

use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler};
use emlc_abi::{CallEntry, WORD};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::notes::{Note, Notes};

/// An entry of `emlc_abi::Part::Frames`.
type Frame = SmallVec<[u32; 8]>;

/// One function's calls, by the offsets of their return addresses.
#[derive(Default)]
pub struct Calls {
    roots: Vec<(u32, Frame)>,
    /// With the handler's offset and the frame's size.
    handlers: Vec<(u32, u32, u32)>,
    sites: Vec<CallEntry>,
}

impl Calls {
    pub fn of(code: &CompiledCode, notes: &Notes) -> Calls {
        let layout = code.buffer.frame_layout().expect("every function has a frame");
        let first_slot =
            (layout.frame_to_fp_offset - layout.stackslots[notes.frame].offset) / WORD as u32;
        let mut calls = Calls::default();
        let mut located = notes.locate(code).peekable();
        for site in code.buffer.call_sites() {
            let call = site.ret_addr;
            if let [FinalizedMachExceptionHandler::Default(handler)] = site.exception_handlers {
                calls.handlers.push((call, *handler, layout.frame_to_fp_offset));
            }
            while located.next_if(|(_, bytes)| bytes.end < call as usize).is_some() {}
            if let Some((Note::Call { site, roots }, bytes)) = located.peek()
                && bytes.start < call as usize
            {
                calls.sites.extend((*site != 0).then_some(CallEntry { call, value: *site }));
                let frame =
                    [first_slot, roots.len() as u32].into_iter().chain(roots.iter().copied());
                calls.roots.extend((!roots.is_empty()).then(|| (call, frame.collect())));
            }
        }
        assert_eq!(calls.roots.len(), notes.calls_with_roots(), "a call's roots were lost");
        calls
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
