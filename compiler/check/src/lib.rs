//! Names, inference, signatures and the modular rules.

pub mod classes;
pub mod core;
pub mod primitive;
pub mod tables;
pub mod types;
