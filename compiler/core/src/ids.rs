//! The ids by which types and declarations are named.

use cranelift_entity::entity_impl;

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub(crate) u32);
        entity_impl!($id, $prefix);
    )*};
}

ids! {
    Ty "ty";
    /// An inference variable. Only inference knows its state.
    UnknownId "unknown";
    TyConId "tycon";
    TyParamId "param";
    ConId "con";
    VarId "var";
    ExnId "exn";
    /// One `#label` in the program.
    SelectionId "selection";
    /// One use of an overloaded operator.
    OverloadId "overload";
    ClassId "class";
    FieldId "field";
    FunctionId "function";
    CaseId "case";
    UnitId "unit";
}

/// The built-in types that are declared first and in this order.
impl TyConId {
    pub const BOOL: TyConId = TyConId(0);
    pub const LIST: TyConId = TyConId(1);
    /// `Small of int | Large of bool * string`. `Large` holds only what `int` cannot: whether it
    /// is negative, and its magnitude in little-endian 64-bit limbs, the last of them not zero.
    pub const INT_INF: TyConId = TyConId(2);
    pub const INT: TyConId = TyConId(3);
}

impl ConId {
    pub const FALSE: ConId = ConId(0);
    pub const TRUE: ConId = ConId(1);
    pub const NIL: ConId = ConId(2);
    pub const CONS: ConId = ConId(3);
    pub const SMALL_INT: ConId = ConId(4);
    pub const LARGE_INT: ConId = ConId(5);
}

/// The exceptions that compiled code raises. Every program starts by declaring them.
impl ExnId {
    pub const MATCH: ExnId = ExnId(0);
    pub const BIND: ExnId = ExnId(1);
    pub const OVERFLOW: ExnId = ExnId(2);
    pub const DIV: ExnId = ExnId(3);
    pub const SUBSCRIPT: ExnId = ExnId(4);
    pub const SIZE: ExnId = ExnId(5);
}
