//! What generated code and the runtime agree on.

#![no_std]

mod frames;
mod header;
mod program;

pub use frames::*;
pub use header::*;
pub use program::*;

/// The size in bytes of a header, a field and a stack slot.
pub const WORD: usize = 8;

/// A reference below this address is an immediate.
pub const IMMEDIATE_LIMIT: usize = 1 << 16;

/// The nursery has an aligned window of 2^32 addresses to itself, so an object is young if its
/// address agrees with the allocation pointer above this bit. The nursery ends in the middle of
/// the window, so it is full when the pointer's low half is negative.
pub const NURSERY_WINDOW_BITS: u32 = 32;

/// The stack's guard is larger than 2 to this power, and larger frames probe their way down.
pub const STACK_PROBE_BITS: u32 = 16;
