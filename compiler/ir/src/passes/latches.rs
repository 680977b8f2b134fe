//! Copies the short tail of an inner loop into each branch that shares it, which saves a jump.

use crate::analysis::cost;
use crate::edit::{Nest, copy_for_jumps};
use crate::simplify::{Disabled, rewrite, tidy};
use crate::{Block, Exit, Function, Module};

const MAX_TAIL: usize = 8;
const MAX_COPIES: usize = 16;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        let plans = Nest::new(function).map(|nest| shared_tails(function, &nest));
        if copy_for_jumps(function, plans.unwrap_or_default()) {
            tidy(function);
        }
        false
    });
}

fn shared_tails(function: &Function, nest: &Nest) -> Vec<(Block, Vec<Block>)> {
    let mut plans = Vec::new();
    for header in nest.inner_loops() {
        for &join in &nest.body(header)[1..] {
            let sources = nest.cfg.predecessors(join);
            if (2..=MAX_COPIES).contains(&sources.len())
                && let Some(tail) = tail(function, nest, header, join)
            {
                let jumps = |&&from: &&Block| matches!(function.blocks[from].exit, Exit::Jump(..));
                plans.extend(sources.iter().filter(jumps).map(|&from| (from, tail.clone())));
            }
        }
    }
    plans
}

/// The blocks from a join to the loop's next iteration, if they are few and only branch to leave.
fn tail(function: &Function, nest: &Nest, header: Block, join: Block) -> Option<Vec<Block>> {
    let mut blocks = vec![join];
    let mut room = MAX_TAIL;
    loop {
        let data = &function.blocks[*blocks.last()?];
        room = room.checked_sub(cost::block_size(data))?;
        let inside = |block| nest.loops.innermost(block) == Some(header);
        let next = match data.exit {
            Exit::Jump(target, _) => return (target == header).then_some(blocks),
            Exit::Branch(_, next, out) | Exit::Branch(_, out, next) if !inside(out) => next,
            _ => return None,
        };
        blocks.push(Some(next).filter(|&next| nest.cfg.predecessors(next).len() == 1)?);
    }
}
