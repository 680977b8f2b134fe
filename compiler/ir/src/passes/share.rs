//! Keeps one of the blocks of a function that raise the same constant from the same line.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::simplify::{Disabled, rewrite, tidy};
use crate::{Block, BlockData, Exit, Inst, Module, Op, Operand, SiteId};

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        let mut firsts = FxHashMap::default();
        let first =
            |(block, data)| raised(data).map_or(block, |it| *firsts.entry(it).or_insert(block));
        let shared: Vec<Block> = function.blocks.iter().map(first).collect();
        if shared.iter().copied().ne(function.blocks.keys()) {
            for data in function.blocks.values_mut() {
                data.exit.for_each_successor_mut(|target| *target = shared[target.index()]);
            }
            tidy(function);
        }
        false
    });
}

/// The line, the exception, and the handler in this function if there is one.
fn raised(data: &BlockData) -> Option<(Option<SiteId>, Operand, Option<Block>)> {
    let ([], &[Inst { op: Op::MarkRaise(site), .. }]) = (&data.params[..], &data.insts[..]) else {
        return None;
    };
    let (exception, handler) = match data.exit {
        Exit::Raise(exception) => (exception, None),
        Exit::Jump(handler, ref args) if args.len() == 1 => (args[0], Some(handler)),
        _ => return None,
    };
    exception.is_constant().then_some((site, exception, handler))
}
