//! Turns the nodes of a decision graph into functions.

use emlc_ir::{Binary, Block, Callee, FuncId, Op, Operand, Table, TableEntries, Ty};
use rustc_hash::FxHashMap;

use super::decisions::{Decisions, Node, NodeId, Test};
use super::tables::{Level, Plan, plan};
use super::{CaseRef, GenericId};
use crate::classes::{is_dense, switch_on_tag};
use crate::lowerer::Lowerer;
use crate::value::Val;

/// With at most so many entries, a dispatcher calls them directly, so that they can be inlined.
const MAX_DIRECT_ENTRIES: usize = 64;
/// A graph with at most so many intervals is quicker to branch through than to look up.
const MAX_BRANCHED_INTERVALS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// The case itself.
    Direct,
    /// Tests of nested patterns and constants.
    Patterns,
    /// Branches on one tag.
    Switch,
    /// Tables find the number of an entry, and a switch calls it.
    TablesAndSwitch,
    /// Tables find the code to call.
    Tables,
}

pub struct Dispatcher {
    pub code: FuncId,
    pub method: Method,
    pub tables: Vec<TableUse>,
    /// What the numbers in its last table stand for.
    pub entries: Vec<NodeId>,
}

pub struct TableUse {
    pub cells: TableEntries,
    pub storage: Storage,
    pub position: usize,
    /// How many rows it has, if it is not a list of groups.
    pub rows: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Storage {
    Data,
    /// Each cell is a multiple of its index.
    Computed,
    /// The switch that follows is on the cell's index, which saves a load.
    JumpTable,
}

/// The dispatchers of one instantiation of a function.
pub struct Dispatchers {
    pub generic: GenericId,
    pub decisions: Decisions,
    pub made: FxHashMap<NodeId, Dispatcher>,
    /// The report's number for each that is more than a case, from 1.
    pub numbers: FxHashMap<NodeId, usize>,
}

impl Dispatchers {
    pub fn new(generic: GenericId, decisions: Decisions) -> Dispatchers {
        Dispatchers {
            generic,
            decisions,
            made: FxHashMap::default(),
            numbers: FxHashMap::default(),
        }
    }
}

/// A dispatcher that is being written.
struct Draft<'a> {
    all: &'a mut Dispatchers,
    params: &'a [Operand],
    arguments: Vec<Val>,
    tables: Vec<TableUse>,
    entries: Vec<NodeId>,
}

/// As in `TableUse`: a position, and a number of rows.
type Role = (usize, Option<usize>);

impl Draft<'_> {
    fn note(&mut self, cells: TableEntries, storage: Storage, (position, rows): Role) {
        self.tables.push(TableUse { cells, storage, position, rows });
    }
}

impl Level {
    fn role(&self) -> Role {
        (self.position, Some(self.cells.len() / self.width))
    }
}

