//! Copying blocks, within a function or from another.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::Variables;
use crate::analysis::Cfg;
use crate::{Block, BlockData, Exit, Function, Op, Operand, SiteId, Value};

impl BlockData {
    fn rename(&mut self, rename: impl Fn(Value) -> Value) {
        let results = self.insts.iter_mut().filter_map(|inst| inst.result.as_mut());
        self.params.iter_mut().chain(results).for_each(|value| *value = rename(*value));
        self.for_each_operand_mut(|operand| {
            if let Operand::Value(value) = operand {
                *value = rename(*value);
            }
        });
    }
}

/// Where a call goes afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Landing {
    Tail,
    At { next: Block, handler: Option<Block> },
}

impl Landing {
    pub fn of(exit: &Exit) -> Landing {
        match *exit {
            Exit::Call { next, handler, .. } => Landing::At { next, handler },
            _ => Landing::Tail,
        }
    }

    /// What a callee's exit becomes inside its caller.
    fn adapt(self, exit: Exit) -> Exit {
        let Landing::At { next, handler } = self else { return exit };
        match (exit, handler) {
            (Exit::Return(results), _) => Exit::Jump(next, results),
            (Exit::Raise(exception), Some(handler)) => Exit::Jump(handler, vec![exception]),
            (Exit::TailCall(call), _) => Exit::Call { call, next, handler },
            (Exit::Call { call, next, handler: None }, _) => Exit::Call { call, next, handler },
            (exit, _) => exit,
        }
    }
}

/// Copies a whole function into another, and gives the copy of its entry.
pub fn graft(host: &mut Function, guest: &Function, to: Landing, site: Option<SiteId>) -> Block {
    let (first_value, first_block) = (host.values.len(), host.blocks.len());
    let moved = |block: Block| Block::new(first_block + block.index());
    for &ty in guest.values.values() {
        host.values.push(ty);
    }
    for data in guest.blocks.values() {
        let mut data = data.clone();
        data.rename(|value| Value::new(first_value + value.index()));
        data.exit.for_each_successor_mut(|target| *target = moved(*target));
        for inst in &mut data.insts {
            if let Op::MarkRaise(blamed @ None) = &mut inst.op {
                *blamed = site;
            }
        }
        if let Some(call) = data.exit.call_mut() {
            call.site = call.site.or(site);
        }
        data.exit = to.adapt(data.exit);
        host.blocks.push(data);
    }
    moved(guest.entry)
}

/// Replaces the call that ends a block by this body.
pub fn inline_call(host: &mut Function, block: Block, body: &Function) {
    let mut exit = std::mem::take(&mut host.blocks[block].exit);
    let landing = Landing::of(&exit);
    let call = exit.call_mut().expect("the block ends in a call");
    let entry = graft(host, body, landing, call.site);
    host.blocks[block].exit = Exit::Jump(entry, std::mem::take(&mut call.args));
}

/// Gives each of some jumps its own copy of blocks, the first of them its target.
/// Gives whether there were any.
pub fn copy_for_jumps(function: &mut Function, plans: Vec<(Block, Vec<Block>)>) -> bool {
    if plans.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    let copied: Vec<_> = plans.iter().map(|plan| copies.copy(function, &plan.1)[0]).collect();
    for ((source, blocks), copy) in plans.into_iter().zip(copied) {
        function.blocks[source].exit.retarget(blocks[0], copy);
    }
    copies.finish(function);
    true
}

/// Copies of blocks within one function. Redirect edges to them, then `finish`.
#[derive(Default)]
pub struct Copies {
    /// Each copied value's own block, and its copies with theirs.
    values: FxHashMap<Value, (Block, Vec<(Block, Value)>)>,
}

impl Copies {
    /// Gives a copy of each block. Edges between the blocks are copied too, except into the first.
    pub fn copy(&mut self, function: &mut Function, blocks: &[Block]) -> Vec<Block> {
        let copies: Vec<_> = (function.blocks.len()..).take(blocks.len()).map(Block::new).collect();
        let mut renamed = FxHashMap::default();
        for (&block, &copy) in blocks.iter().zip(&copies) {
            for value in function.blocks[block].definitions() {
                let fresh = function.values.push(function.values[value]);
                renamed.insert(value, fresh);
                self.values.entry(value).or_insert((block, Vec::new())).1.push((copy, fresh));
            }
        }
        let moved: FxHashMap<_, _> = blocks.iter().zip(&copies).skip(1).collect();
        for &block in blocks {
            let mut data = function.blocks[block].clone();
            data.rename(|value| renamed.get(&value).copied().unwrap_or(value));
            data.exit.for_each_successor_mut(|to| *to = moved.get(to).map_or(*to, |&&copy| copy));
            function.blocks.push(data);
        }
        copies
    }

    /// Makes each use of a copied value take whichever version reaches it.
    pub fn finish(self, function: &mut Function) {
        let cfg = Cfg::new(function);
        let mut variables = Variables::new(&cfg);
        let mut homes = vec![None; function.values.len()];
        for (&value, (home, copies)) in &self.values {
            homes[value.index()] = Some(*home);
            variables.assign(value, *home, value.into());
            copies
                .iter()
                .for_each(|&(block, copy)| _ = variables.assign(value, block, copy.into()));
        }
        for &block in cfg.order() {
            let mut data = std::mem::take(&mut function.blocks[block]);
            data.for_each_operand_mut(|operand| {
                if let Operand::Value(value) = *operand
                    && homes[value.index()].is_some_and(|home| home != block)
                {
                    *operand = variables.read(function, value, function.values[value], block);
                }
            });
            function.blocks[block] = data;
        }
        variables.finish(function);
    }
}
