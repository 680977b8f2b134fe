//! Finds the type parameters whose whole types matter: those that can reach the subject of a
//! `typecase`, or something else that decides code. That is an argument of a match type, or in
//! `Mode::Described` the element of a sequence.

use std::iter::repeat;

use emlc_core::visit::each_exp;
use emlc_core::{
    ClassId, Dec, Exp, ExpKind, Pat, PatKind, Primitive, Program, Tables, Ty, TyConDef, TyConId,
    TyKind, TyParamId, VarId, Variance,
};
use emlc_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Mode;
use crate::matching::each_pattern;
use crate::variables::{Key, declared_keys};

#[derive(Default)]
pub struct Needs {
    /// Code is copied for each type that these stand for.
    pub exact: FxHashSet<TyParamId>,
    /// In `Mode::Described` none is exact, and code is given descriptions of these.
    pub described: FxHashSet<TyParamId>,
    /// Only in that mode: the classes that match types test, and the names of structural fields.
    pub matched_classes: Vec<ClassId>,
    pub labels: FxHashSet<Name>,
    /// The parameters of classes and datatypes that are exact, and that an upcast can change.
    pub variant: FxHashSet<TyParamId>,
    /// The match types that always give a class type.
    pub objects: FxHashSet<TyConId>,
    /// The match types that have to be reduced in order to be represented.
    pub reduced: FxHashSet<TyConId>,
}

struct Flows<'p> {
    tables: &'p Tables,
    mode: Mode,
    /// The types that each parameter is given, or read from.
    sources: FxHashMap<TyParamId, Vec<Ty>>,
    schemes: FxHashMap<VarId, &'p [TyParamId]>,
    uses: Vec<(VarId, &'p [Ty])>,
    /// Types that must be known exactly.
    wanted: Vec<Ty>,
    /// The types that each class test relates. It is decided by all of them, or by none.
    related: Vec<Vec<Ty>>,
}

impl Needs {
    pub fn new(program: &Program, mode: Mode) -> Needs {
        let tables = &program.tables;
        let mut needs = Needs::default();
        let (sources, schemes, uses, wanted, related) = Default::default();
        let mut flows = Flows { tables, mode, sources, schemes, uses, wanted, related };
        for (tycon, info) in tables.tycons.iter() {
            if !matches!(info.def, TyConDef::Match(_)) || info.bound.is_some() {
                continue;
            } else if gives_objects(tables, tycon, &mut FxHashSet::default()) {
                needs.objects.insert(tycon);
            } else {
                needs.reduced.insert(tycon);
                if mode != Mode::Described {
                    flows.wanted.extend(tables.param_types(&info.params));
                }
            }
        }
        for dec in &program.decs {
            flows.declaration(dec);
            each_pattern(tables, dec, &mut |pat| flows.pattern(pat));
            each_exp(dec, &mut |exp| flows.expression(exp));
        }
        if mode == Mode::Described {
            needs.described = flows.solve();
            needs.matched_classes = matched_classes(tables);
            let structural = tables.fields.values().filter(|field| field.class.is_none());
            needs.labels = structural.map(|field| field.name.clone()).collect();
        } else if !flows.wanted.is_empty() {
            needs.exact = flows.solve();
            let classes = tables.classes.values().map(|it| it.params.iter().zip(&it.variances));
            let tycons =
                tables.tycons.values().filter(|it| matches!(it.def, TyConDef::Data { .. }));
            let marks =
                classes.chain(tycons.map(|it| it.params.iter().zip(&it.variances))).flatten();
            let marked = marks.filter(|it| *it.1 != Variance::Invariant).map(|it| *it.0);
            needs.variant = marked.filter(|param| needs.exact.contains(param)).collect();
        }
        needs
    }
}

/// The class of a rule's pattern, if its tag decides the rule. A functor's argument can put another
/// class type there, whose arguments a tag may not tell.
pub fn class_tested_by_tag(tables: &Tables, pattern: Ty, binders: &[TyParamId]) -> Option<ClassId> {
    let args = tables.types.children(pattern).into_iter().map(|it| tables.types.resolve(it));
    tables.class_of(pattern).filter(|_| args.eq(tables.param_types(binders)))
}

/// Whether a test for `class` may teach something of a variable that stands inside a class type in
/// the arguments of `subject`. Representations do not show where that is false.
fn teaches_inside_class(tables: &Tables, class: ClassId, subject: Ty) -> bool {
    let types = &tables.types;
    let has_variable = |ty| types.any(ty, |_, kind| matches!(kind, TyKind::Param(_)));
    let own =
        tables.classes[class].ancestors.iter().find(|it| Some(it.0) == tables.class_of(subject));
    own.is_some_and(|&(_, own)| {
        types.child_pairs(own, subject).any(|(own, seen)| {
            types.any(own, |part, _| types.is_class(part) && !types.children(part).is_empty())
                && types.any(seen, |part, _| types.is_class(part) && has_variable(part))
        })
    })
}