impl Lowerer<'_> {
    /// The function that decides from this node on.
    pub(super) fn dispatcher(&mut self, all: &mut Dispatchers, node: NodeId) -> FuncId {
        if let Some(made) = all.made.get(&node) {
            return made.code;
        }
        let id = all.generic;
        if !matches!(&all.decisions.nodes[node], Node::Run(cases) if cases.len() == 1) {
            all.numbers.insert(node, all.numbers.len() + 1);
        }
        let without_tables =
            |code, method| Dispatcher { code, method, tables: vec![], entries: vec![] };
        let made = match all.decisions.nodes[node].clone() {
            Node::Run(cases) if cases.len() == 1 => {
                without_tables(self.case_code(CaseRef(id, cases[0])), Method::Direct)
            }
            Node::Run(cases) => {
                without_tables(self.chooser(id, cases.to_vec(), true), Method::Patterns)
            }
            Node::Test(test) => {
                let code = self.declare_like(id, "dispatch");
                self.write(code, |this, params| {
                    let arguments = this.receive_arguments(id, &params);
                    let mut draft =
                        Draft { all, params: &params, arguments, tables: vec![], entries: vec![] };
                    let method = this.write_dispatcher(&mut draft, node, &test);
                    Dispatcher { code, method, tables: draft.tables, entries: draft.entries }
                })
            }
        };
        all.made.entry(node).or_insert(made).code
    }

    fn write_dispatcher(&mut self, draft: &mut Draft, node: NodeId, test: &Test) -> Method {
        let decisions = &draft.all.decisions;
        let size = decisions.size(node);
        if size > test.intervals.len()
            && size > MAX_BRANCHED_INTERVALS
            && let Some(plan) = plan(decisions, node)
        {
            return self.write_lookups(draft, plan);
        }
        let mut blocks = FxHashMap::default();
        let mut children = Vec::new();
        let mut block_of = |child| {
            *blocks.entry(child).or_insert_with(|| {
                children.push((child, self.code.new_block()));
                children[children.len() - 1].1
            })
        };
        let intervals: Vec<_> =
            test.intervals.iter().map(|&(start, child)| (start, block_of(child))).collect();
        let tag = self.tag_at(draft, test.position);
        if children.len() > MAX_DIRECT_ENTRIES && is_dense(&intervals, test.end) {
            let tags = intervals[0].0..test.end;
            let index = self.code.with_constant(Binary::Sub, tag, tags.start.into());
            let entries = tags.map(|tag| test.child(tag)).collect();
            return self.call_through_table(draft, entries, index, (test.position, Some(1)));
        }
        switch_on_tag(&mut self.code, tag, &intervals, test.end);
        self.call_entries(draft, children);
        Method::Switch
    }

    fn write_lookups(&mut self, draft: &mut Draft, Plan { levels, entries }: Plan) -> Method {
        let mut index = self.column(draft, &levels[0]);
        for (level, next) in levels.iter().zip(&levels[1..]) {
            let width = next.width as u32;
            let cells = TableEntries::Numbers(level.cells.iter().map(|row| row * width).collect());
            let row_start = if level.cells.iter().copied().eq(0..level.cells.len() as u32) {
                draft.note(cells, Storage::Computed, level.role());
                self.code.with_constant(Binary::Mul, index, width.into())
            } else {
                self.look_up(draft, cells, index, level.role())
            };
            let column = self.column(draft, next);
            index = self.code.binary(Binary::Add, row_start, column);
        }
        let last = &levels[levels.len() - 1];
        if entries.len() <= MAX_DIRECT_ENTRIES {
            return self.switch_to_entry(draft, last, entries, index);
        }
        let cells = last.cells.iter().map(|&entry| entries[entry as usize]).collect();
        self.call_through_table(draft, cells, index, last.role())
    }

    fn column(&mut self, draft: &mut Draft, level: &Level) -> Operand {
        let tag = self.tag_at(draft, level.position);
        let index = self.code.with_constant(Binary::Sub, tag, level.tags.start.into());
        let Some(groups) = level.groups.clone() else { return index };
        self.look_up(draft, TableEntries::Numbers(groups), index, (level.position, None))
    }

    fn switch_to_entry(
        &mut self,
        draft: &mut Draft,
        last: &Level,
        entries: Vec<NodeId>,
        index: Operand,
    ) -> Method {
        let blocks: Vec<_> = entries.iter().map(|_| self.code.new_block()).collect();
        let cells = TableEntries::Numbers(last.cells.clone());
        // Each cell of a jump table may get a stub of its own, so cells that share an entry would
        // be mispredicted as if they differed.
        let (on, targets) = if 4 * last.cells.len() <= 5 * entries.len() {
            draft.note(cells, Storage::JumpTable, last.role());
            (index, last.cells.iter().map(|&entry| blocks[entry as usize]).collect())
        } else {
            (self.look_up(draft, cells, index, last.role()), blocks.clone())
        };
        self.code.switch(on, (0..).zip(targets).collect(), None);
        self.call_entries(draft, entries.iter().copied().zip(blocks).collect());
        draft.entries = entries;
        Method::TablesAndSwitch
    }

    fn tag_at(&mut self, draft: &Draft, position: usize) -> Operand {
        let generic = &self.dispatch.generics[draft.all.generic];
        let position = generic.positions[position].clone();
        let mut ty = generic.arguments[position.argument];
        let mut value = draft.arguments[position.argument].clone();
        for (_, index) in position.path {
            (value, ty) = (self.field(&value, ty, index), self.monos.fields(ty)[index]);
        }
        let object = self.word(value);
        self.code.op(Ty::Int, Op::Tag(object))
    }

    fn look_up(
        &mut self,
        draft: &mut Draft,
        entries: TableEntries,
        index: Operand,
        role: Role,
    ) -> Operand {
        draft.note(entries.clone(), Storage::Data, role);
        let name = self.code.function.name.clone();
        let table = self.output.module.tables.push(Table { name, entries });
        self.code.op(Ty::Int, Op::Lookup(table, index))
    }

    fn call_through_table(
        &mut self,
        draft: &mut Draft,
        nodes: Vec<NodeId>,
        index: Operand,
        role: Role,
    ) -> Method {
        let entries = nodes.into_iter().map(|node| self.dispatcher(draft.all, node)).collect();
        let code = self.look_up(draft, TableEntries::Code(entries), index, role);
        self.forward(draft.all.generic, Callee::Indirect(code), draft.params);
        Method::Tables
    }

    fn call_entries(&mut self, draft: &mut Draft, entries: Vec<(NodeId, Block)>) {
        for (node, block) in entries {
            let code = self.dispatcher(draft.all, node);
            self.code.start(block);
            self.forward(draft.all.generic, Callee::Direct(code), draft.params);
        }
    }
}
