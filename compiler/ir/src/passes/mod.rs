//! The optimising passes. Each has a `run` that takes a well-formed module and leaves one.

pub mod shake;
