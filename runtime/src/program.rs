//! The tables that the compiler emits beside the code.

use core::ops::Range;
use core::slice;

use emlc_abi::{CallEntry, Part};

unsafe extern "C" {
    safe static eml_program: [[usize; 2]; Part::COUNT];
}

pub fn extent(part: Part) -> Range<usize> {
    let [start, size] = eml_program[part as usize];
    start..start + size
}

/// `T` is plain data, as `Part` documents it.
fn table<T>(part: Part) -> &'static [T] {
    let [start, size] = eml_program[part as usize];
    // SAFETY: the compiler emits each table aligned and constant.
    unsafe { slice::from_raw_parts(start as *const T, size / size_of::<T>()) }
}

/// `Part::Roots`, `Part::Handlers` or `Part::CallSites`.
#[derive(Clone, Copy)]
pub struct Calls {
    code: usize,
    entries: &'static [CallEntry],
}

impl Calls {
    #[inline(always)]
    pub fn of(part: Part) -> Calls {
        Calls { code: extent(Part::Code).start, entries: table(part) }
    }

    #[inline(always)]
    pub fn get(self, return_address: usize) -> Option<u32> {
        emlc_abi::look_up(self.entries, (return_address - self.code) as u32)
    }
}

/// How many words below the frame pointer the slots start, and a bit for each that holds a
/// reference during a call.
pub fn roots(return_address: usize) -> (usize, &'static [u32]) {
    Calls::of(Part::Roots)
        .get(return_address)
        .map_or((0, &[]), |index| numbered(Part::Frames, index as usize))
}

/// For an entry of `Part::Handlers`, the handler's address and the size of its frame.
#[inline(always)]
pub fn handler(index: u32) -> (usize, usize) {
    let words: &[u32] = &table(Part::Frames)[index as usize..];
    (extent(Part::Code).start + words[0] as usize, words[1] as usize)
}

/// A wide record's number of fields, and the indices of its references.
pub fn layout(index: usize) -> (usize, &'static [u32]) {
    numbered(Part::Layouts, index)
}

/// A site's file and line. Zero is no site.
pub fn site(number: u32) -> Option<(&'static str, u32)> {
    let [line, start, end] = table::<[u32; 3]>(Part::Sites)[number.checked_sub(1)? as usize];
    let name = &table(Part::FileNames)[start as usize..end as usize];
    Some((str::from_utf8(name).ok()?, line))
}

/// Reads a number, and a list that starts with its length.
fn numbered(part: Part, index: usize) -> (usize, &'static [u32]) {
    let words: &[u32] = &table(part)[index..];
    (words[0] as usize, &words[2..][..words[1] as usize])
}
