//! Where an import leaves a string, since it may not allocate one in the collected heap.

use alloc::vec::Vec;

use super::Exclusive;
use crate::sequence::Bytes;

static SCRATCH: Exclusive<Vec<u8>> = Exclusive::new(Vec::new());

/// Lends the buffer, emptied.
pub fn refill<R>(fill: impl FnOnce(&mut Vec<u8>) -> R) -> R {
    SCRATCH.with(|buffer| {
        buffer.clear();
        fill(buffer)
    })
}

/// Leaves `text` in the buffer, and gives its length.
pub fn put(text: &[u8]) -> i64 {
    refill(|buffer| buffer.extend_from_slice(text));
    text.len() as i64
}

#[unsafe(no_mangle)]
extern "C" fn eml_scratch_take(mut target: Bytes) {
    SCRATCH.with(|buffer| target.as_mut_slice().copy_from_slice(buffer));
}
