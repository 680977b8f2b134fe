//! A whole program: its files, in the scopes that ML Basis files give them.

pub mod bases;
pub mod checker;
pub mod exports;
pub mod plan;
