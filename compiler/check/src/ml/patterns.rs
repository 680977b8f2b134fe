//! Patterns.

use emlc_core::{ConId, Pat, PatKind, Ty, TyConDef, TyConId, Types, UnknownId, Variance};
use emlc_syntax::ast::{self, Ident, Literal, PatKind as Syntax, Path};
use emlc_syntax::{Label, Name, Span, abort};

use crate::context::Context;
use crate::elaborate::patterns::{Patterns, Role};
use crate::elaborate::reader::Reading;
use crate::errors::expected::{Expected, Subject, Why};
use crate::errors::names::Namespace;
use crate::errors::terms::{ConstructorFault, TermError};
use crate::names::entries::{Status, Target, Value};

impl Patterns<'_, '_> {
    /// Checks that `pat` can match a value of type `ty`.
    pub fn pattern(&mut self, pat: &ast::Pat, ty: Ty) -> Pat {
        abort::check_stack();
        let ty = self.terms.typer().reduced(ty, Variance::Invariant, pat.span);
        // Only a variable or an annotation can keep a singleton.
        let keeps = matches!(&pat.kind, Syntax::Typed(..) | Syntax::Layered { .. } | Syntax::Wild)
            || matches!(&pat.kind, Syntax::Path(path) if path.last.name.parse::<bool>().is_err() && path.last.name != "nil");
        // A function's cases may count on a singleton, unless only this one's patterns have taught it.
        let is_single = matches!(self.terms.tables.def(ty), Some(TyConDef::Singleton(_)))
            && self.matching.role == Role::Dispatch
            && self.matching.given.is_empty();
        let subject = is_single.then_some(ty);
        let ty = self.solver().widened(ty).filter(|_| !keeps).unwrap_or(ty);
        let (span, expected) = (pat.span, Expected::new(ty, self.matching.why));
        let kind = match &pat.kind {
            Syntax::Wild => self.wildcard(ty),
            Syntax::Literal(literal) => self.literal_pattern(literal, expected, span),
            Syntax::Path(path) => self.name_pattern(path, ty),
            Syntax::Apply(path, argument) => {
                match self.terms.names().lookup_as::<Value>(path, Namespace::Constructor) {
                    Some(value) => {
                        self.constructor_pattern((path, &value), Some(argument), ty, span)
                    }
                    None => self.broken_pattern(argument, ty),
                }
            }
            Syntax::Tuple(parts) => {
                let rows = parts.iter().enumerate().map(|(index, it)| (Label::of_index(index), it));
                self.record_pattern(rows.collect(), ty, span)
            }
            Syntax::Record { rows, flexible } => {
                let ty = if self.has_distinct_labels(rows) { ty } else { Types::ERROR };
                if *flexible || self.terms.tables.types.is_error(ty) {
                    self.flexible_pattern(rows, ty, span)
                } else {
                    let rows = rows.iter().map(|row| (row.label.clone(), &row.value));
                    self.record_pattern(rows.collect(), ty, span)
                }
            }
            Syntax::List(elements) => self.list_pattern(elements, ty, span),
            Syntax::Typed(inner, annotation) => {
                let annotated = self.annotate(annotation, ty, span);
                match self.pattern(inner, annotated) {
                    // A literal is found again by its span.
                    literal @ Pat { kind: PatKind::Const(_), .. } => return literal,
                    inner => inner.kind,
                }
            }
            Syntax::Layered { name, ty: annotation, pat } => {
                let ty = annotation.as_ref().map_or(ty, |it| self.annotate(it, ty, span));
                self.layered_pattern(name, pat, ty)
            }
        };
        if !matches!(kind, PatKind::Class(_) | PatKind::Bind(..)) {
            self.matching.tested = None;
        }
        Pat { kind, ty: subject.filter(|_| !keeps).unwrap_or(ty), span }
    }

    fn literal_pattern(&mut self, literal: &Literal, expected: Expected, span: Span) -> PatKind {
        if matches!(literal, Literal::Real(_)) {
            self.report(TermError::RealPattern(span));
            return PatKind::Error;
        }
        let (constant, ty) = self.terms.typer().literal(literal, Some(expected.ty), span);
        if self.terms.typer().equate(ty, expected, span) {
            PatKind::Const(constant)
        } else {
            PatKind::Error
        }
    }

