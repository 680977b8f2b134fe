//! The functions that have glue cases, checked whole when the program is linked.

use std::collections::{BTreeMap, BTreeSet};

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, FunctionId};
use rustc_hash::FxHashSet;

use super::case_index::Standing;
use super::known::Known;
use super::unit_check::UnitCheck;
use crate::errors::rules::{RuleError, Stage};

/// One function, with the cases that the program links.
pub struct Glued<'a> {
    known: Known<'a>,
    function: FunctionId,
    linked: FxHashSet<CaseId>,
    glue: Vec<CaseId>,
    /// Whether a unit that could have had glue for it is broken.
    may_lack_glue: bool,
}

impl<'a> Glued<'a> {
    pub fn all(known: Known<'a>) -> impl Iterator<Item = Glued<'a>> {
        let Known { tables, cases, .. } = known;
        let last_broken = tables.units.keys().rfind(|&unit| tables.units[unit].is_broken);
        tables.functions.iter().filter_map(move |(function, info)| {
            let with_standing = |standing| {
                let has_it =
                    move |&case: &CaseId| cases.get(case).is_some_and(|it| it.standing == standing);
                info.cases.iter().copied().filter(has_it)
            };
            let glue: Vec<_> = with_standing(Standing::Glue).collect();
            (!glue.is_empty()).then(|| {
                let linked = with_standing(Standing::Regular).chain(glue.iter().copied()).collect();
                let may_lack_glue = last_broken >= Some(info.unit);
                Glued { known, function, linked, glue, may_lack_glue }
            })
        })
    }

    fn check_at(&self, case: CaseId) -> UnitCheck<'a> {
        UnitCheck::new(self.known, self.known.tables.cases[case].unit)
    }

    /// Two ordinary cases have been compared by their units, so each pair here has a glue case.
    pub fn ambiguity(&self) -> Vec<RuleError> {
        let Known { tables, cases, .. } = self.known;
        let mut earlier_rivals: BTreeMap<CaseId, BTreeSet<CaseId>> = BTreeMap::new();
        for &glue in &self.glue {
            let overlapping = cases.all_overlapping(tables, self.function, cases.pattern(glue));
            for other in overlapping
                .into_iter()
                .filter(|other| *other != glue && self.linked.contains(other))
            {
                earlier_rivals.entry(glue.max(other)).or_default().insert(glue.min(other));
            }
        }
        let has_case = |both: &Pattern| {
            let same = cases.with_pattern(self.function, both);
            self.may_lack_glue || same.iter().any(|case| self.linked.contains(case))
        };
        let mut errors = Vec::new();
        for (case, rivals) in earlier_rivals {
            let rivals = Vec::from_iter(rivals);
            errors.extend(self.check_at(case).clashes_with(case, &rivals, Stage::Link, has_case));
        }
        errors
    }

    /// Each glue case that says `super`, with the case that it overrides, which may be glue too.
    pub fn overrides(&self, errors: &mut Vec<RuleError>) -> Vec<(CaseId, CaseId)> {
        let Known { tables, cases, .. } = self.known;
        let mut found = Vec::new();
        for &case in self.glue.iter().filter(|&&case| tables.cases[case].super_use.is_some()) {
            let pattern = cases.pattern(case);
            let mut general = cases.all_generalising(tables, self.function, pattern);
            general.retain(|other| self.linked.contains(other) && cases.pattern(*other) != pattern);
            let mut check = self.check_at(case);
            found.extend(check.overridden(case, &general).map(|best| (case, best)));
            if !self.may_lack_glue {
                errors.append(&mut check.errors);
            }
        }
        found
    }
}
