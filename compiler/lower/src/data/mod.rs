//! Building values, taking them apart and comparing them.

mod constructors;
mod equality;
mod exceptions;
mod lists;
mod records;
mod sequences;

pub use exceptions::RaiseBlocks;
