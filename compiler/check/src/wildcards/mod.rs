//! Wildcards: existential types, and the calls that unpack them.

pub mod bindings;
pub mod capture;
pub mod types;
mod unnest;
