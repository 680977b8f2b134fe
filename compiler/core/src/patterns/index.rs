//! A set of patterns that finds those related to a given one without looking at the others.
//!
//! It is a trie over each pattern's tests, in preorder.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::variety;
use super::hierarchy::{is_below, lineage};
use super::pattern::{Node, Pattern, Test};
use super::places::{Place, Places, Step};
use crate::ids::ClassId;
use crate::tables::Tables;

pub struct Index<Id> {
    places: Places,
    states: Vec<State<Id>>,
    /// The distinct tests at each place.
    tested: FxHashMap<Place, FxHashSet<Test>>,
}

struct State<Id> {
    /// The patterns that make no more tests.
    ended: Vec<Id>,
    branches: Vec<Branch>,
}

/// The states that follow a test at one place.
struct Branch {
    place: Place,
    /// How many distinct tests it takes, at the least, to cover every value here.
    variety: usize,
    by_test: FxHashMap<Test, usize>,
    /// Under each class: the states after a test for one of its descendants.
    below: FxHashMap<ClassId, Vec<usize>>,
    /// The states after a test for an interface, which any class test may overlap.
    interfaces: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Overlapping,
    Covering,
    Generalising,
}

impl<Id> Default for State<Id> {
    fn default() -> Self {
        State { ended: Vec::new(), branches: Vec::new() }
    }
}

impl<Id> Default for Index<Id> {
    fn default() -> Self {
        let (places, tested) = Default::default();
        Index { places, states: vec![State::default()], tested }
    }
}

impl<Id: Copy + Ord> Index<Id> {
    pub fn insert(&mut self, tables: &Tables, pattern: &Pattern, id: Id) {
        let mut state = 0;
        for (place, node) in tests(pattern, |step| Some(self.places.intern(step))) {
            self.tested.entry(place).or_default().insert(node.test.clone());
            let fresh = self.states.len();
            let branches = &mut self.states[state].branches;
            let at =
                branches.iter().position(|branch| branch.place == place).unwrap_or_else(|| {
                    branches.push(Branch::new(place, variety(tables, node)));
                    branches.len() - 1
                });
            state = branches[at].follow_or_add(tables, &node.test, fresh);
            if state == fresh {
                self.states.push(State::default());
            }
        }
        self.states[state].ended.push(id);
    }

    /// The patterns that may match a value that `pattern` matches, in order.
    pub fn overlapping(&self, tables: &Tables, pattern: &Pattern) -> Vec<Id> {
        self.find(tables, pattern, Relation::Overlapping)
    }

    /// Those of the overlapping patterns that may be needed to cover `pattern`. One that tests a
    /// place where `pattern` takes anything is not, if some value there passes no test at all.
    pub fn covering(&self, tables: &Tables, pattern: &Pattern) -> Vec<Id> {
        self.find(tables, pattern, Relation::Covering)
    }

    /// The patterns that `pattern` is within, in order, if it is not narrowing.
    pub fn generalising(&self, tables: &Tables, pattern: &Pattern) -> Vec<Id> {
        self.find(tables, pattern, Relation::Generalising)
    }

    fn find(&self, tables: &Tables, pattern: &Pattern, relation: Relation) -> Vec<Id> {
        let tests: FxHashMap<Place, &Node> =
            tests(pattern, |step| self.places.find(&step)).into_iter().collect();
        let mut found = Vec::new();
        let mut stack = vec![0];
        while let Some(state) = stack.pop() {
            found.extend(&self.states[state].ended);
            for branch in &self.states[state].branches {
                let test = tests.get(&branch.place).map(|node| &node.test);
                let has_gap = || self.tested[&branch.place].len() < branch.variety;
                if !(relation == Relation::Covering && test.is_none() && has_gap()) {
                    branch.follow(tables, test, relation, &mut stack);
                }
            }
        }
        found.sort_unstable();
        found
    }
}

/// The tests of `pattern` in preorder, but for those at or inside a place that has no name.
fn tests(pattern: &Pattern, mut name: impl FnMut(Step) -> Option<Place>) -> Vec<(Place, &Node)> {
    let mut tests = Vec::new();
    let mut stack = vec![(None, pattern)];
    while let Some((step, pattern)) = stack.pop() {
        let (Some(node), Some(place)) = (pattern.node(), name(step)) else { continue };
        tests.push((place, node));
        stack.extend(
            node.parts.iter().rev().map(|(part, inner)| (Some((place, part.clone())), inner)),
        );
    }
    tests
}

impl Branch {
    fn new(place: Place, variety: usize) -> Branch {
        let (by_test, below) = Default::default();
        Branch { place, variety, by_test, below, interfaces: Vec::new() }
    }

    fn follow_or_add(&mut self, tables: &Tables, test: &Test, fresh: usize) -> usize {
        let state = *self.by_test.entry(test.clone()).or_insert(fresh);
        match *test {
            Test::Class(_) if state != fresh => {}
            Test::Class(class) if tables.classes[class].is_interface => self.interfaces.push(state),
            Test::Class(class) => {
                for ancestor in lineage(tables, class).skip(1) {
                    self.below.entry(ancestor).or_default().push(state);
                }
            }
            _ => {}
        }
        state
    }

    /// Adds the states after the tests that have `relation` to `test`.
    fn follow(
        &self,
        tables: &Tables,
        test: Option<&Test>,
        relation: Relation,
        to: &mut Vec<usize>,
    ) {
        let is_interface = |class: ClassId| tables.classes[class].is_interface;
        match (test, relation) {
            (None, Relation::Generalising) => {}
            (None, _) => to.extend(self.by_test.values()),
            (Some(&Test::Class(class)), Relation::Generalising) => {
                self.follow_lineage(tables, class, |_| true, to);
            }
            (Some(&Test::Class(class)), _) if is_interface(class) => {
                to.extend(self.by_test.values());
            }
            (Some(&Test::Class(class)), _) => {
                self.follow_lineage(tables, class, |above| !is_interface(above), to);
                to.extend(self.below.get(&class).into_iter().flatten());
                to.extend(&self.interfaces);
            }
            (Some(test), _) => to.extend(self.by_test.get(test)),
        }
    }

    /// Adds the states after the `wanted` tests that an instance of `class` passes.
    fn follow_lineage(
        &self,
        tables: &Tables,
        class: ClassId,
        wanted: impl Fn(ClassId) -> bool,
        to: &mut Vec<usize>,
    ) {
        if self.by_test.len() > tables.classes[class].ancestors.len() {
            let passed = lineage(tables, class).filter(|&above| wanted(above));
            return to.extend(passed.filter_map(|above| self.by_test.get(&Test::Class(above))));
        }
        let passes = |test: &Test| matches!(*test, Test::Class(above) if wanted(above) && is_below(tables, class, above));
        to.extend(self.by_test.iter().filter(|entry| passes(entry.0)).map(|entry| entry.1));
    }
}
