//! What is inferred of datatypes that are declared together: equality, variance, and the outer
//! type variables that they mention.

use std::collections::VecDeque;

use emlc_core::{Equality, Ty, TyConDef, TyConId, TyKind, Variance};
use rustc_hash::FxHashSet;

use crate::checker::Checker;

impl Checker<'_> {
    /// `tycons` are in ascending order, and have their constructors.
    pub(super) fn settle_datatypes(&mut self, tycons: &[TyConId]) {
        let users = self.users(tycons);
        self.settle_equality(tycons, &users);
        self.infer_variances(tycons, &users);
        self.note_captured(tycons);
    }

    fn constructor_arguments(&self, tycon: TyConId) -> Vec<Ty> {
        let TyConDef::Data { constructors, .. } = &self.tables.tycons[tycon].def else {
            return Vec::new();
        };
        constructors.iter().filter_map(|&con| self.tables.cons[con].argument).collect()
    }

    /// For each of the datatypes, the places of those that mention it.
    fn users(&self, tycons: &[TyConId]) -> Vec<Vec<usize>> {
        let types = &self.tables.types;
        let mut users = vec![Vec::new(); tycons.len()];
        for (user, &tycon) in tycons.iter().enumerate() {
            for argument in self.constructor_arguments(tycon) {
                types.walk(argument, |part, _| {
                    if let Some(used) =
                        types.tycon(part).and_then(|it| tycons.binary_search(&it).ok())
                    {
                        users[used].push(user);
                    }
                });
            }
        }
        users
    }

    /// As many of the datatypes as can admit equality do.
    fn settle_equality(&mut self, tycons: &[TyConId], users: &[Vec<usize>]) {
        until_stable(users, |index| {
            let tycon = tycons[index];
            let loses = self.tables.tycons[tycon].equality != Equality::Never
                && !self
                    .constructor_arguments(tycon)
                    .into_iter()
                    .all(|ty| self.admits_equality_in(ty, tycon));
            if loses {
                self.tables.tycons[tycon].equality = Equality::Never;
            }
            loses
        });
    }

    /// A type variable of a declaration around the datatype admits equality only if it says so.
    fn admits_equality_in(&self, ty: Ty, datatype: TyConId) -> bool {
        let own = &self.tables.tycons[datatype].params;
        self.tables.admits_equality(ty, &|param| {
            own.contains(&param) || self.tables.ty_params[param].equality
        })
    }

    /// A parameter that is not used counts as covariant.
    fn infer_variances(&mut self, tycons: &[TyConId], users: &[Vec<usize>]) {
        let params = tycons.iter().map(|&tycon| &self.tables.tycons[tycon].params);
        let mut uses: Vec<Vec<Option<Variance>>> = params.map(|it| vec![None; it.len()]).collect();
        until_stable(users, |index| {
            let before = uses[index].clone();
            if before.is_empty() {
                return false;
            }
            for argument in self.constructor_arguments(tycons[index]) {
                self.note_uses(argument, Variance::Covariant, (tycons, index), &mut uses);
            }
            uses[index] != before
        });
        for (&tycon, uses) in tycons.iter().zip(uses) {
            let variances = uses.into_iter().map(|used| used.unwrap_or(Variance::Covariant));
            self.tables.tycons[tycon].variances = variances.collect();
        }
    }

    /// `ty` stands at `variance` in the datatype `group[current]`.
    fn note_uses(
        &self,
        ty: Ty,
        variance: Variance,
        (group, current): (&[TyConId], usize),
        uses: &mut [Vec<Option<Variance>>],
    ) {
        let params = &self.tables.tycons[group[current]].params;
        if let TyKind::Param(param) = self.tables.types.kind(ty)
            && let Some(index) = params.iter().position(|own| own == param)
        {
            let agrees = uses[current][index].is_none_or(|known| known == variance);
            uses[current][index] = Some(if agrees { variance } else { Variance::Invariant });
        }
        let member = self.tables.types.tycon(ty).and_then(|it| group.binary_search(&it).ok());
        for (index, child) in self.tables.types.children(ty).into_iter().enumerate() {
            let inner = member.map_or(Some(self.tables.variance(ty, index)), |it| uses[it][index]);
            if let Some(inner) = inner {
                self.note_uses(child, variance.then(inner), (group, current), uses);
            }
        }
    }

    fn note_captured(&mut self, tycons: &[TyConId]) {
        if self.type_variables.is_empty() {
            return;
        }
        let mut outer = FxHashSet::default();
        for &tycon in tycons {
            let own = &self.tables.tycons[tycon].params;
            for argument in self.constructor_arguments(tycon) {
                self.tables.types.walk(argument, |_, kind| match kind {
                    TyKind::Param(param) if !own.contains(param) => outer.extend([*param]),
                    TyKind::Con(inner, _) => {
                        if let TyConDef::Data { captured, .. } = &self.tables.tycons[*inner].def {
                            outer.extend(captured);
                        }
                    }
                    _ => {}
                });
            }
        }
        let mut outer = Vec::from_iter(outer);
        outer.sort_unstable();
        for &tycon in tycons {
            if let TyConDef::Data { captured, .. } = &mut self.tables.tycons[tycon].def {
                captured.clone_from(&outer);
            }
        }
    }
}

/// Updates each datatype, and again whenever `update` says that one which it mentions has changed.
fn until_stable(users: &[Vec<usize>], mut update: impl FnMut(usize) -> bool) {
    let mut due: VecDeque<usize> = (0..users.len()).collect();
    let mut is_due = vec![true; users.len()];
    while let Some(index) = due.pop_front() {
        is_due[index] = false;
        if update(index) {
            due.extend(
                users[index].iter().filter(|&&it| !std::mem::replace(&mut is_due[it], true)),
            );
        }
    }
}
