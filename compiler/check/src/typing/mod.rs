//! The constraints of one declaration: asking for them, waiting for types, and choosing solutions.
//!
//! Nothing here knows of scopes, or walks syntax.

mod bounds;
mod generalise;
mod instances;
pub mod literals;
mod misfits;
pub mod obligations;
mod overloading;
mod pending;
mod reductions;
mod singletons;
mod solve;
pub mod typer;
mod written;
