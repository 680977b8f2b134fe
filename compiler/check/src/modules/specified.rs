//! What a signature specifies beside names, and realising that in place.

use std::ops::Range;
use std::rc::Rc;

use emlc_core::{
    CaseId, ClassId, Editor, FunctionId, MatchRule, MatchType, Pat, PatKind, Tables, Ty, TyConDef,
    TyConId, TyConInfo, Types, UnitId,
};
use emlc_infer::Solver;
use rustc_hash::FxHashMap;

use crate::multimethods::cases::CaseHeader;
use crate::names::env::Module;
use crate::names::realise::Realisation;

/// What the specifications of one signature hold, beside names.
#[derive(Default)]
pub struct Specified {
    /// Made for the first of them.
    pub unit: Option<UnitId>,
    pub classes: Vec<ClassId>,
    pub functions: Vec<FunctionId>,
    pub cases: Vec<CaseHeader>,
    /// Whether they are an interface's, and stand for real declarations.
    pub is_real: bool,
    pub hidden_cases: Vec<CaseId>,
}

/// One use of a signature. Its types, classes and functions are its own.
pub struct Elaborated {
    pub module: Module,
    /// The type constructors that it specifies.
    pub flexible: Range<TyConId>,
    pub specified: Specified,
    /// How many uses of signatures it holds, however indirectly.
    pub size: usize,
}

impl Specified {
    /// Realises the classes, functions and cases.
    pub fn realise(&mut self, tables: &mut Tables, realisation: &Realisation) {
        for &class in &self.classes {
            edit_class_types(tables, class, |types, ty| realisation.ty(types, ty));
        }
        for &function in &self.functions {
            let info = &mut tables.functions[function];
            let all = info.arguments.iter_mut().chain([&mut info.result]);
            all.for_each(|ty| *ty = realisation.ty(&mut tables.types, *ty));
        }
        let mut editor = PatternRealiser(realisation, &mut tables.types);
        self.cases.iter_mut().flat_map(|case| &mut case.pats).for_each(|pat| editor.pat(pat));
    }
}

/// A match type's rules, and a type's bound, as a signature has them.
pub struct Definition {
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

/// Realises the match types and the bounds among `tycons`. Gives what they were.
pub fn realise_definitions(
    tables: &mut Tables,
    realisation: &Realisation,
    tycons: Range<TyConId>,
) -> Vec<Definition> {
    let mut written = Vec::new();
    for tycon in tables.tycons.keys_from(tycons.start).take_while(|&it| it < tycons.end) {
        let TyConInfo { def, bound, .. } = &tables.tycons[tycon];
        let rules = if let TyConDef::Match(rules) = def { Some(rules.clone()) } else { None };
        if rules.is_none() && bound.is_none() {
            continue;
        }
        let mut realised = |ty| realisation.ty(&mut tables.types, ty);
        let new_rules = rules.as_deref().map(|old| {
            let scrutinee = realised(old.scrutinee);
            let rule = |it: &MatchRule| MatchRule {
                pattern: realised(it.pattern),
                body: realised(it.body),
                ..it.clone()
            };
            Rc::new(MatchType { scrutinee, rules: old.rules.iter().map(rule).collect() })
        });
        written.push(Definition { tycon, rules, bound: *bound });
        Definition { tycon, rules: new_rules, bound: bound.map(realised) }.restore(tables);
    }
    written
}

/// Notes that other types have taken the place of those of `tycons` that are `replaced`.
pub fn retire(tables: &mut Tables, tycons: Range<TyConId>, replaced: impl Fn(TyConId) -> bool) {
    for tycon in tables.tycons.keys_from(tycons.start).take_while(|&it| it < tycons.end) {
        tables.tycons[tycon].is_replaced |= replaced(tycon);
    }
}

/// Replaces each type that a class or a view shows.
pub fn edit_class_types(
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

/// Makes a class pattern name the identities of its class and its fields.
pub fn identify(tables: &Tables, pat: &mut Pat) {
    if let PatKind::Class(test) = &mut pat.kind {
        test.class = tables.classes[test.class].identity;
        test.fields.iter_mut().for_each(|field| field.0 = tables.fields[field.0].identity);
    }
}

/// After some of their ancestors have become views.
pub fn identify_ancestors(tables: &mut Tables, of: &[ClassId]) {
    for &class in of {
        let mut ancestors = std::mem::take(&mut tables.classes[class].ancestors);
        ancestors.iter_mut().for_each(|ancestor| ancestor.0 = tables.classes[ancestor.0].identity);
        tables.classes[class].ancestors = ancestors;
    }
}

/// Gives views the ancestors that their signature left out: their subclasses have those too.
pub fn complete_views(solver: &mut Solver, views: &[(ClassId, ClassId)]) {
    for &(view, class) in views {
        let args = solver.tables.param_types(&solver.tables.classes[view].params);
        let ty = solver.tables.types.class(class, &args);
        let mut ancestors = solver.supertypes(ty).split_off(1);
        let shown: FxHashMap<ClassId, Ty> =
            solver.tables.classes[view].ancestors.iter().copied().collect();
        ancestors
            .iter_mut()
            .for_each(|(ancestor, ty)| *ty = shown.get(ancestor).copied().unwrap_or(*ty));
        let info = &mut solver.tables.classes[view];
        info.unshown = ancestors
            .iter()
            .map(|it| it.0)
            .filter(|it| !shown.contains_key(it) || info.unshown.contains(it))
            .collect();
        info.ancestors = ancestors;
    }
}
