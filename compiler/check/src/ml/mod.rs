//! The core of Standard ML: types, patterns, expressions and declarations.
//!
//! An expression is checked against the type that its place expects, where that is known, so that
//! an error points at the part that is wrong.

pub mod application;
mod call_hints;
pub mod datatype_group;
mod declarations;
mod expressions;
mod functions;
mod patterns;
mod type_declarations;
mod type_variables;
mod types;
pub mod values;
