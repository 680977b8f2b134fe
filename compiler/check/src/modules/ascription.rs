//! Signature ascription, and the classes, functions and cases that it hides.

use cranelift_entity::EntityRef;
use emlc_core::{ClassId, Tables, UnitInfo};
use emlc_syntax::Span;
use emlc_syntax::ast::{SigExp, StrExp, StrExpKind};
use rustc_hash::FxHashSet;

use super::elaborator::Modules;
use super::matcher::Purpose;
use super::matching::{Matched, match_signature};
use super::signatures::Specifier;
use super::specified::{complete_views, retire};
use super::verdicts::apply_rules;
use crate::context::Context;
use crate::errors::modules::SignatureError;
use crate::errors::rules::HidingCause;
use crate::multimethods::rules::Hiding;
use crate::names::env::{Env, Module};
use crate::state::world::World;

impl Modules<'_> {
    /// The signature may say which record a selection reads, where the structure does not. A first
    /// attempt then finds the labels, and is taken back.
    pub fn ascription(
        &mut self,
        structure: &StrExp,
        signature: &SigExp,
        is_opaque: bool,
    ) -> Module {
        if self.file.hindsight.left_open.is_some() || !is_struct(structure) {
            return self.ascribe(structure, signature, is_opaque);
        }
        let first_lesson = self.file.hindsight.lessons.len();
        self.set_point();
        self.file.hindsight.left_open = Some(Vec::new());
        let module = self.ascribe(structure, signature, is_opaque);
        let left_open = self.file.hindsight.left_open.take().unwrap_or_default();
        if left_open.is_empty() {
            self.keep_changes();
            return module;
        }
        self.with_terms(|terms| {
            left_open.iter().for_each(|&(span, ty)| terms.typer().note_shape(ty, span))
        });
        self.learn_labels(first_lesson, structure.span);
        self.undo_changes();
        self.ascribe(structure, signature, is_opaque)
    }

    fn ascribe(&mut self, structure: &StrExp, signature: &SigExp, is_opaque: bool) -> Module {
        let first_unit = self.world.tables.units.len();
        let actual = self.structure(structure);
        let (errors_before, span) = (self.world.log.error_count(), signature.span);
        let mut matched = self.with_terms(|terms| {
            let elaborated = Specifier::new(terms).signature(None, signature);
            let specified = elaborated.flexible.clone();
            let purpose = if is_opaque { Purpose::Opaque } else { Purpose::Transparent };
            let matched = match_signature(terms, &actual, elaborated, purpose, span);
            retire(terms.tables, specified, |it| {
                !(is_opaque && matched.realisation.tycons.contains_key(&it))
            });
            matched
        });
        self.emit(std::mem::take(&mut matched.decs));

        let sealed = self.newly_sealed(&matched, is_struct(structure).then_some(first_unit), span);
        let hiding = hidden_by(&self.world.tables, &actual, &matched, span);
        let is_relevant = !actual.units.is_empty() || !matched.views.is_empty();
        if is_relevant && self.world.log.error_count() == errors_before {
            apply_rules(self.world, self.site, span, |world| {
                world.rules.check_hiding(&world.tables, &hiding)
            });
        }
        let World { tables, log, .. } = self.world;
        // Only what was declared under this ascription has no other name.
        if actual.units.start >= first_unit {
            if log.error_count() == errors_before {
                hiding.classes.iter().for_each(|&class| tables.classes[class].is_hidden = true);
                hiding.cases.iter().for_each(|&case| tables.cases[case].is_hidden = true);
            }
            hiding
                .functions
                .iter()
                .for_each(|&function| tables.functions[function].is_hidden = true);
        }
        sealed.into_iter().for_each(|class| tables.classes[class].is_sealed = true);
        complete_views(&mut self.solver(), &matched.views);
        let ascribed = (!span.is_library(self.site.sources)).then_some(actual);
        Module::new(Env { ascribed, ..Env::clone(&matched.module) })
    }

    /// The classes that the signature seals. They must be from the units from `first_unit` on.
    fn newly_sealed(
        &mut self,
        matched: &Matched,
        first_unit: Option<usize>,
        span: Span,
    ) -> Vec<ClassId> {
        let mut sealed = Vec::new();
        for &(view, _) in &matched.views {
            let classes = &self.world.tables.classes;
            let (class, info) = (classes[view].identity, &classes[classes[view].identity]);
            if !classes[view].is_sealed || info.is_sealed {
                continue;
            } else if first_unit.is_none_or(|first| info.unit.index() < first) {
                self.report(SignatureError::SealsOpen { view, span });
                continue;
            }
            sealed.push(class);
            if let Some(&with) =
                self.world.facts.extended.get(&class).filter(|_| info.children.is_empty())
            {
                self.report(SignatureError::SealsWith { class, with, span });
            }
        }
        sealed
    }
}

fn hidden_by(tables: &Tables, actual: &Env, matched: &Matched, span: Span) -> Hiding {
    let visible: Vec<ClassId> = matched.views.iter().map(|view| view.0).collect();
    let views = visible.iter().map(|&view| &tables.classes[view]);
    let shown_classes: FxHashSet<ClassId> = views
        .flat_map(|view| view.ancestors.iter().map(|it| it.0).chain([view.identity]))
        .collect();
    let shown_functions: FxHashSet<_> = matched.functions.iter().collect();
    let shown_cases: FxHashSet<_> = matched.cases.iter().collect();
    let units: &[UnitInfo] = &tables.units.values().as_slice()[actual.units.clone()];
    let classes = units.iter().flat_map(|unit| &unit.classes);
    let functions = units.iter().flat_map(|unit| &unit.functions);
    let cases = units.iter().flat_map(|unit| &unit.cases);
    Hiding {
        cause: HidingCause::Signature,
        span,
        classes: classes
            .filter(|&it| !tables.classes[*it].is_hidden && !shown_classes.contains(it))
            .copied()
            .collect(),
        functions: functions
            .filter(|it| !tables.functions[**it].is_hidden && !shown_functions.contains(it))
            .copied()
            .collect(),
        cases: cases
            .filter(|it| !tables.cases[**it].is_hidden && !shown_cases.contains(it))
            .copied()
            .collect(),
        visible,
    }
}

fn is_struct(exp: &StrExp) -> bool {
    match &exp.kind {
        StrExpKind::Ascription { structure, .. } => is_struct(structure),
        kind => matches!(kind, StrExpKind::Struct(_)),
    }
}
