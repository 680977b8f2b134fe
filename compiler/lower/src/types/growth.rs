//! Notices instantiation that would never end.
//!
//! An endless chain of instantiations passes again and again through an extensible function, a
//! class or the equality of a datatype, at ever deeper types.

use emlc_core::{ClassId, FunctionId, TyConId};
use rustc_hash::FxHashMap;

use crate::limits::Limits;

/// How often a family may reach a new depth. Wrong guesses cost speed only.
const MAX_DEEPENINGS: u32 = 12;
/// Fewer are allowed once a family is large, as it may be growing exponentially.
const MAX_DEEPENINGS_WHEN_LARGE: u32 = 4;
const LARGE_FAMILY: u32 = 500;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    Function(FunctionId),
    Class(ClassId),
    Equality(TyConId),
}

#[derive(Default)]
struct History {
    members: u32,
    depth: u32,
    deepenings: u32,
}

#[derive(Default)]
pub struct Growth {
    families: FxHashMap<Family, History>,
}

impl Growth {
    /// Notes a new instantiation, at types that nest so deeply.
    pub fn note(&mut self, family: Family, depth: u32, limits: &mut Limits) {
        let history = self.families.entry(family).or_default();
        history.members += 1;
        if depth > history.depth {
            history.depth = depth;
            history.deepenings += 1;
        }
        let is_large = history.members > LARGE_FAMILY;
        let limit = if is_large { MAX_DEEPENINGS_WHEN_LARGE } else { MAX_DEEPENINGS };
        if history.deepenings > limit {
            limits.abandon();
        }
    }
}
