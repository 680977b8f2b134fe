//! The few instances that stand for all the values of a class type.

use rustc_hash::FxHashSet;

use super::disjoint::is_disjoint;
use super::hierarchy::{
    Bounds, can_share_instance, is_concrete, least_bounds, subclasses, supertypes,
};
use crate::ids::{ClassId, Ty};
use crate::tables::Tables;

/// The most general values of all these `types` that are instances of `class`. Every other one passes
/// all the class tests that one of these passes, so patterns that cover these cover all.
pub fn general_instances(tables: &Tables, types: &[Ty], class: Option<ClassId>) -> Vec<Bounds> {
    let types: Vec<_> = types.iter().flat_map(|&ty| supertypes(tables, ty)).collect();
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let classes = types.iter().filter_map(|&ty| tables.class_of(ty));
    let mut stack = vec![class.into_iter().chain(classes).collect::<Bounds>()];
    while let Some(all) = stack.pop() {
        let least = least_bounds(tables, &all);
        let fits = |&class| types.iter().all(|&ty| !is_disjoint(tables, class, ty));
        if !can_share_instance(tables, &least) || !least.iter().all(fits) {
            let reusing = tables.reuses_field.filter(|class| !least.contains(class));
            let below = reusing.filter(|&sub| tables.is_subclass(sub, least[0]));
            stack.extend(below.map(|class| least.iter().copied().chain([class]).collect()));
            continue;
        }
        if !seen.insert(least.clone()) {
            continue;
        }
        let is_own_instance = matches!(least[..], [only] if is_concrete(tables, only));
        match least.iter().position(|&class| !is_own_instance && is_closed(tables, class)) {
            None => found.push(least),
            Some(at) => {
                let first = stack.len();
                stack.extend(subclasses(tables, least[at]).map(|child| {
                    let mut narrowed = least.clone();
                    narrowed[at] = child;
                    narrowed
                }));
                stack[first..].reverse();
            }
        }
    }
    found
}

/// Whether every direct subclass of `class` is known, and can be named. A functor's parameter is
/// taken at its word, as each application is checked again.
fn is_closed(tables: &Tables, class: ClassId) -> bool {
    tables.classes[class].is_sealed
        && !subclasses(tables, class).any(|c| tables.classes[c].is_hidden)
}
