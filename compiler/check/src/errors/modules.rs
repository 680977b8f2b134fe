//! Errors in signatures, and structures that do not match them.

use emlc_core::{ClassId, Ty, TyParamId};
use emlc_infer::Mismatch;
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{FileId, Name, Span};

use super::names::Namespace;

pub enum SignatureError {
    NotSpecified {
        namespace: Namespace,
        path: Path,
    },
    AlreadyDefined {
        name: Constrained,
        ty: Ty,
        declared: Span,
    },
    BadWhere {
        path: Path,
        definition: Ty,
        declared: Span,
        fault: Shortfall,
    },
    SharedArities([Constrained; 2]),
    ClassSharing {
        class: Constrained,
        other: Counterpart,
        fault: SharingFault,
        span: Span,
    },
    SealsWith {
        class: ClassId,
        with: Span,
        span: Span,
    },
    SealsOpen {
        view: ClassId,
        span: Span,
    },
    /// This and the next two arise only in an interface file.
    OriginalNoClass(Path),
    OriginalArity(Ident),
    OriginalFunction(Ident),
}

/// A type that `sharing` or `where type` names, perhaps by way of a structure.
#[derive(Clone)]
pub struct Constrained {
    pub path: Vec<Name>,
    pub span: Span,
}

pub enum Counterpart {
    Named(Constrained),
    Written(Ty),
}

pub enum SharingFault {
    OneClass,
    BothFixed,
    OneInterface,
    Parameters,
    Related,
}

/// Why a type cannot stand for a specified one.
pub enum Shortfall {
    Arity(usize),
    Datatype,
    Equality,
    Rules,
    Bound(Ty),
}

/// Something in a structure that is not as a signature specifies.
pub struct Unmatched {
    /// The functor whose parameter the signature is, if it is one.
    pub functor: Option<Name>,
    pub span: Span,
    /// The substructures that lead to `name`.
    pub path: Vec<Name>,
    pub name: Name,
    pub specified: Span,
    pub declared: Span,
    pub fault: MatchFault,
}

pub enum MatchFault {
    Missing {
        namespace: Namespace,
        near: Option<Name>,
    },
    /// The case whose header is `specified`.
    MissingCase,
    Arity {
        has: usize,
        needs: usize,
    },
    OtherType {
        has: Ty,
        needs: Ty,
    },
    Definition(Shortfall),
    NoDatatype,
    LacksConstructors(Vec<Name>),
    ExtraConstructors(Vec<Name>),
    NoEquality(Ty),
    AbstractConstructor,
    NoConstructor,
    NoException,
    NotExtensible,
    ValueType(ValueMisfit),
    /// Each side is a type, with the parameters whose bounds it has.
    Bounds {
        sides: [(Ty, Vec<TyParamId>); 2],
        is_extensible: bool,
    },
    TooGeneral,
    OtherOwner,
    NoClass {
        is_interface: bool,
    },
    ConstructorShadowed,
    OtherClass {
        has: ClassId,
        needs: ClassId,
    },
    Abstract,
    Sealed,
    Open,
    Variances,
    EqualityParameter,
    ConstructedFrom {
        has: Ty,
        needs: Ty,
    },
    NotBelow(Ty),
    OtherAncestor {
        has: Ty,
        needs: Ty,
    },
    Restates(Name, Ty),
    NoField(Name),
    FieldType {
        name: Name,
        has: Ty,
        needs: Ty,
    },
}

pub struct ValueMisfit {
    pub declared: Ty,
    /// `declared`, as far as the attempt to fit it has solved it, and at fresh unknowns.
    pub attempted: Ty,
    pub untouched: Ty,
    pub needs: Ty,
    pub mismatch: Mismatch,
}

/// What a unit is the text of.
#[derive(Clone)]
pub enum UnitKind {
    File(FileId),
    Structure,
    Signature,
    Parameter(Name),
    /// A structure, or the top level, that an interface file describes.
    Described,
}
