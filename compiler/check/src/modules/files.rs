//! One source file.

use emlc_core::{Equality, TyConDef, TyConInfo, Types, VarInfo, show};
use emlc_syntax::ast::SourceTree;
use emlc_syntax::{Code, Span};

use super::elaborator::Modules;
use crate::context::Context;
use crate::errors::modules::UnitKind;
use crate::errors::terms::TermError;
use crate::names::realise::qualify;
use crate::state::file::Hindsight;
use crate::state::world::World;

impl Modules<'_> {
    /// `contents` elaborates its declarations.
    pub fn source_file<T>(&mut self, tree: &SourceTree, contents: impl Fn(&mut Self) -> T) -> T {
        let whole =
            Span { file: tree.file, start: 0, end: self.site.sources[tree.file].text.len() as u32 };
        tree.dropped_names.iter().for_each(|name| self.world.log.note_dropped(name));
        if tree.is_broken {
            self.world.facts.broken_files.insert(tree.file, ());
        }
        self.world.inference.final_children.clear();
        let errors_before = self.world.log.error_count();
        let check = |it: &mut Self| {
            it.set_point();
            it.at(whole, |it| {
                it.with_hindsight(whole, &mut (), |it, ()| it.top_level(whole, &contents))
            })
        };
        let is_clean = |it: &Self| it.world.log.error_count() == errors_before;
        // A function that hindsight makes polymorphic no longer fixes the types of its later uses.
        // Standard ML asks for the polymorphic one, but programs have come to rely on either.
        // So they have on what a functor's body would infer if it saw its argument's classes.
        let first_report = self.world.log.next();
        let mut result = check(self);
        if self.file.hindsight.has_changed_types && self.has_type_error(first_report) {
            self.undo_changes();
            let class_instances = self.file.hindsight.class_instances.clone();
            let hindsight = Hindsight { is_literal: true, class_instances, ..Hindsight::default() };
            let learnt = std::mem::replace(&mut self.file.hindsight, hindsight);
            result = check(self);
            if !is_clean(self) {
                self.undo_changes();
                self.file.hindsight = learnt;
                result = check(self);
            }
        }
        self.keep_changes();
        result
    }

    /// Whether there are errors from `first` on, and other types might mend them all.
    fn has_type_error(&self, first: usize) -> bool {
        let is_one = |code| {
            matches!(
                code,
                Code::TypeMismatch
                    | Code::AnnotationNeeded
                    | Code::SignatureMismatch
                    | Code::LiteralRange
            )
        };
        let mut errors = self.world.log.since(first).filter(|it| it.is_error());
        errors.clone().next().is_some() && errors.all(|it| is_one(it.code))
    }

    fn top_level<T>(&mut self, whole: Span, contents: impl Fn(&mut Self) -> T) -> T {
        let errors_before = self.world.log.error_count();
        self.units().open(UnitKind::File(whole.file), Span { end: 0, ..whole });
        let result = contents(self);
        self.units().close();
        self.fix_monomorphic(0, self.world.log.error_count() == errors_before);
        result
    }

    /// A file's verdict may not depend on its clients, so what it left unknown becomes a new type.
    /// Says whether any of the variables from `first` on had such a part.
    pub fn fix_monomorphic(&mut self, first: usize, should_warn: bool) -> bool {
        let mut has_any = false;
        for var in self.file.monomorphic.split_off(first) {
            let VarInfo { ty, span, .. } = self.world.tables.vars[var];
            let unknowns = self.with_budget(0, |it| it.world.tables.types.unknowns_in(ty));
            has_any |= !unknowns.is_empty();
            if should_warn && !unknowns.is_empty() {
                self.report(TermError::LeftUnknown(var));
            }
            let World { tables, inference, .. } = self.world;
            for (index, unknown) in unknowns.into_iter().enumerate() {
                let Some(id) = tables.types.unknown(unknown) else { continue };
                let name = qualify(
                    &self.file.place.prefix,
                    &format!("_{}", show::variable_name(index)).into(),
                );
                let equality = if inference.unknowns[id].equality {
                    Equality::IfArguments
                } else {
                    Equality::Never
                };
                let def = TyConDef::Abstract { hides: Some(Types::UNIT) };
                let tycon =
                    tables.tycons.push(TyConInfo::new(name, Vec::new(), equality, def, span));
                let fixed = tables.types.con(tycon, &[]);
                tables.types.link(unknown, fixed);
            }
        }
        has_any
    }
}
