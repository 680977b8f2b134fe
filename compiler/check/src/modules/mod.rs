//! Structures, signatures, functors, units and ML Basis scopes.
//!
//! Nothing of modules reaches core. A signature is elaborated anew at each use, and a functor's
//! body at each application, against its argument as the parameter's signature shows it.

mod ascription;
mod class_matching;
mod class_sharing;
mod functor;
mod matching;
mod project;
mod realise;
mod sharing;
mod signature;
mod structure;
mod units;
mod unnameable;
mod value_matching;

pub(crate) use project::Bases;
pub(crate) use realise::renamed_tycon;
pub(crate) use signature::Elaborated;
pub(crate) use units::Units;
pub(crate) use unnameable::Named;
