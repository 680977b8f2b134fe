//! Ambiguity in a functor's body, where it is unknown how the parameter's classes are related.

use std::collections::BTreeMap;

use emlc_core::patterns::{Pattern, is_formal_or_below, may_be_same, may_be_subclass};
use emlc_core::{CaseId, ClassId, FunctionId};
use rustc_hash::FxHashMap;

use super::unit_check::UnitCheck;
use crate::errors::rules::RuleError;

impl UnitCheck<'_> {
    /// Finds cases that would clash if a class of the parameter stood for another
    /// class that they name, or for a subclass of it. Cases of other units wait for the application.
    pub(super) fn possible_ambiguity(&mut self, own: &[CaseId]) {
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
        let mut errors = BTreeMap::new();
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

    fn possible_clash(&self, case: CaseId, other: CaseId) -> Option<RuleError> {
        let info = &self.tables.cases[case];
        let (a, b) = (self.cases.pattern(case), self.cases.pattern(other));
        let may_be_one = |a, b| may_be_same(self.tables, a, b);
        let may_be_same = a.is_within_by(b, &may_be_one) && b.is_within_by(a, &may_be_one);
        let meets = self.possible_meets(a, b);
        let unresolved = meets.iter().find(|both| !self.has_case(info.function, both));
        if a.meet(b, self.tables).is_some() || (unresolved.is_none() && !may_be_same) {
            return None;
        }
        Some(RuleError::PossiblyAmbiguous {
            case: self.cases.case(case),
            rival: self.cases.case(other),
            both: unresolved.unwrap_or(a).clone(),
            is_resolvable: !may_be_same,
        })
    }
}