fn matched_classes(tables: &Tables) -> Vec<ClassId> {
    let rules = tables.tycons.values().flat_map(|info| match &info.def {
        TyConDef::Match(definition) => &definition.rules[..],
        _ => &[],
    });
    let mut classes: Vec<_> =
        rules.filter_map(|rule| class_tested_by_tag(tables, rule.pattern, &rule.binders)).collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

fn gives_objects(tables: &Tables, tycon: TyConId, seen: &mut FxHashSet<TyConId>) -> bool {
    let TyConDef::Match(definition) = &tables.tycons[tycon].def else { return false };
    let mut is_object = |body| {
        tables.upper_closure(body).into_iter().any(|ty| tables.types.is_class(ty))
            || tables
                .types
                .tycon(body)
                .is_some_and(|inner| !seen.insert(inner) || gives_objects(tables, inner, seen))
    };
    definition.rules.iter().all(|rule| is_object(rule.body))
}

impl<'p> Flows<'p> {
    fn pass(&mut self, params: &[TyParamId], args: &[Ty]) {
        for (&param, &arg) in params.iter().zip(args) {
            self.sources.entry(param).or_default().push(arg);
        }
    }

    fn declaration(&mut self, dec: &'p Dec) {
        if let Dec::Val { params, .. } | Dec::Rec { params, .. } = dec
            && !params.is_empty()
        {
            declared_keys(dec, &mut |key| {
                if let Key::Var(var) = key {
                    self.schemes.insert(var, params);
                }
            });
        }
    }

    fn pattern(&mut self, pat: &Pat) {
        if let PatKind::Class(test) = &pat.kind {
            self.class_test(&self.tables.classes[test.class].params, &test.args, &test.captures);
            if self.mode != Mode::Described {
                let seen = self.tables.upper_closure(pat.ty);
                self.wanted.extend(
                    seen.iter().filter(|&&it| teaches_inside_class(self.tables, test.class, it)),
                );
                self.related.push(seen.into_iter().chain(test.args.iter().copied()).collect());
            }
        }
    }

    /// A capture is read from the class's parameter, and from its exact type if it is only a part.
    fn class_test(&mut self, params: &[TyParamId], args: &[Ty], captures: &[TyParamId]) {
        let tables = self.tables;
        self.pass(params, args);
        for (&param, &arg) in params.iter().zip(args) {
            let whole = tables.ty_params[param].ty;
            match tables.types.kind(arg) {
                TyKind::Param(own) if captures.contains(own) => self.pass(&[*own], &[whole]),
                _ if self.mode == Mode::Described => {
                    for &capture in captures.iter().filter(|&&it| tables.mentions(arg, it)) {
                        self.pass(&[capture], &[whole]);
                    }
                }
                _ if captures.iter().any(|&it| tables.mentions(arg, it)) => self.wanted.push(whole),
                _ => {}
            }
        }
    }

    fn expression(&mut self, exp: &'p Exp) {
        let tables = self.tables;
        match &exp.kind {
            ExpKind::Var(var, args) if !args.is_empty() => self.uses.push((*var, args)),
            ExpKind::New(class, args) => self.pass(&tables.classes[*class].params, args),
            ExpKind::Function(function, args) => {
                self.pass(&tables.functions[*function].params, args)
            }
            ExpKind::Primitive(
                Primitive::ArrayNew
                | Primitive::SeqSub
                | Primitive::SeqSubUnchecked
                | Primitive::ArrayUpdate
                | Primitive::ArrayUpdateUnchecked
                | Primitive::SeqCopy,
            ) if self.mode == Mode::Described => self.wanted.push(exp.ty),
            ExpKind::Let(decs, _) => decs.iter().for_each(|dec| self.declaration(dec)),
            ExpKind::TypeCase(subject, rules) => {
                self.wanted.push(subject.ty);
                for rule in rules {
                    match tables.types.kind(rule.pattern) {
                        TyKind::Class(class, args)
                            if class_tested_by_tag(tables, rule.pattern, &rule.binders)
                                .is_some() =>
                        {
                            let params = &tables.classes[tables.classes[*class].identity].params;
                            self.class_test(params, args, &rule.binders);
                            let binders = rule.binders.iter().map(|&it| &tables.ty_params[it]);
                            self.wanted.extend(binders.filter(|it| it.equality).map(|it| it.ty));
                        }
                        _ => self.wanted.push(rule.pattern),
                    }
                }
            }
            _ => {}
        }
    }

    fn solve(mut self) -> FxHashSet<TyParamId> {
        let tables = self.tables;
        for (var, args) in std::mem::take(&mut self.uses) {
            self.pass(self.schemes.get(&var).copied().unwrap_or_default(), args);
        }
        for ty in tables.types.all() {
            match tables.types.kind(ty) {
                TyKind::Con(tycon, args) => self.pass(&tables.tycons[*tycon].params, args),
                TyKind::Class(class, args) => {
                    self.pass(&tables.classes[tables.classes[*class].identity].params, args);
                }
                _ => {}
            }
        }
        let mut tests: FxHashMap<TyParamId, Vec<usize>> = FxHashMap::default();
        for (index, &ty) in
            self.related.iter().enumerate().flat_map(|(at, all)| repeat(at).zip(all))
        {
            tables.types.walk(ty, |_, kind| {
                if let TyKind::Param(param) = kind {
                    tests.entry(*param).or_default().push(index);
                }
            });
        }
        let mut exact = FxHashSet::default();
        while let Some(ty) = self.wanted.pop() {
            tables.types.walk(ty, |_, kind| {
                if let TyKind::Param(param) = kind
                    && exact.insert(*param)
                {
                    self.wanted.extend(self.sources.remove(param).unwrap_or_default());
                    for index in tests.remove(param).unwrap_or_default() {
                        self.wanted.append(&mut self.related[index]);
                    }
                }
            });
        }
        exact
    }
}
