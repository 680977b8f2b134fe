//! Types without variables, and how their values are represented.

mod datatypes;
mod equations;
mod exact;
mod feasible;
mod growth;
mod identity;
mod layout;
mod mono;
mod needs;

pub use datatypes::{Form, Variant};
pub use growth::{Family, Growth};
pub use layout::{Column, WordTypes};
pub use mono::{Mode, Mono, MonoKind, Monos, Subst};
