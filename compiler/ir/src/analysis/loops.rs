//! The nesting of natural loops. A loop is named by its header; a cycle with several entries is no loop.

use cranelift_entity::EntityRef;

use super::{Cfg, Dominators};
use crate::Block;

#[derive(Clone, Debug)]
pub struct Loops {
    nodes: Vec<Node>,
    headers: Vec<Block>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    innermost: Option<Block>,
    /// For a header, the loop around its own.
    outer: Option<Block>,
    depth: u32,
}

impl Loops {
    pub fn new(cfg: &Cfg, dominators: &Dominators) -> Loops {
        let mut nodes = vec![Node::default(); cfg.block_count()];
        let mut headers = Vec::new();
        let mut pending: Vec<Block> = Vec::new();
        for &header in cfg.order().iter().rev().filter(|&&block| cfg.is_cycle_head(block)) {
            pending.extend(
                cfg.predecessors(header).iter().filter(|&&from| dominators.dominates(header, from)),
            );
            if !pending.is_empty() {
                headers.push(header);
                nodes[header.index()].innermost = Some(header);
                claim_body(&mut nodes, cfg, header, &mut pending);
            }
        }
        headers.reverse();
        for &header in &headers {
            let around = nodes[header.index()].outer.map_or(0, |outer| nodes[outer.index()].depth);
            nodes[header.index()].depth = around + 1;
        }
        Loops { nodes, headers }
    }

    /// Every loop, each before those inside it.
    pub fn headers(&self) -> &[Block] {
        &self.headers
    }

    pub fn innermost(&self, block: Block) -> Option<Block> {
        self.nodes[block.index()].innermost
    }

    /// The loop around this one.
    pub fn outer(&self, header: Block) -> Option<Block> {
        self.nodes[header.index()].outer
    }

    /// The number of loops that hold the block.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost(block).map_or(0, |header| self.nodes[header.index()].depth)
    }

    /// The loops that hold the block, from the inside out.
    pub fn around(&self, block: Block) -> impl Iterator<Item = Block> + '_ {
        std::iter::successors(self.innermost(block), |&header| self.outer(header))
    }

    pub fn contains(&self, header: Block, block: Block) -> bool {
        self.around(block).any(|around| around == header)
    }
}

/// Walks backwards from the latches in `pending`, stepping over the inner loops found earlier.
fn claim_body(nodes: &mut [Node], cfg: &Cfg, header: Block, pending: &mut Vec<Block>) {
    while let Some(block) = pending.pop() {
        let Some(mut inner) = nodes[block.index()].innermost else {
            nodes[block.index()].innermost = Some(header);
            pending.extend(cfg.predecessors(block));
            continue;
        };
        while let Some(outer) = nodes[inner.index()].outer {
            inner = outer;
        }
        if inner != header {
            nodes[inner.index()].outer = Some(header);
            pending.extend(cfg.predecessors(inner));
        }
    }
}
