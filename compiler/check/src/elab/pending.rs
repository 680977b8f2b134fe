//! What cannot be judged until a type is known: field selections, `...` patterns, class tests and
//! reductions.

use emlc_core::{SelectionId, Ty, TyKind, TyParamId, Types, UnknownId, Variance, show};
use emlc_infer::{Mismatch, PendingId};
use emlc_syntax::{Code, Diagnostic, Label, Span};

use super::expect::Subject;
use super::pat::Matching;
use super::{Expected, Why};
use crate::checker::Checker;

#[derive(Clone)]
pub(crate) struct Pending {
    pub subject: Ty,
    pub need: Need,
    pub span: Span,
    /// How many errors there had been by then.
    errors_before: usize,
    /// Whether waiting has kept a declaration from being polymorphic.
    pub has_pinned: bool,
}

#[derive(Clone)]
pub(crate) enum Need {
    /// The subject has these fields. With a selection, it may be an instance of a class.
    Fields(Vec<(Label, Span, Ty)>, Option<SelectionId>),
    /// The subject may be an instance of this class type. Another rule may take what is not.
    Test { tested: Ty, is_open: bool },
    /// The subject is a match type or an operation, and this unknown stands for what it reduces to.
    Reduction(Ty, Variance),
}

impl<'a> Checker<'a> {
    /// `#label` of a value of type `subject`.
    pub(super) fn select(&mut self, subject: Ty, label: &Label, span: Span) -> (SelectionId, Ty) {
        let selection = self.tables.selections.push(None);
        let ty = self.record_field(subject, label).unwrap_or_else(|| {
            let ty = self.fresh();
            self.wait(
                subject,
                Need::Fields(vec![(label.clone(), span, ty)], Some(selection)),
                span,
            );
            ty
        });
        (selection, ty)
    }

    /// The types of some of the fields of a record.
    pub(super) fn require_fields(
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

    pub(super) fn await_test(&mut self, subject: Ty, tested: Ty, span: Span) -> Option<PendingId> {
        self.wait(subject, Need::Test { tested, is_open: false }, span)
    }

    fn wait(&mut self, subject: Ty, need: Need, span: Span) -> Option<PendingId> {
        self.assume_shape(subject, span);
        let errors_before = self.error_count;
        let pending = Pending { subject, need, span, errors_before, has_pinned: false };
        let id = self.pending.push(Some(pending));
        self.retry(id);
        self.wake();
        let unknown = self.tables.types.unknown(subject).filter(|_| self.pending[id].is_some())?;
        if let Some(Pending { need: Need::Test { .. }, .. }) = self.pending[id] {
            self.inference.span = span;
            self.solver().relations(unknown);
        }
        self.inference.unknowns[unknown].waiting.push(id);
        self.open_pending.push(id);
        Some(id)
    }

    /// Notes which of a match's class tests have a rule beside them that takes anything.
    pub(super) fn note_catch_alls(&mut self, matching: &Matching<'a>) {
        if matching.tests.is_empty() {
            return;
        }
        let mut unexamined = rustc_hash::FxHashSet::default();
        for &ty in &matching.unexamined {
            self.tables.types.walk(ty, |ty, _| _ = unexamined.insert(ty));
        }
        for &id in &matching.tests {
            if let Some(Pending { subject, need: Need::Test { is_open, .. }, .. }) =
                &mut self.pending[id]
            {
                *is_open = unexamined.contains(&self.tables.types.resolve(*subject));
            }
        }
    }

    pub(crate) fn wake(&mut self) {
        while !self.inference.woken.is_empty() || !self.inference.postponed.is_empty() {
            for (subject, result, variance) in std::mem::take(&mut self.inference.postponed) {
                let (span, errors_before) = (self.inference.span, self.error_count);
                let pending = Pending {
                    subject,
                    need: Need::Reduction(result, variance),
                    span,
                    errors_before,
                    has_pinned: false,
                };
                let id = self.pending.push(Some(pending));
                self.open_pending.push(id);
                self.inference.woken.push(id);
            }
            std::mem::take(&mut self.inference.woken).into_iter().for_each(|id| self.retry(id));
        }
    }

    fn retry(&mut self, id: PendingId) {
        let Some(pending) = self.pending[id].take() else { return };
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
            _ => self.pending[id] = Some(pending),
        }
    }

    fn has_wanted_field(&mut self, pending: &Pending, class: Ty) -> bool {
        matches!(&pending.need, Need::Fields(fields, Some(_)) if self.class_field(class, &fields[0].0).is_some())
    }

