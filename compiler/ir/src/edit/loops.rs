//! Finding inner loops, and copying their first iterations.

use cranelift_entity::EntityRef;

use super::Copies;
use crate::analysis::{Cfg, Dominators, Groups, Loops, cost};
use crate::{Block, Function};

/// A function's loops, with the blocks that each holds directly.
pub struct Nest {
    pub cfg: Cfg,
    pub dominators: Dominators,
    pub loops: Loops,
    bodies: Groups<Block, Block>,
}

impl Nest {
    /// Gives nothing for a function without cycles.
    pub fn new(function: &Function) -> Option<Nest> {
        let cfg = Cfg::new(function);
        cfg.order().iter().find(|&&block| cfg.is_cycle_head(block))?;
        let dominators = Dominators::new(&cfg);
        let loops = Loops::new(&cfg, &dominators);
        let members = cfg.order().iter().filter_map(|&it| Some((loops.innermost(it)?, it)));
        let bodies = Groups::new(function.blocks.len(), &members.collect::<Vec<_>>());
        Some(Nest { cfg, dominators, loops, bodies })
    }

    /// The headers of the loops that hold no other.
    pub fn inner_loops(&self) -> impl Iterator<Item = Block> {
        let mut has_inner = vec![false; self.cfg.block_count()];
        let outer_loops = self.loops.headers().iter().filter_map(|&it| self.loops.outer(it));
        outer_loops.for_each(|outer| has_inner[outer.index()] = true);
        self.loops.headers().iter().copied().filter(move |header| !has_inner[header.index()])
    }

    /// The header comes first.
    pub fn body(&self, header: Block) -> &[Block] {
        self.bodies.get(header)
    }

    pub fn size(&self, function: &Function, header: Block) -> usize {
        self.body(header).iter().map(|&block| cost::block_size(&function.blocks[block])).sum()
    }

    pub fn has_call(&self, function: &Function, header: Block) -> bool {
        self.body(header).iter().any(|&block| function.blocks[block].exit.call().is_some())
    }

    /// Whether every iteration that goes round again passes through the block.
    pub fn always_runs(&self, header: Block, block: Block) -> bool {
        let sources = self.cfg.predecessors(header).iter().copied();
        let mut latches = sources.filter(|&from| self.dominators.dominates(header, from));
        latches.all(|latch| self.dominators.dominates(block, latch))
    }

    /// Copies so many iterations of each of these inner loops in front of it.
    /// Gives whether there were any.
    pub fn peel(&self, function: &mut Function, plans: &[(Block, usize)]) -> bool {
        let mut copies = Copies::default();
        let mut entries = vec![None; function.blocks.len()];
        let mut owners: Vec<_> =
            function.blocks.keys().map(|it| self.loops.innermost(it)).collect();
        for &(header, iterations) in plans {
            let mut next = header;
            for _ in 0..iterations {
                let copy = copies.copy(function, self.body(header));
                copy.iter().for_each(|&block| function.blocks[block].exit.retarget(header, next));
                next = copy[0];
            }
            entries[header.index()] = Some(next);
            owners.resize(function.blocks.len(), Some(header));
        }
        if plans.is_empty() {
            return false;
        }
        // An exit of one loop may enter the next, so entries are redirected once all are copied.
        for (data, owner) in function.blocks.values_mut().zip(owners) {
            data.exit.for_each_successor_mut(|target| match entries.get(target.index()) {
                Some(&Some(entry)) if owner != Some(*target) => *target = entry,
                _ => {}
            });
        }
        copies.finish(function);
        true
    }
}
