//! Structure-level declarations and structure expressions.

use std::rc::Rc;

use emlc_syntax::abort;
use emlc_syntax::ast::{Dec, DecKind, Ident, StrExp, StrExpKind};

use crate::checker::Checker;
use crate::env::{Env, Structure};

impl<'a> Checker<'a> {
    /// Ends with no overloading or record left open.
    pub(crate) fn structure_decs(&mut self, decs: &'a [Dec]) {
        decs.iter().for_each(|dec| self.structure_dec(dec));
        self.end_core_run();
    }

    /// Neighbouring core declarations are one context for overloading and for `...` records.
    pub(super) fn end_core_run(&mut self) {
        self.resolve_overloading();
        self.report_unresolved();
        self.solve_leftovers();
    }

    fn structure_dec(&mut self, dec: &'a Dec) {
        self.at(dec.span, |checker| checker.structure_dec_in_place(dec));
    }

    fn structure_dec_in_place(&mut self, dec: &'a Dec) {
        if matches!(
            dec.kind,
            DecKind::Objects(_)
                | DecKind::Structure(_)
                | DecKind::Signature(_)
                | DecKind::Functor(_)
        ) {
            self.end_core_run();
        }
        match &dec.kind {
            DecKind::Local(hidden, shown) => {
                self.local(dec.span, hidden, shown, |checker, decs| {
                    decs.iter().for_each(|dec| checker.structure_dec(dec));
                })
            }
            DecKind::Objects(run) => {
                self.object_decs(run);
                self.end_core_run();
            }
            DecKind::Specs(specs) => self.described(specs),
            DecKind::Structure(binds) => self.structure_binds(binds),
            DecKind::Signature(binds) => self.signature_binds(binds),
            DecKind::Functor(binds) => self.functor_binds(binds),
            _ => {
                let mut decs = std::mem::take(&mut self.decs);
                self.core_dec(dec, true, &mut decs);
                self.decs = decs;
            }
        }
        self.note_shadowed(dec.span);
    }

    fn structure_binds(&mut self, binds: &'a [(Ident, StrExp)]) {
        self.require_distinct("structure", "this declaration", binds.iter().map(|bind| &bind.0));
        let envs =
            binds.iter().map(|(name, exp)| self.within(name, |checker| checker.structure(exp)));
        for ((name, _), env) in binds.iter().zip(envs.collect::<Vec<_>>()) {
            self.scopes.bind(name.name.clone(), Structure(env));
        }
    }

    pub(super) fn structure(&mut self, exp: &'a StrExp) -> Rc<Env<'a>> {
        abort::check_stack();
        let first_unit = self.tables.units.len();
        let mut env = match &exp.kind {
            StrExpKind::Path(path) => return self.lookup_structure(path),
            StrExpKind::Ascription { structure, signature, opaque } => {
                return self.ascription(structure, signature, *opaque);
            }
            StrExpKind::Struct(decs) => {
                self.open_unit(self.describe_structure(), exp.span);
                self.scopes.push();
                self.structure_decs(decs);
                self.close_unit();
                self.scopes.pop()
            }
            StrExpKind::Let(decs, body) => {
                self.open_unit(self.describe_structure(), exp.span);
                self.scopes.push();
                self.structure_decs(decs);
                let env = self.structure(body);
                let outer = self.scopes.enter(env);
                self.close_unit();
                let env = self.scopes.leave(outer);
                let hidden = self.scopes.pop();
                self.units.note_lost(hidden, "this `let`", exp.span);
                env
            }
            StrExpKind::Apply(functor, argument) => {
                self.functor_application(functor, argument, exp.span)
            }
            StrExpKind::Specified(specs) => self.described_body(specs),
        };
        if self.tables.units.len() > first_unit {
            Rc::make_mut(&mut env).units = first_unit..self.tables.units.len();
        }
        env
    }

    pub(super) fn describe_structure(&self) -> String {
        match self.prefix.strip_suffix('.') {
            Some(name) => format!("structure `{name}`"),
            None => "the functor's body".into(),
        }
    }
}
