//! Makes fewer calls in recursive functions. A small one is inlined into itself once. Where the
//! recursion branches, most calls end in a base case, so those are tested before calling.

use cranelift_entity::EntityRef;

use crate::analysis::{Cfg, cost};
use crate::edit::inline_call;
use crate::simplify::{Disabled, rewrite, tidy};
use crate::{Block, BlockData, Call, Callee, Exit, FuncId, Function, Module};

/// The most code that inlining a function into itself may add, in a large program.
const MAX_UNROLLED: usize = 20;
const MAX_BASE_CASES: usize = 10;
/// The most calls that get tests, in a large program.
const MAX_TESTED_CALLS: usize = 2;

pub fn run(module: &mut Module, disabled: Disabled) {
    let generosity = cost::generosity(module);
    rewrite(module, disabled, |id, function, _| {
        let calls = self_calls(id, function);
        if calls.is_empty() || super::cons::applies(id, function) {
            return false;
        }
        let cycles = Cfg::new(function).cycles();
        let branches = calls.len() > 1 || cycles[calls[0].index()].is_some();
        let tests = if branches { base_cases(id, function) } else { None };
        let unrolls = calls.len() * cost::size(function) <= MAX_UNROLLED * generosity;
        if unrolls {
            let body = function.clone();
            calls.iter().for_each(|&block| inline_call(function, block, &body));
        }
        let calls = self_calls(id, function);
        let tests = tests.filter(|_| calls.len() <= MAX_TESTED_CALLS * generosity);
        if let Some(tests) = &tests {
            calls.iter().for_each(|&block| inline_call(function, block, tests));
        }
        unrolls || tests.is_some()
    });
}

pub(super) fn self_calls(id: FuncId, function: &Function) -> Vec<Block> {
    let calls_self =
        |exit: &Exit| matches!(exit, Exit::Call { call, .. } if call.target() == Some(id));
    function.blocks.iter().filter(|(_, data)| calls_self(&data.exit)).map(|it| it.0).collect()
}

/// A function that returns at once where the original would, and otherwise calls the original.
/// Its own code has no effects, so it does no harm to run it again.
fn base_cases(id: FuncId, function: &Function) -> Option<Function> {
    let cfg = Cfg::new(function);
    let mut kept = vec![false; function.blocks.len()];
    let mut room = MAX_BASE_CASES;
    for block in by_distance(function, &cfg) {
        let data = &function.blocks[block];
        let reached = cfg.predecessors(block).iter().any(|from| kept[from.index()]);
        let mut simple = data.exit.call().is_none() && cost::block_size(data) <= room;
        simple &= data.insts.iter().all(|inst| !inst.op.has_effect() && !inst.op.allocates());
        data.exit.for_each_successor(|target| simple &= cfg.rank(target) > cfg.rank(block));
        if simple && (reached || block == function.entry) {
            kept[block.index()] = true;
            room -= cost::block_size(data);
        }
    }
    let mut tests = function.clone();
    let call =
        Call { callee: Callee::Direct(id), args: tests.param_operands(tests.entry), site: None };
    let slow = tests.blocks.push(BlockData { exit: Exit::TailCall(call), ..BlockData::default() });
    for &block in cfg.order().iter().rev() {
        let data = &mut tests.blocks[block];
        let mut returns = matches!(data.exit, Exit::Return(_));
        data.exit.for_each_successor(|target| returns |= kept[target.index()]);
        kept[block.index()] &= returns;
        if !kept[block.index()] {
            data.insts.clear();
            data.exit = Exit::Jump(slow, Vec::new());
        }
    }
    tidy(&mut tests);
    kept[function.entry.index()].then_some(tests)
}

/// The blocks, nearest to the entry first.
fn by_distance(function: &Function, cfg: &Cfg) -> Vec<Block> {
    let mut distances = vec![usize::MAX; function.blocks.len()];
    for &block in cfg.order() {
        let nearest = cfg.predecessors(block).iter().map(|from| distances[from.index()]).min();
        distances[block.index()] = nearest.map_or(0, |distance| distance + 1);
    }
    let mut blocks = cfg.order().to_vec();
    blocks.sort_by_key(|block| distances[block.index()]);
    blocks
}
