//! Errors in declarations of classes, and in making and testing their instances.

use emlc_core::{ClassId, FieldId, Ty, Variance};
use emlc_infer::Mismatch;
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Name, Span};

use super::expected::Why;

pub enum ClassError {
    /// `class` names `ty` as its superclass or, if it `wants_interface`, as an interface.
    BadAncestor {
        class: ClassId,
        ty: Ty,
        wants_interface: bool,
        span: Span,
    },
    Sealed {
        class: ClassId,
        parent: ClassId,
        span: Span,
    },
    HiddenParent {
        parent: ClassId,
        span: Span,
    },
    Cycle {
        class: ClassId,
        through: Option<ClassId>,
    },
    TwoInstantiations {
        class: ClassId,
        types: [Ty; 2],
    },
    NoParameter {
        class: Name,
        field: Ident,
    },
    Variance {
        param: Ident,
        declared: Variance,
        found: Variance,
        /// With none, `ty` is an ancestor.
        field: Option<Name>,
        ty: Ty,
        /// The innermost type that gives the place its variance, or else the parameter.
        holder: Ty,
        span: Span,
    },
    NoSuperArgument {
        parent: ClassId,
        wanted: Ty,
        span: Span,
    },
    NotConcrete {
        class: ClassId,
        path: Path,
    },
    WithoutConstructor(Span),
    WithMinimal {
        class: ClassId,
        span: Span,
    },
    AmbiguousRead {
        label: FieldId,
        fields: [FieldId; 2],
        span: Span,
    },
    Untestable {
        tested: Ty,
        ty: Ty,
        why: Why,
        span: Span,
    },
    Positional {
        path: Path,
        tested: Ty,
        span: Span,
    },
    /// A `val` whose pattern would capture types.
    /// A variable of a `val` pattern, at a type that mentions what the pattern captures.
    VariableEscapes {
        name: Ident,
        ty: Ty,
    },
    UndeterminedTest {
        tested: Ty,
        ty: Ty,
        span: Span,
    },
    SeveralJoins {
        interfaces: Vec<Ty>,
        span: Span,
    },
    Unsolvable {
        mismatch: Mismatch,
        span: Span,
    },
}
