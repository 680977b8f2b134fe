//! Signature ascription, and the classes, functions and cases that it hides.

use std::rc::Rc;

use emlc_core::{ClassId, UnitInfo};
use emlc_syntax::ast::{SigExp, StrExp, StrExpKind};
use emlc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::matching::{Matched, Purpose};
use crate::checker::Checker;
use crate::env::Env;
use crate::rules::Hiding;

impl<'a> Checker<'a> {
    pub(super) fn ascription(
        &mut self,
        structure: &'a StrExp,
        signature: &'a SigExp,
        is_opaque: bool,
    ) -> Rc<Env<'a>> {
        let first_unit = self.tables.units.len();
        let actual = self.structure(structure);
        let errors_before = self.error_count;
        let elaborated = self.signature(signature);
        let purpose = if is_opaque { Purpose::Opaque } else { Purpose::Transparent };
        let matched = self.match_signature(&actual, elaborated, purpose, signature.span);

        // Only what was declared under this ascription has no other name.
        let is_exclusive = actual.units.start >= first_unit;
        let sealed =
            self.newly_sealed(&matched, is_struct(structure).then_some(first_unit), signature.span);
        let hiding = self.hidden_by(&actual, &matched, signature.span);
        let is_relevant = !actual.units.is_empty() || !matched.views.is_empty();
        if is_relevant && self.error_count == errors_before {
            self.rules
                .check_hiding(&self.tables, &hiding)
                .into_iter()
                .for_each(|error| self.report(error));
        }
        if is_exclusive && self.error_count == errors_before {
            hiding.classes.iter().for_each(|&class| self.tables.classes[class].is_hidden = true);
            hiding.cases.iter().for_each(|&case| self.tables.cases[case].is_hidden = true);
        }
        if is_exclusive {
            hiding
                .functions
                .iter()
                .for_each(|&function| self.tables.functions[function].is_hidden = true);
        }
        sealed.into_iter().for_each(|class| self.tables.classes[class].is_sealed = true);
        self.complete_views(&matched.views);
        let mut env = matched.env;
        Rc::make_mut(&mut env).ascribed = (!self.is_library(signature.span)).then_some(actual);
        env
    }

    /// The classes that the signature seals. They must be from the units from `first_unit` on.
    fn newly_sealed(
        &mut self,
        matched: &Matched<'a>,
        first_unit: Option<usize>,
        span: Span,
    ) -> Vec<ClassId> {
        let mut sealed = Vec::new();
        for &(view, _) in &matched.views {
            let view = &self.tables.classes[view];
            let class = &self.tables.classes[view.identity];
            if !view.is_sealed || class.is_sealed {
                continue;
            }
            if first_unit.is_some_and(|first| class.unit.as_u32() as usize >= first) {
                sealed.push(view.identity);
                if let Some(&with) = self
                    .structural
                    .extended
                    .get(&view.identity)
                    .filter(|_| class.children.is_empty())
                {
                    let message = format!(
                        "this signature cannot seal `{}`, which has no subclass and is given a `with`",
                        class.name
                    );
                    let error = Diagnostic::new(Code::BadWith, span, message)
                        .label("clients would take it that no type lies below this class")
                        .related(with, "fields are added here");
                    self.report(error);
                }
                continue;
            }
            let message = format!(
                "this signature cannot seal `{}`, which stays open by its other name",
                class.name
            );
            let error = Diagnostic::new(Code::SignatureMismatch, span, message)
                .label("a signature can seal only what the `struct` directly under it declares")
                .related(view.span, "sealed here")
                .related(class.span, "declared here, open");
            self.report(error);
        }
        sealed
    }

    fn hidden_by(&self, actual: &Env<'a>, matched: &Matched<'a>, span: Span) -> Hiding {
        let tables = &self.tables;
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
            cause: "this signature".into(),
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
}

fn is_struct(exp: &StrExp) -> bool {
    match &exp.kind {
        StrExpKind::Ascription { structure, .. } => is_struct(structure),
        kind => matches!(kind, StrExpKind::Struct(_)),
    }
}
