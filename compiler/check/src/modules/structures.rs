//! Structure-level declarations and structure expressions.

use emlc_core::{Editor, Saved};
use emlc_syntax::ast::{self, DecKind, Ident, StrExp, StrExpKind};
use emlc_syntax::{Span, abort};

use super::elaborator::{CoreRun, Modules};
use crate::context::Context;
use crate::errors::modules::UnitKind;
use crate::errors::names::{Among, Namespace};
use crate::errors::rules::HidingCause;
use crate::names::env::{Env, ItemKind, Module, Structure};
use crate::state::declaration::Declaration;
use crate::typing::literals::LiteralEditor;

impl Modules<'_> {
    /// Ends with no overloading or record left open.
    pub fn structure_decs(&mut self, decs: &[ast::Dec]) {
        let Some((first, last)) = decs.first().zip(decs.last()) else { return };
        let span = first.span.to(last.span);
        self.with_hindsight(span, &mut (), |it, ()| {
            let declaration = Declaration::new(&it.file.place.prefix);
            let mut run = CoreRun { declaration, first_item: Saved::default() };
            *run.first_item = it.world.items.len();
            decs.iter().for_each(|dec| it.structure_dec(dec, &mut run));
            it.end_run(&mut run, last.span);
        });
    }

    fn end_run(&mut self, run: &mut CoreRun, span: Span) {
        self.within_limits(span, run, |it, run| it.as_whole_program(|it| it.finish_run(run)));
        *run.first_item = self.world.items.len();
    }

    fn finish_run(&mut self, run: &mut CoreRun) {
        self.terms(&mut run.declaration).typer().finish();
        let special = &run.declaration.deferred.special_literals;
        if let Some(mut editor) =
            LiteralEditor::new(&mut self.world.tables, self.site.builtins, special)
        {
            for item in &mut self.world.items[*run.first_item..] {
                if let ItemKind::Dec(dec) = &mut item.kind {
                    editor.dec(dec);
                }
            }
        }
    }

    fn structure_dec(&mut self, dec: &ast::Dec, run: &mut CoreRun) {
        if let DecKind::Local(hidden, shown) = &dec.kind {
            abort::check_stack();
            for decs in [hidden, shown] {
                self.world.scopes.push();
                decs.iter().for_each(|dec| self.structure_dec(dec, run));
            }
            self.world.scopes.end_local(dec.span);
        } else {
            let ends_run = matches!(
                dec.kind,
                DecKind::Objects(_)
                    | DecKind::Specs(_)
                    | DecKind::Structure(_)
                    | DecKind::Signature(_)
                    | DecKind::Functor(_)
            );
            if ends_run {
                self.end_run(run, dec.span);
            }
            self.with_hindsight(dec.span, run, |it, run| {
                if !it.within_limits(dec.span, run, |it, run| it.elaborate_dec(dec, run)) {
                    it.declare_lost(dec);
                }
            });
            if ends_run {
                *run.first_item = self.world.items.len();
            }
        }
        self.world.scopes.blame_shadowing(dec.span);
    }

    fn elaborate_dec(&mut self, dec: &ast::Dec, run: &mut CoreRun) {
        match &dec.kind {
            DecKind::Objects(objects) => {
                let unit = self.units().current();
                let decs = self.terms(&mut run.declaration).object_decs(objects, unit);
                self.emit(decs);
                self.finish_run(run);
            }
            DecKind::Specs(specs) => self.described(specs),
            DecKind::Structure(binds) => self.structure_binds(binds),
            DecKind::Signature(binds) => self.signature_binds(binds),
            DecKind::Functor(binds) => self.functor_binds(binds),
            _ => {
                let mut decs = Vec::new();
                self.terms(&mut run.declaration).core_dec(dec, true, &mut decs);
                self.emit(decs);
            }
        }
    }

    fn structure_binds(&mut self, binds: &[(Ident, StrExp)]) {
        self.require_distinct(
            Among::Declared(Namespace::Structure),
            binds.iter().map(|bind| &bind.0),
        );
        let modules = binds.iter().map(|(name, exp)| self.within(name, |it| it.structure(exp)));
        for ((name, _), module) in binds.iter().zip(modules.collect::<Vec<_>>()) {
            if self.file.place.trial.is_none() {
                self.world.derived.fixed.insert(module.clone(), ());
            }
            self.names().bind(name, Structure { module, span: name.span });
        }
    }

    pub fn structure(&mut self, exp: &StrExp) -> Module {
        abort::check_stack();
        let first_unit = self.world.tables.units.len();
        let module = match &exp.kind {
            StrExpKind::Path(path) => return self.names().lookup_structure(path),
            StrExpKind::Ascription { structure, signature, opaque } => {
                return self.ascription(structure, signature, *opaque);
            }
            StrExpKind::Struct(decs) => {
                self.units().open(UnitKind::Structure, exp.span);
                self.world.scopes.push();
                self.structure_decs(decs);
                self.units().close();
                Module::new(self.world.scopes.pop())
            }
            StrExpKind::Let(decs, body) => {
                self.units().open(UnitKind::Structure, exp.span);
                self.world.scopes.push();
                self.structure_decs(decs);
                let module = self.structure(body);
                self.units().close_with(&module);
                let hidden = self.world.scopes.pop();
                self.world.scopes.lose(hidden, HidingCause::Let, exp.span);
                module
            }
            StrExpKind::Apply(functor, argument) => {
                self.functor_application(functor, argument, exp.span)
            }
            StrExpKind::Specified(specs) => self.described_body(specs),
        };
        match first_unit..self.world.tables.units.len() {
            units if units.is_empty() => module,
            units => Module::new(Env { units, ..Env::clone(&module) }),
        }
    }
}
