//! Facts about one function's control flow, for the optimiser and the back end.

mod cfg;
mod dominators;
mod groups;
mod liveness;
mod loops;

pub use cfg::Cfg;
pub use dominators::Dominators;
pub(crate) use groups::Groups;
pub use liveness::Liveness;
pub use loops::Loops;
