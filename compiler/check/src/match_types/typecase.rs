//! `typecase`, whose type is the match type of its rules.

use std::rc::Rc;

use emlc_core::{ExpKind, MatchRule, MatchType, Ty, TyConDef, TypeRule, Types};
use emlc_syntax::{Span, ast};

use crate::context::Context;
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::expected::{Declared, Expected, Why};
use crate::errors::terms::TermError;
use crate::state::declaration::TypeVariable;

/// A rule's pattern, and the type variables that it brought into scope.
struct Head {
    rule: MatchRule,
    variables: Vec<TypeVariable>,
}

impl Terms<'_> {
    pub fn typecase(
        &mut self,
        subject: &ast::Exp,
        rules: &[ast::TypeRule],
        expected: Option<Expected>,
        span: Span,
    ) -> (ExpKind, Ty) {
        self.inference.has_subtyping = true;
        let subject = self.infer(subject);
        self.typer().settle_from_below(subject.ty);
        self.typer().default_literals_in(subject.ty);
        let scrutinee = self.solver().normalise(subject.ty).unwrap_or(subject.ty);
        let heads: Vec<Head> = rules.iter().map(|rule| self.rule_head(rule)).collect();
        let patterns: Vec<MatchRule> = heads.iter().map(|head| head.rule.clone()).collect();
        if self.tables.types.has_unknown(scrutinee) {
            self.report(TermError::TypecaseSubject(subject.span));
            _ = self.solver().poison(scrutinee);
        }
        self.inference.inhabited.push(scrutinee);
        let wanted = self.rule_types(scrutinee, &patterns, expected);
        let is_checked = wanted.iter().any(Option::is_some);
        let rules = rules
            .iter()
            .zip(heads)
            .zip(wanted)
            .map(|((rule, head), wanted)| self.type_rule(rule, head, scrutinee, wanted));
        let rules: Vec<TypeRule> = rules.collect();
        self.inference.inhabited.pop();
        let ty = match expected {
            Some(expected) if is_checked => expected.ty,
            _ => self.type_of_rules(scrutinee, patterns, &rules, span),
        };
        (ExpKind::TypeCase(Box::new(subject), rules), ty)
    }

    fn rule_head(&mut self, rule: &ast::TypeRule) -> Head {
        let outer = self.lexical.variables.len();
        let (binders, pattern) = self.reader().type_pattern(&rule.ty);
        let args = self
            .tables
            .types
            .children(pattern)
            .into_iter()
            .map(|arg| self.tables.types.resolve(arg));
        let is_testable =
            self.tables.class_of(pattern).is_some() && args.eq(self.tables.param_types(&binders));
        // What a functor's argument has put there is tested as its abstract type would be.
        let is_written = !self.inference.is_repeat;
        if is_written
            && self.tables.types.is_class(pattern)
            && !is_testable
            && pattern != Types::OBJECT
        {
            self.report(TermError::TypecasePattern(rule.ty.span));
        }
        let rule = MatchRule { binders, pattern, body: Types::UNIT, span: rule.ty.span };
        Head { rule, variables: self.lexical.variables.split_off(outer) }
    }

    /// What each body must give for the whole to have the expected type, where that can be told.
    fn rule_types(
        &mut self,
        scrutinee: Ty,
        rules: &[MatchRule],
        expected: Option<Expected>,
    ) -> Vec<Option<Expected>> {
        let mut wanted = vec![None; rules.len()];
        let Some(expected) = expected.filter(|it| self.tables.types.unknown(it.ty).is_none())
        else {
            return wanted;
        };
        let mut solver = self.solver();
        if let Some(definition) = solver.definition(expected.ty) {
            let is_alike = definition.rules.len() == rules.len()
                && solver.unify(definition.scrutinee, scrutinee).is_ok();
            let bodies = definition.rules.iter().zip(rules).map(|(declared, own)| {
                let ty = solver.body_under(declared, own).filter(|_| is_alike)?;
                Some(Some(Expected::new(ty, Why::Declared(Declared::MatchRule, declared.span))))
            });
            return bodies.collect::<Option<_>>().filter(|_| is_alike).unwrap_or(wanted);
        }
        match solver.select_rule(scrutinee, rules) {
            Ok(Ok((index, _))) if rules[index].binders.is_empty() => wanted[index] = Some(expected),
            Ok(Ok(_)) => {}
            _ => wanted.fill(Some(expected)),
        }
        wanted
    }

    fn type_rule(
        &mut self,
        rule: &ast::TypeRule,
        head: Head,
        scrutinee: Ty,
        expected: Option<Expected>,
    ) -> TypeRule {
        let Head { rule: MatchRule { binders, pattern, .. }, variables } = head;
        let (mark, outer) = (self.typer().mark(), self.lexical.variables.len());
        self.inference.level += 1;
        self.lexical.variables.extend(variables);
        self.scopes.push();
        let takes_all = matches!(rule.ty.kind, ast::TyKind::Any);
        let ty = if takes_all { scrutinee } else { self.solver().narrow(scrutinee, pattern) };
        let var = rule.name.as_ref().map(|name| {
            let var = self.tables.new_var(name, ty);
            self.bind_variable(name, var);
            var
        });
        let body = match expected {
            Some(expected) => self.check(&rule.body, expected),
            None => self.infer(&rule.body),
        };
        self.scopes.pop();
        self.lexical.variables.truncate(outer);
        self.inference.level -= 1;
        self.typer().leave_captures(mark);
        TypeRule { binders, pattern, var, body }
    }

    /// If the rules all give one type, that type; else a new match type.
    fn type_of_rules(
        &mut self,
        scrutinee: Ty,
        mut patterns: Vec<MatchRule>,
        rules: &[TypeRule],
        span: Span,
    ) -> Ty {
        rules.iter().for_each(|rule| self.typer().default_literals_in(rule.body.ty));
        let level = self.inference.level;
        let mut solver = self.solver();
        let is_open = |ty| solver.tables.types.has_unknown(ty);
        let first = rules
            .iter()
            .map(|rule| rule.body.ty)
            .find(|&ty| !is_open(ty))
            .unwrap_or(rules[0].body.ty);
        let is_uniform = rules.iter().all(|it| {
            solver.deeper_params(it.body.ty, level).is_empty()
                && solver.may_unify(first, it.body.ty)
        });
        if is_uniform && rules.iter().all(|rule| solver.unify(first, rule.body.ty).is_ok()) {
            return first;
        }
        patterns.iter_mut().zip(rules).for_each(|(pattern, rule)| pattern.body = rule.body.ty);
        if let Some(rule) = rules.iter().find(|it| self.tables.types.has_unknown(it.body.ty)) {
            self.report(TermError::TypecaseRule(rule.body.span));
            return Types::ERROR;
        }
        let (tycon, ty) = self.reader().anonymous_match(span);
        self.tables.tycons[tycon].def =
            TyConDef::Match(Rc::new(MatchType { scrutinee, rules: patterns }));
        ty
    }
}
