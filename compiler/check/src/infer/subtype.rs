//! Inequalities between types.

use rustc_hash::FxHashSet;

use super::{Fit, Mismatch, Relations, Solver};
use crate::tables::Variance;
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
            (Some(unknown), None) if types.is_class(sup) => self.add_upper(unknown, sup),
            (None, Some(unknown)) if types.is_class(sub) => self.add_lower(unknown, sub),
            (Some(unknown), None) => {
                self.shape(unknown, sup, false).and_then(|()| self.subtype(sub, sup))
            }
            (None, Some(unknown)) => {
                self.shape(unknown, sub, false).and_then(|()| self.subtype(sub, sup))
            }
            (None, None) if types.is_class(sub) && types.is_class(sup) => self.subclass(sub, sup),
            (None, None) if self.tables.same_head(sub, sup) => self.relate_children(sub, sup),
            (None, None) => self.unify(sub, sup),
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
    fn is_exact(&self, unknown: UnknownId) -> bool {
        let info = &self.state.unknowns[unknown];
        info.equality || info.overloads.is_some()
    }

    /// Whether `ty` is its own only subtype and supertype.
    fn is_rigid(&self, ty: Ty) -> bool {
        match self.tables.types.kind(ty) {
            TyKind::Unknown(unknown) => self.is_exact(*unknown),
            TyKind::Class(..) | TyKind::Intersection(_) => false,
            _ => self.tables.types.children(ty).into_iter().enumerate().all(|(index, child)| {
                self.tables.variance(ty, index) == Variance::Invariant || self.is_rigid(child)
            }),
        }
    }

    fn add_edge(&mut self, below: UnknownId, above: UnknownId) -> Fit {
        let [sub, sup] = [below, above].map(|unknown| self.state.unknowns[unknown].ty);
        self.relations(below).above.push(sup);
        self.relations(above).below.push(sub);
        let (lower, upper) = (self.bounds(below).0, self.bounds(above).1);
        lower.map_or(Ok(()), |lower| self.subtype(lower, sup))?;
        upper.map_or(Ok(()), |upper| self.subtype(sub, upper))
    }

    fn add_lower(&mut self, unknown: UnknownId, class: Ty) -> Fit {
        let (lower, upper) = self.bounds(unknown);
        upper.map_or(Ok(()), |upper| self.subclass(class, upper))?;
        let joined = match lower {
            Some(lower) => self.join(lower, class)?,
            None => class,
        };
        if lower == Some(joined) {
            return Ok(());
        }
        // Equating type arguments may have solved the unknown, or moved its bounds.
        if self.is_solved(unknown) || self.bounds(unknown) != (lower, upper) {
            return self.subtype(class, self.state.unknowns[unknown].ty);
        }
        self.relations(unknown).lower = Some(joined);
        self.note_bound(unknown, joined);
        let above = self.relations(unknown).above.clone();
        above.into_iter().try_for_each(|sup| self.subtype(joined, sup))
    }

    fn add_upper(&mut self, unknown: UnknownId, class: Ty) -> Fit {
        let (lower, upper) = self.bounds(unknown);
        lower.map_or(Ok(()), |lower| self.subclass(lower, class))?;
        let met = match upper {
            Some(upper) => self.meet(upper, class)?,
            None => class,
        };
        if upper == Some(met) {
            return Ok(());
        }
        if self.is_solved(unknown) || self.bounds(unknown) != (lower, upper) {
            return self.subtype(self.state.unknowns[unknown].ty, class);
        }
        self.relations(unknown).upper = Some(met);
        self.note_bound(unknown, met);
        let below = self.relations(unknown).below.clone();
        below.into_iter().try_for_each(|sub| self.subtype(sub, met))
    }

    fn note_bound(&mut self, unknown: UnknownId, bound: Ty) {
        self.pin(bound, self.state.unknowns[unknown].level);
        self.state.woken.extend(&self.state.unknowns[unknown].waiting);
    }

    /// After `gone` was linked to `kept`.
    pub(super) fn merge_relations(&mut self, kept: UnknownId, gone: UnknownId) -> Fit {
        let ty = self.state.unknowns[kept].ty;
        let moved = self.state.unknowns[gone].relations.take();
        if self.is_exact(kept) {
            let both = [moved, self.state.unknowns[kept].relations.take()];
            return both
                .into_iter()
                .flatten()
                .try_for_each(|relations| self.replay(&relations, ty));
        }
        if self.any_bound(kept).is_some() {
            self.state.woken.extend(&self.state.unknowns[kept].waiting);
        }
        let Some(mut moved) = moved else { return Ok(()) };
        let (lower, upper) = self.bounds(kept);
        lower.map_or(Ok(()), |lower| {
            moved.above.iter().try_for_each(|&sup| self.subtype(lower, sup))
        })?;
        upper.map_or(Ok(()), |upper| {
            moved.below.iter().try_for_each(|&sub| self.subtype(sub, upper))
        })?;
        if self.is_solved(kept) {
            return self.replay(&moved, ty);
        }
        let relations = self.relations(kept);
        relations.above.append(&mut moved.above);
        relations.below.append(&mut moved.below);
        self.replay(&moved, ty)
    }

    /// Asks of `ty` what was asked of the unknown that had these relations.
    fn replay(&mut self, relations: &Relations, ty: Ty) -> Fit {
        let mut below = relations.lower.iter().chain(&relations.below);
        below.try_for_each(|&sub| self.subtype(sub, ty))?;
        let mut above = relations.upper.iter().chain(&relations.above);
        above.try_for_each(|&sup| self.subtype(ty, sup))
    }

    pub(super) fn solve_related(&mut self, unknown: UnknownId, ty: Ty) -> Fit {
        if !self.tables.types.is_class(ty) {
            return self.shape(unknown, ty, true);
        }
        let (lower, upper) = self.bounds(unknown);
        lower.map_or(Ok(()), |lower| self.subclass(lower, ty))?;
        upper.map_or(Ok(()), |upper| self.subclass(ty, upper))?;
        if self.is_solved(unknown) {
            return self.unify(self.state.unknowns[unknown].ty, ty);
        }
        self.assign(unknown, ty)?;
        let relations = self.state.unknowns[unknown].relations.take();
        relations.map_or(Ok(()), |relations| self.replay(&relations, ty))
    }

    /// Gives the whole component of `unknown` the head of `model`, which is no class. If
    /// `is_equal`, the unknown itself becomes `model`.
    fn shape(&mut self, unknown: UnknownId, model: Ty, is_equal: bool) -> Fit {
        let members = self.component(unknown);
        if !self.tables.types.is_error(model) {
            self.check_shapeable(&members, model)?;
        }
        let is_rigid = self.is_rigid(model);
        let mut edges = Vec::new();
        for member in members {
            let is_model = is_rigid || is_equal && member == unknown;
            let ty = if is_model { model } else { self.skeleton(model, member) };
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
    fn skeleton(&mut self, model: Ty, unknown: UnknownId) -> Ty {
        let info = &self.state.unknowns[unknown];
        let (level, tycon_limit) = (info.level, info.tycon_limit);
        let mut children = self.tables.types.children(model);
        for (index, child) in children.iter_mut().enumerate() {
            if self.tables.variance(model, index) != Variance::Invariant && !self.is_rigid(*child) {
                *child = self.fresh_at(level, tycon_limit);
            }
        }
        self.tables.types.with_children(model, &children)
    }
}
