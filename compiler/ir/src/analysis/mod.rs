//! Facts about functions and modules. The public ones also serve the back end.

mod calls;
mod cfg;
pub(crate) mod cost;
mod dominators;
mod few;
pub(crate) mod flow;
mod groups;
mod liveness;
mod loops;
mod partition;
pub(crate) mod places;
mod slots;

pub(crate) use calls::CallGraph;
pub use cfg::Cfg;
pub use dominators::Dominators;
pub(crate) use few::Few;
pub(crate) use groups::Groups;
pub(crate) use liveness::LiveRanges;
pub use liveness::Liveness;
pub use loops::Loops;
pub(crate) use partition::Partition;
pub(crate) use slots::{Slot, Slots};
