//! Structures, signatures, functors and units. Nothing of them reaches core.
//!
//! A signature or a functor of plain Standard ML is elaborated once, and each use is an instance
//! that `names::derive` works out on demand. One that declares or specifies more is elaborated
//! again at each use: see `marks`.

mod ascription;
mod attempts;
mod class_matching;
mod class_sharing;
pub mod elaborator;
pub mod expand;
mod files;
pub mod functors;
mod instances;
mod lost;
pub mod marks;
pub mod matcher;
mod matching;

mod shared_types;
mod sharing;
pub mod signatures;
pub mod specified;
mod structures;
pub mod units;
pub mod unnameable;
mod value_matching;
pub mod verdicts;
