//! Types that are below another without being classes: singletons, variables bounded by `int` or
//! `bool`, and match types that are stuck.

use emlc_core::{Ty, TyConId, TyKind, TyParamId, UnknownId, Variance};

use crate::solver::Solver;
use crate::state::{Fit, Halt, Mismatch};

impl Solver<'_> {
    /// `ty` with its head reduced. If that has to wait for an unknown, a new unknown stands in:
    /// one above it, below it or equal to it, as `variance` says.
    pub fn head(&mut self, ty: Ty, variance: Variance) -> Result<Ty, Mismatch> {
        if !self.tables.is_computed(ty) {
            return Ok(ty);
        }
        match self.reduce(ty) {
            Ok(ty) | Err(Halt::Stuck(ty, _)) => Ok(ty),
            Err(Halt::Diverges(_)) => Err(Mismatch::Diverges(ty)),
            Err(Halt::Waiting(_)) => {
                let result = self.fresh();
                self.state.postponed.push((ty, result, variance));
                Ok(result)
            }
        }
    }

    /// Whether `ty` is `int` or `bool`, which singletons are below.
    pub fn has_singletons(&self, ty: Ty) -> bool {
        matches!(self.tables.types.tycon(ty), Some(TyConId::INT | TyConId::BOOL))
    }

    /// The nearest type above `ty` that has a shape and is no class.
    pub fn widened(&mut self, ty: Ty) -> Option<Ty> {
        if !self.tables.is_nominal(ty) {
            return None;
        }
        let above = self.tables.upper_closure(ty);
        let shaped = above.iter().copied().find(|&it| !self.tables.is_nominal(it));
        shaped.or_else(|| {
            let bound = self.open_bound(*above.last()?)?;
            if self.tables.is_nominal(bound) { self.widened(bound) } else { Some(bound) }
        })
    }

    /// The bound of a type constructor, at the arguments that it has in `ty`.
    pub fn stated_bound(&mut self, ty: Ty) -> Option<Ty> {
        let bound = self.tables.tycons[self.tables.types.tycon(ty)?].bound;
        self.open_bound(ty).or(bound)
    }

    /// The bound of a type constructor, if it depends on the arguments.
    pub(crate) fn open_bound(&mut self, ty: Ty) -> Option<Ty> {
        let TyKind::Con(tycon, args) = self.tables.types.kind(ty).clone() else { return None };
        let info = &self.tables.tycons[tycon];
        let bound = info
            .bound
            .filter(|&bound| info.params.iter().any(|&it| self.tables.mentions(bound, it)))?;
        Some(self.tables.types.substitute(bound, &info.params, &args))
    }

    /// The type with a shape that an unknown's bounds leave it at or below, if they are no classes.
    pub fn base(&mut self, unknown: UnknownId) -> Option<Ty> {
        let bound = self.any_bound(unknown)?;
        if self.has_singletons(bound) { Some(bound) } else { self.widened(bound) }
    }

    /// Asks that an unknown be at or below `int` or `bool`, and may stay a singleton.
    pub fn bound_above(&mut self, sub: Ty, sup: Ty) -> Fit {
        match self.tables.types.unknown(sub) {
            Some(unknown) if self.has_singletons(sup) && !self.is_exact(unknown) => {
                self.add_upper(unknown, sup)
            }
            _ => self.subtype(sub, sup),
        }
    }

    /// Whether a constraint between these types would have been kept whole.
    pub(crate) fn may_be_given(&self, a: Ty, b: Ty) -> bool {
        self.tables.is_computed(a)
            || self.tables.is_computed(b)
            || self.state.has_abstract_facts && !self.tables.is_injective(a)
    }

    /// Whether a `where` clause in scope says that `sub` is below `sup`.
    pub(crate) fn is_given(&mut self, sub: Ty, sup: Ty) -> bool {
        if self.state.reductions.is_reading_given {
            return false;
        }
        let mut params: Vec<TyParamId> = Vec::new();
        for ty in [sub, sup] {
            self.tables.types.walk(ty, |_, kind| {
                if let TyKind::Param(param) = kind {
                    params.push(*param);
                }
            });
        }
        let given: Vec<_> =
            params.iter().flat_map(|&it| self.tables.ty_params[it].residual.clone()).collect();
        self.state.reductions.is_reading_given = true;
        let is_given =
            given.iter().any(|it| self.is_alike(it.sub, sub) && self.is_alike(it.sup, sup));
        self.state.reductions.is_reading_given = false;
        is_given
    }

    fn is_alike(&mut self, a: Ty, b: Ty) -> bool {
        let [a, b] = [a, b].map(|ty| self.normalise(ty).unwrap_or(ty));
        let mut pairs = self.tables.types.child_pairs(a, b);
        self.tables.same_head(a, b) && pairs.all(|(a, b)| self.is_alike(a, b))
    }
}
