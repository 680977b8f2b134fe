//! The optimising passes. Each has a `run` that takes a well-formed module and leaves one.

pub mod arguments;
pub mod cons;
pub mod constants;
pub mod contify;
pub mod crowds;
pub mod effects;
pub mod fields;
pub mod flow;
pub mod inline;
pub mod latches;
pub mod masks;
pub mod memory;
pub mod peel;
pub mod ranges;
pub mod recursion;
pub mod rotate;
pub mod select;
pub mod shake;
pub mod share;
pub mod simplify;
pub mod sink;
pub mod statics;
pub mod unroll;
pub mod unused;
