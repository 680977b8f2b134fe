//! Errors in one extensible function or one case. Those between cases are in `rules`.

use emlc_core::Ty;
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Name, Span};

pub enum CaseError {
    /// `ty` stands at the owner position. `candidate` is a class that could.
    NoOwner {
        name: Ident,
        ty: Ty,
        mark: Option<Span>,
        candidate: Option<Span>,
    },
    /// `ty` is below none, or several, of the classes and interfaces.
    UnclearOwner {
        name: Name,
        ty: Ty,
        bounds: Vec<Ty>,
        span: Span,
    },
    NotExtensible {
        path: Path,
        is_shown_as_val: bool,
        declared: Span,
    },
    TooFewArguments {
        function: Path,
        arity: usize,
        given: usize,
        span: Span,
    },
    TooManyArguments {
        function: Path,
        result: Ty,
        span: Span,
    },
    RefutableParameter(Span),
    LessGeneral {
        variable: Ident,
        ty: Ty,
    },
    StraySuper(Span),
}
