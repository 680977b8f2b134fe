//! The graph that leads from the tags at a function's positions to the cases that may run.
//!
//! Equal nodes are one node, and tags that lead to the same place are one interval. So its size
//! follows the cases, and not the number of classes.

use std::collections::BTreeSet;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::Generic;
use crate::classes::{Interval, TagRange, Tags, overlaps};

/// How many intervals narrowing may look at for one call.
const NARROWING_FUEL: usize = 200;
/// A call gets a graph of its own only if that has at most so many intervals.
const MAX_NARROWED_INTERVALS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);
entity_impl!(NodeId, "node");

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// The cases whose classes match, best first, up to one that has no other tests.
    Run(Rc<[usize]>),
    Test(Test),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Test {
    pub position: usize,
    /// At least two. No object here has a tag before the first, or from `end` on.
    pub intervals: Rc<[Interval<NodeId>]>,
    pub end: u32,
}

impl Test {
    fn index_of(&self, tag: u32) -> usize {
        self.intervals.partition_point(|interval| interval.0 <= tag).saturating_sub(1)
    }

    pub fn child(&self, tag: u32) -> NodeId {
        self.intervals[self.index_of(tag)].1
    }
}

#[derive(Default)]
pub struct Decisions {
    pub nodes: PrimaryMap<NodeId, Node>,
    ids: FxHashMap<Node, NodeId>,
    /// `None` if the program can make no argument for the function.
    pub root: Option<NodeId>,
}

struct Construction<'a, 'p> {
    generic: &'a Generic<'p>,
    tags: &'a Tags,
    /// The tags that each position may hold.
    domains: Vec<Vec<TagRange>>,
    done: FxHashMap<(usize, Vec<usize>), Option<NodeId>>,
}

impl Construction<'_, '_> {
    /// The cases up to the first that is sure to match, once the positions before `next` have.
    fn contenders(&self, cases: impl Iterator<Item = usize>, next: usize) -> Vec<usize> {
        let mut kept = Vec::new();
        for index in cases {
            kept.push(index);
            let case = &self.generic.cases[index];
            if case.is_plain && case.classes[next..].iter().all(Option::is_none) {
                break;
            }
        }
        kept
    }
}

impl Decisions {
    pub fn new(generic: &Generic, tags: &Tags) -> Decisions {
        let domains = generic.positions.iter().map(|at| tags.possible(at.known)).collect();
        let mut construction = Construction { generic, tags, domains, done: FxHashMap::default() };
        let live = (0..generic.cases.len()).filter(|&index| generic.cases[index].code.is_some());
        let cases = construction.contenders(live, 0);
        let mut decisions = Decisions::default();
        decisions.root = decisions.build(&mut construction, 0, cases);
        decisions
    }

    fn intern(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with_key(|node| self.nodes.push(node.clone()))
    }

    fn test(
        &mut self,
        position: usize,
        mut intervals: Vec<Interval<NodeId>>,
        TagRange { start, end }: TagRange,
    ) -> Option<NodeId> {
        intervals.first_mut()?.0 = start;
        intervals.dedup_by_key(|interval| interval.1);
        match intervals[..] {
            [(_, only)] => Some(only),
            _ => Some(self.intern(Node::Test(Test { position, intervals: intervals.into(), end }))),
        }
    }

    fn build(
        &mut self,
        at: &mut Construction,
        position: usize,
        cases: Vec<usize>,
    ) -> Option<NodeId> {
        if cases.is_empty() {
            return None;
        } else if position == at.domains.len() {
            return Some(self.intern(Node::Run(cases.into())));
        }
        let key = (position, cases);
        if let Some(&node) = at.done.get(&key) {
            return node;
        }
        let node = self.sweep(at, position, &key.1);
        at.done.insert(key, node);
        node
    }

