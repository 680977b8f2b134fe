//! A number for each parameter and each result of every function.

use cranelift_entity::{EntityRef, entity_impl};

use crate::{FuncId, Function, Module, Operand};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(u32);
entity_impl!(Slot);

/// Each function has two entries: where its parameters start, and where its results do.
pub struct Slots(Vec<usize>);

impl Slots {
    pub fn new(module: &Module) -> Slots {
        let counts = module.functions.values().flat_map(|f| [f.params().len(), f.results.len()]);
        let mut starts = vec![0];
        counts.for_each(|count| starts.push(starts[starts.len() - 1] + count));
        Slots(starts)
    }

    pub fn count(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    pub fn params(&self, id: FuncId) -> impl Iterator<Item = Slot> + use<> {
        (self.0[2 * id.index()]..self.0[2 * id.index() + 1]).map(Slot::new)
    }

    pub fn results(&self, id: FuncId) -> impl Iterator<Item = Slot> + use<> {
        (self.0[2 * id.index() + 1]..self.0[2 * id.index() + 2]).map(Slot::new)
    }

    /// The slot of an operand that is one of its function's parameters, which tidying numbers first.
    pub fn of_param(&self, id: FuncId, function: &Function, operand: Operand) -> Option<Slot> {
        let value = operand.as_value()?;
        let is_param = function.params().get(value.index()) == Some(&value);
        is_param.then(|| Slot::new(self.0[2 * id.index()] + value.index()))
    }
}