    /// Resolves a selection by any class that its subject is related to, however indirectly.
    pub(super) fn guess_class(&mut self, id: PendingId, subject: UnknownId) {
        let Some(pending @ Pending { need: Need::Fields(..), .. }) = self.pending[id].clone()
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
                self.pending[id] = None;
                self.resolve(&pending, class);
                return self.wake();
            }
        }
    }

    /// The class types that patterns test an unknown for, and whether each has a catch-all.
    pub(super) fn tests_of(&self, unknown: UnknownId) -> Vec<(Ty, bool)> {
        let waiting = self.inference.unknowns[unknown].waiting.iter();
        let tests = waiting.filter_map(|&id| match self.pending[id].as_ref()?.need {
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
                    self.report_no_record(known, pending.span);
                    return fields.iter().for_each(|field| _ = self.solver().poison(field.2));
                }
                for (label, span, ty) in fields {
                    let widened = self.solver().widened(known).unwrap_or(known);
                    let found = self.record_field(widened, label).or_else(|| {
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

    fn record_field(&self, record: Ty, label: &Label) -> Option<Ty> {
        match self.tables.types.kind(record) {
            TyKind::Record(fields) => {
                Some(fields[fields.binary_search_by(|it| it.0.cmp(label)).ok()?].1)
            }
            TyKind::Error => Some(Types::ERROR),
            _ => None,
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
        let found = self.class_field(known, label)?;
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
                Expected::new(holder, Why::Declared("the field", found.span)),
                span,
            );
        }
        let found = self.read_field(holder, label, span)?;
        self.tables.selections[selection] = Some(found.field);
        Some(found.ty)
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
            self.report_untestable(tested, subject, span, Why::Unknown);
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
                && !self.determines(subject, tested)
            {
                let [tested, subject] = self.show_all([tested, subject]);
                let message =
                    format!("the type of what `{tested}` is matched against must be written");
                let error = Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label(format!("`{subject}` does not say what this class's type arguments are"))
                    .help(format!("annotate the matched value with `: {subject}`"));
                self.report(error);
            }
        }
    }

    /// Whether an instance of `tested` that has the type `subject` can have only one instantiation.
    pub(super) fn determines(&mut self, subject: Ty, tested: Ty) -> bool {
        let Some(class) = self.tables.class_of(tested) else { return true };
        let params = self.tables.classes[class].params.clone();
        let generic = self.own_type(class);
        let shared = self.solver().shared_ancestors(generic, subject);
        let variances = &self.tables.classes[class].variances;
        params.iter().zip(variances).all(|(&param, &own)| {
            shared.iter().any(|it| self.fixes(it.0, Variance::Covariant, (param, own)))
        })
    }

    /// Whether `ty`, standing at `variance`, has a class's parameter where its argument is fixed, or
    /// varies only as the class does.
    pub(super) fn fixes(
        &self,
        ty: Ty,
        variance: Variance,
        (param, own): (TyParamId, Variance),
    ) -> bool {
        if let TyKind::Param(found) = self.tables.types.kind(ty) {
            let is_bounded = self.tables.ty_params[param].is_related;
            return *found == param
                && (variance == Variance::Invariant || variance == own && !is_bounded);
        }
        let mut children = self.tables.types.children(ty).into_iter().enumerate();
        children.any(|(index, child)| {
            self.fixes(child, variance.then(self.tables.variance(ty, index)), (param, own))
        })
    }

    fn report_no_record(&mut self, ty: Ty, span: Span) {
        let shown = self.show(ty);
        let message = format!("a record pattern cannot match a value of type `{shown}`");
        let mut error =
            Diagnostic::new(Code::TypeMismatch, span, message).label("this matches a record");
        if let Some((class, _)) = self.solver().class_part(ty) {
            error = error.help(format!(
                "name the class first: `{} {{...}}`",
                self.tables.classes[class].name
            ));
        }
        self.report(error);
    }

    fn annotation_hint(&self, fields: &[(Label, Span, Ty)], is_selection: bool) -> String {
        let label = fields.first().filter(|_| is_selection).map(|field| field.0.to_string());
        let named = self.tables.fields.values().filter(|it| Some(&*it.name) == label.as_deref());
        let holders = named.filter_map(|field| Some(&self.tables.classes[field.class?]));
        let mut holders = holders.filter(|it| !it.is_hidden && !it.is_formal).map(|it| &it.name);
        match holders.next() {
            Some(first) if holders.all(|other| other == first) => {
                format!("annotate the variable with its class, as in `(x : {first})`")
            }
            _ => {
                "annotate the variable with its whole type, as in `(p : {x : int, y : int})`".into()
            }
        }
    }

    /// Reports the selections and the reductions that still wait.
    pub(crate) fn report_unresolved(&mut self) {
        let errors = self.error_count;
        for id in std::mem::take(&mut self.open_pending) {
            let Some(pending) = self.pending[id].take() else { continue };
            if let Need::Reduction(result, _) = pending.need {
                if pending.errors_before == errors {
                    let message = format!(
                        "the type `{}` cannot be reduced until more of it is known",
                        self.show(pending.subject)
                    );
                    let error = Diagnostic::new(Code::AnnotationNeeded, pending.span, message);
                    self.report(error.label("annotate the arguments here"));
                }
                _ = self.solver().poison(result);
            }
            let Need::Fields(fields, selection) = &pending.need else { continue };
            if pending.errors_before == errors {
                let labels = show::list(fields.iter().map(|field| &field.0));
                let message = match selection {
                    Some(_) => format!("the type of what {labels} is selected from is not known"),
                    None => "the other fields of this record are not known".into(),
                };
                let error = Diagnostic::new(Code::AnnotationNeeded, pending.span, message)
                    .label("nothing in the declaration says which record or class this is")
                    .help(self.annotation_hint(&fields[..], selection.is_some()));
                self.report(error);
            }
            _ = self.solver().poison(pending.subject);
            fields.iter().for_each(|field| _ = self.solver().poison(field.2));
            self.wake();
        }
    }
}
