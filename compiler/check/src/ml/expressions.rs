//! Expressions.

use emlc_core::{ConId, Exp, ExpKind, PatKind, Primitive, Rule, Ty, TyConId, Types, Variance};
use emlc_syntax::ast::{self, ExpKind as Syntax};
use emlc_syntax::{Label, Span, abort};

use crate::context::Context;
use crate::elaborate::patterns::{Matching, Role};
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::expected::{Expected, Keyword, Why};
use crate::errors::names::NameError;
use crate::wildcards::capture::{is_strict, selection_rule};

impl Terms<'_> {
    pub fn check(&mut self, exp: &ast::Exp, expected: Expected) -> Exp {
        self.exp(exp, Some(expected))
    }

    pub fn infer(&mut self, exp: &ast::Exp) -> Exp {
        self.exp(exp, None)
    }

    fn exp(&mut self, exp: &ast::Exp, expected: Option<Expected>) -> Exp {
        abort::check_stack();
        let expected = expected
            .map(|it| it.part(self.typer().reduced(it.ty, Variance::Contravariant, exp.span)));
        let has_own_type = matches!(
            exp.kind,
            Syntax::Path(_) | Syntax::Apply(..) | Syntax::Infix(..) | Syntax::Typed(..)
        );
        if let Some(expected) = expected
            .filter(|&it| self.lexical.nest.is_some() && has_own_type && self.wants_capture(it))
        {
            let inferred = self.infer(exp);
            let captured = self.capture(inferred);
            self.typer().coerce(captured.ty, expected, exp.span);
            return captured;
        }
        if self.lexical.nest.is_none() || is_strict(exp) {
            return self.exp_in_place(exp, expected);
        }
        let nest = self.lexical.nest.take();
        let exp = self.exp_in_place(exp, expected);
        self.lexical.nest = nest;
        exp
    }

    fn exp_in_place(&mut self, exp: &ast::Exp, expected: Option<Expected>) -> Exp {
        let span = exp.span;
        let singleton = expected
            .filter(|_| self.inference.has_subtyping)
            .and_then(|it| self.typer().singleton_for(exp, it.ty));
        let starts_nest = *self.facts.has_wildcards && self.lexical.nest.is_none();
        let (kind, ty) = match &exp.kind {
            Syntax::Literal(literal) => {
                let hint = singleton.map(|_| self.site.builtins.int).or(expected.map(|it| it.ty));
                let (constant, ty) = self.typer().literal(literal, hint, span);
                (ExpKind::Const(constant), ty)
            }
            Syntax::Path(path) => self.variable(path, None),
            Syntax::Instantiated(variables, path) => self.variable(path, Some(variables)),
            Syntax::Tuple(parts) => {
                let rows = parts.iter().enumerate().map(|(index, it)| (Label::of_index(index), it));
                return self.record(rows.collect(), expected, span);
            }
            Syntax::Record(rows) if self.has_distinct_labels(rows) => {
                let rows = rows.iter().map(|row| (row.label.clone(), &row.value));
                return self.record(rows.collect(), expected, span);
            }
            Syntax::List(elements) => self.list(elements, expected),
            Syntax::Selector(label)
                if let Some(expected) = expected.filter(|&it| self.takes_existential(it.ty)) =>
            {
                self.lambda(&[selection_rule(label, span)], Some(expected))
            }
            Syntax::Selector(label) => self.selector_function(label, span),
            Syntax::Apply(..) if starts_nest => self.nest(span, |it| it.application(exp, expected)),
            Syntax::Apply(..) => self.application(exp, expected),
            Syntax::Infix(left, operator, right) if starts_nest => {
                self.nest(span, |it| it.infix(left, operator, right, expected))
            }
            Syntax::Infix(left, operator, right) => self.infix(left, operator, right, expected),
            Syntax::Typed(inner, annotation) => {
                let ty = self.reader().ty(annotation);
                let inner = self.check(inner, Expected::new(ty, Why::Annotation(annotation.span)));
                expected.inspect(|&expected| _ = self.typer().coerce(ty, expected, span));
                // A literal is found again by its span.
                let span = if matches!(inner.kind, ExpKind::Const(_)) { inner.span } else { span };
                return Exp { kind: inner.kind, ty, span };
            }
            Syntax::AndAlso(left, right) => self.connective(left, right, Keyword::AndAlso),
            Syntax::OrElse(left, right) => self.connective(left, right, Keyword::OrElse),
            Syntax::While(condition, body) => {
                let condition = self.condition(condition, Keyword::While);
                (ExpKind::While(condition, Box::new(self.infer(body))), Types::UNIT)
            }
            Syntax::Fn(rules) => self.lambda(rules, expected),
            Syntax::With(instance, rows) => self.with_fields(instance, rows, expected),
            Syntax::TypeCase(subject, rules) => self.typecase(subject, rules, expected, span),
            Syntax::Super => self.super_function(span),
            Syntax::Primitive(name, ty) => match Primitive::named(name) {
                Some(primitive) => (ExpKind::Primitive(primitive), self.reader().ty(ty)),
                None => {
                    self.report(NameError::NoPrimitive { name: name.clone(), span });
                    (ExpKind::Error, Types::ERROR)
                }
            },
            Syntax::Import(symbol, ty) => (ExpKind::Import(symbol.clone()), self.reader().ty(ty)),
            Syntax::Record(_) => {
                self.note_silent_error();
                (ExpKind::Error, Types::ERROR)
            }
            _ => return self.control(exp, expected),
        };
        let ty = singleton.unwrap_or_else(|| self.typer().reduced(ty, Variance::Covariant, span));
        if let Some(expected) = expected {
            self.typer().coerce(ty, expected, span);
        }
        Exp { kind, ty, span }
    }

    /// The expressions that pass what is expected of them on to their parts.
    fn control(&mut self, exp: &ast::Exp, expected: Option<Expected>) -> Exp {
        let span = exp.span;
        if let Syntax::Sequence(parts) = &exp.kind {
            let expecting = |index| expected.filter(|_| index + 1 == parts.len());
            let parts = parts.iter().enumerate().map(|(index, it)| self.exp(it, expecting(index)));
            let parts: Vec<Exp> = parts.collect();
            let ty = parts.last().map_or(Types::UNIT, |last| last.ty);
            return Exp { kind: ExpKind::Sequence(parts), ty, span };
        }
        // Made before a `let` is entered, this keeps that `let`'s types from leaving it.
        let expected = expected.unwrap_or_else(|| Expected::new(self.fresh(), Why::Unknown));
        let kind = match &exp.kind {
            Syntax::Let(decs, body) => {
                self.scopes.push();
                let kind = self.let_in(decs, body, expected);
                self.scopes.pop();
                kind
            }
            Syntax::If(condition, yes, no) => {
                let condition = self.condition(condition, Keyword::If);
                let later = self.typer().after_first(expected, Why::Branch(result_span(yes)));
                let yes = self.check(yes, expected);
                ExpKind::If(condition, Box::new(yes), Box::new(self.check(no, later)))
            }
            Syntax::Case(subject, rules) => {
                let subject = self.infer(subject);
                let matching = Matching::new(Role::Rule, Why::Matched(subject.span));
                let rules = self.rules(rows(rules), &[subject.ty], matching, expected);
                ExpKind::Case(Box::new(subject), rules)
            }
            Syntax::Handle(guarded, rules) => {
                let later = self.typer().after_first(expected, Why::Handler(guarded.span));
                let guarded = self.check(guarded, expected);
                let matching = Matching::new(Role::Rule, Why::Keyword(Keyword::Handle));
                let rules = self.rules(rows(rules), &[self.site.builtins.exn], matching, later);
                ExpKind::Handle(Box::new(guarded), rules)
            }
            Syntax::Raise(exception) => {
                let expected = Expected::new(self.site.builtins.exn, Why::Keyword(Keyword::Raise));
                ExpKind::Raise(Box::new(self.check(exception, expected)))
            }
            _ => unreachable!("`exp` handles every other form"),
        };
        Exp { kind, ty: expected.ty, span }
    }

    fn condition(&mut self, exp: &ast::Exp, keyword: Keyword) -> Box<Exp> {
        Box::new(self.check(exp, Expected::new(self.site.builtins.bool, Why::Keyword(keyword))))
    }

    fn connective(&mut self, left: &ast::Exp, right: &ast::Exp, keyword: Keyword) -> (ExpKind, Ty) {
        let (left, right) = (self.condition(left, keyword), self.condition(right, keyword));
        let (ty, span) = (self.site.builtins.bool, left.span);
        let constant = |con| Box::new(Exp { kind: ExpKind::Con(con), ty, span });
        let kind = match keyword {
            Keyword::AndAlso => ExpKind::If(left, right, constant(ConId::FALSE)),
            _ => ExpKind::If(left, constant(ConId::TRUE), right),
        };
        (kind, ty)
    }

    pub fn record(
        &mut self,
        rows: Vec<(Label, &ast::Exp)>,
        expected: Option<Expected>,
        span: Span,
    ) -> Exp {
        let wanted =
            expected.and_then(|expected| self.tables.types.field_types(expected.ty, &rows));
        let mut fields = Vec::with_capacity(rows.len());
        for (index, (label, value)) in rows.into_iter().enumerate() {
            let part = expected.zip(wanted.as_ref()).map(|(it, wanted)| it.part(wanted[index]));
            fields.push((label, self.exp(value, part)));
        }
        let ty = match (expected, wanted) {
            (Some(expected), Some(_)) => expected.ty,
            _ => {
                let types = fields.iter().map(|(label, value)| (label.clone(), value.ty));
                let ty = self.tables.types.record(types.collect());
                expected.inspect(|&expected| _ = self.typer().coerce(ty, expected, span));
                ty
            }
        };
        Exp { kind: ExpKind::Record(fields), ty, span }
    }

    fn list(&mut self, elements: &[ast::Exp], expected: Option<Expected>) -> (ExpKind, Ty) {
        let known = expected
            .and_then(|expected| Some(expected.part(self.tables.types.element_type(expected.ty)?)));
        let first = known.unwrap_or_else(|| Expected::new(self.fresh(), Why::Unknown));
        let ty = self.tables.types.con(TyConId::LIST, &[first.ty]);
        self.typer().foresee(ty, expected);
        let later = elements
            .first()
            .map_or(first, |it| self.typer().after_first(first, Why::Element(it.span)));
        let expectations = std::iter::once(first).chain(std::iter::repeat(later));
        let elements =
            elements.iter().zip(expectations).map(|(it, expected)| self.check(it, expected));
        (ExpKind::List(elements.collect()), ty)
    }

    fn lambda(&mut self, rules: &[ast::Rule], expected: Option<Expected>) -> (ExpKind, Ty) {
        let known = expected.and_then(|it| Some((self.tables.types.as_arrow(it.ty)?, it.why)));
        let ((from, to), why) =
            known.unwrap_or_else(|| ((self.fresh(), self.fresh()), Why::Unknown));
        let role = if known.is_some() { Role::Rule } else { Role::Parameter };
        let rules =
            self.rules(rows(rules), &[from], Matching::new(role, why), Expected::new(to, why));
        (ExpKind::Fn(rules), self.tables.types.arrow(from, to))
    }

    /// The rules of a match over values of the types `subjects`.
    pub fn rules<'r>(
        &mut self,
        rows: impl Iterator<Item = (&'r [ast::Pat], &'r ast::Exp)>,
        subjects: &[Ty],
        mut matching: Matching,
        mut expected: Expected,
    ) -> Vec<Rule> {
        let (mut rules, errors_before) = (Vec::new(), self.log.error_count());
        for (patterns, body) in rows {
            let is_first = rules.is_empty();
            let later = if is_first {
                self.typer().after_first(expected, Why::Branch(result_span(body)))
            } else {
                expected
            };
            let pats =
                patterns.iter().zip(subjects).map(|(it, &ty)| self.pattern(it, ty, &mut matching));
            let pats = pats.collect();
            let body = self.under_patterns(&mut matching, |it| it.check(body, expected));
            rules.push(Rule { pats, body });
            expected = later;
            if is_first && matches!(matching.why, Why::Unknown | Why::Recursive(_)) {
                matching.why = Why::Branch(patterns[0].span.to(patterns[patterns.len() - 1].span));
            }
        }
        self.typer().note_catch_alls(&matching.tests, &matching.unexamined);
        // A match with an error in it gets no warnings.
        if self.log.error_count() > errors_before {
            rules
                .iter_mut()
                .flat_map(|rule| &mut rule.pats)
                .for_each(|it| it.kind = PatKind::Error);
        }
        rules
    }
}

fn rows(rules: &[ast::Rule]) -> impl Iterator<Item = (&[ast::Pat], &ast::Exp)> {
    rules.iter().map(|rule| (std::slice::from_ref(&rule.pat), &rule.body))
}

/// The part of `exp` that gives its value.
fn result_span(exp: &ast::Exp) -> Span {
    match &exp.kind {
        Syntax::Let(_, body) => result_span(body),
        Syntax::Sequence(parts) => parts.last().map_or(exp.span, result_span),
        _ => exp.span,
    }
}
