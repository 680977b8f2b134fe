//! The pattern algebra, which serves the modular rules, the warnings and lowering.
//!
//! A pattern is kept in a normal form that holds only real tests. Whatever the static type implies
//! is erased, so patterns that the language calls the same are equal.

mod constants;
mod coverage;
mod disjoint;
mod fuel;
mod hierarchy;
mod index;
mod instances;
mod narrow;
mod normalise;
mod order;
mod owner;
mod pattern;
mod places;
mod print;

pub use crate::budget::TooHard;
pub use coverage::{Witness, is_irrefutable, try_uncovered, uncovered};
pub use fuel::Fuel;
pub use hierarchy::{
    fields, is_concrete, is_formal_or_below, lineage, may_be_same, may_be_subclass, subclasses,
};
pub use index::Index;
pub use owner::{case_owner, fits_owner_position, owned_by};
pub use pattern::{Node, Part, Pattern, Test};
pub use print::{Printer, Spellings};
