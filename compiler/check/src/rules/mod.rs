//! The modular rules, and the warnings about matches.
//!
//! The tables hold units that the one being checked knows nothing of. They cannot sway its verdict:
//! a case that is no orphan can concern only classes at or below its owner, and a unit that
//! declares one of those depends on the case's unit.

mod ambiguity;
mod cases;
mod cuts;
mod defaults;
mod early;
mod formal;
mod glue;
mod hiding;
mod namesakes;
mod overrides;
mod placement;
mod reuse;
mod warnings;

use cases::Cases;
use emlc_core::patterns::{Pattern, Printer};
use emlc_core::{CaseId, Dec, FunctionId, Tables, UnitId};
use emlc_syntax::Diagnostic;
use glue::Glued;

pub use early::Application;
pub use hiding::Hiding;
pub use warnings::match_warnings;

/// What the rules remember from unit to unit, so that no unit looks at every case.
#[derive(Default)]
pub struct Rules {
    cases: Cases,
}

impl Rules {
    /// Checks a unit that has just ended, and fills in what each of its cases `overrides`.
    /// `decs` are all of the unit's declarations, with their types solved.
    pub fn check_unit(
        &mut self,
        tables: &mut Tables,
        unit: UnitId,
        decs: &[Dec],
        applications: &[Application],
    ) -> Vec<Diagnostic> {
        self.cases.catch_up(tables);
        self.cases.mark_checked(unit);
        self.cases.namesakes.collect(tables, unit, decs);
        let mut check = UnitCheck::new(tables, &self.cases, unit);
        check.placement();
        check.global_defaults();
        check.local_defaults();
        check.ambiguity();
        let overrides = check.overrides();
        let mut errors = check.errors;
        if !tables.units[unit].cases.is_empty() {
            errors.extend(early::check(tables, &self.cases, Some(unit), decs, applications));
        }
        conclude(tables, overrides, errors)
    }

    /// Checks glue cases and reused field names, once `decs` are the whole program's, and fills in
    /// what each glue case `overrides`.
    pub fn check_program(&mut self, tables: &mut Tables, decs: &[Dec]) -> Vec<Diagnostic> {
        self.cases.catch_up(tables);
        let mut errors = reuse::check(tables, &self.cases, decs);
        let glued: Vec<_> = Glued::all(tables, &self.cases).collect();
        if glued.is_empty() {
            return errors;
        }
        errors.extend(early::check(tables, &self.cases, None, decs, &[]));
        errors.extend(glued.iter().flat_map(Glued::ambiguity));
        let overrides = glued.iter().flat_map(|function| function.overrides(&mut errors)).collect();
        conclude(tables, overrides, errors)
    }

    /// The local defaults that a checked unit still lacks, now that later cases are known.
    pub fn recheck_local_defaults(&self, tables: &Tables, unit: UnitId) -> Vec<Diagnostic> {
        let mut check = UnitCheck::new(tables, &self.cases, unit);
        check.local_defaults();
        check.errors
    }

    /// Checks that clients stay safe. The `is_hidden` flags are set afterwards, by the caller.
    pub fn check_hiding(&mut self, tables: &Tables, hiding: &Hiding) -> Vec<Diagnostic> {
        self.cases.catch_up(tables);
        hiding::check(tables, &self.cases, hiding)
    }
}

fn conclude(
    tables: &mut Tables,
    overrides: Vec<(CaseId, CaseId)>,
    mut errors: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    for (case, overridden) in overrides {
        tables.cases[case].overrides = Some(overridden);
    }
    errors.sort_by_key(|error| error.span);
    errors
}

struct UnitCheck<'a> {
    tables: &'a Tables,
    cases: &'a Cases,
    unit: UnitId,
    printer: Printer<'a>,
    errors: Vec<Diagnostic>,
}

impl<'a> UnitCheck<'a> {
    fn new(tables: &'a Tables, cases: &'a Cases, unit: UnitId) -> UnitCheck<'a> {
        let printer = Printer::new(tables, &tables.units[unit].prefix);
        UnitCheck { tables, cases, unit, printer, errors: Vec::new() }
    }

    /// Whether an earlier error may have cost `function` a case, so that none can be called missing.
    fn may_lack_case(&self, function: FunctionId) -> bool {
        self.tables.units[self.unit].is_broken || self.cases.is_broken(self.tables, function)
    }

    fn can_see(&self, case: CaseId) -> bool {
        let info = &self.tables.cases[case];
        info.unit == self.unit || !info.is_hidden
    }

    /// Points at a case that would match `argument`, had a signature not left it out.
    fn mention_hidden_case(
        &self,
        error: Diagnostic,
        function: FunctionId,
        argument: &Pattern,
    ) -> Diagnostic {
        let matching = self.cases.generalising(self.tables, function, argument);
        let Some(&case) = matching.iter().rfind(|&&case| !self.can_see(case)) else { return error };
        let header = self.printer.header(function, self.cases.pattern(case));
        error
            .related(self.tables.cases[case].span, "a signature hides this case")
            .note(format!("this unit could count on `{header}` if the signature listed it"))
    }
}
