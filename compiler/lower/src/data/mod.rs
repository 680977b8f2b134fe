//! Building values, taking them apart and comparing them.

mod boxes;
mod constructors;
mod elements;
mod equality;
mod exceptions;
mod lists;
mod records;
mod sequences;

pub use exceptions::RaiseBlocks;
