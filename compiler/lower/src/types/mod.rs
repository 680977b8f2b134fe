//! Types without variables, and how their values are represented.

mod datatypes;
mod exact;
mod growth;
mod layout;
mod mono;
mod needs;

pub use datatypes::{Form, Variant};
pub use exact::MAX_SIZE as MAX_EXACT_SIZE;
pub use growth::{Family, Growth};
pub use layout::{Column, WordTypes};
pub use mono::{Mode, Mono, MonoKind, Monos, Subst};
