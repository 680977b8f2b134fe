//! Every case so far, indexed by its function and its pattern.

use cranelift_entity::EntityRef;
use emlc_core::patterns::{Index, Pattern, case_owner};
use emlc_core::visit::each_pat;
use emlc_core::{CaseId, ClassId, FunctionId, Journal, Pat, PatKind, Tables};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::errors::rules::Case;

#[derive(Default)]
pub struct CaseIndex {
    entries: FxHashMap<CaseId, Entry>,
    indexes: FxHashMap<FunctionId, Index<CaseId>>,
    by_pattern: FxHashMap<(FunctionId, Pattern), Vec<CaseId>>,
    by_named_class: FxHashMap<ClassId, Vec<CaseId>>,
    internal_functions: FxHashMap<ClassId, Vec<FunctionId>>,
    /// Functions with a case whose pattern holds an error.
    broken: FxHashSet<FunctionId>,
    seen: Counts,
    /// What it had seen at each open point of the journal.
    points: Vec<Counts>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Counts {
    functions: usize,
    cases: usize,
}

impl Counts {
    fn of(tables: &Tables) -> Counts {
        Counts { functions: tables.functions.len(), cases: tables.cases.len() }
    }
}

pub struct Entry {
    pub pattern: Pattern,
    pub owner: ClassId,
    pub standing: Standing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Regular,
    /// Only the check of the whole program sees it.
    Glue,
    Orphan,
    TestsInterface,
}

impl CaseIndex {
    pub fn of(tables: &Tables) -> CaseIndex {
        let mut index = CaseIndex::default();
        index.catch_up(tables);
        index
    }

    pub fn is_behind(&self, tables: &Tables) -> bool {
        self.seen != Counts::of(tables)
    }

    /// Takes in what the tables have gained.
    pub fn catch_up(&mut self, tables: &Tables) {
        for function in (self.seen.functions..tables.functions.len()).map(FunctionId::new) {
            if let Some(owner) = internal_owner(tables, function) {
                self.internal_functions.entry(owner).or_default().push(function);
            }
        }
        for case in (self.seen.cases..tables.cases.len()).map(CaseId::new) {
            match Entry::of(tables, case) {
                Some(entry) => self.add(tables, case, entry),
                None => _ = self.broken.insert(tables.cases[case].function),
            }
        }
        self.seen = Counts::of(tables);
    }

    fn add(&mut self, tables: &Tables, case: CaseId, entry: Entry) {
        let function = tables.cases[case].function;
        self.indexes.entry(function).or_default().insert(tables, &entry.pattern, case);
        self.by_pattern.entry((function, entry.pattern.clone())).or_default().push(case);
        for class in named_classes(&tables.cases[case].pats) {
            self.by_named_class.entry(class).or_default().push(case);
        }
        self.entries.insert(case, entry);
    }

    /// `None` if its pattern or its function has an error.
    pub fn get(&self, case: CaseId) -> Option<&Entry> {
        self.entries.get(&case)
    }

    /// The pattern of a case that a search here has found.
    pub fn pattern(&self, case: CaseId) -> &Pattern {
        &self.entries[&case].pattern
    }

    /// The same, with its id, for an error.
    pub fn case(&self, id: CaseId) -> Case {
        Case { id, pattern: self.pattern(id).clone() }
    }

    pub fn is_regular(&self, case: CaseId) -> bool {
        self.get(case).is_some_and(|entry| entry.standing == Standing::Regular)
    }

    pub fn is_broken(&self, tables: &Tables, function: FunctionId) -> bool {
        let info = &tables.functions[function];
        info.has_broken_case || self.broken.contains(&function) || tables.units[info.unit].is_broken
    }

    pub fn internal_functions(&self, owner: ClassId) -> &[FunctionId] {
        self.internal_functions.get(&owner).map_or(&[], Vec::as_slice)
    }

    pub fn naming(&self, class: ClassId) -> &[CaseId] {
        self.by_named_class.get(&class).map_or(&[], Vec::as_slice)
    }

    pub fn with_pattern(&self, function: FunctionId, pattern: &Pattern) -> &[CaseId] {
        self.by_pattern.get(&(function, pattern.clone())).map_or(&[], Vec::as_slice)
    }

    /// The cases that may overlap `pattern`, whatever their standing.
    pub fn all_overlapping(
        &self,
        tables: &Tables,
        function: FunctionId,
        pattern: &Pattern,
    ) -> Vec<CaseId> {
        self.indexes
            .get(&function)
            .map_or_else(Vec::new, |index| index.overlapping(tables, pattern))
    }

    /// The cases that `pattern` is within, whatever their standing.
    pub fn all_generalising(
        &self,
        tables: &Tables,
        function: FunctionId,
        pattern: &Pattern,
    ) -> Vec<CaseId> {
        if pattern.is_narrowing(tables) {
            let mut found = self.all_overlapping(tables, function, pattern);
            found.retain(|&case| pattern.is_within(self.pattern(case), tables));
            return found;
        }
        self.indexes
            .get(&function)
            .map_or_else(Vec::new, |index| index.generalising(tables, pattern))
    }
}

impl Journal for CaseIndex {
    fn begin(&mut self) {
        self.points.push(self.seen);
    }

    fn commit(&mut self) {
        self.points.pop();
    }

    /// The tries cannot drop an entry, so an index that has changed starts again from nothing.
    fn roll_back(&mut self) {
        if self.points.pop() != Some(self.seen) {
            *self = CaseIndex { points: std::mem::take(&mut self.points), ..CaseIndex::default() };
        }
    }
}

impl Entry {
    fn of(tables: &Tables, case: CaseId) -> Option<Entry> {
        let info = &tables.cases[case];
        let function = &tables.functions[info.function];
        let pattern = Pattern::of_case(tables, case)?;
        let owner = case_owner(tables, info.function, &pattern)?;
        let standing = if pattern.classes().iter().any(|&class| tables.classes[class].is_interface)
        {
            Standing::TestsInterface
        } else if info.is_glue {
            Standing::Glue
        } else if info.unit == function.unit || info.unit == tables.classes[owner].unit {
            Standing::Regular
        } else {
            Standing::Orphan
        };
        (info.pats.len() == function.arguments.len()).then_some(Entry { pattern, owner, standing })
    }
}

/// The owner of `function`, if that is declared in the function's own unit.
pub fn internal_owner(tables: &Tables, function: FunctionId) -> Option<ClassId> {
    let info = &tables.functions[function];
    info.owner.filter(|&owner| tables.classes[owner].unit == info.unit)
}

/// The classes that are written in `pats`, whether they test anything or not.
pub fn named_classes(pats: &[Pat]) -> Vec<ClassId> {
    let mut classes = Vec::new();
    for pat in pats {
        each_pat(pat, &mut |pat| {
            if let PatKind::Class(class) = &pat.kind {
                classes.push(class.class);
            }
        });
    }
    classes.sort_unstable();
    classes.dedup();
    classes
}
