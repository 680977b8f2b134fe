//! The reachable blocks, their order and their predecessors.

use cranelift_entity::EntityRef;

use super::Groups;
use crate::{Block, Function};

const UNREACHABLE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Cfg {
    order: Vec<Block>,
    ranks: Vec<u32>,
    predecessors: Groups<Block, Block>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let order = function.reverse_postorder();
        let mut ranks = vec![UNREACHABLE; function.blocks.len()];
        let mut edges = Vec::with_capacity(2 * order.len());
        for (rank, &block) in order.iter().enumerate() {
            ranks[block.index()] = rank as u32;
            function.blocks[block].exit.for_each_successor(|target| edges.push((target, block)));
        }
        Cfg { order, ranks, predecessors: Groups::new(function.blocks.len(), &edges) }
    }

    /// The reachable blocks in reverse postorder: each comes after those that dominate it.
    pub fn order(&self) -> &[Block] {
        &self.order
    }

    /// A reachable block's place in `order`.
    pub fn rank(&self, block: Block) -> u32 {
        self.ranks[block.index()]
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.rank(block) != UNREACHABLE
    }

    /// The source of each edge from a reachable block, in `order`.
    pub fn predecessors(&self, block: Block) -> &[Block] {
        self.predecessors.get(block)
    }

    /// Whether an edge leads here from this block or a later one. Every cycle has such a block.
    pub fn is_cycle_head(&self, block: Block) -> bool {
        self.predecessors(block).last().is_some_and(|&last| self.rank(last) >= self.rank(block))
    }

    /// The number of blocks, reachable or not.
    pub fn block_count(&self) -> usize {
        self.ranks.len()
    }
}

impl Function {
    /// The reachable blocks. Of an exit's successors, the first tends to come first.
    pub fn reverse_postorder(&self) -> Vec<Block> {
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut seen = vec![false; self.blocks.len()];
        let mut stack = vec![(self.entry, false)];
        while let Some((block, finished)) = stack.pop() {
            if finished {
                order.push(block);
            } else if !std::mem::replace(&mut seen[block.index()], true) {
                stack.push((block, true));
                self.blocks[block].exit.for_each_successor(|target| {
                    if !seen[target.index()] {
                        stack.push((target, false));
                    }
                });
            }
        }
        order.reverse();
        order
    }
}
