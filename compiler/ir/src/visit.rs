//! The operands of instructions, and the operands and successors of exits.

use cranelift_entity::EntityRef;

use crate::{
    Binary, Block, BlockData, Call, Callee, Exit, Function, Inst, Op, Operand, Unary, Value,
};

// Each body serves both a shared and a mutable receiver.
macro_rules! op_operands {
    ($op:expr, $visit:ident, $iter:ident) => {
        match $op {
            Op::GetGlobal(_) | Op::MarkRaise(_) => {}
            Op::Unary(_, a)
            | Op::Tag(a)
            | Op::Field(a, ..)
            | Op::Load(a, _)
            | Op::NewSequence(_, a)
            | Op::Length(a)
            | Op::Freeze(a)
            | Op::SetGlobal(_, a)
            | Op::Lookup(_, a) => $visit(a),
            Op::Binary(_, a, b)
            | Op::FieldAt(a, b, _)
            | Op::Store { record: a, value: b, .. }
            | Op::Get { sequence: a, index: b, .. } => {
                $visit(a);
                $visit(b);
            }
            Op::Select(a, b, c) | Op::Set { sequence: a, index: b, value: c, .. } => {
                $visit(a);
                $visit(b);
                $visit(c);
            }
            Op::New(_, operands) | Op::CallImport(_, operands) => operands.$iter().for_each($visit),
            Op::Copy(_, operands) => operands.$iter().for_each($visit),
        }
    };
}

macro_rules! exit_operands {
    ($exit:expr, $visit:ident, $iter:ident) => {
        match $exit {
            Exit::Unreachable => {}
            Exit::Branch(a, ..) | Exit::Switch { on: a, .. } | Exit::Raise(a) => $visit(a),
            Exit::Jump(_, operands) | Exit::Return(operands) => operands.$iter().for_each($visit),
            Exit::Call { call: Call { callee, args, .. }, .. }
            | Exit::TailCall(Call { callee, args, .. }) => {
                if let Callee::Indirect(code) = callee {
                    $visit(code);
                }
                args.$iter().for_each($visit);
            }
        }
    };
}

macro_rules! exit_successors {
    ($exit:expr, $visit:ident, $iter:ident) => {
        match $exit {
            Exit::TailCall(_) | Exit::Return(_) | Exit::Raise(_) | Exit::Unreachable => {}
            Exit::Jump(target, _) => $visit(target),
            Exit::Branch(_, yes, no) => {
                $visit(yes);
                $visit(no);
            }
            Exit::Switch { cases, default, .. } => {
                cases.$iter().for_each(|(_, target)| $visit(target));
                default.$iter().for_each($visit);
            }
            Exit::Call { next, handler, .. } => {
                $visit(next);
                handler.$iter().for_each($visit);
            }
        }
    };
}

impl Op {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        let mut visit = |operand: &Operand| visit(*operand);
        op_operands!(self, visit, iter)
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        op_operands!(self, visit, iter_mut)
    }

    /// Whether it must run even if nothing uses its result.
    pub fn has_effect(&self) -> bool {
        matches!(
            self,
            Op::Store { .. }
                | Op::Set { .. }
                | Op::Copy(..)
                | Op::SetGlobal(..)
                | Op::CallImport(..)
                | Op::MarkRaise(_)
        )
    }

    /// Whether its `Ref` operand need not exist, given that operand's form and fields.
    pub(crate) fn only_inspects(&self) -> bool {
        matches!(
            self,
            Op::Field(..)
                | Op::Tag(_)
                | Op::Unary(Unary::IsObject | Unary::ImmediateValue, _)
                | Op::Binary(Binary::Same, _, Operand::Immediate(_))
        )
    }

    /// The operation that this one tests for overflow.
    pub fn checked_operation(&self) -> Option<Op> {
        match *self {
            Op::Binary(Binary::AddOverflows, a, b) => Some(Op::Binary(Binary::Add, a, b)),
            Op::Binary(Binary::SubOverflows, a, b) => Some(Op::Binary(Binary::Sub, a, b)),
            Op::Binary(Binary::MulOverflows, a, b) => Some(Op::Binary(Binary::Mul, a, b)),
            _ => None,
        }
    }

    /// Whether it may start a collection.
    pub fn allocates(&self) -> bool {
        matches!(self, Op::New(..) | Op::NewSequence(..))
    }
}

impl Exit {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        let mut visit = |operand: &Operand| visit(*operand);
        exit_operands!(self, visit, iter)
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        exit_operands!(self, visit, iter_mut)
    }

    /// Visits each edge, so a block may come more than once.
    pub fn for_each_successor(&self, mut visit: impl FnMut(Block)) {
        let mut visit = |block: &Block| visit(*block);
        exit_successors!(self, visit, iter)
    }

    pub fn for_each_successor_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        exit_successors!(self, visit, iter_mut)
    }

    pub(crate) fn retarget(&mut self, from: Block, to: Block) {
        self.for_each_successor_mut(|target| *target = if *target == from { to } else { *target });
    }

    /// The call, if this is a call or a tail call.
    pub fn call(&self) -> Option<&Call> {
        match self {
            Exit::Call { call, .. } | Exit::TailCall(call) => Some(call),
            _ => None,
        }
    }

    pub fn call_mut(&mut self) -> Option<&mut Call> {
        match self {
            Exit::Call { call, .. } | Exit::TailCall(call) => Some(call),
            _ => None,
        }
    }
}

impl BlockData {
    /// Visits the operands of the instructions, then of the exit.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        self.insts.iter().for_each(|inst| inst.op.for_each_operand(&mut visit));
        self.exit.for_each_operand(visit);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        self.insts.iter_mut().for_each(|inst| inst.op.for_each_operand_mut(&mut visit));
        self.exit.for_each_operand_mut(visit);
    }

    /// The parameters, then the results of the instructions.
    pub fn definitions(&self) -> impl Iterator<Item = Value> + '_ {
        self.params.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }
}

// The optimiser keeps unreachable blocks empty, so its passes may visit every block.
impl Function {
    pub(crate) fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    pub(crate) fn calls(&self) -> impl Iterator<Item = &Call> {
        self.blocks.values().filter_map(|block| block.exit.call())
    }

    /// The operation that gives each value. Parameters have none.
    pub(crate) fn defining_ops(&self) -> Definitions<'_> {
        let mut ops = vec![None; self.values.len()];
        for inst in self.insts() {
            if let Some(result) = inst.result {
                ops[result.index()] = Some(&inst.op);
            }
        }
        Definitions(ops)
    }

    /// How often each value is used, by the value's index.
    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.values.len()];
        for block in self.blocks.values() {
            block.for_each_operand(|operand| {
                if let Operand::Value(value) = operand {
                    counts[value.index()] += 1;
                }
            });
        }
        counts
    }

    /// The block that defines each value, by the value's index.
    pub(crate) fn homes(&self) -> Vec<Block> {
        let mut homes = vec![self.entry; self.values.len()];
        for (block, data) in &self.blocks {
            data.definitions().for_each(|value| homes[value.index()] = block);
        }
        homes
    }
}

pub(crate) struct Definitions<'a>(Vec<Option<&'a Op>>);

impl<'a> Definitions<'a> {
    pub fn get(&self, operand: Operand) -> Option<&'a Op> {
        self.0[operand.as_value()?.index()]
    }
}
