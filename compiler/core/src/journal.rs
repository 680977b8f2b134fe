//! Tables that can take back what has been done to them since a point.
//!
//! The checker sets a point before each declaration, so that it can try that again or give it up,
//! and may keep one after each file. Setting one costs no copy.

use std::hash::Hash;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Points nest. Each `begin` is ended by one `commit` or one `roll_back`.
pub trait Journal {
    fn begin(&mut self);
    /// Keeps the changes since the last point, which an earlier point can still take back.
    fn commit(&mut self);
    fn roll_back(&mut self);
}

/// Implements `Journal` for a struct, by those of its fields that are listed.
#[macro_export]
macro_rules! journal {
    ($ty:ty: $($field:ident),*) => {
        impl $crate::Journal for $ty {
            fn begin(&mut self) {
                $($crate::Journal::begin(&mut self.$field);)*
            }
            fn commit(&mut self) {
                $($crate::Journal::commit(&mut self.$field);)*
            }
            fn roll_back(&mut self) {
                $($crate::Journal::roll_back(&mut self.$field);)*
            }
        }
    };
}

impl Journal for () {
    fn begin(&mut self) {}
    fn commit(&mut self) {}
    fn roll_back(&mut self) {}
}

const UNBALANCED: &str = "a point has been set";

/// Entries by id. One that is older than the last point is saved before it is first changed.
#[derive(Clone)]
pub struct Arena<K: EntityRef, V> {
    entries: PrimaryMap<K, V>,
    /// How many entries there were at the last point.
    settled: usize,
    points: Vec<Point<V>>,
}

#[derive(Clone)]
struct Point<V> {
    outer_settled: usize,
    saved: FxHashMap<usize, V>,
}

impl<K: EntityRef, V> Default for Arena<K, V> {
    fn default() -> Self {
        Arena { entries: PrimaryMap::new(), settled: 0, points: Vec::new() }
    }
}

impl<K: EntityRef, V: Clone> Arena<K, V> {
    pub fn push(&mut self, entry: V) -> K {
        self.entries.push(entry)
    }

    /// `first` and the ids after it.
    pub fn keys_from(&self, first: K) -> impl DoubleEndedIterator<Item = K> + Clone + use<K, V> {
        (first.index()..self.entries.len()).map(K::new)
    }

    #[cold]
    fn save(&mut self, key: K) {
        let saved = &mut self.points.last_mut().expect(UNBALANCED).saved;
        saved.entry(key.index()).or_insert_with(|| self.entries[key].clone());
    }
}

impl<K: EntityRef, V> Deref for Arena<K, V> {
    type Target = PrimaryMap<K, V>;

    fn deref(&self) -> &PrimaryMap<K, V> {
        &self.entries
    }
}

impl<K: EntityRef, V> Index<K> for Arena<K, V> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        &self.entries[key]
    }
}

impl<K: EntityRef, V: Clone> IndexMut<K> for Arena<K, V> {
    fn index_mut(&mut self, key: K) -> &mut V {
        if key.index() < self.settled {
            self.save(key);
        }
        &mut self.entries[key]
    }
}

impl<K: EntityRef, V> Journal for Arena<K, V> {
    fn begin(&mut self) {
        let outer_settled = std::mem::replace(&mut self.settled, self.entries.len());
        self.points.push(Point { outer_settled, saved: FxHashMap::default() });
    }

    fn commit(&mut self) {
        let Point { outer_settled, saved } = self.points.pop().expect(UNBALANCED);
        self.settled = outer_settled;
        if let Some(outer) = self.points.last_mut() {
            for (index, entry) in saved.into_iter().filter(|it| it.0 < outer_settled) {
                outer.saved.entry(index).or_insert(entry);
            }
        }
    }

    fn roll_back(&mut self) {
        let Point { outer_settled, saved } = self.points.pop().expect(UNBALANCED);
        let mut entries = Vec::from(std::mem::take(&mut self.entries));
        entries.truncate(std::mem::replace(&mut self.settled, outer_settled));
        saved.into_iter().for_each(|(index, entry)| entries[index] = entry);
        self.entries = entries.into();
    }
}

/// A list of which only the additions are taken back.
#[derive(Clone)]
pub struct Stack<T> {
    entries: Vec<T>,
    points: Vec<usize>,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { entries: Vec::new(), points: Vec::new() }
    }
}

impl<T> Stack<T> {
    pub fn take(&mut self) -> Vec<T> {
        std::mem::take(&mut self.entries)
    }
}

impl<T> Deref for Stack<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.entries
    }
}

impl<T> DerefMut for Stack<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.entries
    }
}

impl<T> Journal for Stack<T> {
    fn begin(&mut self) {
        self.points.push(self.entries.len());
    }

    fn commit(&mut self) {
        self.points.pop();
    }

    fn roll_back(&mut self) {
        self.entries.truncate(self.points.pop().expect(UNBALANCED));
    }
}

/// A map in which each key keeps its first value.
#[derive(Clone)]
pub struct Memo<K, V> {
    entries: IndexMap<K, V, FxBuildHasher>,
    points: Vec<usize>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo { entries: IndexMap::default(), points: Vec::new() }
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    pub fn insert(&mut self, key: K, value: V) {
        self.entries.entry(key).or_insert(value);
    }
}

impl<K, V> Deref for Memo<K, V> {
    type Target = IndexMap<K, V, FxBuildHasher>;

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl<K, V> Journal for Memo<K, V> {
    fn begin(&mut self) {
        self.points.push(self.entries.len());
    }

    fn commit(&mut self) {
        self.points.pop();
    }

    fn roll_back(&mut self) {
        self.entries.truncate(self.points.pop().expect(UNBALANCED));
    }
}

/// A value that is cheap to clone, and is saved whole at each point.
#[derive(Clone, Default)]
pub struct Saved<T> {
    value: T,
    points: Vec<T>,
}

impl<T> Deref for Saved<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Saved<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Clone> Journal for Saved<T> {
    fn begin(&mut self) {
        self.points.push(self.value.clone());
    }

    fn commit(&mut self) {
        self.points.pop();
    }

    fn roll_back(&mut self) {
        self.value = self.points.pop().expect(UNBALANCED);
    }
}

#[cfg(test)]
mod tests {
    use super::{Arena, Journal};
    use crate::ids::VarId;

    #[test]
    fn an_outer_point_takes_back_what_an_inner_one_kept() {
        let mut arena = Arena::<VarId, &str>::default();
        let old = arena.push("old");
        arena.begin();
        let middle = arena.push("middle");
        arena.begin();
        (arena[old], arena[middle]) = ("first change", "kept");
        arena.commit();
        arena.begin();
        (arena[old], arena[middle]) = ("second change", "undone");
        arena.push("new");
        arena.roll_back();
        assert_eq!(arena.values().as_slice(), ["first change", "kept"]);
        arena.roll_back();
        assert_eq!(arena.values().as_slice(), ["old"]);
    }
}
