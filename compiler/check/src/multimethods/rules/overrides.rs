//! The case that `super` runs, and `bad-super`.
//!
//! A later unit cannot change the answer: its ordinary cases have owners of its own, so none of them is
//! less specific than a case here.

use emlc_core::CaseId;
use emlc_core::patterns::Pattern;

use super::unit_check::UnitCheck;
use crate::errors::rules::RuleError;

impl UnitCheck<'_> {
    /// Each ordinary case of the unit that says `super`, with the case that it overrides.
    pub(super) fn overrides(&mut self) -> Vec<(CaseId, CaseId)> {
        let (tables, cases) = (self.tables, self.cases);
        let mut found = Vec::new();
        for &case in &tables.units[self.unit].cases {
            let info = &tables.cases[case];
            if info.super_use.is_none() || !cases.is_regular(case) {
                continue;
            }
            let mut general = self.known.generalising(info.function, cases.pattern(case));
            general.retain(|&other| cases.pattern(other) != cases.pattern(case));
            // The verdict rests on the cases in sight. A hidden one may be nearer, and then it runs.
            let visible: Vec<_> =
                general.iter().copied().filter(|&other| self.can_see(other)).collect();
            if self.overridden(case, &visible).is_some() {
                found.extend(self.most_specific(&general).ok().map(|best| (case, best)));
            }
        }
        found
    }

    /// What `super` in `case` runs, among the strictly less specific `general`. Reports if nothing.
    pub(super) fn overridden(&mut self, case: CaseId, general: &[CaseId]) -> Option<CaseId> {
        let info = &self.tables.cases[case];
        let (span, entry) = (info.super_use?, self.cases.get(case)?);
        match self.most_specific(general) {
            Ok(best) => return Some(best),
            Err(_) if self.may_lack_case(info.function) => {}
            Err(_) if self.known.may_lack_case_for(info.function, entry.owner) => {}
            Err(None) => {
                let hidden = self.hidden_case(info.function, &entry.pattern);
                self.errors.push(RuleError::OverridesNothing { case, span, hidden });
            }
            Err(Some(rivals)) => {
                let rivals = rivals.map(|rival| self.cases.case(rival));
                self.errors.push(RuleError::OverridesTwo { case, span, rivals });
            }
        }
        None
    }

    /// The one of `cases` that is within all the others, or else two that are both minimal.
    fn most_specific(&self, cases: &[CaseId]) -> Result<CaseId, Option<[CaseId; 2]>> {
        let pattern = |case| -> &Pattern { self.cases.pattern(case) };
        let specificity = |&case: &CaseId| pattern(case).specificity(self.tables);
        let best = cases.iter().copied().max_by_key(specificity).ok_or(None)?;
        let rivals = cases
            .iter()
            .copied()
            .filter(|&other| !pattern(best).is_within(pattern(other), self.tables));
        rivals.max_by_key(specificity).map_or(Ok(best), |rival| Err(Some([rival, best])))
    }
}
