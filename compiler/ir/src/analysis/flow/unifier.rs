//! Classes of nodes, each with named parts that merge when their owners do.

use crate::analysis::Partition;
use crate::{ShapeId, Ty};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// A field of whichever shapes have one of this type here.
    Position(u32, Ty),
    Field(ShapeId, u32, Ty),
    Element,
    Param(u32, Ty),
    Result(u32, Ty),
}

pub struct Unifier {
    partition: Partition,
    /// By node, an index into `parts`. The first list is shared, and stays empty.
    lists: Vec<u32>,
    /// Each is sorted.
    parts: Vec<Vec<(Part, usize)>>,
    pending: Vec<(usize, usize)>,
}

impl Unifier {
    pub fn new(nodes: usize) -> Unifier {
        let partition = Partition::new(nodes);
        Unifier { partition, lists: vec![0; nodes], parts: vec![Vec::new()], pending: Vec::new() }
    }

    pub fn node_count(&self) -> usize {
        self.lists.len()
    }

    pub fn fresh(&mut self) -> usize {
        self.lists.push(0);
        self.partition.add()
    }

    pub fn find(&mut self, node: usize) -> usize {
        self.partition.find(node)
    }

    /// The parts of a node that `find` gave.
    pub fn parts(&self, root: usize) -> &[(Part, usize)] {
        &self.parts[self.lists[root] as usize]
    }

    pub fn unify(&mut self, a: usize, b: usize) {
        self.pending.push((a, b));
        self.settle();
    }

    /// The node for a part of another.
    pub fn part(&mut self, owner: usize, part: Part) -> usize {
        let root = self.find(owner);
        let parts = self.parts(root);
        if let Ok(position) = parts.binary_search_by_key(&part, |entry| entry.0) {
            return parts[position].1;
        }
        let node = self.fresh();
        self.attach(root, part, node);
        self.settle();
        node
    }

    fn settle(&mut self) {
        while let Some((a, b)) = self.pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let b_is_larger = self.parts(b).len() > self.parts(a).len();
            let (large, small) = if b_is_larger { (b, a) } else { (a, b) };
            self.partition.unite(large, small);
            for (part, node) in std::mem::take(&mut self.parts[self.lists[small] as usize]) {
                self.attach(large, part, node);
            }
        }
    }

    fn attach(&mut self, root: usize, part: Part, node: usize) {
        if self.lists[root] == 0 {
            self.lists[root] = self.parts.len() as u32;
            self.parts.push(Vec::new());
        }
        let parts = &mut self.parts[self.lists[root] as usize];
        match parts.binary_search_by_key(&part, |entry| entry.0) {
            Ok(position) => return self.pending.push((parts[position].1, node)),
            Err(position) => parts.insert(position, (part, node)),
        }
        match part {
            Part::Position(index, ty) => {
                let same_place =
                    |other| matches!(other, Part::Field(_, i, t) if (i, t) == (index, ty));
                let fields = parts.iter().filter(|entry| same_place(entry.0));
                self.pending.extend(fields.map(|entry| (entry.1, node)));
            }
            Part::Field(_, index, ty) => {
                let found = parts.binary_search_by_key(&Part::Position(index, ty), |entry| entry.0);
                self.pending.extend(found.map(|position| (parts[position].1, node)));
            }
            _ => {}
        }
    }
}
