//! Types without variables, and how their values are represented.

mod datatypes;
mod described;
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
pub use identity::Head;
pub use layout::{Column, WordTypes};
pub use mono::{Mode, Mono, MonoKind, Monos, Subst};
pub use needs::class_tested_by_tag;
