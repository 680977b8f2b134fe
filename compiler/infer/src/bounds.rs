//! The class types below and above an unknown, and their spread along its edges.

use emlc_core::{Ty, Types, UnknownId};

use crate::lattice::Side;
use crate::solver::Solver;
use crate::state::{Clash, Fit, Mismatch, Relations};

impl Solver<'_> {
    pub(crate) fn add_edge(&mut self, below: UnknownId, above: UnknownId) -> Fit {
        let [sub, sup] = [below, above].map(|unknown| self.state.unknowns[unknown].ty);
        self.relations(below).above.push(sup);
        self.relations(above).below.push(sub);
        self.bounds(above).1.map_or(Ok(()), |upper| self.bound_above(sub, upper))?;
        self.spread_lower(sub, &[sup])
    }

    /// Only these direct ones are held against the upper bound, which spreads down to them. A join
    /// may have lost what they have in common, such as fields that each declares.
    pub(crate) fn add_member(&mut self, unknown: UnknownId, class: Ty) -> Fit {
        let node = self.state.unknowns[unknown].ty;
        let level = self.state.unknowns[unknown].level;
        if !self.deeper_params(class, level).is_empty()
            && let Some(packed) = self.pack(class, level)
        {
            return self.subtype(packed, node);
        }
        let upper = self.bounds(unknown).1;
        upper.map_or(Ok(()), |upper| self.subtype(class, upper))?;
        // Equating type arguments may have solved the unknown, or moved its bounds.
        if self.is_solved(unknown) || self.bounds(unknown).1 != upper {
            return self.subtype(class, node);
        }
        self.pin(class, self.state.unknowns[unknown].level);
        let members = &mut self.relations(unknown).members;
        members.extend((members.last() != Some(&class)).then_some(class));
        self.raise_lower(node, class)
    }

    /// Passes the lower bound of `from`, if that is still unknown, to those of `above` that are.
    fn spread_lower(&mut self, from: Ty, above: &[Ty]) -> Fit {
        let lower = self.tables.types.unknown(from).and_then(|unknown| self.bounds(unknown).0);
        lower.map_or(Ok(()), |lower| above.iter().try_for_each(|&sup| self.raise_lower(sup, lower)))
    }

    fn raise_lower(&mut self, node: Ty, class: Ty) -> Fit {
        let Some(unknown) = self.tables.types.unknown(node) else { return Ok(()) };
        let (lower, upper) = self.bounds(unknown);
        let class = match self.deeper_params(class, self.state.unknowns[unknown].level)[..] {
            [] => class,
            _ => self.pack(class, self.state.unknowns[unknown].level).unwrap_or(class),
        };
        // Different singletons have only their shape in common.
        let is_apart =
            lower.is_none_or(|lower| !self.is_below(class, lower) && !self.is_below(lower, class));
        if let Some(base) = self
            .widened(class)
            .filter(|_| is_apart && lower.is_some())
            .or((!self.tables.is_nominal(class)).then_some(class))
        {
            return self.subtype(base, node);
        }
        let joined = match lower.map(|lower| (lower, self.join(lower, class))) {
            None => self.loosen(class, Side::Lower)?,
            Some((_, Ok(joined))) => joined,
            // `Object` will do if something above asks for no more.
            Some((earlier, Err(mismatch @ (Mismatch::NoJoin(..) | Mismatch::Differ(..))))) => {
                self.state.clashes.extend(upper.is_none().then_some(Clash {
                    node,
                    earlier,
                    later: class,
                    mismatch,
                }));
                Types::OBJECT
            }
            Some((_, Err(mismatch))) => return Err(mismatch),
        };
        if lower == Some(joined) {
            return Ok(());
        }
        if self.is_solved(unknown) || self.bounds(unknown).0 != lower {
            return self.raise_lower(node, class);
        }
        self.relations(unknown).lower = Some(joined);
        self.note_bound(unknown, joined);
        let above = self.relations(unknown).above.clone();
        self.spread_lower(node, &above)
    }

    pub(crate) fn add_upper(&mut self, unknown: UnknownId, class: Ty) -> Fit {
        let (node, upper) = (self.state.unknowns[unknown].ty, self.bounds(unknown).1);
        let members = self.relations(unknown).members.clone();
        if let Some(&member) = members.iter().find(|&&it| !self.may_overlap(it, class)) {
            return self.subclass(member, class);
        }
        let met = match upper {
            Some(upper) => self.meet(upper, class)?,
            None => self.loosen(class, Side::Upper)?,
        };
        if upper == Some(met) {
            return Ok(());
        }
        members.into_iter().try_for_each(|member| self.subtype(member, met))?;
        if self.is_solved(unknown) || self.bounds(unknown).1 != upper {
            return self.bound_above(node, class);
        }
        self.relations(unknown).upper = Some(met);
        let below = self.relations(unknown).below.clone();
        let unsolved = below.into_iter().filter(|&sub| self.tables.types.unknown(sub).is_some());
        let fit =
            unsolved.collect::<Vec<_>>().into_iter().try_for_each(|sub| self.bound_above(sub, met));
        if !self.is_solved(unknown) {
            match fit {
                Ok(()) => self.note_bound(unknown, met),
                Err(_) => self.relations(unknown).upper = upper,
            }
        }
        fit
    }

    fn note_bound(&mut self, unknown: UnknownId, bound: Ty) {
        self.pin(bound, self.state.unknowns[unknown].level);
        self.state.woken.extend(&self.state.unknowns[unknown].waiting);
    }

    /// After `gone` was linked to `kept`.
    pub(crate) fn merge_relations(&mut self, kept: UnknownId, gone: UnknownId) -> Fit {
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
        let (above, below) = (std::mem::take(&mut moved.above), std::mem::take(&mut moved.below));
        let relations = self.relations(kept);
        relations.above.extend(&above);
        relations.below.extend(&below);
        if let Some(upper) = relations.upper {
            below.iter().try_for_each(|&sub| self.bound_above(sub, upper))?;
        }
        self.spread_lower(ty, &above)?;
        self.replay(&moved, ty)?;
        moved.lower.map_or(Ok(()), |lower| self.raise_lower(ty, lower))
    }

    /// Asks of `ty` what was asked of the unknown that had these relations.
    fn replay(&mut self, relations: &Relations, ty: Ty) -> Fit {
        relations.upper.map_or(Ok(()), |upper| self.bound_above(ty, upper))?;
        relations
            .members
            .iter()
            .chain(&relations.below)
            .try_for_each(|&sub| self.subtype(sub, ty))?;
        relations.above.iter().try_for_each(|&sup| self.subtype(ty, sup))
    }

    pub(crate) fn solve_related(&mut self, unknown: UnknownId, ty: Ty) -> Fit {
        if !self.tables.is_nominal(ty) {
            return self.shape(unknown, ty, true);
        }
        // A plain failure is found while the unknown can still be shown as it was.
        let is_plain = |ty| self.tables.class_of(ty).is_some();
        let relations = self.state.unknowns[unknown].relations.as_ref().filter(|_| is_plain(ty));
        let pairs = relations.into_iter().flat_map(|it| {
            it.members.iter().map(|&sub| (sub, ty)).chain(it.upper.map(|sup| (ty, sup)))
        });
        if let Some((sub, sup)) = pairs
            .into_iter()
            .find(|&(sub, sup)| is_plain(sub) && is_plain(sup) && !self.is_below(sub, sup))
        {
            return Err(Mismatch::NotSubclass(sub, sup));
        }
        self.assign(unknown, ty)?;
        let relations = self.state.unknowns[unknown].relations.take();
        relations.map_or(Ok(()), |relations| self.replay(&relations, ty))
    }
}
