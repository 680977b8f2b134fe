//! Patterns.

use emlc_core::{ConId, Pat, PatKind, Ty, TyConId, Types, UnknownId, VarId, Variance};
use emlc_infer::{Assumptions, PendingId, Reach};
use emlc_syntax::ast::{self, Ident, PatKind as Syntax, Path};
use emlc_syntax::{Code, Diagnostic, Label, Span};

use super::expect::Subject;
use super::generalise::Mark;
use super::{Expected, Why};
use crate::checker::Checker;
use crate::env::{Scheme, Status, Target, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It matches a parameter of whose type nothing else speaks.
    Parameter,
    Rule,
    Val,
    /// It selects a case of an extensible function.
    Dispatch,
}

/// What the patterns of one match have in common, and what those of one rule have bound.
pub(super) struct Matching<'a> {
    pub role: Role,
    pub why: Why<'a>,
    variables: Vec<(Ident, VarId)>,
    /// Set once a class pattern of the rule binds or teaches something, which gives it a level.
    pub deeper: Option<Mark>,
    /// What they teach about type parameters.
    pub given: Assumptions,
    /// The class patterns, in any rule, whose subjects' types are not known yet.
    pub tests: Vec<PendingId>,
    /// The types that some rule matches without looking.
    pub unexamined: Vec<Ty>,
    /// The type of the class pattern that was checked last, if it stands for all of what was.
    pub tested: Option<Ty>,
}

impl<'a> Matching<'a> {
    /// The level of the parameters that the rule binds, where `level` is the present one.
    pub fn rule_level(&self, level: u32) -> u32 {
        level + u32::from(self.deeper.is_none())
    }

