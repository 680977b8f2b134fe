//! Declarations of the core language.

use std::rc::Rc;

use emlc_core::{Dec, Equality, Variance};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, DataBind, DecKind, TypeBind};

use crate::checker::Checker;
use crate::env::Value;

impl<'a> Checker<'a> {
    pub(crate) fn core_decs(&mut self, decs: &'a [ast::Dec], out: &mut Vec<Dec>) {
        decs.iter().for_each(|dec| self.at(dec.span, |checker| checker.core_dec(dec, false, out)));
    }

    /// `is_outermost` says that it stands in no expression.
    pub(crate) fn core_dec(&mut self, dec: &'a ast::Dec, is_outermost: bool, out: &mut Vec<Dec>) {
        let bound = match &dec.kind {
            DecKind::Val(variables, binds) => {
                return self.val_dec(variables, binds, is_outermost, out);
            }
            DecKind::Fun(variables, binds) => {
                return self.fun_dec(variables, binds, is_outermost, out);
            }
            DecKind::Type(binds) => self.abbreviations(binds),
            DecKind::Datatype(binds, with) => self.datatypes(binds, with),
            DecKind::Replication(name, original) => self.replication(name, original),
            DecKind::Exception(binds) => self.exceptions(binds, out),
            DecKind::Abstype(binds, with, body) => {
                return self.abstype(binds, with, body, is_outermost, out);
            }
            DecKind::Local(hidden, shown) => {
                return self
                    .local(dec.span, hidden, shown, |checker, decs| checker.core_decs(decs, out));
            }
            DecKind::Open(paths) => {
                let opened: Vec<_> = paths.iter().map(|path| self.lookup_structure(path)).collect();
                return opened.iter().for_each(|env| self.scopes.open(env));
            }
            DecKind::Overload(operator, meaning) => {
                return self.overload_dec(operator, meaning, out);
            }
            DecKind::Error(names) => {
                self.units.note_syntax_error();
                self.note_silent_error();
                return names
                    .iter()
                    .for_each(|it| self.scopes.bind(it.name.clone(), Value::error(it.span)));
            }
            DecKind::Objects(_)
            | DecKind::Specs(_)
            | DecKind::Structure(_)
            | DecKind::Signature(_)
            | DecKind::Functor(_) => {
                unreachable!("the parser keeps these out of expressions")
            }
        };
        self.scopes.open(&bound);
    }

    /// `local hidden in shown end`, for declarations of any level.
    pub(crate) fn local<D>(
        &mut self,
        span: Span,
        hidden: &'a [D],
        shown: &'a [D],
        mut elaborate: impl FnMut(&mut Self, &'a [D]),
    ) {
        self.scopes.push();
        elaborate(self, hidden);
        self.scopes.push();
        elaborate(self, shown);
        let (shown, hidden) = (self.scopes.pop(), self.scopes.pop());
        self.scopes.open(&shown);
        self.units.note_lost(hidden, "this `local`", span);
    }

    fn abstype(
        &mut self,
        binds: &[DataBind],
        with: &[TypeBind],
        body: &'a [ast::Dec],
        is_outermost: bool,
        out: &mut Vec<Dec>,
    ) {
        let mut declared = self.datatypes(binds, with);
        self.scopes.push();
        self.scopes.open(&declared);
        self.scopes.push();
        body.iter().for_each(|dec| self.core_dec(dec, is_outermost, out));
        let shown = self.scopes.pop();
        self.scopes.pop();
        declared.values.clear();
        for name in declared.types.values_mut().filter(|name| !name.constructors.is_empty()) {
            name.constructors = Rc::new([]);
            if let Some(tycon) = self.tables.types.tycon(name.scheme.ty) {
                self.tables.tycons[tycon].equality = Equality::Never;
                self.tables.tycons[tycon].variances.fill(Variance::Invariant);
            }
        }
        self.scopes.open(&declared);
        self.scopes.open(&shown);
    }
}
