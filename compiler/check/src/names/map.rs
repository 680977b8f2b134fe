//! One namespace's bindings. A copy is free, and shares all that neither side changes.

use std::ops::Range;

use archery::RcK;
use emlc_syntax::Name;
use rpds::HashTrieMap;
use rustc_hash::FxBuildHasher;

#[derive(Clone)]
pub struct Map<T> {
    /// Each binding has its place in the order of declaration. Most maps stay empty.
    trie: Option<HashTrieMap<Name, (i64, T), RcK, FxBuildHasher>>,
    places: Range<i64>,
}

impl<T> Default for Map<T> {
    fn default() -> Map<T> {
        Map { trie: None, places: 0..0 }
    }
}

impl<T: Clone> Map<T> {
    pub fn len(&self) -> usize {
        self.trie.as_ref().map_or(0, HashTrieMap::size)
    }

    pub fn is_empty(&self) -> bool {
        self.trie.is_none()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        Some(&self.trie.as_ref()?.get(name)?.1)
    }

    /// Gives back the binding that this one replaces, and whose place it takes.
    pub fn insert(&mut self, name: Name, value: T) -> Option<T> {
        let old = self.trie.as_ref().and_then(|trie| trie.get(&name)).cloned();
        let place = old.as_ref().map_or(self.places.end, |old| old.0);
        self.places.end += 1;
        self.put(name, place, value);
        old.map(|old| old.1)
    }

    fn put(&mut self, name: Name, place: i64, value: T) {
        let new = || HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher);
        self.trie.get_or_insert_with(new).insert_mut(name, (place, value));
    }

    /// In no particular order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.trie.iter().flat_map(HashTrieMap::values).map(|entry| &entry.1)
    }

    pub fn in_order(&self) -> impl DoubleEndedIterator<Item = (&Name, &T)> {
        self.those_in_order(|_, _| true).into_iter()
    }

    fn those_in_order(&self, is_wanted: impl Fn(&Name, &T) -> bool) -> Vec<(&Name, &T)> {
        let mut all: Vec<_> =
            self.trie.iter().flatten().filter(|(name, entry)| is_wanted(name, &entry.1)).collect();
        all.sort_unstable_by_key(|(_, entry)| entry.0);
        all.into_iter().map(|(name, entry)| (name, &entry.1)).collect()
    }

    pub fn names(&self) -> impl DoubleEndedIterator<Item = &Name> {
        self.in_order().map(|entry| entry.0)
    }

    /// Adds the bindings of `newer`, at the cost of the smaller of the two maps. Tells `shadow` of
    /// each binding that gives way to a different one.
    pub fn absorb(
        &mut self,
        newer: &Map<T>,
        is_same: impl Fn(&T, &T) -> bool,
        mut shadow: impl FnMut(&Name, &T),
    ) {
        if newer.len() < self.len() {
            let is_news =
                |name: &Name, value: &T| self.get(name).is_none_or(|old| !is_same(old, value));
            for (name, value) in newer.those_in_order(is_news) {
                self.insert(name.clone(), value.clone()).iter().for_each(|old| shadow(name, old));
            }
            return;
        }
        let older = std::mem::replace(self, newer.clone());
        if older.trie.as_ref().zip(newer.trie.as_ref()).is_some_and(|(a, b)| a.ptr_eq(b)) {
            return;
        }
        self.places.start -= older.len() as i64;
        let differing =
            older.those_in_order(|name, old| newer.get(name).is_none_or(|new| !is_same(old, new)));
        for (place, (name, old)) in (self.places.start..).zip(differing) {
            match newer.get(name) {
                None => self.put(name.clone(), place, old.clone()),
                Some(_) => shadow(name, old),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Map;

    fn map(bindings: &[(&str, u8)]) -> Map<u8> {
        let mut map = Map::default();
        bindings.iter().for_each(|&(name, value)| _ = map.insert(name.into(), value));
        map
    }

    fn absorbed(older: &[(&str, u8)], newer: &[(&str, u8)]) -> String {
        let (mut all, mut text) = (map(older), String::new());
        all.absorb(&map(newer), u8::eq, |name, old| text += &format!("({name}{old})"));
        text.extend(all.in_order().map(|(name, value)| format!("{name}{value}")));
        text
    }

    #[test]
    fn the_newer_binding_wins_whichever_map_is_larger() {
        assert_eq!(
            absorbed(&[("a", 1), ("b", 1), ("c", 1)], &[("b", 2), ("d", 2)]),
            "(b1)a1b2c1d2"
        );
        assert_eq!(
            absorbed(&[("a", 1), ("b", 1)], &[("b", 2), ("c", 2), ("d", 2)]),
            "(b1)a1b2c2d2"
        );
        assert_eq!(absorbed(&[("a", 1)], &[("a", 1), ("b", 2)]), "a1b2");
    }
}
