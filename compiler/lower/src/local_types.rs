//! Turns the outer type variables of local datatypes and match types into parameters.
//!
//! `t` in `fun f (x : 'a) = let datatype t = T of 'a` becomes `'a t`. After this stage a type means
//! the same wherever it is passed, and substitution reaches all that it depends on.

use std::collections::{BTreeMap, BTreeSet};

use emlc_core::{Program, Tables, Ty, TyConDef, TyConId, TyKind, TyParamId, Variance};
use rustc_hash::FxHashMap;

/// What the definition of one type constructor mentions.
#[derive(Default)]
struct Mentions {
    params: BTreeSet<TyParamId>,
    tycons: BTreeSet<TyConId>,
    /// Its own parameters, and those that its rules and existentials bind.
    bound: Vec<TyParamId>,
}

/// `None` if no type has outer variables.
pub fn close(program: &Program) -> Option<Program> {
    let outer = outer_variables(&program.tables);
    if outer.is_empty() {
        return None;
    }
    let mut tables = program.tables.clone();
    for ty in program.tables.types.all().filter(|&ty| program.tables.types.resolve(ty) == ty) {
        if let TyKind::Con(tycon, args) = program.tables.types.kind(ty)
            && let Some(more) = outer.get(tycon)
        {
            let more = more.iter().map(|&param| tables.ty_params[param].ty);
            let closed =
                tables.types.con(*tycon, &args.iter().copied().chain(more).collect::<Vec<_>>());
            tables.types.link(ty, closed);
        }
    }
    for (&tycon, more) in &outer {
        let info = &mut tables.tycons[tycon];
        info.params.extend(more);
        info.variances.resize(info.params.len(), Variance::Invariant);
    }
    Some(Program { tables, decs: program.decs.clone(), ..*program })
}

fn outer_variables(tables: &Tables) -> BTreeMap<TyConId, BTreeSet<TyParamId>> {
    let mut outer = BTreeMap::new();
    let mut users: FxHashMap<TyConId, Vec<TyConId>> = FxHashMap::default();
    for (tycon, _) in tables.tycons.iter() {
        let Mentions { mut params, tycons, bound } = mentions(tables, tycon);
        tycons.into_iter().for_each(|used| users.entry(used).or_default().push(tycon));
        params.retain(|param| !bound.contains(param));
        outer.extend((!params.is_empty()).then_some((tycon, params)));
    }
    let mut changed: Vec<TyConId> = outer.keys().copied().collect();
    while let Some(used) = changed.pop() {
        for &user in users.get(&used).into_iter().flatten() {
            let bound = mentions(tables, user).bound;
            let passed: Vec<_> =
                outer[&used].iter().copied().filter(|it| !bound.contains(it)).collect();
            for param in passed {
                changed.extend(outer.entry(user).or_default().insert(param).then_some(user));
            }
        }
    }
    outer
}

fn mentions(tables: &Tables, tycon: TyConId) -> Mentions {
    let info = &tables.tycons[tycon];
    let mut found = Mentions::default();
    let mut parts: Vec<Ty> = Vec::new();
    match &info.def {
        TyConDef::Data { constructors, .. } => {
            parts.extend(constructors.iter().filter_map(|&con| tables.cons[con].argument));
        }
        TyConDef::Match(definition) => {
            parts.extend(info.bound.into_iter().chain([definition.scrutinee]));
            for rule in &definition.rules {
                parts.extend([rule.pattern, rule.body]);
                found.bound.extend(&rule.binders);
            }
        }
        _ => return found,
    }
    found.bound.extend(&info.params);
    for part in parts {
        tables.types.walk(part, |_, kind| match kind {
            TyKind::Param(param) => _ = found.params.insert(*param),
            TyKind::Con(used, _) => _ = found.tycons.insert(*used),
            TyKind::Exists(binders, _) => found.bound.extend(binders.iter()),
            _ => {}
        });
    }
    found
}
