//! Estimates of how large code is, and of how rarely it runs.

use cranelift_entity::EntityRef;

use super::Cfg;
use crate::{Binary, BlockData, Exit, Function, Module, Op};

const LARGE_PROGRAM: usize = 90_000;
const MAX_GENEROSITY: usize = 4;

/// Roughly, machine instructions.
pub fn size(function: &Function) -> usize {
    function.blocks.values().map(block_size).sum()
}

/// How many times as much code the program can afford to gain as a large one can.
pub fn generosity(module: &Module) -> usize {
    let total: usize = module.map_functions(|_, function| size(function)).iter().sum();
    (LARGE_PROGRAM / total.max(1)).clamp(1, MAX_GENEROSITY)
}

pub fn block_size(block: &BlockData) -> usize {
    let exit = match &block.exit {
        Exit::Jump(..) | Exit::Return(_) | Exit::Unreachable => 0,
        Exit::Branch(..) | Exit::Raise(_) => 1,
        Exit::Switch { cases, .. } => 1 + cases.chunk_by(|a, b| a.1 == b.1).count(),
        Exit::Call { call, .. } => 3 + call.args.len(),
        Exit::TailCall(call) => 1 + call.args.len(),
    };
    exit + block.insts.iter().map(|inst| op_size(&inst.op)).sum::<usize>()
}

fn op_size(op: &Op) -> usize {
    match op {
        Op::MarkRaise(_) | Op::Freeze(_) => 0,
        Op::Binary(Binary::AddOverflows | Binary::SubOverflows | Binary::MulOverflows, ..) => 0,
        Op::New(_, operands) | Op::CallImport(_, operands) => 3 + operands.len(),
        Op::NewSequence(..) | Op::Copy(..) => 8,
        Op::Store { .. } | Op::Set { .. } => 2,
        _ => 1,
    }
}

/// By block index, whether every path from the block raises or stops, without looping first.
pub fn cold_blocks(function: &Function, cfg: &Cfg) -> Vec<bool> {
    let mut cold = vec![false; function.blocks.len()];
    for &block in cfg.order().iter().rev() {
        let exit = &function.blocks[block].exit;
        let mut all = !matches!(exit, Exit::Return(_) | Exit::TailCall(_));
        exit.for_each_successor(|target| all &= cold[target.index()]);
        cold[block.index()] = all;
    }
    cold
}
