//! The functions that have glue cases, checked whole when the program is linked.

use std::collections::{BTreeMap, BTreeSet};

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, FunctionId, Tables};
use emlc_syntax::Diagnostic;
use rustc_hash::FxHashSet;

use super::UnitCheck;
use super::cases::{Cases, Standing};

/// One function, with the cases that the program links.
pub struct Glued<'a> {
    tables: &'a Tables,
    cases: &'a Cases,
    function: FunctionId,
    linked: FxHashSet<CaseId>,
    glue: Vec<CaseId>,
}

impl<'a> Glued<'a> {
    pub fn all(tables: &'a Tables, cases: &'a Cases) -> impl Iterator<Item = Glued<'a>> {
        tables.functions.iter().filter_map(move |(function, info)| {
            let with_standing = |standing| {
                let has_it =
                    move |&case: &CaseId| cases.get(case).is_some_and(|it| it.standing == standing);
                info.cases.iter().copied().filter(has_it)
            };
            let glue: Vec<_> = with_standing(Standing::Glue).collect();
            (!glue.is_empty()).then(|| {
                let linked = with_standing(Standing::Regular).chain(glue.iter().copied()).collect();
                Glued { tables, cases, function, linked, glue }
            })
        })
    }

    fn check_at(&self, case: CaseId) -> UnitCheck<'a> {
        UnitCheck::new(self.tables, self.cases, self.tables.cases[case].unit)
    }

    /// Two ordinary cases have been compared by their units, so each pair here has a glue case.
    pub fn ambiguity(&self) -> Vec<Diagnostic> {
        let mut earlier_rivals: BTreeMap<CaseId, BTreeSet<CaseId>> = BTreeMap::new();
        for &glue in &self.glue {
            let overlapping =
                self.cases.all_overlapping(self.tables, self.function, self.cases.pattern(glue));
            for other in overlapping
                .into_iter()
                .filter(|other| *other != glue && self.linked.contains(other))
            {
                earlier_rivals.entry(glue.max(other)).or_default().insert(glue.min(other));
            }
        }
        let has_case = |both: &Pattern| {
            self.cases
                .with_pattern(self.function, both)
                .iter()
                .any(|case| self.linked.contains(case))
        };
        let mut errors = Vec::new();
        for (case, rivals) in earlier_rivals {
            let check = self.check_at(case);
            for clash in check.clashes_with(case, &Vec::from_iter(rivals), has_case) {
                let mut error = check.ambiguous(case, &clash, "extend glue fun");
                error.message += &self.name_units(clash.rival, case);
                errors.push(error.note(
                    "a function with glue cases is checked whole, when the program is linked",
                ));
            }
        }
        errors
    }

    fn name_units(&self, earlier: CaseId, later: CaseId) -> String {
        let unit = |case: CaseId| &self.tables.units[self.tables.cases[case].unit].description;
        match (unit(earlier), unit(later)) {
            (a, b) if a == b => format!(" (both in {a})"),
            (a, b) => format!(" (one in {a}, one in {b})"),
        }
    }

    /// Each glue case that says `super`, with the case that it overrides, which may be glue too.
    pub fn overrides(&self, errors: &mut Vec<Diagnostic>) -> Vec<(CaseId, CaseId)> {
        let mut found = Vec::new();
        for &case in self.glue.iter().filter(|&&case| self.tables.cases[case].super_use.is_some()) {
            let pattern = self.cases.pattern(case);
            let mut general = self.cases.all_generalising(self.tables, self.function, pattern);
            general.retain(|other| {
                self.linked.contains(other) && self.cases.pattern(*other) != pattern
            });
            let mut check = self.check_at(case);
            found.extend(check.overridden(case, &general).map(|best| (case, best)));
            errors.append(&mut check.errors);
        }
        found
    }
}
