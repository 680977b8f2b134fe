//! Specificity and intersection.

use super::hierarchy;
use super::pattern::{Node, Pattern, Test};
use crate::ids::ClassId;
use crate::tables::Tables;

impl Pattern {
    /// Whether this is at least as specific as `other`.
    pub fn is_within(&self, other: &Pattern, tables: &Tables) -> bool {
        let is_once_narrowed = || self.meet(other, tables) == self.narrowed(tables);
        self.is_within_by(other, &|sub, class| hierarchy::is_below(tables, sub, class))
            || (other.tests_field() && self.is_narrowing(tables) && is_once_narrowed())
    }

    /// As `is_within`, where `is_below` orders the classes.
    pub fn is_within_by(
        &self,
        other: &Pattern,
        is_below: &impl Fn(ClassId, ClassId) -> bool,
    ) -> bool {
        let Some(general) = other.node() else { return true };
        let Some(special) = self.node() else { return false };
        let passes = match (&special.test, &general.test) {
            (Test::Class(sub), Test::Class(class)) => is_below(*sub, *class),
            (special, general) => special == general,
        };
        passes
            && (general.parts.iter())
                .all(|(part, inner)| special.part(part).is_within_by(inner, is_below))
    }

    /// The pattern of the values that match both, if there are any. Neither may test an interface.
    pub fn meet(&self, other: &Pattern, tables: &Tables) -> Option<Pattern> {
        self.meet_by(other, &|sub, class| hierarchy::is_below(tables, sub, class))?.narrowed(tables)
    }

    /// As `meet`, where `is_below` orders the classes. If each of two is below the other, the one
    /// in `self` stays.
    pub fn meet_by(
        &self,
        other: &Pattern,
        is_below: &impl Fn(ClassId, ClassId) -> bool,
    ) -> Option<Pattern> {
        let Some(left) = self.node() else { return Some(other.clone()) };
        let Some(right) = other.node() else { return Some(self.clone()) };
        let test = match (&left.test, &right.test) {
            (Test::Class(a), Test::Class(b)) if is_below(*a, *b) => &left.test,
            (Test::Class(a), Test::Class(b)) if is_below(*b, *a) => &right.test,
            (a, b) if a == b => a,
            _ => return None,
        };
        let mut parts = Vec::new();
        for (part, inner) in &left.parts {
            parts.push((part.clone(), inner.meet_by(right.part(part), is_below)?));
        }
        let only_right = right.parts.iter().filter(|entry| left.part(&entry.0).node().is_none());
        parts.extend(only_right.cloned());
        Some(Pattern::new(test.clone(), left.ty, parts))
    }

    /// A key that is greater for a strictly more specific pattern. Where cases are sorted by it,
    /// greatest first, the first match is the best match.
    ///
    /// It weighs the tests at each depth. Outer ones count first, as they may imply inner ones.
    pub fn specificity(&self, tables: &Tables) -> Vec<usize> {
        let weight = |node: &&Node| match node.test {
            Test::Class(class) => 1 + tables.classes[class].ancestors.len(),
            _ => 1,
        };
        let mut weights = Vec::new();
        let mut level = Vec::from_iter(self.node());
        while !level.is_empty() {
            weights.push(level.iter().map(weight).sum());
            level = level
                .iter()
                .flat_map(|node| &node.parts)
                .filter_map(|part| part.1.node())
                .collect();
        }
        weights
    }
}
