//! The modular rules, and the warnings about matches.
//!
//! The tables hold units that the one being checked knows nothing of. They cannot sway its verdict:
//! a case that is no orphan can concern only classes at or below its owner, and a unit that
//! declares one of those depends on the case's unit.

mod ambiguity;
mod case_index;
mod defaults;
mod early;
mod formal;
mod gaps;
mod glue;
mod hiding;
mod known;
mod namesakes;
mod overrides;
mod placed;
mod placement;
mod reuse;
pub mod startup;
mod unit_check;
mod warnings;

use emlc_core::{CaseId, Memo, Tables, UnitId};

use crate::errors::rules::RuleError;
use case_index::CaseIndex;
use glue::Glued;
use known::Known;
use namesakes::Namesakes;
use unit_check::UnitCheck;

pub use hiding::Hiding;
pub use placed::Placed;
pub use warnings::match_warnings;

/// What the rules remember from unit to unit, so that no unit looks at every case.
#[derive(Default)]
pub struct Rules {
    cases: CaseIndex,
    checked: Memo<UnitId, ()>,
    namesakes: Namesakes,
}

emlc_core::journal!(Rules: cases, checked, namesakes);

impl Rules {
    /// Checks a unit that has just ended, and fills in what each of its cases `overrides`.
    /// `decs` are all of the unit's declarations, with their types solved.
    pub fn check_unit(
        &mut self,
        tables: &mut Tables,
        unit: UnitId,
        decs: &[Placed],
    ) -> Vec<RuleError> {
        self.cases.catch_up(tables);
        self.checked.insert(unit, ());
        self.namesakes.collect(tables, unit, decs);
        let mut check = UnitCheck::new(self.known(tables), unit);
        check.placement();
        check.global_defaults();
        check.local_defaults();
        let unambiguous = check.ambiguity();
        check.possible_ambiguity(&unambiguous);
        let overrides = check.overrides();
        let mut errors = check.errors;
        if !tables.units[unit].cases.is_empty() {
            errors.extend(early::check(tables, &self.cases, Some(unit), decs));
        }
        conclude(tables, overrides, errors)
    }

    /// Checks glue cases and reused field names, once `decs` are the whole program's, and fills in
    /// what each glue case `overrides`.
    pub fn check_program(&mut self, tables: &mut Tables, decs: &[Placed]) -> Vec<RuleError> {
        self.cases.catch_up(tables);
        let mut errors = reuse::check(tables, &self.cases, &self.checked, &self.namesakes, decs);
        let glued: Vec<_> = Glued::all(self.known(tables)).collect();
        if glued.is_empty() {
            return errors;
        }
        errors.extend(early::check(tables, &self.cases, None, decs));
        errors.extend(glued.iter().flat_map(Glued::ambiguity));
        let overrides = glued.iter().flat_map(|function| function.overrides(&mut errors)).collect();
        conclude(tables, overrides, errors)
    }

    /// What the declarations from `first` on use as they run.
    pub fn startups(
        &mut self,
        tables: &Tables,
        decs: &[Placed],
        first: usize,
    ) -> Vec<startup::Startup> {
        self.cases.catch_up(tables);
        startup::summarise(tables, &self.cases, decs, first)
    }

    /// The local defaults that a checked unit still lacks, now that later cases are known.
    pub fn recheck_local_defaults(&self, tables: &Tables, unit: UnitId) -> Vec<RuleError> {
        let rebuilt = self.cases.is_behind(tables).then(|| CaseIndex::of(tables));
        let known = Known { cases: rebuilt.as_ref().unwrap_or(&self.cases), ..self.known(tables) };
        let mut check = UnitCheck::new(known, unit);
        check.local_defaults();
        check.errors
    }

    /// Checks that clients stay safe. The `is_hidden` flags are set afterwards, by the caller.
    pub fn check_hiding(&mut self, tables: &Tables, hiding: &Hiding) -> Vec<RuleError> {
        self.cases.catch_up(tables);
        hiding::check(self.known(tables), hiding)
    }

    fn known<'a>(&'a self, tables: &'a Tables) -> Known<'a> {
        Known { tables, cases: &self.cases, checked: &self.checked, namesakes: &self.namesakes }
    }
}

fn conclude(
    tables: &mut Tables,
    overrides: Vec<(CaseId, CaseId)>,
    mut errors: Vec<RuleError>,
) -> Vec<RuleError> {
    for (case, overridden) in overrides {
        tables.cases[case].overrides = Some(overridden);
    }
    errors.sort_by_key(|error| error.span(tables));
    errors
}
