//! Better x86-64 code for two things that Cranelift cannot express.
//!
//! Translation notes the instructions. Each rewrite checks every byte that it relies on, keeps
//! the code's length, and leaves alone a sequence that the register allocator has interrupted.

mod jump_table;
mod overflow;

use std::ops::Range;

use crate::notes::Note;

/// Four bytes at `offset` that are to hold the address of the function's byte at `target`.
pub struct LocalAddress {
    pub offset: usize,
    pub target: usize,
}

pub fn improve<'a>(
    code: &mut [u8],
    notes: impl Iterator<Item = (&'a Note, Range<usize>)>,
) -> Vec<LocalAddress> {
    let mut addresses = Vec::new();
    let mut operation = None;
    for (note, range) in notes {
        match (note, operation.take()) {
            (Note::Overflow, _) => operation = Some(range),
            (Note::OverflowBranch, Some(operation)) if operation.end == range.start => {
                overflow::fuse(&mut code[operation.start..range.end], operation.len());
            }
            (Note::JumpTable(targets), _) => {
                jump_table::shorten(&mut code[range.clone()], range.start, targets, &mut addresses);
            }
            _ => {}
        }
    }
    addresses
}

const REX: u8 = 0x40;
/// The high bits of a ModRM byte's two registers, and of an index.
const REX_REG: u8 = 0b100;
const REX_INDEX: u8 = 0b010;
const REX_RM: u8 = 0b001;
const ESCAPE: u8 = 0x0f;

fn is_rex(byte: u8) -> bool {
    byte & 0xf0 == REX
}
