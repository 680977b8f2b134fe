//! Errors in expressions, patterns and declarations of values.

use emlc_core::{Ty, TyConId, VarId};
use emlc_infer::Operator;
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Label, Span};

use super::expected::Callee;

pub enum TermError {
    NoFunction {
        ty: Ty,
        callee: Span,
        written: Option<Callee>,
        argument: Span,
    },
    NoField {
        ty: Ty,
        label: Label,
        span: Span,
    },
    NoRecord {
        ty: Ty,
        span: Span,
    },
    UnknownRecord {
        labels: Vec<Label>,
        is_selection: bool,
        span: Span,
    },
    /// Type variables before a name: `arity` is the class's, if it is one.
    WrittenArguments {
        path: Path,
        arity: Option<usize>,
        given: usize,
        span: Span,
    },
    OutOfRange {
        tycon: TyConId,
        span: Span,
    },
    NotOverloadable {
        name: Ident,
        meaning: Path,
    },
    NoOverload {
        operator: Operator,
        ty: Ty,
        span: Span,
    },
    RealPattern(Span),
    LayeredConstructor(Ident),
    BadConstructor {
        path: Path,
        declared: Span,
        fault: ConstructorFault,
    },
    NoException {
        path: Path,
        declared: Span,
    },
    NotGeneralisable {
        name: Ident,
        ty: Ty,
        exp: Span,
    },
    /// A warning.
    LeftUnknown(VarId),
    RecursiveValue(Span),
    RecursivePattern(Span),
    /// What a wildcard hides would leave its nest of calls.
    CaptureEscapes {
        ty: Ty,
        span: Span,
    },
    CaptureTooLate(Span),
    TypecaseSubject(Span),
    TypecaseRule(Span),
    TypecasePattern(Span),
}

pub enum ConstructorFault {
    NotOne,
    ClassWithoutFields,
    /// A `ref` or an exception, in a case's pattern.
    Unstable,
    NeedsArgument,
    TakesNoArgument,
}
