//! A whole program's parsed files, and the scopes that ML Basis files give them.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::ast::{Ident, SourceTree};
use crate::{Name, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BasisId(u32);
entity_impl!(BasisId, "basis");

pub struct Project {
    /// One entry for each `.mlb` file. Imports have no cycle.
    pub bases: PrimaryMap<BasisId, Vec<BasDec>>,
    /// The parts of the standard library that the program may need. It is evaluated first.
    pub library: BasisId,
    /// The program. A plain list of files is an import of the library, then those files.
    pub root: BasisId,
    /// The fixities at the end of the program that differ from the library's, sorted: each name,
    /// with the words that declare it, such as `infixr 5`.
    pub fixities: Vec<(Name, String)>,
}

pub enum BasDec {
    Source(SourceTree),
    /// Another `.mlb` file: evaluated once, where it is first imported, in an empty scope.
    Import(BasisId),
    /// A library that is not there. It may have declared any name.
    Missing,
    Local(Vec<BasDec>, Vec<BasDec>, Span),
    Basis(Vec<(Ident, BasExp)>),
    Open(Vec<Ident>),
    /// `structure New = Old and ...`, and the same for signatures and functors.
    Rename(ModuleKind, Vec<(Ident, Ident)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModuleKind {
    Structure,
    Signature,
    Functor,
}

pub enum BasExp {
    Bas(Vec<BasDec>),
    Name(Ident),
    Let(Vec<BasDec>, Box<BasExp>),
}
