//! The reachable nodes of a graph, their order and their predecessors.

use cranelift_entity::EntityRef;

use super::Groups;
use crate::{Block, Function};

const UNREACHABLE: u32 = u32::MAX;

/// A function's control flow. The optimiser also uses it for graphs of functions.
#[derive(Clone, Debug)]
pub struct Cfg<N = Block> {
    order: Vec<N>,
    ranks: Vec<u32>,
    predecessors: Groups<N, N>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        Cfg::of_graph(function.blocks.len(), function.entry, |block, into| {
            function.blocks[block].exit.for_each_successor(|target| into.push(target));
        })
    }
}

impl<N: EntityRef> Cfg<N> {
    /// `successors` appends a node's successors to a list.
    pub(crate) fn of_graph(count: usize, root: N, successors: impl Fn(N, &mut Vec<N>)) -> Self {
        let order = reverse_postorder(count, root, &successors);
        let mut ranks = vec![UNREACHABLE; count];
        let mut edges = Vec::with_capacity(2 * order.len());
        let mut targets = Vec::new();
        for (rank, &node) in order.iter().enumerate() {
            ranks[node.index()] = rank as u32;
            successors(node, &mut targets);
            edges.extend(targets.drain(..).map(|target| (target, node)));
        }
        Cfg { order, ranks, predecessors: Groups::new(count, &edges) }
    }

    /// The reachable blocks in reverse postorder: each comes after those that dominate it.
    pub fn order(&self) -> &[N] {
        &self.order
    }

    /// A reachable block's place in `order`.
    pub fn rank(&self, block: N) -> u32 {
        self.ranks[block.index()]
    }

    pub fn is_reachable(&self, block: N) -> bool {
        self.rank(block) != UNREACHABLE
    }

    /// The source of each edge from a reachable block, in `order`.
    pub fn predecessors(&self, block: N) -> &[N] {
        self.predecessors.get(block)
    }

    /// Whether an edge leads here from this block or a later one. Every cycle has such a block.
    pub fn is_cycle_head(&self, block: N) -> bool {
        self.predecessors(block).last().is_some_and(|&last| self.rank(last) >= self.rank(block))
    }

    /// The number of blocks, reachable or not.
    pub fn block_count(&self) -> usize {
        self.ranks.len()
    }

    /// For each node that lies on a cycle, the first node of its strongly connected component.
    pub(crate) fn cycles(&self) -> Vec<Option<N>> {
        let mut components = vec![None; self.block_count()];
        let mut pending: Vec<N> = Vec::new();
        for &head in &self.order {
            if components[head.index()].is_none() {
                pending.extend(self.predecessors(head));
            }
            while let Some(node) = pending.pop() {
                if self.rank(node) >= self.rank(head) && components[node.index()].is_none() {
                    components[node.index()] = Some(head);
                    pending.extend(self.predecessors(node));
                }
            }
        }
        components
    }
}

impl Function {
    /// The reachable blocks. Of an exit's successors, the first tends to come first.
    pub fn reverse_postorder(&self) -> Vec<Block> {
        reverse_postorder(self.blocks.len(), self.entry, |block, into| {
            self.blocks[block].exit.for_each_successor(|target| into.push(target));
        })
    }
}

fn reverse_postorder<N: EntityRef>(
    count: usize,
    root: N,
    successors: impl Fn(N, &mut Vec<N>),
) -> Vec<N> {
    let mut order = Vec::with_capacity(count);
    let mut seen = vec![false; count];
    let mut pending = vec![root];
    // The nodes being visited, each with the length of `pending` at which it is finished.
    let mut path: Vec<(N, usize)> = Vec::new();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node.index()], true) {
            path.push((node, pending.len()));
            successors(node, &mut pending);
        }
        while let Some((finished, _)) = path.pop_if(|(_, length)| *length == pending.len()) {
            order.push(finished);
        }
    }
    order.reverse();
    order
}
