//! Classes and interfaces: their declarations, patterns and types, and `where` clauses.

mod bodies;
pub mod fields;
mod headers;
mod minimal;
mod parameters;
mod patterns;
pub mod runs;
mod structural;
mod where_clauses;
