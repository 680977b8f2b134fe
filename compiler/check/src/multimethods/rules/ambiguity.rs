//! No argument has two best cases: `ambiguous-cases`.

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, FunctionId};
use rustc_hash::FxHashSet;

use super::unit_check::UnitCheck;
use crate::errors::rules::{RuleError, Stage};

/// How many missing resolving cases are reported at one case.
const MOST_AT_ONE_CASE: usize = 4;

impl UnitCheck<'_> {
    /// Gives the cases that have no clash.
    pub(super) fn ambiguity(&mut self) -> Vec<CaseId> {
        let own = self.tables.units[self.unit].cases.iter().copied();
        let own: Vec<_> = own.filter(|&case| self.cases.is_regular(case)).collect();
        let mut sound = Vec::new();
        for &case in &own {
            let errors = self.clashes(case);
            if errors.is_empty() {
                sound.push(case);
            }
            self.errors.extend(errors);
        }
        sound
    }

    fn clashes(&self, case: CaseId) -> Vec<RuleError> {
        let function = self.tables.cases[case].function;
        let mut rivals = self.known.overlapping(function, self.cases.pattern(case));
        rivals.retain(|&other| self.is_rival(case, other));
        self.clashes_with(case, &rivals, Stage::Unit, |both| self.has_case(function, both))
    }

    /// Where `case` is ambiguous with `rivals`, given which patterns have a resolving case.
    pub(super) fn clashes_with(
        &self,
        case: CaseId,
        rivals: &[CaseId],
        stage: Stage,
        has_case: impl Fn(&Pattern) -> bool,
    ) -> Vec<RuleError> {
        let pattern = self.cases.pattern(case);
        if let Some(&twin) = rivals.iter().find(|&&rival| self.cases.pattern(rival) == pattern) {
            return vec![RuleError::SamePattern { case: self.cases.case(case), twin, stage }];
        }
        if self.may_lack_case(self.tables.cases[case].function) {
            return Vec::new();
        }
        let mut seen = FxHashSet::default();
        let unresolved = rivals.iter().filter_map(|&rival| {
            let other = self.cases.pattern(rival);
            let both = (!pattern.is_within(other, self.tables))
                .then(|| pattern.meet(other, self.tables))??;
            (!has_case(&both) && seen.insert(both.clone())).then_some(RuleError::Ambiguous {
                case,
                rival,
                both,
                stage,
            })
        });
        unresolved.take(MOST_AT_ONE_CASE).collect()
    }

    /// Whether `other` is an earlier case that this unit must keep `case` clear of. One from another
    /// unit whose owner is lower down was only made to check a signature or a functor.
    fn is_rival(&self, case: CaseId, other: CaseId) -> bool {
        let (Some(own), Some(rival)) = (self.cases.get(case), self.cases.get(other)) else {
            return false;
        };
        let is_earlier = match self.tables.cases[other].unit == self.unit {
            true => other < case,
            false => own.owner != rival.owner && self.tables.is_subclass(own.owner, rival.owner),
        };
        is_earlier && self.cases.is_regular(other) && self.can_see(other)
    }

    pub(super) fn has_case(&self, function: FunctionId, pattern: &Pattern) -> bool {
        let same = self.cases.with_pattern(function, pattern);
        same.iter().any(|&case| self.tables.cases[case].unit == self.unit)
    }
}
