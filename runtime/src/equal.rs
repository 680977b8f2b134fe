//! Structural equality, for code that is shared between types and so cannot know its own.

use alloc::vec::Vec;
use core::ops::Range;
use core::slice;

use emlc_abi::IMMEDIATE_LIMIT;

use crate::object::Object;

#[unsafe(no_mangle)]
unsafe extern "C" fn eml_equal(left: usize, right: usize) -> i64 {
    let mut pending = Vec::new();
    let mut next = Some((left, right));
    while let Some((left, right)) = next {
        // SAFETY: generated code passes references, and `pending` gets only references.
        if left != right && !unsafe { alike(left, right, &mut pending) } {
            return 0;
        }
        next = pending.pop();
    }
    1
}

/// Compares two distinct references, leaving the references inside them in `pending`.
unsafe fn alike(left: usize, right: usize, pending: &mut Vec<(usize, usize)>) -> bool {
    if left.min(right) < IMMEDIATE_LIMIT {
        return false;
    }
    // SAFETY: both are objects, and are read only within their contents, which have one size.
    unsafe {
        let (left, right) = (Object::at(left), Object::at(right));
        if left.header().is_mutable() || left.header().portable() != right.header().portable() {
            return false;
        }
        let bytes =
            |range: Range<usize>| slice::from_raw_parts(range.start as *const u8, range.len());
        let (mut lefts, mut rights) = (left.contents(), right.contents());
        let mut same = true;
        left.for_each_reference(|index| {
            let (in_left, in_right) = (left.field(index), right.field(index));
            same &= bytes(lefts.start..in_left as usize) == bytes(rights.start..in_right as usize);
            pending.push((*in_left, *in_right));
            (lefts.start, rights.start) = (in_left.add(1) as usize, in_right.add(1) as usize);
        });
        same && bytes(lefts) == bytes(rights)
    }
}
