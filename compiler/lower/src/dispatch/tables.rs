//! Compressed tables that find an entry from the tags at several positions, with no branch.
//!
//! There is a level for each position. A level has a row for each different node that the earlier
//! positions lead to, and a column for each tag or, if that is smaller, for each group of tags
//! that all its rows treat alike.

use rustc_hash::FxHashMap;

use super::decisions::{Decisions, Node, NodeId, Test};
use crate::classes::TagRange;

/// Tables may always have so many cells, and this many more for each interval in the graph.
const BASE_CELLS: usize = 1024;
const CELLS_PER_INTERVAL: usize = 8;
/// A level up to this size has a column for each tag, which saves a load.
const MAX_UNGROUPED_CELLS: usize = 512;

pub struct Level {
    pub position: usize,
    pub tags: TagRange,
    /// The column of each tag, if it is not the tag's own place in `tags`.
    pub groups: Option<Vec<u32>>,
    pub width: usize,
    /// Row after row: a row of the next level, or after the last level an entry.
    pub cells: Vec<u32>,
}

pub struct Plan {
    pub levels: Vec<Level>,
    /// All are `Node::Run`.
    pub entries: Vec<NodeId>,
}

/// Numbers things in the order in which they first come.
struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + std::hash::Hash> Numbering<T> {
    fn new() -> Self {
        Numbering { items: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

/// The tables for the graph from `root`, unless they would be out of proportion to it.
pub fn plan(decisions: &Decisions, root: NodeId) -> Option<Plan> {
    let mut budget = BASE_CELLS + CELLS_PER_INTERVAL * decisions.size(root);
    let mut rows = vec![root];
    let mut levels = Vec::new();
    while let Some(position) = decisions.tests(&rows).map(|test| test.position).min() {
        let mut next = Numbering::new();
        levels.push(level(decisions, &rows, position, &mut next, &mut budget)?);
        rows = next.items;
    }
    Some(Plan { levels, entries: rows })
}

fn level(
    decisions: &Decisions,
    rows: &[NodeId],
    position: usize,
    next: &mut Numbering<NodeId>,
    budget: &mut usize,
) -> Option<Level> {
    let tests: Vec<&Test> =
        decisions.tests(rows).filter(|test| test.position == position).collect();
    let mut starts: Vec<u32> =
        tests.iter().flat_map(|test| test.intervals.iter().map(|interval| interval.0)).collect();
    starts.sort_unstable();
    starts.dedup();
    let tags = starts[0]..tests.iter().map(|test| test.end).max()?;
    let is_grouped = rows.len() > 1 && rows.len() * tags.len() > MAX_UNGROUPED_CELLS;
    let cost = match is_grouped {
        true => tags.len() + rows.len() * starts.len(),
        false => rows.len() * tags.len(),
    };
    *budget = budget.checked_sub(cost)?;

    let mut cell = |row: NodeId, tag| match &decisions.nodes[row] {
        Node::Test(test) if test.position == position => next.number(test.child(tag)),
        _ => next.number(row),
    };
    let mut columns = Numbering::new();
    let mut column =
        |&tag: &u32| columns.number(rows.iter().map(|&row| cell(row, tag)).collect::<Vec<_>>());
    let at_start: Vec<u32> = starts.iter().map(&mut column).collect();
    let group = |tag| at_start[starts.partition_point(|&start| start <= tag) - 1];
    let groups: Vec<u32> = tags.clone().map(group).collect();
    let shown = if is_grouped { (0..columns.items.len() as u32).collect() } else { groups.clone() };
    let row =
        |row| shown.iter().map(|&group| columns.items[group as usize][row]).collect::<Vec<_>>();
    let cells = (0..rows.len()).flat_map(row).collect();
    Some(Level { position, tags, groups: is_grouped.then_some(groups), width: shown.len(), cells })
}
