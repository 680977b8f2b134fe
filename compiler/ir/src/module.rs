//! A whole program, and the data that its functions share.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rayon::prelude::*;

use crate::{Function, Operand, blaming};

macro_rules! ids {
    ($($name:ident $prefix:literal,)*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

ids! {
    FuncId "fn",
    ShapeId "shape",
    StaticId "static",
    GlobalId "global",
    TableId "table",
    ImportId "import",
    SiteId "site",
    Block "b",
    Value "v",
}

#[derive(Clone, Debug)]
pub struct Module {
    pub functions: PrimaryMap<FuncId, Function>,
    pub shapes: PrimaryMap<ShapeId, Shape>,
    pub statics: PrimaryMap<StaticId, Static>,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub tables: PrimaryMap<TableId, Table>,
    pub imports: PrimaryMap<ImportId, Import>,
    pub sites: PrimaryMap<SiteId, Site>,
    /// The paths that sites refer to.
    pub files: Vec<String>,
    /// Takes nothing, handles every exception, and ends the process itself.
    pub entry: FuncId,
}

impl Module {
    /// Looks at every function, in parallel.
    pub(crate) fn map_functions<T: Send>(
        &self,
        look: impl Fn(FuncId, &Function) -> T + Sync,
    ) -> Vec<T> {
        let functions = self.functions.values().as_slice().par_iter().enumerate();
        functions.map(|(index, it)| blaming(it.site, || look(FuncId::new(index), it))).collect()
    }
}

pub(crate) fn change_each(
    functions: &mut [Function],
    change: impl Fn(FuncId, &mut Function) + Sync,
) {
    let functions = functions.par_iter_mut().enumerate();
    functions.for_each(|(index, it)| blaming(it.site, || change(FuncId::new(index), it)));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ty {
    /// 64 bits that the collector ignores: integers, words, 0 or 1 for truth, code addresses.
    Int,
    /// A double.
    Real,
    /// The address of an object, or an immediate below `IMMEDIATE_LIMIT`.
    Ref,
}

/// No object lies below this address.
pub const IMMEDIATE_LIMIT: u32 = 1 << 16;

/// The form of a record. Each field is one word, at a place that depends only on its index, so
/// records that start alike can be read alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// A constructor's number or a class's tag, below 2^24.
    pub tag: u32,
    pub fields: Vec<Ty>,
    /// A mutable record has an identity, and is read by `Op::Load`. An immutable one may be
    /// copied or shared at will, and is read by `Op::Field`.
    pub mutable: bool,
}

/// How the elements of a sequence are stored. Reading one widens it to a `Ty`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    F32,
    F64,
    Ref,
}

impl Element {
    /// The one that holds any value of a type, in a word.
    pub fn word(ty: Ty) -> Element {
        match ty {
            Ty::Int => Element::I64,
            Ty::Real => Element::F64,
            Ty::Ref => Element::Ref,
        }
    }

    pub fn ty(self) -> Ty {
        match self {
            Element::F32 | Element::F64 => Ty::Real,
            Element::Ref => Ty::Ref,
            _ => Ty::Int,
        }
    }
}

/// An object that exists before the program starts, and never moves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Static {
    /// The fields are constants, and may form cycles. The shape may be mutable.
    Record(ShapeId, Vec<Operand>),
    /// A frozen sequence of `U8`.
    Bytes(Vec<u8>),
}

/// A structure-level variable. It is set once, before anything reads it, by one of its
/// `Op::SetGlobal`s.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub ty: Ty,
}

/// Constant data for dispatch.
#[derive(Clone, Debug)]
pub struct Table {
    pub name: String,
    pub entries: TableEntries,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TableEntries {
    /// Stored at the least width that holds them all.
    Numbers(Vec<u32>),
    /// Functions with the same parameters and results.
    Code(Vec<FuncId>),
}

/// A C function of the runtime. It neither collects nor raises, but may read and write the
/// sequences that it is given.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Import {
    pub symbol: String,
    pub params: Vec<Ty>,
    pub result: Option<Ty>,
}

/// A line of the user's program, for the report of an uncaught exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    /// An index into `Module::files`.
    pub file: u32,
    pub line: u32,
}
