//! Putting types and classes in the place of those that a signature specifies.

use std::rc::Rc;

use emlc_core::{
    ClassId, Editor, MatchRule, MatchType, Pat, Tables, Ty, TyConDef, TyConId, TyKind, Types,
};
use rustc_hash::FxHashMap;

use crate::elab::Specified;
use crate::env::{Env, Scheme, Value};

#[derive(Default)]
pub(super) struct Realisation {
    pub tycons: FxHashMap<TyConId, Scheme>,
    pub classes: FxHashMap<ClassId, ClassId>,
}

/// A match type's rules, and a type's bound, as a signature has them.
pub(super) struct Definition {
    tycon: TyConId,
    rules: Option<Rc<MatchType>>,
    bound: Option<Ty>,
}

impl Definition {
    pub fn restore(self, tables: &mut Tables) {
        let info = &mut tables.tycons[self.tycon];
        info.bound = self.bound;
        if let Some(rules) = self.rules {
            info.def = TyConDef::Match(rules);
        }
    }
}

/// The type constructor that a type function merely renames.
pub(crate) fn renamed_tycon(tables: &Tables, scheme: &Scheme) -> Option<TyConId> {
    let TyKind::Con(tycon, args) = tables.types.kind(scheme.ty) else { return None };
    let args = args.iter().map(|&arg| tables.types.resolve(arg));
    args.eq(tables.param_types(&scheme.params)).then_some(*tycon)
}

impl Realisation {
    pub fn ty(&self, types: &mut Types, ty: Ty) -> Ty {
        if self.tycons.is_empty() && self.classes.is_empty() {
            return ty;
        }
        types.rewrite(ty, &mut |types, ty| match types.kind(ty) {
            TyKind::Con(tycon, args) if let Some(scheme) = self.tycons.get(tycon) => {
                let args = args.clone();
                scheme.apply(types, &args)
            }
            TyKind::Class(class, args) if let Some(&actual) = self.classes.get(class) => {
                types.add(TyKind::Class(actual, args.clone()))
            }
            _ => ty,
        })
    }

    fn value(&self, tables: &mut Tables, value: &mut Value) {
        value.scheme.ty = self.ty(&mut tables.types, value.scheme.ty);
        tables.edit_bounds(&value.scheme.params, |types, ty| self.ty(types, ty));
    }

    pub fn env(&self, tables: &mut Tables, env: &mut Env<'_>) {
        env.values.values_mut().for_each(|value| self.value(tables, value));
        for name in env.types.values_mut() {
            name.scheme.ty = self.ty(&mut tables.types, name.scheme.ty);
            if !name.constructors.is_empty() {
                Rc::make_mut(&mut name.constructors)
                    .iter_mut()
                    .for_each(|it| self.value(tables, &mut it.1));
            }
        }
        env.structures.values_mut().for_each(|inner| self.env(tables, Rc::make_mut(&mut inner.0)));
    }

    /// Realises the match types and the bounds from `first` on in place. Gives what they were.
    pub fn definitions(&self, tables: &mut Tables, first: TyConId) -> Vec<Definition> {
        let Tables { tycons, types, .. } = tables;
        let mut written = Vec::new();
        for tycon in tycons.keys_from(first) {
            let info = &mut tycons[tycon];
            let mut rules = None;
            if let TyConDef::Match(old) = &mut info.def {
                let mut realised = |ty| self.ty(types, ty);
                let scrutinee = realised(old.scrutinee);
                let new = old.rules.iter().map(|rule| MatchRule {
                    pattern: realised(rule.pattern),
                    body: realised(rule.body),
                    ..rule.clone()
                });
                let new = Rc::new(MatchType { scrutinee, rules: new.collect() });
                rules = Some(std::mem::replace(old, new));
            }
            if rules.is_some() || info.bound.is_some() {
                written.push(Definition { tycon, rules, bound: info.bound });
                info.bound = info.bound.map(|bound| self.ty(types, bound));
            }
        }
        written
    }

    /// Realises a signature's own classes, functions and cases in place.
    pub fn specified(&self, tables: &mut Tables, specified: &mut Specified) {
        for &class in &specified.classes {
            edit_class_types(tables, class, |types, ty| self.ty(types, ty));
        }
        for &function in &specified.functions {
            let info = &mut tables.functions[function];
            let all = info.arguments.iter_mut().chain([&mut info.result]);
            all.for_each(|ty| *ty = self.ty(&mut tables.types, *ty));
        }
        let mut editor = PatternRealiser(self, &mut tables.types);
        specified.cases.iter_mut().flat_map(|case| &mut case.pats).for_each(|pat| editor.pat(pat));
    }
}

/// Replaces each type that a class or a view shows.
pub(super) fn edit_class_types(
    tables: &mut Tables,
    class: ClassId,
    mut edit: impl FnMut(&mut Types, Ty) -> Ty,
) {
    let Tables { classes, fields, types, .. } = tables;
    let info = &mut classes[class];
    let named = info.superclass.iter_mut().chain(&mut info.interfaces).chain([&mut info.argument]);
    named
        .chain(info.ancestors.iter_mut().map(|it| &mut it.1))
        .for_each(|ty| *ty = edit(types, *ty));
    info.fields.iter().for_each(|&field| fields[field].ty = edit(types, fields[field].ty));
}

struct PatternRealiser<'r>(&'r Realisation, &'r mut Types);

impl Editor for PatternRealiser<'_> {
    fn edit_pat(&mut self, pat: &mut Pat) {
        pat.ty = self.0.ty(self.1, pat.ty);
    }
}
