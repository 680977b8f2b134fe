//! The dominator tree.

use cranelift_entity::EntityRef;

use super::Cfg;
use crate::Block;

const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Dominators<N = Block> {
    nodes: Vec<Node<N>>,
    preorder: Vec<N>,
}

#[derive(Clone, Copy, Debug)]
struct Node<N> {
    parent: Option<N>,
    /// The subtree is `preorder[start..start + size]`.
    start: u32,
    size: u32,
    depth: u32,
}

impl<N: EntityRef> Dominators<N> {
    pub fn new(cfg: &Cfg<N>) -> Self {
        let order = cfg.order();
        let parents = parent_ranks(cfg);
        let mut sizes = vec![1u32; order.len()];
        for rank in (1..order.len()).rev() {
            sizes[parents[rank] as usize] += sizes[rank];
        }
        let mut nodes = vec![Node { parent: None, start: 0, size: 0, depth: 0 }; cfg.block_count()];
        let mut preorder = order.to_vec();
        let mut next_start = vec![1u32; order.len()];
        nodes[order[0].index()].size = sizes[0];
        for rank in 1..order.len() {
            let parent = parents[rank] as usize;
            let start = next_start[parent];
            next_start[parent] += sizes[rank];
            next_start[rank] = start + 1;
            let depth = nodes[order[parent].index()].depth + 1;
            nodes[order[rank].index()] =
                Node { parent: Some(order[parent]), start, size: sizes[rank], depth };
            preorder[start as usize] = order[rank];
        }
        Dominators { nodes, preorder }
    }

    /// The immediate dominator, which the entry lacks.
    pub fn parent(&self, block: N) -> Option<N> {
        self.nodes[block.index()].parent
    }

    /// The number of strict dominators.
    pub fn depth(&self, block: N) -> u32 {
        self.nodes[block.index()].depth
    }

    /// Whether every path to `block`, which is reachable, passes through `above`. A block dominates itself.
    pub fn dominates(&self, above: N, block: N) -> bool {
        let above = self.nodes[above.index()];
        self.nodes[block.index()].start.wrapping_sub(above.start) < above.size
    }

    /// The tree in preorder. Siblings are in reverse postorder, so only edges that close a cycle lead backwards.
    pub fn preorder(&self) -> &[N] {
        &self.preorder
    }

    /// The blocks that this one dominates, in preorder.
    pub fn subtree(&self, block: N) -> &[N] {
        let node = self.nodes[block.index()];
        &self.preorder[node.start as usize..][..node.size as usize]
    }

    /// The deepest block that dominates both.
    pub fn common(&self, mut a: N, b: N) -> N {
        while !self.dominates(a, b) {
            a = self.parent(a).expect("the entry dominates every block");
        }
        a
    }
}

/// Iterates to a fixed point in reverse postorder, with blocks named by their ranks.
fn parent_ranks<N: EntityRef>(cfg: &Cfg<N>) -> Vec<u32> {
    let order = cfg.order();
    let mut parents = vec![NONE; order.len()];
    parents[0] = 0;
    let mut marks = vec![0usize; order.len()];
    let mut mark = 0;
    loop {
        let (mut changed, mut cyclic) = (false, false);
        for (rank, &block) in order.iter().enumerate().skip(1) {
            mark += 1;
            let mut meet = NONE;
            for &predecessor in cfg.predecessors(block) {
                let mut finger = cfg.rank(predecessor);
                cyclic |= finger as usize >= rank;
                if parents[finger as usize] == NONE {
                    continue;
                }
                if meet == NONE {
                    meet = finger;
                }
                // A marked block lies under `meet`, so no path is walked twice for one join.
                while finger != meet && marks[finger as usize] != mark {
                    let deeper = if finger > meet { &mut finger } else { &mut meet };
                    marks[*deeper as usize] = mark;
                    *deeper = parents[*deeper as usize];
                }
            }
            changed |= std::mem::replace(&mut parents[rank], meet) != meet;
        }
        if !(changed && cyclic) {
            return parents;
        }
    }
}
