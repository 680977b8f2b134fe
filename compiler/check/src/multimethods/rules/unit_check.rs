//! The state of one unit's check. Each rule adds its methods.

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, FunctionId, Tables, UnitId};

use super::case_index::CaseIndex;
use super::known::Known;
use crate::errors::rules::{Case, RuleError};

pub struct UnitCheck<'a> {
    pub tables: &'a Tables,
    pub cases: &'a CaseIndex,
    pub known: Known<'a>,
    pub unit: UnitId,
    pub errors: Vec<RuleError>,
}

impl<'a> UnitCheck<'a> {
    pub fn new(known: Known<'a>, unit: UnitId) -> UnitCheck<'a> {
        UnitCheck { tables: known.tables, cases: known.cases, known, unit, errors: Vec::new() }
    }

    /// Whether an error may have cost `function` a case in this unit or in its own, so that none
    /// can be called missing.
    pub fn may_lack_case(&self, function: FunctionId) -> bool {
        self.tables.units[self.unit].is_broken || self.cases.is_broken(self.tables, function)
    }

    pub fn can_see(&self, case: CaseId) -> bool {
        let info = &self.tables.cases[case];
        info.unit == self.unit || !info.is_hidden
    }

    /// A case that would match `argument`, had a signature not left it out.
    pub fn hidden_case(&self, function: FunctionId, argument: &Pattern) -> Option<Case> {
        let matching = self.known.generalising(function, argument);
        matching.into_iter().rfind(|&case| !self.can_see(case)).map(|case| self.cases.case(case))
    }
}
