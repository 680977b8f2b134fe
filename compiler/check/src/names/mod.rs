//! Environments, scopes, and finding what a name stands for.

pub mod builtin;
pub mod catalogue;
pub mod derive;
pub mod entries;
pub mod env;
pub mod map;
pub mod realise;
pub mod resolve;
pub mod scopes;
pub mod shapes;
pub mod shared;
mod unbound;
