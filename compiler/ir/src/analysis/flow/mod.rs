//! Which objects and code addresses can reach each value, over the whole program.
//!
//! Values between which anything flows share a class. Finding classes by unification takes almost
//! linear time, and on monomorphic code is at least as sharp as the source's types.

mod constraints;
mod unifier;

use cranelift_entity::EntityRef;

use super::Few;
use crate::{FuncId, Module, Operand, ShapeId, Value};

/// What the values of one class can be, and what is done to them.
#[derive(Clone, Debug, Default)]
pub struct Class {
    /// Sorted.
    pub shapes: Vec<ShapeId>,
    /// Sorted.
    pub codes: Vec<FuncId>,
    pub immediates: Few<u32>,
    /// The lengths of its sequences.
    pub lengths: Few<i64>,
    /// What its mutable records ever hold, if that is one constant.
    pub contents: Few<Operand>,
    pub is_loaded: bool,
    /// The runtime may look inside its objects.
    pub is_foreign: bool,
}

pub struct Flow {
    /// By function index, the node of its first value.
    first_values: Vec<usize>,
    first_static: usize,
    /// By node, an index into `classes`.
    numbers: Vec<u32>,
    classes: Vec<Class>,
}

impl Flow {
    pub fn new(module: &Module) -> Flow {
        constraints::solve(module)
    }

    /// The number of a value's or a static's class.
    pub fn number(&self, function: FuncId, operand: Operand) -> Option<usize> {
        let node = match operand {
            Operand::Value(value) => self.first_values[function.index()] + value.index(),
            Operand::Static(id) => self.first_static + id.index(),
            _ => return None,
        };
        Some(self.numbers[node] as usize)
    }

    pub fn class(&self, function: FuncId, operand: Operand) -> Option<&Class> {
        self.number(function, operand).map(|number| &self.classes[number])
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// The shape that a value always has.
    pub fn sole_shape(&self, function: FuncId, value: Value) -> Option<ShapeId> {
        let class = self.class(function, value.into())?;
        let only_records = class.immediates == Few::None && class.lengths == Few::None;
        class.shapes.first().copied().filter(|_| only_records && class.shapes.len() == 1)
    }
}
