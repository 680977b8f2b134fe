//! Hints for a mistake in a call, drawn from the call as a whole.

use emlc_core::{Exp, ExpKind, Ty, TyKind, is_tuple};
use emlc_syntax::ast::{self, ExpKind as Syntax, Ident, Path};
use emlc_syntax::{Code, Span};

use super::application::head_name;
use crate::context::Context;
use crate::elaborate::terms::Terms;
use crate::errors::hints::Hint;
use crate::names::entries::{Target, Value};

impl Terms<'_> {
    /// Checks the argument of `callee`. Also gives the index of the first error blamed on it.
    pub fn blaming(
        &mut self,
        callee: Span,
        check: impl FnOnce(&mut Self) -> Exp,
    ) -> (Exp, Option<usize>) {
        let outer = self.deferred.blames.len();
        let argument = check(self);
        let first = self.deferred.blames.drain(outer..).find(|it| it.callee == callee);
        (argument, first.map(|it| it.error))
    }

    /// `function` is the type of what `first` failed to fit, and `second` follows it.
    pub fn hint_swap(&mut self, error: usize, function: Ty, [first, second]: [Ty; 2]) {
        let types = &self.tables.types;
        let Some((from, to)) = types.as_arrow(function) else { return };
        let Some((next, _)) = types.as_arrow(to) else { return };
        if self.solver().may_fit(second, from) && self.solver().may_fit(first, next) {
            self.log.hint(error, Hint::Swapped);
        }
    }

    pub fn hint_restricted(&mut self, error: usize, function: &Path) {
        if let Some(Value { target: Target::Var(var), span, .. }) = self.names().find(function)
            && self.facts.restricted.contains_key(&var)
        {
            self.log.hint(error, Hint::Restricted { name: function.last.name.clone(), span });
        }
    }

    /// For `print "n = " ^ text`.
    pub fn hint_precedence(
        &mut self,
        error: usize,
        (left, operator): (&ast::Exp, &Ident),
        operands: &Exp,
    ) {
        let (ExpKind::Record(fields), Syntax::Apply(..)) = (&operands.kind, &left.kind) else {
            return;
        };
        if let Some(function) = head_name(left)
            && self.tables.types.is_unit(fields[0].1.ty)
            && self.log.since(error).next().is_some_and(|it| it.span == left.span)
        {
            self.log.hint(
                error,
                Hint::Precedence { function: function.clone(), operator: operator.name.clone() },
            );
        }
    }

    /// Whether `argument` is `fn x => fn y => ...`, where a function of a tuple is expected.
    pub fn looks_curried(&self, argument: &ast::Exp, expected: Ty) -> bool {
        let types = &self.tables.types;
        let (Syntax::Fn(rules), Some((from, to))) = (&argument.kind, types.as_arrow(expected))
        else {
            return false;
        };
        matches!(types.kind(from), TyKind::Record(fields) if fields.len() > 1 && is_tuple(fields))
            && types.as_arrow(to).is_none()
            && matches!(&rules[..], [rule] if matches!(rule.body.kind, Syntax::Fn(_))
                && !matches!(rule.pat.kind, ast::PatKind::Tuple(_)))
    }

    /// Explains the first type error from index `since` on by such an argument, and gives it.
    pub fn hint_curried(&mut self, since: usize) -> Option<usize> {
        let error = since + self.log.since(since).position(|it| it.code == Code::TypeMismatch)?;
        self.log.hint(error, Hint::Curried);
        Some(error)
    }
}
