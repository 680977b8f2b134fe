//! An empty type can be below two that are disjoint, and a variable can stand for it. These say
//! when that cannot mislead.

use emlc_core::patterns::lineage;
use emlc_core::{Ty, TyConDef, TyConInfo, TyKind, TyParamId, Variance};

use crate::solver::Solver;

impl Solver<'_> {
    /// Whether a match type may go on past the rule for `pattern`.
    ///
    /// An empty type can be below two disjoint ones, and a variable or an abstract type can stand
    /// for it. Shapes and superclasses keep all types apart, but sealing and fields only values.
    pub(crate) fn may_skip(&mut self, ty: Ty, pattern: Ty, binders: &[TyParamId]) -> bool {
        if let (TyKind::Record(_), true) =
            (self.tables.types.kind(ty), self.tables.same_head(ty, pattern))
        {
            let is_inhabited = self.has_value(ty);
            return self.tables.types.child_pairs(ty, pattern).any(|(x, y)| match is_inhabited {
                true => self.are_disjoint(x, y, binders),
                false => self.may_skip(x, y, binders),
            });
        }
        self.are_disjoint(ty, pattern, binders)
            && (!self.is_open(ty)
                || self.has_value(ty)
                || self.share_no_subtype(ty, pattern, binders))
    }

    /// Whether `ty` has a variable or an abstract type in it, which may stand for any other.
    fn is_open(&self, ty: Ty) -> bool {
        self.tables.types.any(ty, |part, kind| {
            matches!(kind, TyKind::Param(_)) || !self.tables.is_injective(part)
        })
    }

    fn has_value(&self, ty: Ty) -> bool {
        self.is_held(ty, self.state.inhabited.clone())
    }

    /// Whether having values of the types `known` shows that `ty` has one.
    pub fn is_held(&self, ty: Ty, mut known: Vec<Ty>) -> bool {
        let wanted = self.atoms(ty);
        while let Some(next) = known.pop() {
            let above = self.tables.upper_closure(next);
            if wanted.iter().all(|&atom| above.iter().any(|&it| self.is_written_as(it, atom))) {
                return true;
            } else if let TyKind::Record(_) = self.tables.types.kind(next) {
                known.extend(self.tables.types.children(next));
            }
        }
        false
    }

    fn is_written_as(&self, a: Ty, b: Ty) -> bool {
        self.tables.same_head(a, b)
            && self.tables.types.child_pairs(a, b).all(|(a, b)| self.is_written_as(a, b))
    }

    /// For two types that are disjoint.
    fn share_no_subtype(&mut self, a: Ty, b: Ty, binders: &[TyParamId]) -> bool {
        let is_itself_a_class = self.tables.class_of(a).is_some();
        let are_classes = self.is_instance(a) && self.is_instance(b);
        !are_classes
            || !self.may_overlap(a, b)
            || is_itself_a_class
                && self.parts(b).iter().any(|it| self.has_no_instance_of(self.parts(a)[0].0, it.0))
            || self.shared_ancestors(a, b).into_iter().any(|(of_a, of_b)| {
                self.tables.types.child_pairs(of_a, of_b).enumerate().any(|(index, (x, y))| {
                    match self.tables.variance(of_a, index) {
                        Variance::Invariant => {
                            self.arguments_differ(x, y, Variance::Invariant, binders)
                        }
                        Variance::Covariant => {
                            is_itself_a_class
                                && self.always_holds(of_a, index)
                                && self.may_skip(x, y, binders)
                        }
                        Variance::Contravariant => false,
                    }
                })
            })
    }

    /// Whether no class can be below two class types, sealing aside.
    pub fn are_apart(&mut self, a: Ty, b: Ty) -> bool {
        !self.may_overlap(a, b)
            || self.shared_ancestors(a, b).into_iter().any(|(of_a, of_b)| {
                self.tables.types.child_pairs(of_a, of_b).enumerate().any(|(index, (x, y))| {
                    self.tables.variance(of_a, index) == Variance::Invariant
                        && self.must_differ(x, y)
                })
            })
    }

    fn must_differ(&mut self, a: Ty, b: Ty) -> bool {
        let is_closed =
            [a, b].iter().all(|&ty| !self.is_open(ty) && !self.tables.types.has_unknown(ty));
        is_closed && self.unify(a, b).is_err()
            || self.arguments_differ(a, b, Variance::Invariant, &[])
    }

    /// Whether `ty` is an intersection whose parts are apart, or may be once its variables are known.
    /// What is concluded of a variable from its bounds does not hold of such a type.
    pub fn may_be_contradictory(&mut self, ty: Ty) -> bool {
        let atoms = self.atoms(ty);
        // An interface without parameters goes with anything.
        let is_choosy = |&atom: &Ty| match self.tables.class_of(atom) {
            Some(class) => !self.tables.classes[class].is_interface || self.is_generic(atom),
            None => self.label(atom).is_none(),
        };
        let choosy: Vec<Ty> = atoms.into_iter().filter(is_choosy).collect();
        // Without type arguments to equate, only a match type can tell that classes are apart.
        if choosy.len() < 2
            || !self.is_generic(ty)
                && !self.tables.tycons.values().any(|it| self.matches_classes(it))
        {
            return false;
        }
        let mut pairs = choosy
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| choosy[at + 1..].iter().map(move |&b| (a, b)));
        pairs.any(|(a, b)| {
            let has_variable = !self.tables.types.is_class(a) || !self.tables.types.is_class(b);
            has_variable
                || self.are_apart(a, b)
                || (self.is_open(a) || self.is_open(b))
                    && self.shared_ancestors(a, b).iter().any(|it| !self.is_written_as(it.0, it.1))
        })
    }

    /// Whether any class at or above `ty` has parameters.
    fn is_generic(&self, ty: Ty) -> bool {
        let mut above = self.parts(ty).into_iter().flat_map(|part| lineage(self.tables, part.0));
        above.any(|class| !self.tables.classes[class].params.is_empty())
    }

    fn matches_classes(&self, info: &TyConInfo) -> bool {
        let types = &self.tables.types;
        let TyConDef::Match(definition) = &info.def else { return false };
        definition.rules.iter().any(|rule| types.any(rule.pattern, |part, _| types.is_class(part)))
    }
}
