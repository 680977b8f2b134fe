//! What class patterns show type parameters to be. An argument alone does not give a record's
//! labels, nor outside `Mode::Specialised` any of its structure.
//!
//! An equation is for layouts. It need not hold before all the tests of its rule have passed, and
//! where a class varies it may give only an upper bound.

use emlc_core::{ClassId, Ty, TyKind, TyParamId, Variance};

use super::{Monos, Subst};

impl Monos<'_> {
    /// `subst`, and what follows from a value of the type `ty` being of `class` at `args`.
    pub fn learn_equations(
        &mut self,
        (class, args): (ClassId, &[Ty]),
        ty: Ty,
        mut subst: Subst,
    ) -> Subst {
        let tables = self.tables;
        let class = &tables.classes[class];
        for known in self.upper_bounds(ty, subst) {
            let seen = self.view().class_of(known);
            if let Some(&(ancestor, own)) = class.ancestors.iter().find(|it| Some(it.0) == seen)
                && !tables.classes[ancestor].params.is_empty()
            {
                let own = self.substitute(own, &class.params, args);
                subst = self.unify(own, Variance::Covariant, known, subst);
            }
        }
        subst
    }

    /// The types at or above `ty`, by its own bounds and by the equations in force.
    pub fn upper_bounds(&self, ty: Ty, subst: Subst) -> Vec<Ty> {
        let mut bounds = self.view().upper_closure(ty).into_vec();
        let unfolded = self.unfold(ty, subst);
        if unfolded != ty {
            bounds.extend(self.view().upper_closure(unfolded));
        }
        bounds
    }

    /// What the equations in force say that `ty` is, if that is more than another parameter.
    pub fn unfold(&self, ty: Ty, subst: Subst) -> Ty {
        let last = self.representative(ty, subst);
        if self.as_param(last).is_some() { ty } else { last }
    }

    /// `ty` with each parameter that has an equation replaced, so that its match types can reduce.
    pub(super) fn apply_equations(&mut self, ty: Ty, subst: Subst) -> Ty {
        let (mut params, mut known) = (Vec::new(), Vec::new());
        self.view().types.walk(ty, |_, kind| {
            if let TyKind::Param(param) = *kind
                && let Some(equal) = self.equation(param, subst)
            {
                params.push(param);
                known.push(equal);
            }
        });
        let known: Vec<_> = known.into_iter().map(|it| self.apply_equations(it, subst)).collect();
        self.workshop().0.types.substitute(ty, &params, &known)
    }

    fn representative(&self, mut ty: Ty, subst: Subst) -> Ty {
        while let Some(next) = self.as_param(ty).and_then(|param| self.equation(param, subst)) {
            ty = next;
        }
        ty
    }

    fn as_param(&self, ty: Ty) -> Option<TyParamId> {
        match *self.view().types.kind(ty) {
            TyKind::Param(param) => Some(param),
            _ => None,
        }
    }

    /// Takes `left` to be below `right`, above it, or equal to it.
    fn unify(&mut self, left: Ty, variance: Variance, right: Ty, subst: Subst) -> Subst {
        let [a, b] = [left, right].map(|ty| self.representative(ty, subst));
        let view = self.view();
        match (self.as_param(a), self.as_param(b)) {
            (Some(_), Some(_)) if variance != Variance::Invariant => subst,
            (_, Some(param)) => self.solve(param, a, variance == Variance::Covariant, subst),
            (Some(param), _) => self.solve(param, b, variance == Variance::Contravariant, subst),
            _ if view.same_head(a, b) && !view.is_computed(a) => {
                let pairs = view.types.children(a).into_iter().zip(view.types.children(b));
                pairs.enumerate().fold(subst, |subst, (index, (left, right))| {
                    let variance = variance.then(self.view().variance(a, index));
                    self.unify(left, variance, right, subst)
                })
            }
            // A class that was only an upper bound gives way to a nearer one.
            _ => match self.as_param(right).filter(|_| view.types.is_class(a)) {
                Some(param) => self.solve(param, a, variance == Variance::Covariant, subst),
                None => subst,
            },
        }
    }

    /// A lower bound tells only what no upcast can change.
    fn solve(&mut self, param: TyParamId, ty: Ty, is_lower_bound: bool, subst: Subst) -> Subst {
        if self.occurs(param, ty, subst) || is_lower_bound && self.view().types.is_class(ty) {
            return subst;
        }
        let ty = if is_lower_bound { self.widen(ty) } else { ty };
        self.equate(subst, param, ty)
    }

    fn occurs(&self, param: TyParamId, ty: Ty, subst: Subst) -> bool {
        self.view().types.any(ty, |_, kind| {
            let TyKind::Param(other) = *kind else { return false };
            other == param
                || self.equation(other, subst).is_some_and(|it| self.occurs(param, it, subst))
        })
    }
}
