//! What translation wants to find again in the machine code.
//!
//! Cranelift reports the range of code for each source location, so a location is a note's index.

use std::ops::Range;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::{Block, SourceLoc, StackSlot};
use smallvec::SmallVec;

/// A bit for each stack slot.
pub type SlotSet = SmallVec<[u32; 4]>;

pub enum Note {
    /// A call, with its site's number or zero, and the slots of the references that outlive it.
    Call {
        site: u32,
        roots: SlotSet,
    },
    Overflow,
    /// The only use of the overflow flag of the instruction before it.
    OverflowBranch,
    /// A `br_table` whose index, as 64 bits, is in range, with the target of each entry.
    JumpTable(Vec<Block>),
}

pub struct Notes {
    /// The one Cranelift stack slot, which holds all of ours.
    pub frame: StackSlot,
    notes: Vec<Note>,
}

impl Notes {
    pub fn new(frame: StackSlot) -> Notes {
        Notes { frame, notes: Vec::new() }
    }

    pub fn add(&mut self, note: Note) -> SourceLoc {
        self.notes.push(note);
        SourceLoc::new(self.notes.len() as u32 - 1)
    }

    pub fn calls_with_roots(&self) -> usize {
        let has_roots =
            |note: &&Note| matches!(note, Note::Call { roots, .. } if !roots.is_empty());
        self.notes.iter().filter(has_roots).count()
    }

    /// Each note whose instruction was emitted, with its bytes, in the order of the code.
    pub fn locate(&self, code: &CompiledCode) -> impl Iterator<Item = (&Note, Range<usize>)> {
        let ranges =
            code.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        ranges.map(|range| {
            (&self.notes[range.loc.bits() as usize], range.start as usize..range.end as usize)
        })
    }
}
