//! Extensible functions, their cases, and the modular rules.

pub mod cases;
mod functions;
pub mod rules;
