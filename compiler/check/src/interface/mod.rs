//! `.emli` files: writing a program's principal interface, and checking against one.
//!
//! `docs/interfaces.md` gives the format.

mod expansion;
mod hoist;
mod listing;
mod matches;
mod names;
mod note;
mod objects;
mod order;
mod read;
pub mod scope;
mod specs;
mod startup;
mod texts;
pub mod write;
