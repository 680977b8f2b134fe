//! Types that can have no value in common, whatever later units declare.

use emlc_core::patterns::{is_formal_or_below, may_be_subclass, subclasses};
use emlc_core::{ClassId, Ty, TyConDef, TyKind, TyParamId, Variance};
use rustc_hash::FxHashSet;

use crate::solver::Solver;

impl Solver<'_> {
    /// Whether `ty` can have no value, and so is both below and disjoint from other types.
    pub fn is_uninhabited(&mut self, ty: Ty) -> bool {
        self.holds_empty(ty, &mut FxHashSet::default())
    }

    fn holds_empty(&mut self, ty: Ty, seen: &mut FxHashSet<Ty>) -> bool {
        if !seen.insert(self.tables.types.resolve(ty)) {
            return false;
        } else if let TyKind::Record(_) = self.tables.types.kind(ty) {
            return self
                .tables
                .types
                .children(ty)
                .into_iter()
                .any(|field| self.holds_empty(field, seen));
        }
        let atoms = self.known_supertypes(ty, &[]);
        let is_contradictory = |(at, &a): (usize, &Ty)| {
            atoms[at + 1..].iter().any(|&b| self.atoms_are_disjoint(a, b, &[]))
        };
        atoms.iter().enumerate().any(is_contradictory)
            || self.parts(ty).into_iter().any(|(class, part)| {
                let mut args = self.tables.types.children(part).into_iter().enumerate();
                self.has_no_instance_of(class, class)
                    || args.any(|(index, arg)| {
                        self.always_holds(part, index) && self.holds_empty(arg, seen)
                    })
            })
    }

    /// Each of `binders` stands for any type.
    pub fn are_disjoint(&mut self, a: Ty, b: Ty, binders: &[TyParamId]) -> bool {
        // A bound that mentions its own variable leads back to this question.
        let question = (self.tables.types.resolve(a), self.tables.types.resolve(b));
        if question.0 == question.1 || self.state.separating.contains(&question) {
            return false;
        }
        self.state.separating.push(question);
        let [of_a, of_b] = [a, b].map(|ty| self.known_supertypes(ty, binders));
        let answer =
            of_a.iter().any(|&a| of_b.iter().any(|&b| self.atoms_are_disjoint(a, b, binders)));
        self.state.separating.pop();
        answer
    }

    /// `ty` and its bounds, without variables and types whose definitions are unknown.
    fn known_supertypes(&mut self, ty: Ty, binders: &[TyParamId]) -> Vec<Ty> {
        if matches!(self.tables.types.kind(ty), TyKind::Param(param) if binders.contains(param)) {
            return Vec::new();
        }
        let mut above = self.tables.upper_closure(ty).into_vec();
        above.retain(|&atom| match self.tables.types.kind(atom) {
            TyKind::Con(tycon, _) => {
                matches!(
                    self.tables.tycons[*tycon].def,
                    TyConDef::Primitive(_) | TyConDef::Singleton(_) | TyConDef::Data { .. }
                )
            }
            kind => !matches!(kind, TyKind::Param(_) | TyKind::Unknown(_) | TyKind::Error),
        });
        above.extend((above.is_empty() && self.tables.types.is_class(ty)).then_some(ty));
        above
    }

    fn atoms_are_disjoint(&mut self, a: Ty, b: Ty, binders: &[TyParamId]) -> bool {
        let tables = &*self.tables;
        let is_singleton = |ty| matches!(tables.def(ty), Some(TyConDef::Singleton(_)));
        match (tables.types.is_class(a), tables.types.is_class(b)) {
            (true, true) => self.classes_are_disjoint(a, b, binders),
            (true, false) | (false, true) => !is_singleton(a) && !is_singleton(b),
            // A singleton's bound is compared in its turn.
            _ if is_singleton(a) != is_singleton(b) => false,
            _ if !tables.same_head(a, b) => !tables.may_be_same_datatype(a, b),
            _ if tables.types.as_arrow(a).is_some() => false,
            _ => {
                let is_record = matches!(tables.types.kind(a), TyKind::Record(_));
                let pairs = tables.types.child_pairs(a, b);
                pairs.enumerate().any(|(index, (x, y))| match is_record {
                    true => self.are_disjoint(x, y, binders),
                    false => self.arguments_differ(x, y, self.tables.variance(a, index), binders),
                })
            }
        }
    }

    /// Whether two arguments keep their types apart, even if a value holds nothing of them.
    pub(crate) fn arguments_differ(
        &mut self,
        a: Ty,
        b: Ty,
        variance: Variance,
        binders: &[TyParamId],
    ) -> bool {
        let may_share_subtype = self.tables.is_nominal(a) && self.tables.is_nominal(b);
        let is_plain =
            !may_share_subtype && !self.tables.types.any(a, |part, _| self.tables.is_nominal(part));
        (variance == Variance::Invariant || is_plain)
            && self.are_disjoint(a, b, binders)
            && !self.is_uninhabited(a)
            && !self.is_uninhabited(b)
    }

    fn classes_are_disjoint(&mut self, a: Ty, b: Ty, binders: &[TyParamId]) -> bool {
        let (Some(&(x, _)), Some(&(y, _))) = (self.parts(a).first(), self.parts(b).first()) else {
            return false;
        };
        if !self.may_overlap(a, b) || self.has_no_instance_of(x, y) || self.has_no_instance_of(y, x)
        {
            return true;
        }
        self.shared_ancestors(a, b).into_iter().any(|(of_a, of_b)| {
            let pairs = self.tables.types.child_pairs(of_a, of_b);
            pairs.enumerate().any(|(index, (x, y))| match self.tables.variance(of_a, index) {
                Variance::Invariant => self.arguments_differ(x, y, Variance::Invariant, binders),
                Variance::Covariant => {
                    self.always_holds(of_a, index) && self.are_disjoint(x, y, binders)
                }
                Variance::Contravariant => false,
            })
        })
    }

    /// Whether a class has a field of exactly the type of one of its parameters.
    pub(crate) fn always_holds(&self, class: Ty, index: usize) -> bool {
        let TyKind::Class(class, _) = *self.tables.types.kind(class) else { return false };
        let info = &self.tables.classes[class];
        let param = self.tables.ty_params[info.params[index]].ty;
        info.fields
            .iter()
            .any(|&field| self.tables.types.resolve(self.tables.fields[field].ty) == param)
    }

    /// Whether sealing shows that no instance of `class` is one of `other`.
    pub(crate) fn has_no_instance_of(&mut self, class: ClassId, other: ClassId) -> bool {
        self.excludes(class, other, &mut FxHashSet::default())
    }

    /// Interfaces may lead to a class by many paths, so those that are `seen` are not asked again.
    fn excludes(&mut self, class: ClassId, other: ClassId, seen: &mut FxHashSet<ClassId>) -> bool {
        let class = self.tables.classes[class].identity;
        let (info, own) = (&self.tables.classes[class], self.tables.classes[other].identity);
        let are_classes = !info.is_interface && !self.tables.classes[own].is_interface;
        if are_classes
            && !may_be_subclass(self.tables, class, own)
            && !may_be_subclass(self.tables, own, class)
        {
            return true;
        }
        let is_formal = is_formal_or_below(self.tables, class);
        if !info.is_abstract && (is_formal || self.tables.is_subclass(class, own))
            || !self.is_complete(class)
        {
            return false;
        }
        let children: Vec<ClassId> = subclasses(self.tables, class).collect();
        children.into_iter().all(|child| {
            (self.state.sees_all || !self.tables.classes[child].is_hidden)
                && (!seen.insert(child) || self.excludes(child, other, seen))
        })
    }
}
