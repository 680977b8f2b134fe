//! Elaboration of the core language and of classes: from syntax to typed core.
//!
//! An expression is checked against the type that its place expects, where that is known, so that
//! an error points at the part that is wrong.

mod application;
mod blame;
mod capture;
mod case;
mod class_body;
mod class_header;
mod class_parameters;
mod class_pattern;
mod computed;
mod constraints;
mod datatype_group;
mod dec;
mod exp;
mod expect;
mod fields;
mod function;
mod generalise;
mod hindsight;
mod hints;
mod literal;
mod match_type;
mod minimal;
mod mismatch;
mod objects;
mod pat;
mod pending;
mod singletons;
mod solve;
mod structural;
mod ty;
mod type_dec;
mod type_variables;
mod typecase;
mod unguarded;
mod value_dec;
mod wildcards;

pub(crate) use blame::Blame;
pub(crate) use capture::Nest;
pub(crate) use case::{CaseContext, CaseHeader};
pub(crate) use constraints::BoundedUse;
pub(crate) use expect::{Expected, Suspect, Why};
pub(crate) use hindsight::Hindsight;
pub(crate) use literal::Overloading;
pub(crate) use objects::Specified;
pub(crate) use pending::Pending;
pub(crate) use structural::Structural;
pub(crate) use type_variables::TypeVariable;
pub(crate) use unguarded::Unguarded;
