//! Instructions. None raises: checks are explicit branches.

use crate::{Element, GlobalId, ImportId, Operand, ShapeId, SiteId, TableId, Ty};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Unary(Unary, Operand),
    Binary(Binary, Operand, Operand),
    /// The second operand if the first is not zero, else the third.
    Select(Operand, Operand, Operand),

    /// Allocates a record.
    New(ShapeId, Vec<Operand>),
    /// The tag of a record's shape.
    Tag(Operand),
    /// Reads an immutable record. It may rely on the tests that dominate it. The shape, for the
    /// optimiser, is the record's own; it is `None` where several are possible.
    Field(Operand, u32, Option<ShapeId>),
    /// Reads an immutable record at a computed index. The record has one of the shapes.
    FieldAt(Operand, Operand, Box<[ShapeId]>),
    /// Reads a mutable record.
    Load(Operand, u32),
    Store {
        record: Operand,
        index: u32,
        value: Operand,
    },

    /// Allocates a sequence, of a length from 0 to 2^40 - 1. `Ref` elements start as immediates.
    NewSequence(Element, Operand),
    Length(Operand),
    /// Unchecked. `frozen` says that the sequence is the result of a `Freeze`, or static.
    Get {
        element: Element,
        sequence: Operand,
        index: Operand,
        frozen: bool,
    },
    Set {
        element: Element,
        sequence: Operand,
        index: Operand,
        value: Operand,
    },
    /// Source, start, target, start and count. Unchecked; the ranges may overlap.
    Copy(Element, Box<[Operand; 5]>),
    /// Gives the same sequence, which is never written again. It stays after earlier writes.
    Freeze(Operand),

    GetGlobal(GlobalId),
    SetGlobal(GlobalId, Operand),
    /// Reads an entry, as an `Int`. The index is in range.
    Lookup(TableId, Operand),
    CallImport(ImportId, Vec<Operand>),
    /// Notes where the exception about to be raised comes from. `None` is the standard library:
    /// the nearest call with a site is blamed, and inlining fills that in.
    MarkRaise(Option<SiteId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Whether a `Ref` is an object and not an immediate.
    IsObject,
    /// The number of a `Ref` that is an immediate.
    ImmediateValue,
    LeadingZeros,
    RealNeg,
    RealAbs,
    RealSqrt,
    RealFloor,
    RealCeil,
    RealTrunc,
    RealNearest,
    RealFromInt,
    /// Truncates and saturates; a NaN gives zero.
    RealToInt,
    RealToBits,
    RealFromBits,
    /// Rounds a double to single precision, and gives it as a double.
    RealToSingle,
    RealToSingleBits,
    RealFromSingleBits,
}

impl Unary {
    /// The types of the operand and of the result.
    pub fn signature(self) -> (Ty, Ty) {
        use Unary::*;
        match self {
            IsObject | ImmediateValue => (Ty::Ref, Ty::Int),
            LeadingZeros => (Ty::Int, Ty::Int),
            RealNeg | RealAbs | RealSqrt | RealFloor | RealCeil | RealTrunc | RealNearest
            | RealToSingle => (Ty::Real, Ty::Real),
            RealFromInt | RealFromBits | RealFromSingleBits => (Ty::Int, Ty::Real),
            RealToInt | RealToBits | RealToSingleBits => (Ty::Real, Ty::Int),
        }
    }
}

/// Comparisons give 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// These three wrap around.
    Add,
    Sub,
    Mul,
    /// Whether the signed result does not fit.
    AddOverflows,
    SubOverflows,
    MulOverflows,
    /// These six rely on earlier tests: the divisor is not zero, and the quotient fits.
    Quot,
    Rem,
    /// The quotient rounded down, and the remainder that has the divisor's sign.
    Div,
    Mod,
    UnsignedQuot,
    UnsignedRem,
    And,
    Or,
    Xor,
    /// Shifts take their count modulo 64.
    Shl,
    Shr,
    Sar,
    Eq,
    Ne,
    Less,
    LessEq,
    UnsignedLess,
    UnsignedLessEq,
    /// Whether two `Ref`s are the same immediate or the same object. Equal immutable objects may
    /// give either answer.
    Same,
    RealAdd,
    RealSub,
    RealMul,
    RealDiv,
    RealEq,
    RealLess,
    RealLessEq,
}

impl Binary {
    /// Whether it gives only 0 or 1.
    pub fn is_test(self) -> bool {
        use Binary::*;
        matches!(self, AddOverflows | SubOverflows | MulOverflows | Eq | Ne | Less | LessEq | Same)
            || matches!(self, UnsignedLess | UnsignedLessEq | RealEq | RealLess | RealLessEq)
    }

    /// The types of both operands and of the result.
    pub fn signature(self) -> (Ty, Ty) {
        use Binary::*;
        match self {
            Same => (Ty::Ref, Ty::Int),
            RealAdd | RealSub | RealMul | RealDiv => (Ty::Real, Ty::Real),
            RealEq | RealLess | RealLessEq => (Ty::Real, Ty::Int),
            _ => (Ty::Int, Ty::Int),
        }
    }
}
