//! The modular rules as the language states them, each unit by brute force.

use std::collections::BTreeSet;

use super::model::{Case, Class, Kind, Program, Tag, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Declaration {
    Class(usize),
    Function(usize),
    Case(usize),
}

pub type Errors = BTreeSet<(Declaration, &'static str)>;

pub const CODES: [&str; 5] = [
    "orphan-case",
    "ambiguous-cases",
    "bad-super",
    "missing-global-default",
    "missing-local-default",
];

/// The unit of the subclasses that nobody has written yet.
const UNWRITTEN: usize = usize::MAX;

impl Program {
    pub fn errors(&mut self) -> Errors {
        let [orphan, ambiguous, bad_super, no_global, no_local] = CODES;
        let mut errors = Errors::new();
        for case in 0..self.cases.len() {
            let faults = [
                (self.is_orphan(case), orphan),
                (self.rivals(case).next().is_some(), ambiguous),
                (self.cases[case].calls_super && self.overridden(case).is_none(), bad_super),
            ];
            errors.extend(
                faults
                    .iter()
                    .filter(|fault| fault.0)
                    .map(|fault| (Declaration::Case(case), fault.1)),
            );
        }
        for (function, class) in self.obligations() {
            if !self.gaps(function, class).is_empty() {
                errors.insert(
                    class.map_or((Declaration::Function(function), no_global), |class| {
                        (Declaration::Class(class), no_local)
                    }),
                );
            }
        }
        errors
    }

    fn is_orphan(&self, case: usize) -> bool {
        let case = &self.cases[case];
        let function = &self.functions[case.function];
        let owner = match case.pattern.part(function.owner_position) {
            Term::Node(Tag::Class(class), _) => *class,
            _ => function.owner,
        };
        !case.is_glue && case.unit != function.unit && case.unit != self.classes[owner].unit
    }

    /// The earlier cases that `case` overlaps with no case to resolve it, and the intersections.
    /// Where there is glue, the whole program counts; otherwise, what the unit sees.
    pub fn rivals(&self, case: usize) -> impl Iterator<Item = (usize, Term)> {
        let own = &self.cases[case];
        let ty = self.functions[own.function].ty();
        self.cases_of(own.function).filter_map(move |other| {
            let rival = &self.cases[other];
            let counts = |case: &Case| {
                own.is_glue || rival.is_glue || self.sees[own.unit].contains(&case.unit)
            };
            if (rival.unit, other) >= (own.unit, case) || !counts(rival) {
                return None;
            }
            let both = self.at_type(&self.intersection(&own.pattern, &rival.pattern)?, &ty)?;
            let mut thirds = self.cases_of(own.function).map(|third| &self.cases[third]);
            let is_resolved = !self.is_same(&own.pattern, &rival.pattern, &ty)
                && thirds.any(|third| counts(third) && self.is_same(&third.pattern, &both, &ty));
            (!is_resolved).then_some((other, both))
        })
    }

    /// Each external function, and each internal one with each concrete class below its owner.
    pub fn obligations(&self) -> Vec<(usize, Option<usize>)> {
        let mut all = Vec::new();
        for (function, info) in self.functions.iter().enumerate() {
            if self.classes[info.owner].unit != info.unit {
                all.push((function, None));
                continue;
            }
            let classes = self
                .concrete_classes()
                .into_iter()
                .filter(|&class| self.is_below(class, info.owner));
            all.extend(classes.map(|class| (function, Some(class))));
        }
        all
    }

    /// The arguments that break an obligation, once every open class has gained a subclass.
    pub fn gaps(&mut self, function: usize, class: Option<usize>) -> Vec<Term> {
        let unit = class.map_or(self.functions[function].unit, |class| self.classes[class].unit);
        let written = self.classes.len();
        let mut classes = self.classes_in_sight(unit);
        for parent in classes.clone() {
            self.imagine_subclass(parent);
        }
        classes.retain(|&class| self.classes[class].kind == Kind::Concrete);
        classes.extend(written..self.classes.len());
        let (info, cases) = (&self.functions[function], self.defaults_in_sight(unit, function));
        let (ty, mut gaps) = (info.ty(), self.arguments(function, &classes));
        gaps.retain(|value| {
            let owner = value.part(info.owner_position);
            class.is_none_or(
                |class| matches!(owner, Term::Node(tag, _) if *tag == Tag::Class(class)),
            ) && !cases.iter().any(|&case| self.is_within(value, &self.cases[case].pattern, &ty))
        });
        self.classes.truncate(written);
        gaps
    }

    /// A new subclass of a concrete class matches just what that class does, so it needs none.
    fn imagine_subclass(&mut self, parent: usize) {
        let (superclass, interfaces) = match self.classes[parent] {
            Class { is_sealed: true, .. } | Class { kind: Kind::Concrete, .. } => return,
            Class { kind: Kind::Abstract, .. } => (Some(parent), Vec::new()),
            Class { kind: Kind::Interface, .. } => (None, vec![parent]),
        };
        let kind = Kind::Concrete;
        self.classes.push(Class {
            unit: UNWRITTEN,
            kind,
            is_sealed: false,
            superclass,
            interfaces,
            field: None,
            restated: None,
        });
    }
}
