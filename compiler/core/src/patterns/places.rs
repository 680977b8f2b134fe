//! Names for the positions inside a value, so that patterns can be compared position by position.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::pattern::Part;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(u32);
entity_impl!(Place, "place");

#[derive(Default)]
pub struct Places {
    /// The way into each place; `None` for the whole value.
    steps: PrimaryMap<Place, Step>,
    known: FxHashMap<Step, Place>,
}

pub type Step = Option<(Place, Part)>;

impl Places {
    pub fn root(&mut self) -> Place {
        self.intern(None)
    }

    pub fn inside(&mut self, parent: Place, part: &Part) -> Place {
        self.intern(Some((parent, part.clone())))
    }

    /// The place at the end of `step`, if it has a name yet.
    pub fn find(&self, step: &Step) -> Option<Place> {
        self.known.get(step).copied()
    }

    pub fn step(&self, place: Place) -> &Step {
        &self.steps[place]
    }

    pub fn intern(&mut self, step: Step) -> Place {
        *self.known.entry(step).or_insert_with_key(|step| self.steps.push(step.clone()))
    }
}
