//! Changes to a function that several passes make.

mod copy;
mod edges;
mod loops;
mod ssa;

pub use copy::{Copies, Landing, copy_for_jumps, graft, inline_call};
pub use edges::split_edges_into;
pub use loops::Nest;
pub use ssa::Variables;

use cranelift_entity::EntityRef;

use crate::{Block, Exit, Function, Inst, Op, Operand, Shape, ShapeId, Ty, Value};

/// Values that other operands stand in for.
pub struct Substitution {
    operands: Vec<Option<Operand>>,
    changed: bool,
}

impl Substitution {
    pub fn new(function: &Function) -> Substitution {
        Substitution { operands: vec![None; function.values.len()], changed: false }
    }

    pub fn set(&mut self, value: Value, operand: Operand) {
        self.operands[value.index()] = Some(operand);
        self.changed = true;
    }

    pub fn replaces(&self, value: Value) -> bool {
        matches!(self.operands.get(value.index()), Some(Some(_)))
    }

    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Operand::Value(value) = operand
            && let Some(&Some(next)) = self.operands.get(value.index())
        {
            operand = next;
        }
        operand
    }

    /// Rewrites every use, and removes the instructions whose results are replaced.
    /// Gives whether anything is replaced.
    pub fn apply(&self, function: &mut Function) -> bool {
        if self.changed {
            for block in function.blocks.values_mut() {
                block.insts.retain(|inst| !inst.result.is_some_and(|value| self.replaces(value)));
                block.for_each_operand_mut(|operand| *operand = self.resolve(*operand));
            }
        }
        self.changed
    }
}

impl Function {
    /// Appends reads of every field of a record.
    pub(crate) fn append_fields(
        &mut self,
        block: Block,
        record: Operand,
        (id, shape): (ShapeId, &Shape),
    ) -> Vec<Operand> {
        let fields = shape.fields.iter().zip(0..);
        fields.map(|(&ty, at)| self.append(block, ty, Op::Field(record, at, Some(id)))).collect()
    }

    /// Defines a value at the start of a block.
    pub(crate) fn prepend(&mut self, block: Block, result: Value, op: Op) {
        self.blocks[block].insts.insert(0, Inst { result: Some(result), op });
    }

    pub(crate) fn param_operands(&self, block: Block) -> Vec<Operand> {
        self.blocks[block].params.iter().map(|&param| param.into()).collect()
    }

    /// Adds an empty block with parameters of the same types as another's.
    pub(crate) fn add_block_like(&mut self, model: Block) -> Block {
        self.add_block(&self.param_types_of(model).collect::<Vec<_>>())
    }

    /// Makes the call that ends a block give results of these types, from which `convert` makes
    /// the arguments of the block that followed it.
    pub(crate) fn intercept_results(
        &mut self,
        block: Block,
        types: &[Ty],
        convert: impl FnOnce(&[Operand]) -> Vec<Operand>,
    ) {
        let bridge = self.add_block(types);
        let args = convert(&self.param_operands(bridge));
        if let Exit::Call { next, .. } = &mut self.blocks[block].exit {
            self.blocks[bridge].exit = Exit::Jump(std::mem::replace(next, bridge), args);
        }
    }
}

/// Keeps the items whose positions `keep` accepts.
pub fn retain_positions<T>(items: &mut Vec<T>, mut keep: impl FnMut(usize) -> bool) {
    let mut positions = 0..;
    items.retain(|_| positions.next().is_some_and(&mut keep));
}
