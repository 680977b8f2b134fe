//! What a place expects of the expression or pattern in it, why, and how that can go unmet.

use emlc_core::{ClassId, Inequality, Ty};
use emlc_infer::{Mismatch, Operator};
use emlc_syntax::Span;

#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Ty,
    pub why: Why,
}

impl Expected {
    pub fn new(ty: Ty, why: Why) -> Expected {
        Expected { ty, why }
    }

    /// What is expected of a part, for the same reason.
    pub fn part(self, ty: Ty) -> Expected {
        Expected { ty, ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Why {
    /// The function, and its type.
    Argument(Callee, Ty),
    /// The operator, and its type.
    Operand(Span, Ty),
    Annotation(Span),
    /// The first branch or rule.
    Branch(Span),
    /// The first element of the list.
    Element(Span),
    /// The expression that the handler guards.
    Handler(Span),
    Keyword(Keyword),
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
    Declared(Declared, Span),
    /// A constructor that is applied in a pattern, and its type.
    Constructor(Span, Ty),
    Unknown,
}

/// What an argument is given to.
#[derive(Clone, Copy)]
pub struct Callee {
    pub span: Span,
    /// The name at the head of the curried call, if it has one.
    pub name: Option<Span>,
    /// How many arguments the head has had.
    pub given: u32,
    pub kind: CalleeKind,
}

#[derive(Clone, Copy)]
pub enum CalleeKind {
    Super,
    Class(ClassId),
    Other,
}

#[derive(Clone, Copy)]
pub enum Keyword {
    If,
    While,
    AndAlso,
    OrElse,
    Raise,
    Handle,
}

/// A declaration that gives a place its type.
#[derive(Clone, Copy)]
pub enum Declared {
    Function,
    Class,
    Superclass,
    Field,
    InheritedField,
    MatchRule,
}

/// What has the type that was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Expression,
    Pattern,
}

/// Two types that do not fit, and all that may explain it.
pub struct Misfit {
    pub mismatch: Mismatch,
    pub found: Ty,
    pub expected: Expected,
    pub subject: Subject,
    pub span: Span,
    /// The match type that `found` is the result of.
    pub reduced_from: Option<Ty>,
    pub broken_bound: Option<BrokenBound>,
    pub default: Option<Defaulted>,
    /// Where the type variable that would leave its scope is bound.
    pub variable: Option<Span>,
    pub is_in_case: bool,
}

pub struct BrokenBound {
    /// The use of the value or the class that has it.
    pub user: Span,
    pub bound: Inequality,
    pub is_equation: bool,
}

/// An operator that took the type `ty` by default, where `other` is needed.
pub struct Defaulted {
    pub operator: Operator,
    pub span: Span,
    pub ty: Ty,
    pub other: Ty,
}