    /// Goes through the tags in order, keeping the set of cases that accept the tag at hand.
    fn sweep(&mut self, at: &mut Construction, position: usize, cases: &[usize]) -> Option<NodeId> {
        let domain = &at.domains[position];
        let hull = domain.first()?.start..domain.last()?.end;
        let TagRange { mut start, end } = hull;
        let mut active = BTreeSet::new();
        // At each of these tags, a case joins the set or leaves it.
        let mut changes = Vec::new();
        for &case in cases {
            match at.generic.cases[case].classes[position] {
                Some(class) => changes.extend(
                    at.tags
                        .below(class)
                        .iter()
                        .flat_map(|tags| [(tags.start, case), (tags.end, case)]),
                ),
                None => _ = active.insert(case),
            }
        }
        changes.sort_unstable();
        let mut changes = changes.into_iter().peekable();
        let mut intervals = Vec::new();
        while start < end {
            while let Some((_, case)) = changes.next_if(|change| change.0 <= start) {
                if !active.remove(&case) {
                    active.insert(case);
                }
            }
            let next = changes.peek().map_or(end, |change| change.0.min(end));
            if overlaps(&at.domains[position], start..next) {
                let contenders = at.contenders(active.iter().copied(), position + 1);
                intervals
                    .extend(self.build(at, position + 1, contenders).map(|node| (start, node)));
            }
            start = next;
        }
        self.test(position, intervals, hull)
    }

    /// Where a call should start, given the tags that it can have at each position.
    pub fn narrow(&mut self, possible: &[Option<Vec<TagRange>>]) -> Option<NodeId> {
        let root = self.root?;
        if possible.iter().flatten().any(Vec::is_empty) {
            return None;
        }
        let mut fuel = NARROWING_FUEL;
        let narrowed = self.restrict(root, possible, &mut fuel);
        let is_small = |&node: &NodeId| self.size(node) <= MAX_NARROWED_INTERVALS;
        Some(narrowed.filter(is_small).unwrap_or_else(|| self.skip_decided(root, possible)))
    }

    /// Follows the tests whose outcome is known.
    fn skip_decided(&self, mut node: NodeId, possible: &[Option<Vec<TagRange>>]) -> NodeId {
        while let Node::Test(test) = &self.nodes[node]
            && let Some([range]) = possible[test.position].as_deref()
            && test.index_of(range.start) == test.index_of(range.end - 1)
        {
            node = test.child(range.start);
        }
        node
    }

    /// The graph without the impossible intervals, if there is fuel enough to find it.
    fn restrict(
        &mut self,
        node: NodeId,
        possible: &[Option<Vec<TagRange>>],
        fuel: &mut usize,
    ) -> Option<NodeId> {
        let Node::Test(test) = self.nodes[node].clone() else { return Some(node) };
        let whole = test.intervals[0].0..test.end;
        let ranges = possible[test.position].as_deref().unwrap_or(std::slice::from_ref(&whole));
        let mut intervals = Vec::new();
        for range in ranges {
            let touched = test.index_of(range.start)..=test.index_of(range.end - 1);
            for (index, &(start, child)) in test.intervals[touched].iter().enumerate() {
                *fuel = fuel.checked_sub(1)?;
                let start = if index == 0 { range.start } else { start };
                intervals.push((start, self.restrict(child, possible, fuel)?));
            }
        }
        self.test(test.position, intervals, ranges.first()?.start..ranges.last()?.end)
    }

    /// The nodes that can be reached from this one, itself first.
    pub fn reachable(&self, node: NodeId) -> Vec<NodeId> {
        let mut found = vec![node];
        let mut seen = rustc_hash::FxHashSet::default();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            if let Node::Test(test) = &self.nodes[node] {
                let children = test.intervals.iter().map(|interval| interval.1);
                found.extend(children.filter(|&child| seen.insert(child)));
            }
            next += 1;
        }
        found
    }

    pub fn tests(&self, nodes: &[NodeId]) -> impl Iterator<Item = &Test> {
        nodes.iter().filter_map(|&node| match &self.nodes[node] {
            Node::Test(test) => Some(test),
            Node::Run(_) => None,
        })
    }

    /// How many intervals can be reached from a node.
    pub fn size(&self, node: NodeId) -> usize {
        self.tests(&self.reachable(node)).map(|test| test.intervals.len()).sum()
    }
}
