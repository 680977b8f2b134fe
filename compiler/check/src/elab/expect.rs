//! What a place expects of the expression or pattern in it, and why.

use emlc_core::Ty;
use emlc_infer::{Clash, Fit};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, Ident};

use crate::checker::Checker;

#[derive(Clone, Copy)]
pub(crate) struct Expected<'a> {
    pub ty: Ty,
    pub why: Why<'a>,
}

impl<'a> Expected<'a> {
    pub fn new(ty: Ty, why: Why<'a>) -> Expected<'a> {
        Expected { ty, why }
    }

    /// What is expected of a part, for the same reason.
    pub fn part(self, ty: Ty) -> Expected<'a> {
        Expected { ty, ..self }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Why<'a> {
    /// The function, and its type.
    Argument(&'a ast::Exp, Ty),
    Operand(&'a Ident, Ty),
    Annotation(Span),
    /// The first branch or rule.
    Branch(Span),
    /// The first element of the list.
    Element(Span),
    /// The expression that the handler guards.
    Handler(Span),
    /// The keyword that needs it.
    Keyword(&'static str),
    /// The name of a recursive function, whose type its clauses and its calls decide.
    Recursive(Span),
    /// The expression that the pattern takes apart.
    Matched(Span),
    /// As `Matched`, in a `val`.
    Bound {
        pat: Span,
        exp: Span,
    },
    /// The pattern of the `val` that binds the expression.
    Pattern(Span),
    /// What is declared at the span: "`f` is declared with this type".
    Declared(&'static str, Span),
    /// A constructor that is applied in a pattern.
    Constructor(&'a ast::Path, Ty),
    Unknown,
}

/// What has the type that was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Expression,
    Pattern,
}

/// A clash, and what is needed to report it if nothing comes to allow it.
pub(crate) struct Suspect<'a> {
    pub clash: Clash,
    pub why: Why<'a>,
    pub place: (Subject, Span),
}

impl<'a> Checker<'a> {
    /// Requires that an expression of type `found` may stand where `expected` is.
    pub(crate) fn coerce(&mut self, found: Ty, expected: Expected<'a>, span: Span) -> bool {
        self.inference.span = span;
        let fit = self.solver().subtype(found, expected.ty);
        self.conclude(fit, found, expected, (Subject::Expression, span))
    }

    /// Requires that a pattern's type be the type that is matched.
    pub(crate) fn equate(&mut self, found: Ty, expected: Expected<'a>, span: Span) -> bool {
        self.inference.span = span;
        let fit = self.solver().unify(found, expected.ty);
        self.conclude(fit, found, expected, (Subject::Pattern, span))
    }

    /// Reports a constraint if it failed, and goes on with whatever waited for it.
    pub(super) fn conclude(
        &mut self,
        fit: Fit,
        found: Ty,
        expected: Expected<'a>,
        place: (Subject, Span),
    ) -> bool {
        for clash in std::mem::take(&mut self.inference.clashes).into_iter().filter(|_| fit.is_ok())
        {
            self.suspects.push(Suspect { clash, why: expected.why, place });
        }
        if let Err(mismatch) = fit {
            match expected.why {
                // People read a `val` as its pattern asking for the value.
                Why::Bound { pat, exp } if place.1 == pat => {
                    let wanted = Expected::new(found, Why::Pattern(pat));
                    self.report_mismatch(mismatch, expected.ty, wanted, (Subject::Expression, exp));
                }
                _ => self.report_mismatch(mismatch, found, expected, place),
            }
        }
        self.wake();
        fit.is_ok()
    }
}
