//! No argument has two best cases: `ambiguous-cases`.

use emlc_syntax::{Code, Diagnostic};
use rustc_hash::FxHashMap;

use super::UnitCheck;
use crate::classes::{CaseId, ClassId, FunctionId};
use crate::patterns::{Pattern, is_formal_or_below, may_be_same, may_be_subclass};

/// How many missing resolving cases are reported at one case.
const MOST_AT_ONE_CASE: usize = 4;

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
        let (function, pattern) = (self.tables.cases[case].function, self.cases.pattern(case));
        let same = self.cases.with_pattern(function, pattern);
        if let Some(&twin) = same.iter().find(|&&other| self.is_rival(case, other)) {
            return vec![self.same_pattern(case, twin)];
        }
        if self.may_lack_case(function) {
            return Vec::new();
        }
        let mut unresolved: Vec<(CaseId, Pattern)> = Vec::new();
        for other in self.cases.overlapping(self.tables, function, pattern) {
            if !self.is_rival(case, other)
                || pattern.is_within(self.cases.pattern(other), self.tables)
            {
                continue;
            }
            let Some(both) = pattern.meet(self.cases.pattern(other), self.tables) else { continue };
            if !self.has_case(function, &both) && unresolved.iter().all(|known| known.1 != both) {
                unresolved.push((other, both));
            }
            if unresolved.len() == MOST_AT_ONE_CASE {
                break;
            }
        }
        unresolved.iter().map(|(other, both)| self.unresolved(case, *other, both)).collect()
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

    fn has_case(&self, function: FunctionId, pattern: &Pattern) -> bool {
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

    fn unresolved(&self, case: CaseId, other: CaseId, both: &Pattern) -> Diagnostic {
        let info = &self.tables.cases[case];
        let (name, argument) = (self.printer.function(info.function), self.printer.pattern(both));
        let message =
            format!("two cases of `{name}` match `{argument}`, and neither is more specific");
        let error = Diagnostic::new(Code::AmbiguousCases, info.span, message)
            .label("the later case matches it")
            .related(self.tables.cases[other].span, "the earlier case matches it")
            .help(format!(
                "add a case for both: `{} = ...`",
                self.printer.header(info.function, both)
            ));
        self.blame_next_cut(error)
    }

    /// In a functor's body: cases that would clash if a class of the parameter stood for another
    /// class that they name, or for a subclass of it. Cases of other units wait for the application.
    fn possible_ambiguity(&mut self, own: &[CaseId]) {
        let tables = self.tables;
        let names = |case, test: &dyn Fn(ClassId) -> bool| {
            self.cases.pattern(case).classes().into_iter().any(test)
        };
        let mut uncertain: FxHashMap<FunctionId, Vec<CaseId>> = FxHashMap::default();
        for &case in
            own.iter().filter(|&&case| names(case, &|class| is_formal_or_below(tables, class)))
        {
            uncertain.entry(tables.cases[case].function).or_default().push(case);
        }
        let mut errors = std::collections::BTreeMap::new();
        for &case in own
            .iter()
            .filter(|&&case| names(case, &|class| tables.classes[class].unit != self.unit))
        {
            let function = tables.cases[case].function;
            for &other in uncertain.get(&function).into_iter().flatten() {
                let (earlier, later) = (case.min(other), case.max(other));
                if earlier != later && !errors.contains_key(&later) && !self.may_lack_case(function)
                {
                    errors.extend(self.possible_clash(later, earlier).map(|error| (later, error)));
                }
            }
        }
        self.errors.extend(errors.into_values());
    }

    /// What two patterns may have in common: with the classes of one below those of the other
    /// wherever that can be, and then with one pair of classes the other way round.
    fn possible_meets(&self, a: &Pattern, b: &Pattern) -> Vec<Pattern> {
        let may_be_below = |sub, class| may_be_subclass(self.tables, sub, class);
        let pairs =
            a.classes().into_iter().flat_map(|x| b.classes().into_iter().map(move |y| (x, y)));
        let turned = pairs.map(|pair| {
            a.meet_by(b, &|sub, class| (sub, class) != pair && may_be_below(sub, class))
        });
        [a.meet_by(b, &may_be_below), b.meet_by(a, &may_be_below)]
            .into_iter()
            .chain(turned)
            .flatten()
            .collect()
    }

    fn possible_clash(&self, case: CaseId, other: CaseId) -> Option<Diagnostic> {
        let info = &self.tables.cases[case];
        let (a, b) = (self.cases.pattern(case), self.cases.pattern(other));
        let may_be_one = |a, b| may_be_same(self.tables, a, b);
        let may_be_same = a.is_within_by(b, &may_be_one) && b.is_within_by(a, &may_be_one);
        let meets = self.possible_meets(a, b);
        let unresolved = meets.iter().find(|both| !self.has_case(info.function, both));
        if a.meet(b, self.tables).is_some() || (unresolved.is_none() && !may_be_same) {
            return None;
        }
        let message = format!(
            "the cases `{}` and `{}` may be ambiguous, depending on the functor's argument",
            self.printer.call(info.function, b),
            self.printer.call(info.function, a)
        );
        let argument = self.printer.pattern(unresolved.unwrap_or(a));
        let help = match unresolved.filter(|_| !may_be_same) {
            Some(both) => {
                format!("add a case for both: `{} = ...`", self.printer.header(info.function, both))
            }
            None => {
                "keep one of the two, and test for the other class in its body with `case`".into()
            }
        };
        let error = Diagnostic::new(Code::AmbiguousCases, info.span, message)
            .label("and so may this one")
            .related(self.tables.cases[other].span, format!("this case may match `{argument}`"))
            .note("a class in a functor's parameter may stand for any class below its stated superclass");
        Some(error.help(help))
    }
}
