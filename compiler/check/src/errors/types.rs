//! Errors in types as they are written, and in what they reduce to.

use emlc_core::{Ty, TyParamId};
use emlc_infer::Mismatch;
use emlc_syntax::Span;
use emlc_syntax::ast::Path;

pub enum TypeError {
    /// `list int`.
    ArgumentAfter {
        first: Path,
        second: Path,
        span: Span,
    },
    Arity {
        path: Path,
        arity: usize,
        given: usize,
        declared: Span,
        span: Span,
    },
    StrayOwnerMark {
        span: Span,
        owner: Option<Span>,
    },
    StrayBlank(Span),
    StrayWildcard(Span),
    SingletonRange(Span),
    NumberedField(Span),
    NoClass {
        ty: Ty,
        span: Span,
    },
    EmptyIntersection {
        parts: [Ty; 2],
        span: Span,
    },
    /// A `where` clause over `params`, or with none, an existential type.
    Unsatisfiable {
        mismatch: Mismatch,
        params: Option<Vec<TyParamId>>,
        span: Span,
    },
    AboveBound {
        body: Ty,
        bound: Ty,
        span: Span,
    },
    MayBeEmpty {
        ty: Ty,
        span: Span,
    },
    NotOpenable {
        ty: Ty,
        span: Span,
    },
    Unreduced {
        ty: Ty,
        span: Span,
    },
}
