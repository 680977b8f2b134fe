//! Class patterns, and what they teach about type arguments.

use emlc_core::{ClassId, ClassPat, FieldId, Pat, PatKind, Ty, TyKind, Types, Variance};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, Path};

use crate::context::Context;
use crate::elaborate::patterns::{Patterns, Role};
use crate::elaborate::terms::Terms;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Declared, Expected, Subject, Why};
use crate::names::entries::Value;

impl Terms<'_> {
    pub fn has_class_pattern(&mut self, pat: &ast::Pat) -> bool {
        match &pat.kind {
            ast::PatKind::Apply(path, inner) => {
                self.names().find::<Value>(path).is_some_and(|it| it.class().is_some())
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

    /// Whether `pat` looks at anything but classes and their fields.
    pub fn has_other_test(&mut self, pat: &ast::Pat) -> bool {
        match &pat.kind {
            ast::PatKind::Apply(path, inner)
                if self.names().find::<Value>(path).is_some_and(|it| it.class().is_some()) =>
            {
                match &inner.kind {
                    ast::PatKind::Record { rows, .. } => {
                        rows.iter().any(|row| self.has_other_test(&row.value))
                    }
                    _ => false,
                }
            }
            kind => !matches!(kind, ast::PatKind::Wild),
        }
    }
}

impl Patterns<'_, '_> {
    pub fn class_pattern(
        &mut self,
        (path, class): (&Path, ClassId),
        argument: &ast::Pat,
        ty: Ty,
        span: Span,
    ) -> PatKind {
        self.terms.inference.span = span;
        self.matching.given.level = self.matching.rule_level(self.terms.inference.level);
        if self.needs_subject_type(class, ty) {
            self.terms.typer().settle_from_below(ty);
        }
        if self.matching.outer.is_none()
            && self.matching.role != Role::Val
            && self.terms.tables.types.any(ty, |_, kind| matches!(kind, TyKind::Param(_)))
        {
            self.matching.outer = Some(self.terms.typer().obligations());
        }
        let params = self.terms.tables.classes[class].params.clone();
        let mut captures = Vec::new();
        let (args, fits) = if self.terms.solver().is_instance(ty) {
            let variables = self.variables_above_minimal(class, ty);
            let is_exact = !variables.is_empty() && !self.open_variables(class, &variables);
            let args = self.capture_arguments(class, is_exact);
            let tested = self.terms.tables.types.class(class, &args);
            let opened = self.unpack_subject(ty);
            let fits = self.require_testable((class, tested), opened, span);
            for variable in self.terms.tables.param_types(&variables).into_iter().filter(|_| fits) {
                _ = self.terms.solver().assume(
                    tested,
                    Variance::Covariant,
                    variable,
                    &mut self.matching.given,
                );
            }
            if fits && !self.matching.given.is_empty() && self.matching.deeper.is_none() {
                self.matching.deeper = Some(self.terms.typer().mark());
                self.terms.inference.level += 1;
            }
            captures.extend(self.matching.given.captures.drain(..).map(|capture| capture.0));
            captures.retain(|&capture| self.terms.tables.mentions(tested, capture));
            let ty_params = &self.terms.tables.ty_params;
            captures.extend(
                self.matching.given.shaped.drain(..).filter(|&it| args.contains(&ty_params[it].ty)),
            );
            (args, fits)
        } else {
            let args = self.terms.solver().fresh_for(&params);
            self.terms.typer().require_bounds(&params, &args, span);
            let tested = self.terms.tables.types.class(class, &args);
            let before = self.terms.log.error_count();
            self.matching.tests.extend(self.terms.typer().await_test(ty, tested, span));
            (args, self.terms.log.error_count() == before && !self.terms.tables.types.is_error(ty))
        };
        let args = if fits { args } else { vec![Types::ERROR; args.len()] };
        let tested = self.terms.tables.types.class(class, &args);
        let narrowed = self.terms.solver().narrow(ty, tested);
        let fields = self.field_patterns(path, narrowed, argument);
        self.matching.tested = Some(narrowed);
        let class = self.terms.tables.classes[class].identity;
        match fields {
            Some(fields) if fits => {
                PatKind::Class(Box::new(ClassPat { class, args, captures, fields }))
            }
            _ => PatKind::Error,
        }
    }

    /// Whether a pattern for `class` means more than an upper bound can say: it keeps the
    /// subject's type beside its own, or may hide some of its type arguments.
    fn needs_subject_type(&mut self, class: ClassId, subject: Ty) -> bool {
        let lower = self
            .terms
            .tables
            .types
            .unknown(subject)
            .and_then(|it| self.terms.solver().bounds(it).0);
        let solver = self.terms.solver();
        let info = &solver.tables.classes[class];
        let is_fixed = |ancestor: Ty| {
            let mut params = info.params.iter().copied().zip(info.variances.iter().copied());
            params.all(|param| solver.fixes(ancestor, Variance::Covariant, param))
        };
        info.is_interface
            || !info.ancestors.iter().all(|ancestor| is_fixed(ancestor.1))
            || lower.is_some_and(|lower| solver.tables.class_of(lower).is_none())
    }

    /// What the subject's wildcards hide is captured along with the pattern's own arguments.
    fn unpack_subject(&mut self, ty: Ty) -> Ty {
        let Some(exists) = self.terms.solver().existential(ty) else { return ty };
        let level = self.matching.rule_level(self.terms.inference.level);
        let unpacked = self.terms.solver().unpack(exists, level);
        self.matching
            .given
            .captures
            .extend(unpacked.hidden.into_iter().map(|it| (it, Variance::Invariant)));
        self.terms.solver().with_unpacked(ty, unpacked.class)
    }

    /// A new parameter for each of the class's, until the subject's type determines it. Unless it
    /// `is_exact`, an instance of a class that varies may be seen at wider arguments.
    fn capture_arguments(&mut self, class: ClassId, is_exact: bool) -> Vec<Ty> {
        let info = self.terms.tables.classes[class].clone();
        for (param, variance) in info.params.into_iter().zip(info.variances) {
            let own = &self.terms.tables.ty_params[param];
            // Bounds hold of the argument that the instance was made with, not of a wider one.
            let variance =
                if is_exact || own.is_constrained { Variance::Invariant } else { variance };
            let capture = self.terms.tables.new_param("".into(), own.equality);
            self.terms.inference.param_levels[capture] =
                self.matching.rule_level(self.terms.inference.level);
            self.matching.given.captures.push((capture, variance));
        }
        self.matching
            .given
            .captures
            .iter()
            .map(|capture| self.terms.tables.ty_params[capture.0].ty)
            .collect()
    }

    /// Assumes what follows from a value of the class type `ty` being an instance of `tested`.
    fn require_testable(&mut self, (class, tested): (ClassId, Ty), ty: Ty, span: Span) -> bool {
        // The modular rules speak of a case that tests for an interface.
        let needs_subclass =
            self.matching.role == Role::Dispatch && !self.terms.tables.classes[class].is_interface;
        let mut solver = self.terms.solver();
        let is_subclass = solver.parts(ty).iter().all(|part| solver.is_below(tested, part.1));
        if !solver.may_overlap(ty, tested) || needs_subclass && !is_subclass {
            // In a functor's body that has been checked, a rule that this argument never reaches.
            if self.terms.inference.is_repeat && !needs_subclass {
                return true;
            }
            self.report(ClassError::Untestable { tested, ty, why: self.matching.why, span });
            return false;
        }
        let fit = solver.assume_tested(tested, ty, &mut self.matching.given);
        if fit.is_err()
            && self.terms.inference.is_repeat
            && matches!(self.matching.role, Role::Rule | Role::Parameter)
        {
            return true;
        }
        if !self.terms.typer().conclude(
            fit,
            tested,
            Expected::new(ty, self.matching.why),
            (Subject::Pattern, span),
        ) {
            return false;
        }
        self.matching.has_captures |= !self.matching.given.is_empty();
        if self.matching.role != Role::Val || self.matching.has_captures {
            self.terms.solver().assume_class_bounds(tested, &mut self.matching.given);
        }
        true
    }

    fn field_patterns(
        &mut self,
        path: &Path,
        tested: Ty,
        argument: &ast::Pat,
    ) -> Option<Vec<(FieldId, Pat)>> {
        let rows = match &argument.kind {
            ast::PatKind::Wild => return Some(Vec::new()),
            ast::PatKind::Record { rows, .. } => rows,
            _ => {
                self.report(ClassError::Positional {
                    path: path.clone(),
                    tested,
                    span: argument.span,
                });
                self.pattern(argument, Types::ERROR);
                return None;
            }
        };
        let mut is_sound = self.has_distinct_labels(rows);
        let mut fields = Vec::new();
        for row in rows {
            let found = self.terms.typer().read_field(tested, &row.label, row.label_span);
            if found.is_none() {
                self.terms.typer().report_no_field(tested, &row.label, row.label_span);
                is_sound = false;
            }
            let why =
                found.as_ref().map_or(Why::Unknown, |it| Why::Declared(Declared::Field, it.span));
            let outer = std::mem::replace(&mut self.matching.why, why);
            let pat = self.pattern(&row.value, found.as_ref().map_or(Types::ERROR, |it| it.ty));
            self.matching.why = outer;
            fields.extend(found.map(|found| (found.field, pat)));
        }
        is_sound.then_some(fields)
    }
}
