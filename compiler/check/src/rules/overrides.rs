//! The case that `super` runs, and `bad-super`.
//!
//! A later unit cannot change the answer: its ordinary cases have owners of its own, so none of them is
//! less specific than a case here.

use emlc_core::CaseId;
use emlc_core::patterns::Pattern;
use emlc_syntax::{Code, Diagnostic, Span};

use super::UnitCheck;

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
            let mut general = cases.generalising(tables, info.function, cases.pattern(case));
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
        let span = info.super_use?;
        match self.most_specific(general) {
            Ok(best) => return Some(best),
            Err(_) if self.may_lack_case(info.function) => {}
            Err(None) => self.errors.push(self.overrides_nothing(case, span)),
            Err(Some(rivals)) => self.errors.push(self.overrides_two(case, span, rivals)),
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

    fn overrides_nothing(&self, case: CaseId, span: Span) -> Diagnostic {
        let (function, pattern) = (self.tables.cases[case].function, self.cases.pattern(case));
        let written = Pattern::as_written(self.tables, &self.tables.cases[case].pats);
        let call = self.printer.call(function, &written);
        let message = format!("`super` has no case to run: none is less specific than `{call}`");
        let error = Diagnostic::new(Code::BadSuper, span, message)
            .label("this case overrides nothing")
            .help("write the result here, or add a more general case");
        self.mention_hidden_case(error, function, pattern)
    }

    fn overrides_two(&self, case: CaseId, span: Span, rivals: [CaseId; 2]) -> Diagnostic {
        let function = self.tables.cases[case].function;
        let [first, second] =
            rivals.map(|rival| self.printer.call(function, self.cases.pattern(rival)));
        let message =
            format!("`super` could mean `{first}` or `{second}`: neither is more specific");
        Diagnostic::new(Code::BadSuper, span, message)
            .label("this case overrides both")
            .related(self.tables.cases[rivals[0]].span, "one overridden case")
            .related(self.tables.cases[rivals[1]].span, "the other")
            .help("move the body that you want into an ordinary function, and call it from both cases")
    }
}
