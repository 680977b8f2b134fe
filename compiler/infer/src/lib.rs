//! Unknown types, and the equations and inequalities between types.
//!
//! Shapes are unified as in ML. Only where a class may stand does an inequality remain: an unknown
//! then has a class type below or above it, and edges to other unknowns. Unknowns that edges join
//! form a *component*, and all of a component have one shape.
//!
//! Nothing here knows of syntax or of names. A constraint that fails gives a `Mismatch`.

mod ancestry;
mod assume;
mod assumptions;
mod bounds;
mod classes;
mod disjoint;
mod emptiness;
mod exists;
mod lattice;
mod overload;
mod reduce;
mod reducer;
mod refined;
mod same_rules;
mod solver;
mod state;
mod subtype;
mod tested;
mod unify;

pub use ancestry::FoundField;
pub use assumptions::{Assumptions, Reach};
pub use overload::{Operator, Overloads};
pub use reducer::Reducer;
pub use solver::Solver;
pub use state::{Clash, Fit, Halt, Inference, Mismatch, Obstacle, PendingId};
