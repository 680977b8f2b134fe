//! Class patterns, and what they teach about type arguments.

use emlc_syntax::ast::{self, Path};
use emlc_syntax::{Code, Diagnostic, Span};

use super::expect::Subject;
use super::pat::{Matching, Role};
use super::{Expected, Why};
use crate::checker::Checker;
use crate::classes::{ClassId, FieldId};
use crate::core::{ClassPat, Pat, PatKind};
use crate::infer::{Fit, Mismatch};
use crate::tables::TyParamId;
use crate::types::{Ty, TyKind, Types};

impl<'a> Checker<'a> {
    pub(super) fn class_pattern(
        &mut self,
        (path, class): (&'a Path, ClassId),
        argument: &'a ast::Pat,
        ty: Ty,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        self.inference.span = span;
        if self.needs_subject_type(class) {
            self.settle_from_below(ty);
        }
        let params = self.tables.classes[class].params.clone();
        let mut captures = Vec::new();
        let (args, fits) = if self.tables.types.is_class(ty) {
            let copy = |&param: &TyParamId| self.capture_for(param, matching);
            captures = params.iter().map(copy).collect();
            let args = self.tables.param_types(&captures);
            let tested = self.tables.types.class(class, &args);
            (args, self.require_testable(tested, ty, &mut captures, span, matching))
        } else {
            let args = self.solver().fresh_for(&params);
            let tested = self.tables.types.class(class, &args);
            let before = self.error_count;
            matching.tests.extend(self.await_test(ty, tested, span));
            (args, self.error_count == before && !self.tables.types.is_error(ty))
        };
        if fits && !captures.is_empty() && matching.deeper.is_none() {
            matching.deeper = Some(self.mark());
            self.inference.level += 1;
        }
        let args = if fits { args } else { vec![Types::ERROR; args.len()] };
        let tested = self.tables.types.class(class, &args);
        let fields = self.field_patterns(path, tested, argument, matching);
        matching.tested = Some(self.narrow(ty, tested));
        let class = self.tables.classes[class].identity;
        match fields {
            Some(fields) if fits => {
                PatKind::Class(Box::new(ClassPat { class, args, captures, fields }))
            }
            _ => PatKind::Error,
        }
    }

    /// Whether a pattern for `class` means more than an upper bound can say: it keeps the
    /// subject's type beside its own, or may hide some of its type arguments.
    fn needs_subject_type(&self, class: ClassId) -> bool {
        let info = &self.tables.classes[class];
        info.is_interface || info.ancestors.iter().any(|it| !self.mentions_all(it.1, &info.params))
    }

    pub(super) fn mentions_all(&self, ty: Ty, params: &[TyParamId]) -> bool {
        let mentions = |param: &TyParamId| {
            self.tables.types.any(ty, |_, kind| matches!(kind, TyKind::Param(it) if it == param))
        };
        params.iter().all(mentions)
    }

    /// If `ty` is an unknown with a class below it, makes it that class.
    fn settle_from_below(&mut self, ty: Ty) {
        let unknown = self.tables.types.unknown(ty);
        if let Some(lower) = unknown.and_then(|unknown| self.solver().bounds(unknown).0) {
            self.equate(lower, Expected::new(ty, Why::Unknown), self.inference.span);
        }
    }

    fn capture_for(&mut self, param: TyParamId, matching: &Matching<'a>) -> TyParamId {
        let capture = self.tables.new_param("".into(), self.tables.ty_params[param].equality);
        self.inference.param_levels[capture] =
            self.inference.level + u32::from(matching.deeper.is_none());
        capture
    }

    /// The type of a value of type `ty` that has passed a test for `tested`.
    fn narrow(&mut self, ty: Ty, tested: Ty) -> Ty {
        let mut solver = self.solver();
        if !solver.may_overlap(ty, tested) {
            return tested;
        }
        let parts = solver.parts(ty).into_iter().map(|part| part.1).chain([tested]).collect();
        solver.intersection(parts, tested)
    }

    /// Leaves in `captures` the arguments of `tested` that the class type `ty` does not determine.
    fn require_testable(
        &mut self,
        tested: Ty,
        ty: Ty,
        captures: &mut Vec<TyParamId>,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> bool {
        // The modular rules speak of a case that tests for an interface.
        let is_class = self.solver().class_part(tested).is_some();
        let needs_subclass = matching.role == Role::Dispatch && is_class;
        if !self.solver().may_overlap(ty, tested)
            || needs_subclass && !self.solver().is_below(tested, ty)
        {
            self.report_untestable(tested, ty, span, matching.why);
            return false;
        }
        let shared = self.solver().shared_ancestors(tested, ty);
        let mut learner = Learner {
            captures,
            equations: &mut matching.equations,
            may_assume: matching.role != Role::Val,
        };
        let fit = shared.into_iter().try_for_each(|(own, given)| learner.equate(self, own, given));
        if !self.conclude(fit, tested, Expected::new(ty, matching.why), (Subject::Pattern, span)) {
            return false;
        }
        if matching.role == Role::Val && !captures.is_empty() {
            let [tested, ty] = self.show_all([tested, ty]);
            let message = format!("`{ty}` does not say what the type arguments of `{tested}` are");
            let error = Diagnostic::new(Code::TypeEscape, span, message)
                .label("they would be unknown after this declaration")
                .help("use `case`, and finish with the fields inside its rule");
            self.report(error);
            return false;
        }
        true
    }

    pub(super) fn report_untestable(&mut self, tested: Ty, ty: Ty, span: Span, why: Why<'a>) {
        let overlaps = self.solver().may_overlap(ty, tested);
        let [tested, shown] = self.show_all([tested, ty]);
        let error = if overlaps {
            let message =
                format!("a case cannot test for `{tested}` at a position of type `{shown}`");
            Diagnostic::new(Code::TypeMismatch, span, message)
                .label(format!("`{tested}` is not a subtype of `{shown}`"))
        } else {
            let message =
                format!("a pattern for `{tested}` can never match a value of type `{shown}`");
            Diagnostic::new(Code::TypeMismatch, span, message)
                .label(format!("no class is below both `{tested}` and `{shown}`"))
        };
        let error = self.explain_why(error, why, &shown, Subject::Pattern);
        self.report(error);
    }

    fn field_patterns(
        &mut self,
        path: &Path,
        tested: Ty,
        argument: &'a ast::Pat,
        matching: &mut Matching<'a>,
    ) -> Option<Vec<(FieldId, Pat)>> {
        let rows = match &argument.kind {
            ast::PatKind::Wild => return Some(Vec::new()),
            ast::PatKind::Record { rows, .. } => rows,
            _ => {
                self.report_positional(path, tested, argument.span);
                self.pattern(argument, Types::ERROR, matching);
                return None;
            }
        };
        let mut is_sound = self.has_distinct_labels(rows);
        let mut fields = Vec::new();
        for row in rows {
            let found = self.class_field(tested, &row.label);
            if found.is_none() {
                self.report_no_field(tested, &row.label, row.label_span);
                is_sound = false;
            }
            let why = found.as_ref().map_or(Why::Unknown, |it| Why::Declared("the field", it.span));
            let outer = std::mem::replace(&mut matching.why, why);
            let pat =
                self.pattern(&row.value, found.as_ref().map_or(Types::ERROR, |it| it.ty), matching);
            matching.why = outer;
            fields.extend(found.map(|found| (found.field, pat)));
        }
        is_sound.then_some(fields)
    }

    fn report_positional(&mut self, path: &Path, tested: Ty, span: Span) {
        let names: Vec<String> = self.field_names(tested).iter().map(ToString::to_string).collect();
        let with_fields = format!(" or `{path} {{{}}}`", names.join(", "));
        let message = format!("the class pattern `{path}` takes `_` or a list of fields");
        let error = Diagnostic::new(Code::BadPattern, span, message)
            .label("a constructor's arguments cannot be matched")
            .help(format!("write `{path} _`{}", if names.is_empty() { "" } else { &with_fields }));
        self.report(error);
    }
}

/// Equates a pattern's instantiation of an ancestor with its subject's.
struct Learner<'l> {
    /// The pattern's arguments that are not determined yet.
    captures: &'l mut Vec<TyParamId>,
    equations: &'l mut Vec<TyParamId>,
    /// Whether there is a rule for an equation to hold in.
    may_assume: bool,
}

impl Learner<'_> {
    fn equate(&mut self, checker: &mut Checker<'_>, own: Ty, given: Ty) -> Fit {
        let tables = &mut checker.tables;
        let (own, given) = (tables.types.resolve(own), tables.types.resolve(given));
        match (tables.types.kind(own), tables.types.kind(given)) {
            _ if own == given => Ok(()),
            (TyKind::Param(param), _) if self.captures.contains(param) => {
                self.captures.retain(|capture| capture != param);
                tables.types.link(own, given);
                Ok(())
            }
            (TyKind::Unknown(_) | TyKind::Error, _) | (_, TyKind::Unknown(_) | TyKind::Error) => {
                for capture in self
                    .captures
                    .extract_if(.., |it| checker.mentions_all(own, &[*it]))
                    .collect::<Vec<_>>()
                {
                    let unknown = checker.solver().fresh_for(&[capture])[0];
                    checker.tables.types.link(checker.tables.ty_params[capture].ty, unknown);
                }
                checker.solver().unify(own, given)
            }
            (_, &TyKind::Param(param)) if self.may_assume => self.assume(checker, param, own),
            (&TyKind::Param(param), _) if self.may_assume => self.assume(checker, param, given),
            _ if tables.same_head(own, given) => {
                let mut pairs =
                    tables.types.children(own).into_iter().zip(tables.types.children(given));
                pairs.try_for_each(|(own, given)| self.equate(checker, own, given))
            }
            _ => Err(Mismatch::Differ(own, given)),
        }
    }

    fn assume(&mut self, checker: &mut Checker<'_>, param: TyParamId, ty: Ty) -> Fit {
        let node = checker.tables.ty_params[param].ty;
        if checker.mentions_all(ty, &[param]) {
            return Err(Mismatch::Circular(node));
        }
        checker.tables.types.link(node, ty);
        self.equations.push(param);
        Ok(())
    }
}
