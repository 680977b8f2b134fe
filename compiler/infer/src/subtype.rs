//! Inequalities between types.

use emlc_core::{Ty, TyConId, TyKind, UnknownId, Variance};
use rustc_hash::FxHashSet;

use crate::solver::Solver;
use crate::state::{Fit, Mismatch};

impl Solver<'_> {
    pub fn subtype(&mut self, sub: Ty, sup: Ty) -> Fit {
        if !self.state.has_subtyping {
            return self.unify(sub, sup);
        }
        if self.tables.types.resolve(sub) == self.tables.types.resolve(sup) {
            return Ok(());
        }
        let (sub, sup) =
            (self.head(sub, Variance::Covariant)?, self.head(sup, Variance::Contravariant)?);
        let (types, is_nominal) =
            (&self.tables.types, [sub, sup].map(|it| self.tables.is_nominal(it)));
        let (sub, sup) = (types.resolve(sub), types.resolve(sup));
        match (types.unknown(sub), types.unknown(sup)) {
            _ if sub == sup => Ok(()),
            (None, Some(unknown)) if self.is_exact(unknown) => {
                let highest = self
                    .tables
                    .upper_closure(sub)
                    .into_iter()
                    .rfind(|&it| self.is_equality_variable(it));
                let widened = self.widened(sub).or(highest).unwrap_or(sub);
                self.unify(widened, sup)
            }
            (Some(unknown), _) | (_, Some(unknown)) if self.is_exact(unknown) => {
                self.unify(sub, sup)
            }
            (Some(below), Some(above)) => self.add_edge(below, above),
            (Some(unknown), None) if is_nominal[1] => self.add_upper(unknown, sup),
            (None, Some(unknown)) if is_nominal[0] => self.add_member(unknown, sub),
            (Some(unknown), None)
                if self.has_singletons(sup)
                    && self.any_bound(unknown).is_some()
                    && self.base(unknown).is_some() =>
            {
                self.add_upper(unknown, sup)
            }
            (Some(unknown), None) => {
                self.shape(unknown, sup, false).and_then(|()| self.subtype(sub, sup))
            }
            (None, Some(unknown)) => {
                self.shape(unknown, sub, false).and_then(|()| self.subtype(sub, sup))
            }
            (None, None) => self.relate_known(sub, sup, is_nominal),
        }
    }

    fn relate_known(&mut self, sub: Ty, sup: Ty, is_nominal: [bool; 2]) -> Fit {
        if self.may_be_given(sub, sup) && self.is_given(sub, sup) {
            return Ok(());
        }
        match is_nominal {
            [true, true] => self.subclass(sub, sup),
            [true, false]
                if let Some(widened) = self.widened(sub)
                    && self.tables.same_head(widened, sup)
                        | self.tables.types.unknown(widened).is_some() =>
            {
                self.subtype(widened, sup)
            }
            [false, true]
                if let TyKind::Param(param) = *self.tables.types.kind(sup)
                    && let Some(lower) = self
                        .lower_closure(param)
                        .into_iter()
                        .find(|&it| self.tables.same_head(sub, it)) =>
            {
                self.subtype(sub, lower)
            }
            _ if self.tables.same_head(sub, sup) => self.relate_children(sub, sup),
            _ => self.unify(sub, sup),
        }
    }

    /// For two types with the same head.
    pub(crate) fn relate_children(&mut self, sub: Ty, sup: Ty) -> Fit {
        let pairs = self.tables.types.child_pairs(sub, sup);
        pairs
            .enumerate()
            .try_for_each(|(index, (a, b))| self.relate(a, self.tables.variance(sub, index), b))
    }

    pub fn relate(&mut self, a: Ty, variance: Variance, b: Ty) -> Fit {
        match variance {
            Variance::Covariant => self.subtype(a, b),
            Variance::Contravariant => self.subtype(b, a),
            Variance::Invariant => self.unify(a, b),
        }
    }

    /// Whether no class can stand in the unknown, so that it is only related to itself.
    pub(crate) fn is_exact(&self, unknown: UnknownId) -> bool {
        let info = &self.state.unknowns[unknown];
        info.equality || info.overloads.is_some()
    }

    /// Whether `ty` is its own only subtype and supertype.
    pub(crate) fn is_rigid(&self, ty: Ty) -> bool {
        match self.tables.types.kind(ty) {
            TyKind::Unknown(unknown) => self.is_exact(*unknown),
            _ if self.tables.is_nominal(ty) => false,
            _ if self.tables.is_computed(ty) => true,
            _ => self.tables.types.children(ty).into_iter().enumerate().all(|(index, child)| {
                self.tables.variance(ty, index) == Variance::Invariant || self.is_rigid(child)
            }),
        }
    }

    /// Gives the whole component of `unknown` the head of `model`, which is no class. If
    /// `is_equal`, the unknown itself becomes `model`.
    pub(crate) fn shape(&mut self, unknown: UnknownId, model: Ty, is_equal: bool) -> Fit {
        let members = self.component(unknown);
        if !self.tables.types.is_error(model) {
            self.check_shapeable(&members, model)?;
        }
        let is_rigid = self.is_rigid(model);
        let mut edges = Vec::new();
        for member in members {
            let scope =
                (self.state.unknowns[member].level, self.state.unknowns[member].tycon_limit);
            let is_model = is_rigid || is_equal && member == unknown;
            let ty = if is_model { model } else { self.skeleton(model, scope) };
            self.assign(member, ty)?;
            let Some(relations) = self.state.unknowns[member].relations.take() else { continue };
            // Only singletons and the like can have been bounds.
            if !self.tables.types.is_error(model) {
                edges.extend(relations.members.iter().map(|&sub| (sub, ty)));
                edges.extend(relations.upper.map(|sup| (ty, sup)));
            }
            edges.extend(relations.above.into_iter().map(|sup| (ty, sup)));
        }
        edges.into_iter().try_for_each(|(sub, sup)| self.subtype(sub, sup))
    }

    fn check_shapeable(&mut self, members: &[UnknownId], model: Ty) -> Fit {
        for &member in members {
            let Some(bound) = self.any_bound(member) else { continue };
            let is_above = self.bounds(member).1.is_none_or(|upper| !self.tables.is_nominal(upper));
            if !is_above
                || !self.base(member).is_some_and(|base| self.tables.same_head(base, model))
            {
                return Err(Mismatch::Differ(bound, model));
            }
        }
        let set: FxHashSet<UnknownId> = members.iter().copied().collect();
        let is_member = |_, kind: &TyKind| matches!(kind, TyKind::Unknown(it) if set.contains(it));
        if self.tables.types.any(model, is_member) {
            return Err(Mismatch::Circular(self.state.unknowns[members[0]].ty));
        }
        Ok(())
    }

    /// `model` with a fresh unknown for each child that may vary.
    pub(crate) fn skeleton(&mut self, model: Ty, (level, tycon_limit): (u32, TyConId)) -> Ty {
        let mut children = self.tables.types.children(model);
        for (index, child) in children.iter_mut().enumerate() {
            if self.tables.variance(model, index) != Variance::Invariant && !self.is_rigid(*child) {
                *child = self.fresh_at(level, tycon_limit);
            }
        }
        self.tables.types.with_children(model, &children)
    }
}
