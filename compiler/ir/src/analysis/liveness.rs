//! Which values are live where a block starts.

use cranelift_entity::EntityRef;

use super::{Cfg, Groups};
use crate::{Block, Function, Value};

#[derive(Clone, Debug)]
pub struct Liveness {
    live_in: Groups<Block, Value>,
}

impl Liveness {
    /// Follows only the values that `wanted` accepts. It takes time in proportion to its answer.
    pub fn new(function: &Function, cfg: &Cfg, wanted: impl Fn(Value) -> bool) -> Liveness {
        let mut homes = vec![function.entry; function.values.len()];
        let mut uses = Vec::new();
        for &block in cfg.order() {
            function.blocks[block].definitions().for_each(|value| homes[value.index()] = block);
            function.blocks[block].for_each_operand(|operand| {
                let value = operand
                    .as_value()
                    .filter(|&value| homes[value.index()] != block && wanted(value));
                uses.extend(value.map(|value| (value, block)));
            });
        }
        let uses = Groups::new(function.values.len(), &uses);
        let mut last_marked = vec![None; function.blocks.len()];
        let mut live = Vec::new();
        let mut pending: Vec<Block> = Vec::new();
        for value in function.values.keys() {
            pending.extend(uses.get(value));
            while let Some(block) = pending.pop() {
                if block != homes[value.index()]
                    && last_marked[block.index()].replace(value) != Some(value)
                {
                    live.push((block, value));
                    pending.extend(cfg.predecessors(block));
                }
            }
        }
        Liveness { live_in: Groups::new(function.blocks.len(), &live) }
    }

    /// The values that are defined before the block and needed in or after it, sorted. Its parameters are not among them.
    pub fn live_in(&self, block: Block) -> &[Value] {
        self.live_in.get(block)
    }

    /// The values that the block's successors need, sorted. Its exit's operands count only if needed later too.
    pub fn live_out(&self, function: &Function, block: Block) -> Vec<Value> {
        let mut live = Vec::new();
        function.blocks[block].exit.for_each_successor(|target| live.extend(self.live_in(target)));
        live.sort_unstable();
        live.dedup();
        live
    }
}
