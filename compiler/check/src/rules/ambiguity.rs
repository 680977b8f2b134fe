//! No argument has two best cases: `ambiguous-cases`.

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, FunctionId};
use emlc_syntax::{Code, Diagnostic};
use rustc_hash::FxHashSet;

use super::UnitCheck;

/// How many missing resolving cases are reported at one case.
const MOST_AT_ONE_CASE: usize = 4;

pub struct Clash {
    pub rival: CaseId,
    /// The pattern of the missing resolving case; `None` if the two have the same pattern.
    pub both: Option<Pattern>,
}

impl UnitCheck<'_> {
    pub(super) fn ambiguity(&mut self) {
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
        self.possible_ambiguity(&sound);
    }

    fn clashes(&self, case: CaseId) -> Vec<Diagnostic> {
        let function = self.tables.cases[case].function;
        let mut rivals = self.cases.overlapping(self.tables, function, self.cases.pattern(case));
        rivals.retain(|&other| self.is_rival(case, other));
        let clashes = self.clashes_with(case, &rivals, |both| self.has_case(function, both));
        let explain = |clash: &Clash| match clash.both {
            Some(_) => self.blame_next_cut(self.ambiguous(case, clash, "extend fun")),
            None => self.ambiguous(case, clash, "extend fun"),
        };
        clashes.iter().map(explain).collect()
    }

    /// Where `case` is ambiguous with `rivals`, given which patterns have a resolving case.
    pub(super) fn clashes_with(
        &self,
        case: CaseId,
        rivals: &[CaseId],
        has_case: impl Fn(&Pattern) -> bool,
    ) -> Vec<Clash> {
        let pattern = self.cases.pattern(case);
        if let Some(&rival) = rivals.iter().find(|&&rival| self.cases.pattern(rival) == pattern) {
            return vec![Clash { rival, both: None }];
        }
        if self.may_lack_case(self.tables.cases[case].function) {
            return Vec::new();
        }
        let mut seen = FxHashSet::default();
        let unresolved = rivals.iter().filter_map(|&rival| {
            let other = self.cases.pattern(rival);
            let both = (!pattern.is_within(other, self.tables))
                .then(|| pattern.meet(other, self.tables))??;
            (!has_case(&both) && seen.insert(both.clone()))
                .then_some(Clash { rival, both: Some(both) })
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

    fn same_pattern(&self, case: CaseId, twin: CaseId) -> Diagnostic {
        let info = &self.tables.cases[case];
        let (name, argument) =
            (self.printer.function(info.function), self.printer.pattern(self.cases.pattern(case)));
        let message = format!("two cases of `{name}` have the same pattern, `{argument}`");
        Diagnostic::new(Code::AmbiguousCases, info.span, message)
            .label("matches the same arguments as the other case")
            .related(self.tables.cases[twin].span, "the other case")
            .note("the order of cases does not matter, and a test that the type implies is no test")
            .help("remove one of the two, or make one more specific")
    }

    /// `keywords` begin the case that would resolve the clash.
    pub(super) fn ambiguous(&self, case: CaseId, clash: &Clash, keywords: &str) -> Diagnostic {
        let Some(both) = &clash.both else { return self.same_pattern(case, clash.rival) };
        let info = &self.tables.cases[case];
        let (name, argument) = (self.printer.function(info.function), self.printer.pattern(both));
        let message =
            format!("two cases of `{name}` match `{argument}`, and neither is more specific");
        let call = self.printer.call(info.function, both);
        Diagnostic::new(Code::AmbiguousCases, info.span, message)
            .label("the later case matches it")
            .related(self.tables.cases[clash.rival].span, "the earlier case matches it")
            .help(format!("add a case for both: `{keywords} {call} = ...`"))
    }
}
