//! Typed first-order SSA, with its printer, verifier and optimiser.

mod function;
mod module;
mod op;

pub use function::*;
pub use module::*;
pub use op::*;
