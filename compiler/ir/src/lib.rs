//! Typed first-order SSA, with its printer, verifier and optimiser.

pub mod analysis;
mod edit;
mod fault;
mod function;
mod module;
mod op;
mod passes;
mod pipeline;
mod print;
mod simplify;
mod verify;
mod visit;

pub use fault::{Fault, blaming, contained};
pub use function::*;
pub use module::*;
pub use op::*;
pub use pipeline::{Level, Options, PassEvent, optimise, pass_names};
pub use verify::verify;
