//! Finds the class patterns that capture types and make no use of them, as `Box _` does.

use emlc_core::visit::each_exp;
use emlc_core::{ClassPat, Exp, ExpKind, Pat, PatKind, Program, Tables, Ty, TyKind, TyParamId};
use rustc_hash::FxHashSet;

use crate::matching::each_pattern;

#[derive(Default)]
pub struct UnusedCaptures(FxHashSet<TyParamId>);

impl UnusedCaptures {
    pub fn new(program: &Program) -> UnusedCaptures {
        let tables = &program.tables;
        let (mut unused, mut needed) = (FxHashSet::default(), Vec::new());
        for dec in &program.decs {
            each_pattern(tables, dec, &mut |pat| {
                needed.extend((!matches!(pat.kind, PatKind::Wild)).then_some(pat.ty));
                let PatKind::Class(test) = &pat.kind else { return };
                needed.extend(test.args.iter().filter(|&&arg| !is_capture(tables, test, arg)));
                if !test.captures.is_empty() && ignores_layout(tables, test) {
                    unused.extend(
                        test.captures.iter().filter(|&&it| !teaches(tables, pat, test, it)),
                    );
                }
            });
        }
        if unused.is_empty() {
            return UnusedCaptures::default();
        }
        program.decs.iter().for_each(|dec| each_exp(dec, &mut |exp| add_types(exp, &mut needed)));
        let mut seen = FxHashSet::default();
        while let Some(ty) = needed.pop() {
            match tables.types.kind(ty) {
                TyKind::Param(param) => _ = unused.remove(param),
                _ if seen.insert(tables.types.resolve(ty)) => {
                    needed.extend(tables.types.children(ty))
                }
                _ => {}
            }
        }
        UnusedCaptures(unused)
    }

    /// Whether the pattern has captures, and its rule is the same code whatever they are.
    pub fn cover(&self, test: &ClassPat) -> bool {
        !test.captures.is_empty() && test.captures.iter().all(|it| self.0.contains(it))
    }
}

fn is_capture(tables: &Tables, test: &ClassPat, ty: Ty) -> bool {
    matches!(tables.types.kind(ty), TyKind::Param(param) if test.captures.contains(param))
}

/// Whether it reads only fields that lie in one place at every instantiation.
fn ignores_layout(tables: &Tables, test: &ClassPat) -> bool {
    test.fields.iter().all(|(field, pat)| {
        let class = tables.fields[tables.fields[*field].identity].class;
        matches!(pat.kind, PatKind::Wild)
            || class.is_some_and(|class| tables.classes[class].params.is_empty())
    })
}

/// Whether the pattern may relate a capture to the types in its subject's.
fn teaches(tables: &Tables, pat: &Pat, test: &ClassPat, capture: TyParamId) -> bool {
    let class = &tables.classes[test.class];
    let is_passed_to = |ancestor: Ty| {
        let mut pairs = class.params.iter().zip(&test.args);
        pairs
            .any(|(&param, &arg)| tables.mentions(arg, capture) && tables.mentions(ancestor, param))
    };
    tables.upper_closure(pat.ty).into_iter().any(|known| match tables.class_of(known) {
        Some(seen) => {
            seen == test.class
                || class.ancestors.iter().any(|it| it.0 == seen && is_passed_to(it.1))
        }
        // An outer pattern may have shown a type variable to be any of the ancestors.
        None => {
            !tables.types.is_class(known) && class.ancestors.iter().any(|it| is_passed_to(it.1))
        }
    })
}

fn add_types(exp: &Exp, types: &mut Vec<Ty>) {
    types.push(exp.ty);
    match &exp.kind {
        ExpKind::Var(_, args) | ExpKind::New(_, args) | ExpKind::Function(_, args) => {
            types.extend(args);
        }
        ExpKind::TypeCase(_, rules) => types.extend(rules.iter().map(|rule| rule.pattern)),
        _ => {}
    }
}
