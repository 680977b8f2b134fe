//! Class patterns, and what they teach about type arguments.

use emlc_core::{ClassId, ClassPat, FieldId, Pat, PatKind, Ty, Types, Variance};
use emlc_syntax::ast::{self, Path};
use emlc_syntax::{Code, Diagnostic, Span};

use super::expect::Subject;
use super::pat::{Matching, Role};
use super::{Expected, Why};
use crate::checker::Checker;
use crate::env::Value;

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
        if self.needs_subject_type(class, ty) {
            self.settle_from_below(ty);
        }
        let params = self.tables.classes[class].params.clone();
        let mut captures = Vec::new();
        let (args, fits) = if self.solver().is_instance(ty) {
            let variables = self.variables_above_minimal(class, ty, matching);
            let is_exact =
                !variables.is_empty() && !self.open_variables(class, &variables, matching);
            let args = self.capture_arguments(class, is_exact, matching);
            let tested = self.tables.types.class(class, &args);
            let opened = self.unpack_subject(ty, matching);
            let fits = self.require_testable((class, tested), opened, span, matching);
            for variable in self.tables.param_types(&variables).into_iter().filter(|_| fits) {
                _ = self.solver().assume(
                    tested,
                    Variance::Covariant,
                    variable,
                    &mut matching.given,
                );
            }
            if fits && !matching.given.is_empty() && matching.deeper.is_none() {
                matching.deeper = Some(self.mark());
                self.inference.level += 1;
            }
            captures.extend(matching.given.captures.drain(..).map(|capture| capture.0));
            captures.retain(|&capture| self.tables.mentions(tested, capture));
            (args, fits)
        } else {
            let args = self.solver().fresh_for(&params);
            self.require_bounds(&params, &args, span);
            let tested = self.tables.types.class(class, &args);
            let before = self.error_count;
            matching.tests.extend(self.await_test(ty, tested, span));
            (args, self.error_count == before && !self.tables.types.is_error(ty))
        };
        let args = if fits { args } else { vec![Types::ERROR; args.len()] };
        let tested = self.tables.types.class(class, &args);
        let narrowed = self.narrow(ty, tested);
        let fields = self.field_patterns(path, narrowed, argument, matching);
        matching.tested = Some(narrowed);
        let class = self.tables.classes[class].identity;
        match fields {
            Some(fields) if fits => {
                PatKind::Class(Box::new(ClassPat { class, args, captures, fields }))
            }
            _ => PatKind::Error,
        }
    }

    pub(super) fn has_class_pattern(&mut self, pat: &ast::Pat) -> bool {
        match &pat.kind {
            ast::PatKind::Apply(path, inner) => {
                self.find::<Value>(path).is_some_and(|it| it.class().is_some())
                    || self.has_class_pattern(inner)
            }
            ast::PatKind::Tuple(parts) | ast::PatKind::List(parts) => {
                parts.iter().any(|it| self.has_class_pattern(it))
            }
            ast::PatKind::Record { rows, .. } => {
                rows.iter().any(|row| self.has_class_pattern(&row.value))
            }
            ast::PatKind::Typed(inner, _) | ast::PatKind::Layered { pat: inner, .. } => {
                self.has_class_pattern(inner)
            }
            _ => false,
        }
    }

    /// Whether a pattern for `class` means more than an upper bound can say: it keeps the
    /// subject's type beside its own, or may hide some of its type arguments.
    fn needs_subject_type(&mut self, class: ClassId, subject: Ty) -> bool {
        let lower = self.tables.types.unknown(subject).and_then(|it| self.solver().bounds(it).0);
        let info = &self.tables.classes[class];
        let is_fixed = |ancestor: Ty| {
            let mut params = info.params.iter().copied().zip(info.variances.iter().copied());
            params.all(|param| self.fixes(ancestor, Variance::Covariant, param))
        };
        info.is_interface
            || !info.ancestors.iter().all(|ancestor| is_fixed(ancestor.1))
            || lower.is_some_and(|lower| self.tables.class_of(lower).is_none())
    }

    /// If `ty` is an unknown with a class below it, makes it that class.
    pub(super) fn settle_from_below(&mut self, ty: Ty) {
        let unknown = self.tables.types.unknown(ty);
        if let Some(lower) = unknown.and_then(|unknown| self.solver().bounds(unknown).0) {
            self.equate(lower, Expected::new(ty, Why::Unknown), self.inference.span);
        }
    }

    /// What the subject's wildcards hide is captured along with the pattern's own arguments.
    fn unpack_subject(&mut self, ty: Ty, matching: &mut Matching<'a>) -> Ty {
        let Some(exists) = self.solver().existential(ty) else { return ty };
        let level = matching.rule_level(self.inference.level);
        let unpacked = self.solver().unpack(exists, level);
        matching
            .given
            .captures
            .extend(unpacked.hidden.into_iter().map(|it| (it, Variance::Invariant)));
        self.solver().with_unpacked(ty, unpacked.class)
    }

    /// A new parameter for each of the class's, until the subject's type determines it. Unless it
    /// `is_exact`, an instance of a class that varies may be seen at wider arguments.
    fn capture_arguments(
        &mut self,
        class: ClassId,
        is_exact: bool,
        matching: &mut Matching<'a>,
    ) -> Vec<Ty> {
        let info = self.tables.classes[class].clone();
        for (param, variance) in info.params.into_iter().zip(info.variances) {
            let own = &self.tables.ty_params[param];
            // Bounds hold of the argument that the instance was made with, not of a wider one.
            let variance = if is_exact || own.is_related { Variance::Invariant } else { variance };
            let capture = self.tables.new_param("".into(), own.equality);
            self.inference.param_levels[capture] = matching.rule_level(self.inference.level);
            matching.given.captures.push((capture, variance));
        }
        matching.given.captures.iter().map(|capture| self.tables.ty_params[capture.0].ty).collect()
    }

    /// The type of a value of type `ty` that has passed a test for `tested`.
    pub(super) fn narrow(&mut self, ty: Ty, tested: Ty) -> Ty {
        let mut solver = self.solver();
        if solver.is_instance(ty) && solver.is_instance(tested) && solver.may_overlap(ty, tested) {
            solver.both(tested, ty)
        } else {
            tested
        }
    }

    /// Assumes what follows from a value of the class type `ty` being an instance of `tested`.
    fn require_testable(
        &mut self,
        (class, tested): (ClassId, Ty),
        ty: Ty,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> bool {
        // The modular rules speak of a case that tests for an interface.
        let needs_subclass =
            matching.role == Role::Dispatch && !self.tables.classes[class].is_interface;
        let mut solver = self.solver();
        let is_subclass = solver.parts(ty).iter().all(|part| solver.is_below(tested, part.1));
        if !solver.may_overlap(ty, tested) || needs_subclass && !is_subclass {
            // In a functor's body that has been checked, a rule that this argument never reaches.
            if self.inference.is_repeat && !needs_subclass {
                return true;
            }
            self.report_untestable(tested, ty, span, matching.why);
            return false;
        }
        // Of the ancestors that the two share, the instance has its own class's instantiation.
        let is_own = solver
            .parts(ty)
            .iter()
            .all(|part| !solver.is_below(part.1, tested) || solver.is_below(tested, part.1));
        let shared = solver.shared_ancestors(tested, ty);
        let fit = shared.into_iter().try_for_each(|(own, seen)| match is_own {
            true => solver.assume_instance(own, seen, &mut matching.given),
            false => solver.assume(own, Variance::Invariant, seen, &mut matching.given),
        });
        if !self.conclude(fit, tested, Expected::new(ty, matching.why), (Subject::Pattern, span)) {
            return false;
        }
        if matching.role != Role::Val {
            self.solver().assume_class_bounds(tested, &mut matching.given);
        } else if !matching.given.captures.is_empty() {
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
            let found = self.read_field(tested, &row.label, row.label_span);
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