    pub fn new(role: Role, why: Why<'a>) -> Matching<'a> {
        let (variables, deeper, tests, unexamined) = Default::default();
        let given = Assumptions::new(if role == Role::Val { Reach::Captures } else { Reach::Any });
        Matching { role, why, variables, deeper, given, tests, unexamined, tested: None }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn take_variables(&mut self, matching: &mut Matching<'a>) -> Vec<(Ident, VarId)> {
        let variables = std::mem::take(&mut matching.variables);
        self.require_distinct("variable", "this pattern", variables.iter().map(|it| &it.0));
        variables
    }

    pub(super) fn bind_variable(&mut self, name: &Ident, var: VarId) {
        let scheme = Scheme::new(&[], self.tables.vars[var].ty);
        let value = Value::new(scheme, Status::Plain, Target::Var(var), name.span);
        self.scopes.bind(name.name.clone(), value);
    }

    /// Runs `body` with what the patterns of one rule bind and teach.
    pub(super) fn under_patterns<T>(
        &mut self,
        matching: &mut Matching<'a>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scopes.push();
        for (name, var) in self.take_variables(matching) {
            self.bind_variable(&name, var);
        }
        let result = body(self);
        self.scopes.pop();
        if let Some(mark) = matching.deeper.take() {
            self.inference.level -= 1;
            self.leave_captures(mark);
        }
        self.solver().retract(&mut matching.given);
        result
    }

    /// Checks that `pat` can match a value of type `ty`.
    pub(super) fn pattern(
        &mut self,
        pat: &'a ast::Pat,
        ty: Ty,
        matching: &mut Matching<'a>,
    ) -> Pat {
        emlc_syntax::abort::check_stack();
        let ty = self.reduced(ty, Variance::Invariant, pat.span);
        // Only a variable or an annotation can keep a singleton.
        let keeps = matches!(&pat.kind, Syntax::Typed(..) | Syntax::Layered { .. } | Syntax::Wild)
            || matches!(&pat.kind, Syntax::Path(path) if path.last.name.parse::<bool>().is_err() && path.last.name != "nil");
        let ty = self.solver().widened(ty).filter(|_| !keeps).unwrap_or(ty);
        let (span, expected) = (pat.span, Expected::new(ty, matching.why));
        let kind = match &pat.kind {
            Syntax::Wild => self.wildcard(ty, matching),
            Syntax::Literal(literal) => self.literal_pattern(literal, expected, span),
            Syntax::Path(path) => self.name_pattern(path, ty, matching),
            Syntax::Apply(path, argument) => match self.lookup_constructor(path) {
                Some(value) => {
                    self.constructor_pattern((path, &value), Some(argument), ty, span, matching)
                }
                None => self.broken_pattern(argument, ty, matching),
            },
            Syntax::Tuple(parts) => {
                let rows = parts.iter().enumerate().map(|(index, it)| (Label::of_index(index), it));
                self.record_pattern(rows.collect(), ty, span, matching)
            }
            Syntax::Record { rows, flexible } => {
                let ty = if self.has_distinct_labels(rows) { ty } else { Types::ERROR };
                if *flexible || self.tables.types.is_error(ty) {
                    self.flexible_pattern(rows, ty, span, matching)
                } else {
                    let rows = rows.iter().map(|row| (row.label.clone(), &row.value));
                    self.record_pattern(rows.collect(), ty, span, matching)
                }
            }
            Syntax::List(elements) => self.list_pattern(elements, ty, span, matching),
            Syntax::Typed(inner, annotation) => {
                let annotated = self.annotate(annotation, ty, span, matching);
                match self.pattern(inner, annotated, matching) {
                    // A literal is found again by its span.
                    literal @ Pat { kind: PatKind::Const(_), .. } => return literal,
                    inner => inner.kind,
                }
            }
            Syntax::Layered { name, ty: annotation, pat } => {
                let ty = annotation.as_ref().map_or(ty, |it| self.annotate(it, ty, span, matching));
                self.layered_pattern(name, pat, ty, matching)
            }
        };
        if !matches!(kind, PatKind::Class(_) | PatKind::Bind(..)) {
            matching.tested = None;
        }
        Pat { kind, ty, span }
    }

    fn lookup_constructor(&mut self, path: &Path) -> Option<Value> {
        let reported = self.diagnostics.len();
        let found = self.lookup(path);
        if let Some(error) = self.diagnostics.get_mut(reported) {
            error.message = error.message.replacen(" value `", " constructor `", 1);
        }
        found
    }

    fn wildcard(&mut self, ty: Ty, matching: &mut Matching<'a>) -> PatKind {
        if self.inference.has_subtyping {
            matching.unexamined.push(ty);
        }
        matching.tested = None;
        PatKind::Wild
    }

    /// After an error: binds the variables of `argument`, and says no more of them.
    pub(super) fn broken_pattern(
        &mut self,
        argument: &'a ast::Pat,
        ty: Ty,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        if self.tables.types.unknown(ty).is_some() {
            _ = self.solver().poison(ty);
        }
        self.pattern(argument, Types::ERROR, matching);
        PatKind::Error
    }

    /// The type that the pattern under an annotation matches. An annotation never tests.
    fn annotate(
        &mut self,
        annotation: &ast::Ty,
        ty: Ty,
        span: Span,
        matching: &Matching<'a>,
    ) -> Ty {
        let annotated = self.ty(annotation);
        let is_free = |unknown: UnknownId| self.inference.unknowns[unknown].relations.is_none();
        let is_decided_here =
            matching.role == Role::Parameter && self.tables.types.unknown(ty).is_some_and(is_free);
        self.inference.span = span;
        let mut solver = self.solver();
        let fit = if is_decided_here {
            solver.unify(ty, annotated)
        } else {
            solver.subtype(ty, annotated)
        };
        self.conclude(fit, annotated, Expected::new(ty, matching.why), (Subject::Pattern, span));
        annotated
    }

    fn name_pattern(&mut self, path: &'a Path, ty: Ty, matching: &mut Matching<'a>) -> PatKind {
        let is_qualified = !path.structures.is_empty();
        let found = if is_qualified { self.lookup::<Value>(path) } else { self.find(path) };
        match found {
            Some(value)
                if is_qualified || !matches!(value.status, Status::Plain | Status::Extensible) =>
            {
                self.constructor_pattern((path, &value), None, ty, path.span(), matching)
            }
            None if is_qualified => PatKind::Error,
            _ => {
                let var = self.new_var(&path.last, ty);
                matching.variables.push((path.last.clone(), var));
                let kind = self.wildcard(ty, matching);
                PatKind::Bind(var, Box::new(Pat { kind, ty, span: path.span() }))
            }
        }
    }

    fn layered_pattern(
        &mut self,
        name: &Ident,
        inner: &'a ast::Pat,
        ty: Ty,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        let existing = self.scopes.find::<Value>(&name.name);
        if existing.is_some_and(|value| !matches!(value.status, Status::Plain | Status::Extensible))
        {
            let message = format!("`{}` is a constructor, so `as` cannot bind it", name.name);
            self.report(
                Diagnostic::new(Code::BadPattern, name.span, message)
                    .label("a variable is needed here"),
            );
        }
        let inner = self.pattern(inner, ty, matching);
        let ty = match (&inner.kind, matching.tested) {
            (PatKind::Error, _) => Types::ERROR,
            (_, tested) => tested.unwrap_or(ty),
        };
        let var = self.new_var(name, ty);
        matching.variables.push((name.clone(), var));
        PatKind::Bind(var, Box::new(inner))
    }

    fn constructor_pattern(
        &mut self,
        (path, value): (&'a Path, &Value),
        argument: Option<&'a ast::Pat>,
        ty: Ty,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        if let (Some(class), Some(argument)) = (value.class(), argument) {
            return self.class_pattern((path, class), argument, ty, span, matching);
        }
        if !self.require_constructor(path, value, argument.is_some(), matching.role) {
            return argument.map_or(PatKind::Error, |it| self.broken_pattern(it, ty, matching));
        }
        let args = self.solver().fresh_for(&value.scheme.params);
        let whole = value.scheme.apply(&mut self.tables.types, &args);
        let (from, result) = self.tables.types.as_arrow(whole).unwrap_or((Types::UNIT, whole));
        let fits = self.equate(result, Expected::new(ty, matching.why), span);
        let argument = argument.map(|argument| {
            let why = if args.is_empty() { Why::Constructor(path, whole) } else { matching.why };
            let outer = std::mem::replace(&mut matching.why, why);
            let argument = Box::new(self.pattern(argument, from, matching));
            matching.why = outer;
            argument
        });
        match (value.target, argument) {
            (Target::Con(con), argument) if fits => PatKind::Con(con, argument),
            (Target::Exn(exn), argument) if fits => PatKind::Exn(exn, argument),
            (Target::Primitive(_), Some(argument)) if fits => PatKind::Ref(argument),
            _ => PatKind::Error,
        }
    }

    fn require_constructor(
        &mut self,
        path: &Path,
        value: &Value,
        has_argument: bool,
        role: Role,
    ) -> bool {
        let takes_argument = self.tables.types.as_arrow(value.scheme.ty).is_some();
        let is_unstable =
            value.status == Status::Exception || matches!(value.target, Target::Primitive(_));
        let (message, help) = match value.status {
            _ if value.target == Target::Error => {
                self.note_silent_error();
                return false;
            }
            Status::Plain | Status::Extensible => (
                format!("`{path}` is not a constructor"),
                "a pattern is made of constructors, constants and new variables".into(),
            ),
            Status::Class => (
                format!("the class pattern `{path}` needs `_` or a list of fields"),
                format!("write `{path} _`"),
            ),
            _ if role == Role::Dispatch && is_unstable => (
                format!("a case of an extensible function cannot match on `{path}`"),
                "bind a variable here, and use `case` in the body".into(),
            ),
            _ if takes_argument == has_argument => return true,
            _ if takes_argument => (
                format!("the constructor `{path}` needs an argument"),
                format!("write `({path} _)`"),
            ),
            _ => (
                format!("the constructor `{path}` takes no argument"),
                format!("write `{path}` alone"),
            ),
        };
        let error = Diagnostic::new(Code::BadPattern, path.span(), message)
            .label("in this pattern")
            .help(help);
        self.report(self.with_declaration(error, value.span, &format!("`{path}`")));
        false
    }

    fn record_pattern(
        &mut self,
        rows: Vec<(Label, &'a ast::Pat)>,
        ty: Ty,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        let mut fits = true;
        let types = self.field_types(ty, &rows).unwrap_or_else(|| {
            let types: Vec<Ty> = rows.iter().map(|_| self.fresh()).collect();
            let fields = rows.iter().zip(&types).map(|(row, &ty)| (row.0.clone(), ty));
            let record = self.tables.types.record(fields.collect());
            fits = self.equate(record, Expected::new(ty, matching.why), span);
            if fits { types } else { vec![Types::ERROR; rows.len()] }
        });
        let fields = rows
            .into_iter()
            .zip(types)
            .map(|((label, it), ty)| (label, self.pattern(it, ty, matching)));
        let fields = fields.collect();
        if fits { PatKind::Record(fields) } else { PatKind::Error }
    }

    fn flexible_pattern(
        &mut self,
        rows: &'a [ast::Row<ast::Pat>],
        ty: Ty,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        let before = self.error_count;
        let labels = rows.iter().map(|row| (row.label.clone(), row.label_span));
        let types = self.require_fields(ty, labels.collect(), span);
        let fits = self.error_count == before && !self.tables.types.is_error(ty);
        let fields = rows
            .iter()
            .zip(types)
            .map(|(row, ty)| (row.label.clone(), self.pattern(&row.value, ty, matching)));
        let fields = fields.collect();
        if fits { PatKind::Record(fields) } else { PatKind::Error }
    }

    fn list_pattern(
        &mut self,
        elements: &'a [ast::Pat],
        ty: Ty,
        span: Span,
        matching: &mut Matching<'a>,
    ) -> PatKind {
        let element = self.element_type(ty).unwrap_or_else(|| self.fresh());
        let list = self.tables.types.con(TyConId::LIST, &[element]);
        let fits = self.equate(list, Expected::new(ty, matching.why), span);
        let cell = self.tables.types.tuple(&[element, list]);
        let elements: Vec<Pat> =
            elements.iter().map(|it| self.pattern(it, element, matching)).collect();
        let kind = elements.into_iter().rfold(PatKind::Con(ConId::NIL, None), |rest, head| {
            let parts = vec![
                (Label::Number(1), head),
                (Label::Number(2), Pat { kind: rest, ty: list, span }),
            ];
            PatKind::Con(
                ConId::CONS,
                Some(Box::new(Pat { kind: PatKind::Record(parts), ty: cell, span })),
            )
        });
        if fits { kind } else { PatKind::Error }
    }
}
