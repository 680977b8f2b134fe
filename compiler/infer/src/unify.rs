//! Equations between types.

use emlc_core::{Equality, Singleton, Ty, TyConDef, TyKind, Types, UnknownId, Variance};
use emlc_syntax::Span;

use crate::solver::Solver;
use crate::state::{Fit, Mismatch};

impl Solver<'_> {
    pub fn unify(&mut self, a: Ty, b: Ty) -> Fit {
        if self.tables.types.resolve(a) == self.tables.types.resolve(b) {
            return Ok(());
        }
        let (a, b) = (self.head(a, Variance::Invariant)?, self.head(b, Variance::Invariant)?);
        let (a, b) = (self.tables.types.resolve(a), self.tables.types.resolve(b));
        if a == b || self.may_be_given(a, b) && self.are_equal_when_stuck(a, b) {
            return Ok(());
        }
        match (self.tables.types.kind(a), self.tables.types.kind(b)) {
            (&TyKind::Unknown(a), &TyKind::Unknown(b)) => self.merge(a, b),
            (&TyKind::Unknown(unknown), _) => self.solve(unknown, b),
            (_, &TyKind::Unknown(unknown)) => self.solve(unknown, a),
            (TyKind::Error, _) => self.poison(b),
            (_, TyKind::Error) => self.poison(a),
            _ if self.is_compound(a, b) => {
                let fit = self.subclass(a, b).and_then(|()| self.subclass(b, a));
                fit.map_err(|mismatch| {
                    if let Mismatch::NotSubclass(..) = mismatch {
                        Mismatch::Differ(a, b)
                    } else {
                        mismatch
                    }
                })
            }
            _ if self.tables.same_head(a, b) => {
                self.tables.types.child_pairs(a, b).try_for_each(|(a, b)| self.unify(a, b))
            }
            _ => Err(Mismatch::Differ(a, b)),
        }
    }

    fn are_equal_when_stuck(&mut self, a: Ty, b: Ty) -> bool {
        self.is_given(a, b) && self.is_given(b, a)
            || !self.tables.same_head(a, b) && self.same_definition(a, b)
    }

    /// Whether two class types could be equal without being written alike.
    pub(crate) fn is_compound(&self, a: Ty, b: Ty) -> bool {
        let both_plain = self.tables.class_of(a).is_some() && self.tables.class_of(b).is_some();
        let both_named = self.tables.def(a).is_some() && self.tables.def(b).is_some();
        self.tables.is_nominal(a) && self.tables.is_nominal(b) && !both_plain && !both_named
    }

    /// Makes the unknowns of `ty` errors, so that nothing more is said of them.
    pub fn poison(&mut self, ty: Ty) -> Fit {
        let unknowns = self.tables.types.unknowns_in(ty);
        unknowns.into_iter().try_for_each(|ty| self.unify(ty, Types::ERROR))
    }

    /// Whether `unify` may succeed, as far as can be seen without trying.
    pub fn may_unify(&self, a: Ty, b: Ty) -> bool {
        let types = &self.tables.types;
        let overloads = |ty| types.unknown(ty).and_then(|id| self.state.unknowns[id].overloads);
        let fits = |unknown: UnknownId, other: Ty| match self.state.unknowns[unknown].overloads {
            Some(set) => self.overload_index(other).is_some_and(|index| set.contains(index)),
            None => self.tables.is_nominal(other) || self.bounds(unknown) == (None, None),
        };
        match (types.kind(a), types.kind(b)) {
            (TyKind::Error, _) | (_, TyKind::Error) => true,
            _ if self.tables.is_computed(a) || self.tables.is_computed(b) => true,
            (&TyKind::Unknown(x), &TyKind::Unknown(y)) => match (overloads(a), overloads(b)) {
                (Some(a), Some(b)) => a.and(b).is_some(),
                (Some(_), None) => self.bounds(y) == (None, None),
                (None, Some(_)) => self.bounds(x) == (None, None),
                (None, None) => true,
            },
            (&TyKind::Unknown(unknown), _) => fits(unknown, b),
            (_, &TyKind::Unknown(unknown)) => fits(unknown, a),
            _ if self.is_compound(a, b) => self.is_below(a, b) && self.is_below(b, a),
            _ => {
                let mut pairs = types.child_pairs(a, b);
                self.tables.same_head(a, b) && pairs.all(|(a, b)| self.may_unify(a, b))
            }
        }
    }

    pub fn overload_index(&self, ty: Ty) -> Option<usize> {
        let tycon = self.tables.types.tycon(ty)?;
        self.state
            .overloadable
            .iter()
            .position(|&known| self.tables.types.tycon(known) == Some(tycon))
    }

    fn merge(&mut self, a: UnknownId, b: UnknownId) -> Fit {
        // Linking to the older one keeps chains short.
        let (kept, gone) = (a.min(b), a.max(b));
        let [kept_info, gone_info] = [kept, gone].map(|id| &self.state.unknowns[id]);
        let (kept_ty, gone_ty) = (kept_info.ty, gone_info.ty);
        let literal = match (kept_info.overloads, gone_info.overloads) {
            (Some(_), Some(_)) => kept_info.literal.filter(|&it| gone_info.literal == Some(it)),
            _ => kept_info.literal.or(gone_info.literal),
        };
        let is_operand = kept_info.overloads.is_some();
        let equality = kept_info.equality || gone_info.equality;
        let mut overloads = match (kept_info.overloads, gone_info.overloads) {
            (Some(x), Some(y)) => Some(x.and(y).ok_or(Mismatch::Differ(kept_ty, gone_ty))?),
            (x, y) => x.or(y),
        };
        if equality && let Some(set) = overloads {
            let real = if is_operand { kept_ty } else { gone_ty };
            overloads = Some(set.admitting_equality().ok_or(Mismatch::NoEquality(real))?);
        }
        if let Some(bound) = self.any_bound(kept).or(self.any_bound(gone)) {
            if (equality || overloads.is_some())
                && let Some(base) = self.base(kept).or(self.base(gone))
            {
                return self.unify(kept_ty, base).and_then(|()| self.unify(gone_ty, base));
            }
            if overloads.is_some() {
                let operand = if is_operand { kept_ty } else { gone_ty };
                return Err(Mismatch::NotOverloaded(operand, bound));
            } else if equality {
                return Err(Mismatch::NoEquality(bound));
            }
        }
        let (level, tycon_limit) =
            (self.state.unknowns[gone].level, self.state.unknowns[gone].tycon_limit);
        let mut waiting = std::mem::take(&mut self.state.unknowns[gone].waiting);
        let info = &mut self.state.unknowns[kept];
        info.level = info.level.min(level);
        info.tycon_limit = info.tycon_limit.min(tycon_limit);
        info.equality = equality;
        (info.overloads, info.literal) = (overloads, literal);
        info.waiting.append(&mut waiting);
        self.tables.types.link(gone_ty, kept_ty);
        self.merge_relations(kept, gone)
    }

    pub(crate) fn any_bound(&self, unknown: UnknownId) -> Option<Ty> {
        let (lower, upper) = self.bounds(unknown);
        lower.or(upper)
    }

    /// Makes an unknown stand for a type that is not one.
    fn solve(&mut self, unknown: UnknownId, ty: Ty) -> Fit {
        if self.state.unknowns[unknown].relations.is_some() {
            return self.solve_related(unknown, ty);
        }
        self.assign(unknown, ty)
    }

    /// As `solve`, but leaves the unknown's relations to the caller.
    pub(crate) fn assign(&mut self, unknown: UnknownId, ty: Ty) -> Fit {
        let info = &self.state.unknowns[unknown];
        let (node, equality) = (info.ty, info.equality);
        if let Some(set) = info.overloads
            && !self.tables.types.is_error(ty)
            && !matches!(self.tables.def(ty), Some(&TyConDef::Singleton(Singleton::Int(it))) if info.literal == Some(it))
            && !self.overload_index(ty).is_some_and(|index| set.contains(index))
        {
            return Err(Mismatch::NotOverloaded(node, ty));
        }
        let mut fit = self.move_into_scope(ty, unknown);
        if equality && fit.is_ok() {
            let level = self.state.unknowns[unknown].level;
            self.state.compared_inside.iter_mut().for_each(|all| all.push((level, node)));
            fit = self.require_equality(ty);
        }
        if fit.is_err() && matches!(self.tables.types.kind(ty), TyKind::Record(_)) {
            self.state.foiled.push((unknown, ty));
        }
        fit?;
        self.tables.types.link(node, ty);
        self.state.woken.append(&mut self.state.unknowns[unknown].waiting);
        Ok(())
    }

    /// Checks that `ty` is made of what `unknown` may mention, and has its unknowns do likewise.
    fn move_into_scope(&mut self, ty: Ty, unknown: UnknownId) -> Fit {
        let info = &self.state.unknowns[unknown];
        let (level, tycon_limit) = (info.level, info.tycon_limit);
        let mut fit = Ok(());
        self.tables.types.any(ty, |part, kind| {
            match *kind {
                TyKind::Unknown(inner) if inner == unknown => fit = Err(Mismatch::Circular(part)),
                TyKind::Unknown(inner) => {
                    let inner = &mut self.state.unknowns[inner];
                    inner.level = inner.level.min(level);
                    inner.tycon_limit = inner.tycon_limit.min(tycon_limit);
                }
                TyKind::Param(param) if self.state.param_levels[param] > level => {
                    fit = Err(Mismatch::Escapes(part));
                }
                TyKind::Con(tycon, _)
                    if tycon >= tycon_limit
                        && !self.tables.is_computed(part)
                        && self.tables.tycons[tycon].span != Span::BUILTIN =>
                {
                    fit = Err(Mismatch::Escapes(part))
                }
                _ => {}
            }
            fit.is_err()
        });
        fit
    }

    /// Whether `ty` is an equality variable, or a variable above one: only literal types tell an
    /// equality type from its supertypes.
    pub(crate) fn is_equality_variable(&self, ty: Ty) -> bool {
        let is_one = |ty| matches!(*self.tables.types.kind(ty), TyKind::Param(it) if self.tables.ty_params[it].equality);
        let TyKind::Param(param) = *self.tables.types.kind(ty) else { return false };
        is_one(ty)
            || self.tables.ty_params[param].is_related
                && self.lower_closure(param).into_iter().any(is_one)
    }

    /// Whether the body of a type function admits equality if its parameters do.
    pub fn admits_equality(&mut self, ty: Ty) -> bool {
        let normal = self.normalise(ty).unwrap_or(ty);
        self.tables.admits_equality(normal, &|_| true)
    }

    pub fn require_equality(&mut self, ty: Ty) -> Fit {
        let ty = self.head(ty, Variance::Invariant)?;
        let ty = self.widened(ty).unwrap_or(ty);
        let admits = match *self.tables.types.kind(ty) {
            TyKind::Unknown(unknown) => {
                if self.state.unknowns[unknown].equality {
                    return Ok(());
                }
                let with_equality = self.state.unknowns.next_key();
                self.fresh_at(u32::MAX, self.tables.tycons.next_key());
                self.state.unknowns[with_equality].equality = true;
                return self.merge(unknown, with_equality);
            }
            TyKind::Error => true,
            TyKind::Param(_) => self.is_equality_variable(ty),
            TyKind::Arrow(..)
            | TyKind::Class(..)
            | TyKind::Intersection(_)
            | TyKind::Field(..)
            | TyKind::Exists(..) => false,
            TyKind::Con(tycon, _)
                if self.tables.tycons[tycon].equality != Equality::IfArguments =>
            {
                self.tables.tycons[tycon].equality == Equality::Always
            }
            TyKind::Con(..) | TyKind::Record(_) => {
                let mut children = self.tables.types.children(ty).into_iter();
                return children.try_for_each(|child| self.require_equality(child));
            }
        };
        if admits { Ok(()) } else { Err(Mismatch::NoEquality(ty)) }
    }
}
