//! Copies the test at the top of an inner loop to the bottom, which saves a jump in each iteration.

use crate::analysis::cost;
use crate::edit::{Nest, copy_for_jumps};
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Exit, Function, Module};

const MAX_TEST: usize = 3;
const MAX_LATCHES: usize = 8;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        let Some(nest) = Nest::new(function) else { return false };
        let mut plans = Vec::new();
        for header in nest.inner_loops() {
            let latches = latches(function, &nest, header).unwrap_or_default();
            plans.extend(latches.into_iter().map(|latch| (latch, vec![header])));
        }
        copy_for_jumps(function, plans)
    });
}

/// The jumps back to a header, if it is a small test for the end of its loop.
fn latches(function: &Function, nest: &Nest, header: Block) -> Option<Vec<Block>> {
    let data = &function.blocks[header];
    let inside = |block| nest.loops.innermost(block) == Some(header);
    let leaves = matches!(data.exit, Exit::Branch(_, yes, no) if inside(yes) != inside(no));
    let sources = nest.cfg.predecessors(header).iter().copied();
    let latches: Vec<_> = sources.filter(|&from| inside(from)).collect();
    let all_jump = latches.iter().all(|&it| matches!(function.blocks[it].exit, Exit::Jump(..)));
    let is_small = cost::block_size(data) <= MAX_TEST && latches.len() <= MAX_LATCHES;
    (leaves && all_jump && is_small).then_some(latches)
}
