//! One mistake in a call gets one error, with a hint drawn from the call as a whole.

use emlc_core::{Exp, ExpKind, Ty, TyKind, VarId, is_tuple};
use emlc_syntax::ast::{self, ExpKind as Syntax, Ident};
use emlc_syntax::{Code, Diagnostic, Span};

use super::Why;
use super::application::called;
use crate::checker::Checker;
use crate::env::{Target, Value};

/// An argument that did not fit a call that is still being checked.
pub(crate) struct Blame {
    /// The function or the operator.
    callee: Span,
    complaint: String,
    /// Its index among the diagnostics.
    error: usize,
}

impl<'a> Checker<'a> {
    /// Reports `error`, unless its call has had the same `complaint`.
    pub(super) fn blame(&mut self, error: Diagnostic, why: Why<'a>, complaint: String) {
        let callee = match why {
            Why::Argument(function, _) => function.span,
            Why::Operand(operator, _) => operator.span,
            _ => return self.report(error),
        };
        if self.blames.iter().any(|it| it.callee == callee && it.complaint == complaint) {
            return self.note_silent_error();
        }
        self.blames.push(Blame { callee, complaint, error: self.diagnostics.len() });
        self.report(error);
    }

    /// Checks the argument of `callee`. Also gives the index of the first error blamed on it.
    pub(super) fn blaming(
        &mut self,
        callee: Span,
        check: impl FnOnce(&mut Self) -> Exp,
    ) -> (Exp, Option<usize>) {
        let outer = self.blames.len();
        let argument = check(self);
        let first = self.blames.drain(outer..).find(|it| it.callee == callee);
        (argument, first.map(|it| it.error))
    }

    /// `function` is the type of what `first` failed to fit, and `second` follows it.
    pub(super) fn hint_swap(&mut self, error: usize, function: Ty, [first, second]: [Ty; 2]) {
        let types = &self.tables.types;
        let Some((from, to)) = types.as_arrow(function) else { return };
        let Some((next, _)) = types.as_arrow(to) else { return };
        if self.may_fit(second, from) && self.may_fit(first, next) {
            self.diagnostics[error].help = Some("this argument and the next are swapped".into());
        }
    }

    /// `var` has just been declared by an expression that runs code.
    pub(super) fn note_restricted(&mut self, var: VarId) {
        let (types, ty) = (&self.tables.types, self.tables.vars[var].ty);
        let is_free = |_, kind: &TyKind| matches!(kind, TyKind::Unknown(it) if self.inference.unknowns[*it].overloads.is_none());
        if types.as_arrow(ty).is_some() && types.any(ty, is_free) {
            self.restricted.insert(var);
        }
    }

    pub(super) fn hint_restricted(&mut self, error: usize, function: &ast::Exp) {
        let Some(path) = called(function).0 else { return };
        if let Some(Value { target: Target::Var(var), span, .. }) = self.find(path)
            && self.restricted.contains(&var)
        {
            let (error, name) = (&mut self.diagnostics[error], &path.last.name);
            error.related.push((span, "this runs code, so it has one type at all its uses".into()));
            error.help = Some(format!("to make it polymorphic, write `fun {name} x = (...) x`"));
        }
    }

    /// For `print "n = " ^ text`.
    pub(super) fn hint_precedence(
        &mut self,
        error: usize,
        (left, operator): (&ast::Exp, &Ident),
        operands: &Exp,
    ) {
        let ExpKind::Record(fields) = &operands.kind else { return };
        let is_unit = self.show(fields[0].1.ty) == "unit";
        if let (Some(name), 1..) = called(left)
            && is_unit
            && self.diagnostics[error].span == left.span
        {
            let operator = &operator.name;
            self.diagnostics[error].help = Some(format!(
                "a call binds tighter than `{operator}`: write `{name} (... {operator} ...)`"
            ));
        }
    }

    /// Whether `argument` is `fn x => fn y => ...`, where a function of a tuple is expected.
    pub(super) fn looks_curried(&self, argument: &ast::Exp, expected: Ty) -> bool {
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
    pub(super) fn hint_curried(&mut self, since: usize) -> Option<usize> {
        let is_mismatch = |&index: &usize| self.diagnostics[index].code == Code::TypeMismatch;
        let error = (since..self.diagnostics.len()).find(is_mismatch)?;
        let help =
            "this `fn` is given a tuple: write `fn (x, y) => ...`, not `fn x => fn y => ...`";
        self.diagnostics[error].help = Some(help.into());
        Some(error)
    }
}
