//! Inequalities between types.

use rustc_hash::FxHashSet;

use super::{Fit, Mismatch, Solver};
use crate::tables::{TyConId, Variance};
use crate::types::{Ty, TyKind, UnknownId};

impl Solver<'_> {
    pub fn subtype(&mut self, sub: Ty, sup: Ty) -> Fit {
        if !self.state.has_subtyping {
            return self.unify(sub, sup);
        }
        let types = &self.tables.types;
        let (sub, sup) = (types.resolve(sub), types.resolve(sup));
        if sub == sup {
            return Ok(());
        }
        match (types.unknown(sub), types.unknown(sup)) {
            (Some(unknown), _) | (_, Some(unknown)) if self.is_exact(unknown) => {
                self.unify(sub, sup)
            }
            (Some(below), Some(above)) => self.add_edge(below, above),
            (Some(unknown), None) if self.tables.is_nominal(sup) => self.add_upper(unknown, sup),
            (None, Some(unknown)) if self.tables.is_nominal(sub) => self.add_member(unknown, sub),
            (Some(unknown), None) => {
                self.shape(unknown, sup, false).and_then(|()| self.subtype(sub, sup))
            }
            (None, Some(unknown)) => {
                self.shape(unknown, sub, false).and_then(|()| self.subtype(sub, sup))
            }
            (None, None) if self.tables.is_nominal(sub) && self.tables.is_nominal(sup) => {
                self.subclass(sub, sup)
            }
            (None, None) if self.tables.same_head(sub, sup) => self.relate_children(sub, sup),
            // A pattern's type argument may be below an unknown that has since been given a shape.
            (None, None) => match self
                .tables
                .upper_closure(sub)
                .into_iter()
                .find(|&it| !self.tables.is_nominal(it))
            {
                Some(shaped) if self.tables.is_nominal(sub) && !types.is_error(sup) => {
                    self.subtype(shaped, sup)
                }
                _ => self.unify(sub, sup),
            },
        }
    }

    /// For two types with the same head.
    pub(super) fn relate_children(&mut self, sub: Ty, sup: Ty) -> Fit {
        let pairs =
            self.tables.types.children(sub).into_iter().zip(self.tables.types.children(sup));
        pairs.enumerate().try_for_each(|(index, (a, b))| match self.tables.variance(sub, index) {
            Variance::Covariant => self.subtype(a, b),
            Variance::Contravariant => self.subtype(b, a),
            Variance::Invariant => self.unify(a, b),
        })
    }

    /// Whether no class can stand in the unknown, so that it is only related to itself.
    pub(super) fn is_exact(&self, unknown: UnknownId) -> bool {
        let info = &self.state.unknowns[unknown];
        info.equality || info.overloads.is_some()
    }

    /// Whether `ty` is its own only subtype and supertype.
    pub(super) fn is_rigid(&self, ty: Ty) -> bool {
        match self.tables.types.kind(ty) {
            TyKind::Unknown(unknown) => self.is_exact(*unknown),
            _ if self.tables.is_nominal(ty) => false,
            _ => self.tables.types.children(ty).into_iter().enumerate().all(|(index, child)| {
                self.tables.variance(ty, index) == Variance::Invariant || self.is_rigid(child)
            }),
        }
    }

    /// Gives the whole component of `unknown` the head of `model`, which is no class. If
    /// `is_equal`, the unknown itself becomes `model`.
    pub(super) fn shape(&mut self, unknown: UnknownId, model: Ty, is_equal: bool) -> Fit {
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
            let relations = self.state.unknowns[member].relations.take();
            edges.extend(relations.into_iter().flat_map(|it| it.above).map(|sup| (ty, sup)));
        }
        edges.into_iter().try_for_each(|(sub, sup)| self.subtype(sub, sup))
    }

    fn check_shapeable(&self, members: &[UnknownId], model: Ty) -> Fit {
        if let Some(bound) = members.iter().find_map(|&member| self.any_bound(member)) {
            return Err(Mismatch::Differ(bound, model));
        }
        let set: FxHashSet<UnknownId> = members.iter().copied().collect();
        let is_member = |_, kind: &TyKind| matches!(kind, TyKind::Unknown(it) if set.contains(it));
        if self.tables.types.any(model, is_member) {
            return Err(Mismatch::Circular(self.state.unknowns[members[0]].ty));
        }
        Ok(())
    }

    /// `model` with a fresh unknown for each child that may vary.
    pub(super) fn skeleton(&mut self, model: Ty, (level, tycon_limit): (u32, TyConId)) -> Ty {
        let mut children = self.tables.types.children(model);
        for (index, child) in children.iter_mut().enumerate() {
            if self.tables.variance(model, index) != Variance::Invariant && !self.is_rigid(*child) {
                *child = self.fresh_at(level, tycon_limit);
            }
        }
        self.tables.types.with_children(model, &children)
    }
}
