//! The checker's state, by how long it lasts.

pub mod declaration;
pub mod file;
pub mod world;
