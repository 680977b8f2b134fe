//! Which values are live where a block starts.

use cranelift_entity::EntityRef;

use super::{Cfg, Groups};
use crate::{Block, Function, Value};

#[derive(Clone, Debug)]
pub struct Liveness {
    live_in: Groups<Block, Value>,
}

/// Finds the blocks that each value is live into.
pub(crate) struct LiveRanges<'a> {
    cfg: &'a Cfg,
    homes: Vec<Block>,
    /// The blocks, other than its own, that use each value.
    uses: Groups<Value, Block>,
    last_marked: Vec<Option<Value>>,
    pending: Vec<Block>,
}

impl<'a> LiveRanges<'a> {
    pub fn new(function: &Function, cfg: &'a Cfg) -> Self {
        let mut homes = vec![function.entry; function.values.len()];
        let mut uses = Vec::new();
        for &block in cfg.order() {
            function.blocks[block].definitions().for_each(|value| homes[value.index()] = block);
            function.blocks[block].for_each_operand(|operand| {
                let value = operand.as_value().filter(|&value| homes[value.index()] != block);
                uses.extend(value.map(|value| (value, block)));
            });
        }
        let (uses, last_marked) =
            (Groups::new(homes.len(), &uses), vec![None; function.blocks.len()]);
        LiveRanges { cfg, homes, uses, last_marked, pending: Vec::new() }
    }

    /// Visits a value's range, once only. Gives the number of edges into it, unless that is more
    /// than `most`.
    pub fn walk(
        &mut self,
        value: Value,
        most: usize,
        mut visit: impl FnMut(Block),
    ) -> Option<usize> {
        let mut steps = 0;
        self.pending.clear();
        self.pending.extend(self.uses.get(value));
        while let Some(block) = self.pending.pop() {
            if block != self.homes[value.index()]
                && self.last_marked[block.index()].replace(value) != Some(value)
            {
                steps =
                    Some(steps + self.cfg.predecessors(block).len()).filter(|&it| it <= most)?;
                visit(block);
                self.pending.extend(self.cfg.predecessors(block));
            }
        }
        Some(steps)
    }
}

impl Liveness {
    /// It takes time in proportion to its answer.
    pub fn new(function: &Function, cfg: &Cfg) -> Liveness {
        let (mut ranges, mut live) = (LiveRanges::new(function, cfg), Vec::new());
        for value in function.values.keys() {
            ranges.walk(value, usize::MAX, |block| live.push((block, value)));
        }
        Liveness { live_in: Groups::new(function.blocks.len(), &live) }
    }

    /// The values that are defined before the block and needed in or after it, sorted. Its parameters are not among them.
    pub fn live_in(&self, block: Block) -> &[Value] {
        self.live_in.get(block)
    }
}
