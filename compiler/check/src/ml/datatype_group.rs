//! What is inferred of datatypes that are declared together: equality and variance.

use std::collections::VecDeque;
use std::rc::Rc;

use emlc_core::{Equality, Tables, Ty, TyConDef, TyConId, TyConInfo, TyKind, Variance};

/// `tycons` are in ascending order, and have their constructors.
pub fn settle_datatypes(tables: &mut Tables, tycons: &[TyConId]) {
    for &tycon in tycons {
        tables.tycons[tycon].inferred_from = Some(constructor_arguments(tables, tycon));
    }
    let mut group = Group { tables };
    let users = group.users(tycons);
    group.settle_equality(tycons, &users);
    group.infer_variances(tycons, &users);
}

/// The datatypes of a functor's instance may gain equality and variance from its argument's types.
pub fn refine_datatypes(tables: &mut Tables, tycons: &[TyConId]) {
    let those = |tables: &Tables, may_gain: fn(&TyConInfo) -> bool| -> Vec<TyConId> {
        let is_one = |info: &TyConInfo| info.inferred_from.is_some() && may_gain(info);
        tycons.iter().copied().filter(|&it| is_one(&tables.tycons[it])).collect()
    };
    let unequal = those(tables, |info| info.equality == Equality::Never);
    let invariant = those(tables, |info| info.variances.contains(&Variance::Invariant));
    unequal.iter().for_each(|&it| tables.tycons[it].equality = Equality::IfArguments);
    let mut group = Group { tables };
    group.settle_equality(&unequal, &group.users(&unequal));
    group.infer_variances(&invariant, &group.users(&invariant));
}

pub fn constructor_arguments(tables: &Tables, tycon: TyConId) -> Rc<[Ty]> {
    let TyConDef::Data { constructors, .. } = &tables.tycons[tycon].def else {
        return Rc::default();
    };
    constructors.iter().filter_map(|&con| tables.cons[con].argument).collect()
}

struct Group<'t> {
    tables: &'t mut Tables,
}

impl Group<'_> {
    fn arguments(&self, tycon: TyConId) -> Vec<Ty> {
        self.tables.tycons[tycon].inferred_from.as_deref().unwrap_or_default().to_vec()
    }

    /// For each of the datatypes, the places of those that mention it.
    fn users(&self, tycons: &[TyConId]) -> Vec<Vec<usize>> {
        let types = &self.tables.types;
        let mut users = vec![Vec::new(); tycons.len()];
        for (user, &tycon) in tycons.iter().enumerate() {
            for argument in self.arguments(tycon) {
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
                && !self.arguments(tycon).into_iter().all(|ty| self.admits_equality_in(ty, tycon));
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
            for argument in self.arguments(tycons[index]) {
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
