//! The state that elaboration works on, and what each kind of it may touch.
//!
//! The language's folders add the methods: each has its own forms of type, pattern and expression.

pub mod patterns;
pub mod reader;
pub mod terms;
pub mod unguarded;