    fn wildcard(&mut self, ty: Ty) -> PatKind {
        if self.terms.inference.has_subtyping {
            self.matching.unexamined.push(ty);
            self.matching.ignored.push(ty);
        }
        self.matching.tested = None;
        PatKind::Wild
    }

    /// After an error: binds the variables of `argument`, and says no more of them.
    fn broken_pattern(&mut self, argument: &ast::Pat, ty: Ty) -> PatKind {
        if self.terms.tables.types.unknown(ty).is_some() {
            _ = self.solver().poison(ty);
        }
        self.pattern(argument, Types::ERROR);
        PatKind::Error
    }

    /// The type that the pattern under an annotation matches. An annotation never tests.
    fn annotate(&mut self, annotation: &ast::Ty, ty: Ty, span: Span) -> Ty {
        let annotated = self.terms.reader().ty(annotation);
        let is_free =
            |unknown: UnknownId| self.terms.inference.unknowns[unknown].relations.is_none();
        let is_decided_here = self.matching.role == Role::Parameter
            && self.terms.tables.types.unknown(ty).is_some_and(is_free);
        self.terms.inference.span = span;
        let mut solver = self.solver();
        let fit = if is_decided_here {
            solver.unify(ty, annotated)
        } else {
            solver.subtype(ty, annotated)
        };
        self.terms.typer().conclude(
            fit,
            annotated,
            Expected::new(ty, self.matching.why),
            (Subject::Pattern, span),
        );
        annotated
    }

    fn name_pattern(&mut self, path: &Path, ty: Ty) -> PatKind {
        let is_qualified = !path.structures.is_empty();
        let found = if is_qualified {
            self.terms.names().lookup::<Value>(path)
        } else {
            self.terms.names().find(path)
        };
        match found {
            Some(value) if is_qualified || value.is_constructor() => {
                self.terms.names().record(path.last.span, &value);
                self.constructor_pattern((path, &value), None, ty, path.span())
            }
            None if is_qualified => PatKind::Error,
            None if self.may_be_lost_constructor(&path.last.name) => {
                self.note_silent_error();
                // It may be a variable after all.
                if self.matching.variables.iter().all(|it| it.0.name != path.last.name) {
                    let var = self.terms.tables.new_var(&path.last, Types::ERROR);
                    self.matching.variables.push((path.last.clone(), var));
                }
                PatKind::Error
            }
            _ => {
                let var = self.terms.tables.new_var(&path.last, ty);
                self.matching.variables.push((path.last.clone(), var));
                let kind = self.wildcard(ty);
                PatKind::Bind(var, Box::new(Pat { kind, ty, span: path.span() }))
            }
        }
    }

    /// Whether an unbound name looks like a constructor whose declaration an error has cost.
    fn may_be_lost_constructor(&self, name: &Name) -> bool {
        name.starts_with(char::is_uppercase)
            && (self.terms.log.was_dropped(name) || self.terms.scopes.is_broken())
    }

    fn layered_pattern(&mut self, name: &Ident, inner: &ast::Pat, ty: Ty) -> PatKind {
        let existing = self.terms.names().find_name::<Value>(&name.name);
        if existing.is_some_and(|value| value.is_constructor()) {
            self.report(TermError::LayeredConstructor(name.clone()));
        }
        let inner = self.pattern(inner, ty);
        let ty = match (&inner.kind, self.matching.tested) {
            (PatKind::Error, _) => Types::ERROR,
            (_, tested) => tested.unwrap_or(ty),
        };
        let var = self.terms.tables.new_var(name, ty);
        self.matching.variables.push((name.clone(), var));
        PatKind::Bind(var, Box::new(inner))
    }

    fn constructor_pattern(
        &mut self,
        (path, value): (&Path, &Value),
        argument: Option<&ast::Pat>,
        ty: Ty,
        span: Span,
    ) -> PatKind {
        if let (Some(class), Some(argument)) = (value.class(), argument) {
            return self.class_pattern((path, class), argument, ty, span);
        }
        if !self.require_constructor(path, value, argument.is_some()) {
            return argument.map_or(PatKind::Error, |it| self.broken_pattern(it, ty));
        }
        let args = self.solver().fresh_for(&value.scheme.params);
        let whole = value.scheme.apply(&mut self.terms.tables.types, &args);
        let (from, result) =
            self.terms.tables.types.as_arrow(whole).unwrap_or((Types::UNIT, whole));
        let fits = self.terms.typer().equate(result, Expected::new(ty, self.matching.why), span);
        let argument = argument.map(|argument| {
            let why = if args.is_empty() {
                Why::Constructor(path.span(), whole)
            } else {
                self.matching.why
            };
            let outer = std::mem::replace(&mut self.matching.why, why);
            let argument = Box::new(self.pattern(argument, from));
            self.matching.why = outer;
            argument
        });
        match (value.target, argument) {
            (Target::Con(con), argument) if fits => PatKind::Con(con, argument),
            (Target::Exn(exn), argument) if fits => PatKind::Exn(exn, argument),
            (Target::Primitive(_), Some(argument)) if fits => PatKind::Ref(argument),
            _ => PatKind::Error,
        }
    }

