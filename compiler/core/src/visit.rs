//! Walks over typed core.

use crate::typed::{Dec, Exp, ExpKind, Pat, PatKind, Rule};

/// Calls `visit` on each expression in `dec`, outer ones first.
pub fn each_exp<'c>(dec: &'c Dec, visit: &mut impl FnMut(&'c Exp)) {
    match dec {
        Dec::Val { exp, .. } | Dec::Case(_, exp) => walk(exp, visit),
        Dec::Rec { binds, .. } => binds.iter().for_each(|bind| walk(&bind.1, visit)),
        Dec::Class(body) => {
            body.super_argument.iter().chain(&body.initialisers).for_each(|exp| walk(exp, visit));
        }
        Dec::Exception(_) | Dec::Function(_) => {}
    }
}

/// Calls `visit` on `exp` and on each expression inside it.
pub fn walk<'c>(exp: &'c Exp, visit: &mut impl FnMut(&'c Exp)) {
    visit(exp);
    let bodies = |rules: &'c [Rule]| rules.iter().map(|rule| &rule.body);
    match &exp.kind {
        ExpKind::Const(_)
        | ExpKind::Var(..)
        | ExpKind::Overloaded(_)
        | ExpKind::Con(_)
        | ExpKind::Exn(_)
        | ExpKind::New(..)
        | ExpKind::Function(..)
        | ExpKind::Super
        | ExpKind::Primitive(_)
        | ExpKind::Import(_)
        | ExpKind::Error => {}
        ExpKind::Record(fields) => fields.iter().for_each(|field| walk(&field.1, visit)),
        ExpKind::List(items) | ExpKind::Sequence(items) => {
            items.iter().for_each(|e| walk(e, visit))
        }
        ExpKind::Select(inner, ..) | ExpKind::Raise(inner) => walk(inner, visit),
        ExpKind::Apply(a, b) | ExpKind::While(a, b) => {
            [a, b].into_iter().for_each(|e| walk(e, visit))
        }
        ExpKind::If(a, b, c) => [a, b, c].into_iter().for_each(|e| walk(e, visit)),
        ExpKind::With(instance, fields) => {
            walk(instance, visit);
            fields.iter().for_each(|field| walk(&field.1, visit));
        }
        ExpKind::TypeCase(subject, rules) => {
            walk(subject, visit);
            rules.iter().for_each(|rule| walk(&rule.body, visit));
        }
        ExpKind::Fn(rules) => bodies(rules).for_each(|body| walk(body, visit)),
        ExpKind::Case(inner, rules) | ExpKind::Handle(inner, rules) => {
            walk(inner, visit);
            bodies(rules).for_each(|body| walk(body, visit));
        }
        ExpKind::Let(decs, body) => {
            decs.iter().for_each(|dec| each_exp(dec, visit));
            walk(body, visit);
        }
    }
}

/// Calls `visit` on `pat` and on each pattern inside it.
pub fn each_pat<'c>(pat: &'c Pat, visit: &mut impl FnMut(&'c Pat)) {
    visit(pat);
    match &pat.kind {
        PatKind::Wild | PatKind::Const(_) | PatKind::Error => {}
        PatKind::Bind(_, inner) | PatKind::Ref(inner) => each_pat(inner, visit),
        PatKind::Con(_, inner) | PatKind::Exn(_, inner) => {
            inner.iter().for_each(|p| each_pat(p, visit))
        }
        PatKind::Record(fields) => fields.iter().for_each(|field| each_pat(&field.1, visit)),
        PatKind::Class(class) => class.fields.iter().for_each(|field| each_pat(&field.1, visit)),
    }
}
