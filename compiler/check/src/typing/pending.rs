//! What cannot be judged until a type is known: field selections, `...` patterns, class tests and
//! reductions.

use emlc_core::{SelectionId, Ty, TyKind, Types, UnknownId};
use emlc_infer::{FoundField, Mismatch, PendingId};
use emlc_syntax::{Label, Span};

use super::typer::Typer;
use crate::context::Context;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Declared, Expected, Subject, Why};
use crate::errors::terms::TermError;
use crate::errors::types::TypeError;
use crate::state::declaration::{Need, Pending};
use crate::state::file::Lesson;

impl Typer<'_> {
    /// `#label` of a value of type `subject`.
    pub fn select(&mut self, subject: Ty, label: &Label, span: Span) -> (SelectionId, Ty) {
        let selection = self.tables.selections.push(None);
        let ty = self.tables.types.record_field(subject, label).unwrap_or_else(|| {
            let ty = self.fresh();
            self.wait(
                subject,
                Need::Fields(vec![(label.clone(), span, ty)], Some(selection)),
                span,
            );
            ty
        });
        self.record_field_name(span, Span::BUILTIN, ty);
        (selection, ty)
    }

    /// The types of some of the fields of a record.
    pub fn require_fields(
        &mut self,
        subject: Ty,
        labels: Vec<(Label, Span)>,
        span: Span,
    ) -> Vec<Ty> {
        let fields: Vec<_> =
            labels.into_iter().map(|(label, span)| (label, span, self.fresh())).collect();
        let types = fields.iter().map(|field| field.2).collect();
        self.wait(subject, Need::Fields(fields, None), span);
        types
    }

    pub fn await_test(&mut self, subject: Ty, tested: Ty, span: Span) -> Option<PendingId> {
        self.wait(subject, Need::Test { tested, is_open: false }, span)
    }

    fn wait(&mut self, subject: Ty, need: Need, span: Span) -> Option<PendingId> {
        self.assume_shape(subject, span);
        let errors_before = self.log.error_count();
        let pending = Pending { subject, need, span, errors_before, has_pinned: false };
        let id = self.deferred.pending.push(Some(pending));
        self.retry(id);
        self.wake();
        let unknown =
            self.tables.types.unknown(subject).filter(|_| self.deferred.pending[id].is_some())?;
        if let Some(Pending { need: Need::Test { .. }, .. }) = self.deferred.pending[id] {
            self.inference.span = span;
            self.solver().relations(unknown);
        }
        self.inference.unknowns[unknown].waiting.push(id);
        self.deferred.open_pending.push(id);
        Some(id)
    }

    pub fn note_shape(&mut self, record: Ty, span: Span) {
        if let TyKind::Record(fields) = self.tables.types.kind(record) {
            let labels = fields.iter().map(|it| it.0.clone()).collect();
            self.hindsight.lessons.push((span, Lesson::Labels(labels)));
        }
    }

    /// Gives `subject`, if it is unknown, the labels that an earlier attempt found at `span`.
    fn assume_shape(&mut self, subject: Ty, span: Span) {
        let labels = self.hindsight.labels.get(&span).cloned();
        let Some(labels) = labels.filter(|_| self.tables.types.unknown(subject).is_some()) else {
            return;
        };
        let fields = labels.iter().map(|label| (label.clone(), self.fresh())).collect();
        let record = self.tables.types.record(fields);
        // If this fails, the selection reports it.
        _ = self.solver().unify(subject, record);
    }

    /// Notes which of a match's class tests have a rule beside them that takes anything.
    pub fn note_catch_alls(&mut self, tests: &[PendingId], taken: &[Ty]) {
        if tests.is_empty() {
            return;
        }
        let mut unexamined = rustc_hash::FxHashSet::default();
        for &ty in taken {
            self.tables.types.walk(ty, |ty, _| _ = unexamined.insert(ty));
        }
        for &id in tests {
            if let Some(Pending { subject, need: Need::Test { is_open, .. }, .. }) =
                &mut self.deferred.pending[id]
            {
                *is_open = unexamined.contains(&self.tables.types.resolve(*subject));
            }
        }
    }

    /// A record that did not fit may yet fit, once hindsight lets its fields be polymorphic.
    pub fn note_foiled(&mut self) {
        for (unknown, record) in std::mem::take(&mut self.inference.foiled) {
            let waiting = self.inference.unknowns[unknown].waiting.iter();
            let pending = waiting.filter_map(|&id| self.deferred.pending.get(id)?.as_ref());
            let mut spans: Vec<Span> =
                pending.filter(|it| it.has_pinned).map(|it| it.span).collect();
            let left = self.hindsight.left_open.iter().flatten();
            spans.extend(
                left.filter(|it| self.tables.types.unknown(it.1) == Some(unknown)).map(|it| it.0),
            );
            spans.into_iter().for_each(|span| self.note_shape(record, span));
        }
    }

    pub fn wake(&mut self) {
        self.note_foiled();
        while !self.inference.woken.is_empty() || !self.inference.postponed.is_empty() {
            for (subject, result, variance) in std::mem::take(&mut self.inference.postponed) {
                let (span, errors_before) = (self.inference.span, self.log.error_count());
                let pending = Pending {
                    subject,
                    need: Need::Reduction(result, variance),
                    span,
                    errors_before,
                    has_pinned: false,
                };
                let id = self.deferred.pending.push(Some(pending));
                self.deferred.open_pending.push(id);
                self.inference.woken.push(id);
            }
            std::mem::take(&mut self.inference.woken).into_iter().for_each(|id| self.retry(id));
        }
    }

    fn retry(&mut self, id: PendingId) {
        let Some(pending) = self.deferred.pending[id].take() else { return };
        if let Need::Reduction(result, variance) = pending.need {
            return self.retry_reduction(id, pending, (result, variance));
        }
        let Some(unknown) = self.tables.types.unknown(pending.subject) else {
            return self.resolve(&pending, pending.subject);
        };
        let info = &self.inference.unknowns[unknown];
        if info.overloads.is_some() || info.equality && matches!(pending.need, Need::Test { .. }) {
            let subject = self.solver().approximate(pending.subject);
            return self.resolve(&pending, subject);
        }
        let (lower, upper) = self.solver().bounds(unknown);
        let class = upper.filter(|&upper| self.has_wanted_field(&pending, upper)).or(lower);
        match class {
            Some(class) if matches!(pending.need, Need::Fields(..)) => {
                self.resolve(&pending, class)
            }
            _ => self.deferred.pending[id] = Some(pending),
        }
    }

    fn has_wanted_field(&mut self, pending: &Pending, class: Ty) -> bool {
        matches!(&pending.need, Need::Fields(fields, Some(_)) if self.solver().class_field(class, &fields[0].0).is_some())
    }

    /// Resolves a selection by any class that its subject is related to, however indirectly.
    pub fn guess_class(&mut self, id: PendingId, subject: UnknownId) {
        let Some(pending @ Pending { need: Need::Fields(..), .. }) =
            self.deferred.pending[id].clone()
        else {
            return;
        };
        for member in self.solver().component(subject) {
            let (lower, upper) = self.solver().bounds(member);
            let mut bounds = upper
                .into_iter()
                .chain(lower)
                .chain(self.tests_of(member).into_iter().map(|it| it.0));
            if let Some(class) = bounds.find(|&class| self.has_wanted_field(&pending, class)) {
                self.deferred.pending[id] = None;
                self.resolve(&pending, class);
                return self.wake();
            }
        }
    }

    /// The class types that patterns test an unknown for, and whether each has a catch-all.
    pub fn tests_of(&self, unknown: UnknownId) -> Vec<(Ty, bool)> {
        let waiting = self.inference.unknowns[unknown].waiting.iter();
        let tests = waiting.filter_map(|&id| match self.deferred.pending[id].as_ref()?.need {
            Need::Test { tested, is_open } => Some((tested, is_open)),
            _ => None,
        });
        tests.collect()
    }

    /// `known` is the subject's type, or a class that bounds it.
    fn resolve(&mut self, pending: &Pending, known: Ty) {
        match &pending.need {
            Need::Reduction(..) => {}
            Need::Test { tested, .. } => self.resolve_test(*tested, known, pending.span),
            Need::Fields(fields, selection) => {
                if pending.has_pinned {
                    self.note_shape(known, pending.span);
                }
                let is_record =
                    matches!(self.tables.types.kind(known), TyKind::Record(_) | TyKind::Error);
                if selection.is_none() && !is_record {
                    self.report(TermError::NoRecord { ty: known, span: pending.span });
                    return fields.iter().for_each(|field| _ = self.solver().poison(field.2));
                }
                for (label, span, ty) in fields {
                    let widened = self.solver().widened(known).unwrap_or(known);
                    let found = self.tables.types.record_field(widened, label).or_else(|| {
                        self.read_class_field((pending.subject, known), label, (*selection)?, *span)
                    });
                    let found = found.unwrap_or_else(|| {
                        self.report_no_field(known, label, *span);
                        Types::ERROR
                    });
                    self.give_field_type(found, *ty, selection.is_some(), *span);
                }
            }
        }
    }

    fn give_field_type(&mut self, declared: Ty, used: Ty, is_selection: bool, span: Span) {
        if is_selection {
            self.inference.span = span;
            let fit = self.solver().unify(declared, used);
            self.conclude(
                fit,
                declared,
                Expected::new(used, Why::Unknown),
                (Subject::Expression, span),
            );
        } else {
            self.equate(used, Expected::new(declared, Why::Unknown), span);
        }
    }

    /// Requires that `subject` be below the class that gives `known` the field.
    fn read_class_field(
        &mut self,
        (subject, known): (Ty, Ty),
        label: &Label,
        selection: SelectionId,
        span: Span,
    ) -> Option<Ty> {
        let found = self.solver().class_field(known, label)?;
        let mut holder = known;
        if self.tables.types.unknown(subject).is_some() {
            holder = match found.class {
                Some(class) => {
                    let params = self.tables.classes[class].params.clone();
                    let args = self.solver().fresh_for(&params);
                    self.tables.types.class(class, &args)
                }
                None => {
                    let own =
                        self.tables.new_label(self.tables.fields[found.field].name.clone(), span);
                    let ty = self.fresh();
                    self.tables.types.add(TyKind::Field(own, ty))
                }
            };
            self.coerce(
                subject,
                Expected::new(holder, Why::Declared(Declared::Field, found.span)),
                span,
            );
        }
        let found = self.read_field(holder, label, span)?;
        self.tables.selections[selection] = Some(found.field);
        Some(found.ty)
    }

    /// As `class_field`, for a field that the program reads at `span`.
    pub fn read_field(&mut self, ty: Ty, label: &Label, span: Span) -> Option<FoundField> {
        let found = self.solver().class_field(ty, label)?;
        self.facts.reads.extend(found.class.is_none().then_some((found.field, span)));
        self.record_field_name(span, found.span, found.ty);
        Some(found)
    }

    pub fn report_no_field(&mut self, ty: Ty, label: &Label, span: Span) {
        if self.tables.types.is_class(ty) && self.solver().has_broken_ancestry(ty) {
            return self.note_silent_error();
        }
        self.report(TermError::NoField { ty, label: label.clone(), span });
    }

    fn resolve_test(&mut self, tested: Ty, subject: Ty, span: Span) {
        let expected = Expected::new(subject, Why::Unknown);
        if self.tables.types.is_error(subject) {
            _ = self.solver().poison(tested);
        } else if !self.solver().is_instance(subject) {
            let is_open = self.tables.types.unknown(subject).is_some();
            let mismatch = if is_open {
                Mismatch::NoEquality(tested)
            } else {
                Mismatch::Differ(tested, subject)
            };
            self.conclude(Err(mismatch), tested, expected, (Subject::Pattern, span));
        } else if !self.solver().may_overlap(subject, tested) {
            self.report(ClassError::Untestable { tested, ty: subject, why: Why::Unknown, span });
        } else {
            let shared = self.solver().shared_ancestors(tested, subject);
            let fit = shared.iter().try_for_each(|&(own, given)| {
                let is_open = self.tables.types.has_unknown(own);
                if is_open {
                    self.solver().unify(own, given)
                } else {
                    self.solver().subtype(own, given)
                }
            });
            if self.conclude(fit, tested, expected, (Subject::Pattern, span))
                && !self.solver().determines(subject, tested)
            {
                self.report(ClassError::UndeterminedTest { tested, ty: subject, span });
            }
        }
    }

    /// Reports the selections and the reductions that still wait.
    pub fn report_unresolved(&mut self) {
        let errors = self.log.error_count();
        for id in self.deferred.open_pending.take() {
            let Some(pending) = self.deferred.pending[id].take() else { continue };
            if let Need::Reduction(result, _) = pending.need {
                if pending.errors_before == errors {
                    self.report(TypeError::Unreduced { ty: pending.subject, span: pending.span });
                }
                _ = self.solver().poison(result);
            }
            let Need::Fields(fields, selection) = &pending.need else { continue };
            if let Some(left_open) = &mut self.hindsight.left_open
                && let Some(unknown) = self.tables.types.unknown(pending.subject)
            {
                self.inference.unknowns[unknown].waiting.clear();
                left_open.push((pending.span, pending.subject));
                continue;
            }
            if pending.errors_before == errors {
                let labels = fields.iter().map(|field| field.0.clone()).collect();
                self.report(TermError::UnknownRecord {
                    labels,
                    is_selection: selection.is_some(),
                    span: pending.span,
                });
            }
            _ = self.solver().poison(pending.subject);
            fields.iter().for_each(|field| _ = self.solver().poison(field.2));
            self.wake();
        }
    }
}
