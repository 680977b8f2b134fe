//! Saves jumps in loops. The short tail that several branches share is copied into each, and the
//! test at the top of a loop is copied to the bottom.

use crate::analysis::cost;
use crate::edit::{Copies, Nest};
use crate::simplify::{Disabled, rewrite, tidy};
use crate::{Block, Exit, Function, Module};

const MAX_TAIL: usize = 6;
const MAX_TEST: usize = 3;
const MAX_COPIES: usize = 8;

/// Jumps, each with the blocks to copy for it.
type Plans = Vec<(Block, Vec<Block>)>;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        for plan in [shared_tails, top_tests] {
            let plans = Nest::new(function).map(|nest| plan(function, &nest)).unwrap_or_default();
            if plans.is_empty() {
                continue;
            }
            let mut copies = Copies::default();
            let copied: Vec<_> =
                plans.iter().map(|plan| copies.copy(function, &plan.1)[0]).collect();
            for ((source, blocks), copy) in plans.into_iter().zip(copied) {
                function.blocks[source].exit.retarget(blocks[0], copy);
            }
            copies.finish(function);
            tidy(function);
        }
        false
    });
}

fn jumps_to<'a>(
    function: &'a Function,
    nest: &'a Nest,
    target: Block,
) -> impl Iterator<Item = Block> + 'a {
    let sources = nest.cfg.predecessors(target).iter().copied();
    sources.filter(|&from| matches!(function.blocks[from].exit, Exit::Jump(..)))
}

fn shared_tails(function: &Function, nest: &Nest) -> Plans {
    let mut plans = Plans::new();
    for header in nest.inner_loops() {
        for &join in &nest.body(header)[1..] {
            if (2..=MAX_COPIES).contains(&nest.cfg.predecessors(join).len())
                && let Some(tail) = tail(function, nest, header, join)
            {
                plans.extend(jumps_to(function, nest, join).map(|from| (from, tail.clone())));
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

fn top_tests(function: &Function, nest: &Nest) -> Plans {
    let mut plans = Plans::new();
    for header in nest.inner_loops() {
        let data = &function.blocks[header];
        let inside = |block| nest.loops.innermost(block) == Some(header);
        let leaves = matches!(data.exit, Exit::Branch(_, yes, no) if inside(yes) != inside(no));
        let latches: Vec<_> = jumps_to(function, nest, header).filter(|&it| inside(it)).collect();
        let all_jump =
            jumps_to(function, nest, header).count() == nest.cfg.predecessors(header).len();
        if leaves && all_jump && cost::block_size(data) <= MAX_TEST && latches.len() <= MAX_COPIES {
            plans.extend(latches.into_iter().map(|latch| (latch, vec![header])));
        }
    }
    plans
}