    fn require_constructor(&mut self, path: &Path, value: &Value, has_argument: bool) -> bool {
        let takes_argument = self.terms.tables.types.as_arrow(value.scheme.ty).is_some();
        let is_unstable =
            value.status == Status::Exception || matches!(value.target, Target::Primitive(_));
        let fault = match value.status {
            _ if value.target == Target::Error => {
                self.note_silent_error();
                return false;
            }
            Status::Plain | Status::Extensible => ConstructorFault::NotOne,
            Status::Class => ConstructorFault::ClassWithoutFields,
            _ if self.matching.role == Role::Dispatch && is_unstable => ConstructorFault::Unstable,
            _ if takes_argument == has_argument => return true,
            _ if takes_argument => ConstructorFault::NeedsArgument,
            _ => ConstructorFault::TakesNoArgument,
        };
        self.report(TermError::BadConstructor { path: path.clone(), declared: value.span, fault });
        false
    }

    fn record_pattern(&mut self, rows: Vec<(Label, &ast::Pat)>, ty: Ty, span: Span) -> PatKind {
        let mut fits = true;
        let types = self.terms.tables.types.field_types(ty, &rows).unwrap_or_else(|| {
            let types: Vec<Ty> = rows.iter().map(|_| self.fresh()).collect();
            let fields = rows.iter().zip(&types).map(|(row, &ty)| (row.0.clone(), ty));
            let record = self.terms.tables.types.record(fields.collect());
            fits = self.terms.typer().equate(record, Expected::new(ty, self.matching.why), span);
            if fits { types } else { vec![Types::ERROR; rows.len()] }
        });
        let mut rows: Vec<_> = rows.into_iter().zip(types).enumerate().collect();
        // An interface lists rows by label, so those that teach something are taken first.
        if self.terms.site.sources[span.file].path.ends_with(".emli") {
            rows.sort_by_cached_key(|(_, ((_, it), _))| {
                (!self.terms.has_class_pattern(it), self.terms.has_other_test(it))
            });
        }
        let mut fields: Vec<_> = rows
            .into_iter()
            .map(|(index, ((label, it), ty))| (index, (label, self.pattern(it, ty))))
            .collect();
        fields.sort_by_key(|it| it.0);
        let fields = fields.into_iter().map(|it| it.1).collect();
        if fits { PatKind::Record(fields) } else { PatKind::Error }
    }

    fn flexible_pattern(&mut self, rows: &[ast::Row<ast::Pat>], ty: Ty, span: Span) -> PatKind {
        let before = self.terms.log.error_count();
        let labels = rows.iter().map(|row| (row.label.clone(), row.label_span));
        let types = self.terms.typer().require_fields(ty, labels.collect(), span);
        let fits = self.terms.log.error_count() == before && !self.terms.tables.types.is_error(ty);
        let fields = rows
            .iter()
            .zip(types)
            .map(|(row, ty)| (row.label.clone(), self.pattern(&row.value, ty)));
        let fields = fields.collect();
        if fits { PatKind::Record(fields) } else { PatKind::Error }
    }

    fn list_pattern(&mut self, elements: &[ast::Pat], ty: Ty, span: Span) -> PatKind {
        let element = self.terms.tables.types.element_type(ty).unwrap_or_else(|| self.fresh());
        let list = self.terms.tables.types.con(TyConId::LIST, &[element]);
        let fits = self.terms.typer().equate(list, Expected::new(ty, self.matching.why), span);
        let cell = self.terms.tables.types.tuple(&[element, list]);
        let elements: Vec<Pat> = elements.iter().map(|it| self.pattern(it, element)).collect();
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
