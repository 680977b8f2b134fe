//! The cases that a modular rule may count, and whether an earlier error may have cost it one.

use emlc_core::patterns::{Pattern, lineage};
use emlc_core::{CaseId, ClassId, FunctionId, Memo, Tables, UnitId};

use super::case_index::CaseIndex;
use super::namesakes::Namesakes;

#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub tables: &'a Tables,
    pub cases: &'a CaseIndex,
    pub checked: &'a Memo<UnitId, ()>,
    pub namesakes: &'a Namesakes,
}

impl Known<'_> {
    pub fn overlapping(&self, function: FunctionId, pattern: &Pattern) -> Vec<CaseId> {
        self.modular(self.cases.all_overlapping(self.tables, function, pattern))
    }

    pub fn generalising(&self, function: FunctionId, pattern: &Pattern) -> Vec<CaseId> {
        self.modular(self.cases.all_generalising(self.tables, function, pattern))
    }

    /// Those that a unit's check counts. A misplaced case stays, so that its error has no sequel.
    /// One that a signature specifies for another unit's function and class repeats a real case.
    fn modular(&self, mut found: Vec<CaseId>) -> Vec<CaseId> {
        found.retain(|&case| {
            let info = &self.tables.cases[case];
            self.cases.is_regular(case) || (!info.is_glue && self.checked.contains_key(&info.unit))
        });
        found
    }

    /// Whether an error may have cost `function` a case that `class` would have or inherit.
    pub fn may_lack_case_for(&self, function: FunctionId, class: ClassId) -> bool {
        let tables = self.tables;
        // No case tests for an interface, and none stands before its function.
        let mut owners = lineage(tables, class)
            .map(|owner| &tables.classes[owner])
            .filter(|owner| !owner.is_interface && owner.unit > tables.functions[function].unit);
        self.cases.is_broken(tables, function)
            || owners.any(|owner| tables.units[owner.unit].is_broken)
    }
}
