//! Copies the first iteration of a small inner loop in front of it. The loop's invariant reads,
//! arithmetic and checks are then redundant, and go without ever being run speculatively.

use cranelift_entity::EntityRef;

use super::memory::{Place, Write, loop_writes};
use crate::analysis::{Cfg, Dominators, Groups, Loops, cost};
use crate::edit::Copies;
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Function, Inst, Module, Op, Operand};

const MAX_SIZE: usize = 160;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| peel_loops(function));
}

fn peel_loops(function: &mut Function) -> bool {
    let cfg = Cfg::new(function);
    if !cfg.order().iter().any(|&block| cfg.is_cycle_head(block)) {
        return false;
    }
    let dominators = Dominators::new(&cfg);
    let loops = Loops::new(&cfg, &dominators);
    let bodies = worthwhile_bodies(function, &cfg, &dominators, &loops);
    // An exit of one loop may enter the next, so entries are redirected once all are copied.
    let mut copies = Copies::default();
    let mut peeled = vec![None; function.blocks.len()];
    let mut owners: Vec<_> = function.blocks.keys().map(|block| loops.innermost(block)).collect();
    for body in &bodies {
        peeled[body[0].index()] = Some(copies.copy(function, body)[0]);
        owners.resize(function.blocks.len(), Some(body[0]));
    }
    if bodies.is_empty() {
        return false;
    }
    for (data, owner) in function.blocks.values_mut().zip(owners) {
        data.exit.for_each_successor_mut(|target| {
            *target = peeled
                .get(target.index())
                .and_then(|&copy| copy)
                .filter(|_| owner != Some(*target))
                .unwrap_or(*target);
        });
    }
    copies.finish(function);
    true
}

/// The blocks of each loop to peel, its header first.
fn worthwhile_bodies(
    function: &Function,
    cfg: &Cfg,
    dominators: &Dominators,
    loops: &Loops,
) -> Vec<Vec<Block>> {
    let members = cfg.order().iter().filter_map(|&block| Some((loops.innermost(block)?, block)));
    let bodies = Groups::new(function.blocks.len(), &members.collect::<Vec<_>>());
    let mut has_inner = vec![false; function.blocks.len()];
    let outer_loops = loops.headers().iter().filter_map(|&header| loops.outer(header));
    outer_loops.for_each(|outer| has_inner[outer.index()] = true);
    let (homes, writes) = (function.homes(), loop_writes(function, loops));
    let pays = |header: Block| {
        let blocks = || bodies.get(header).iter().map(|&block| &function.blocks[block]);
        let inside = |block: Block| loops.innermost(block) == Some(header);
        let varies =
            |operand: Operand| operand.as_value().is_some_and(|v| inside(homes[v.index()]));
        let always_runs = |&&block: &&Block| {
            let latches = cfg.predecessors(header).iter().filter(|&&from| inside(from));
            latches.copied().all(|latch| dominators.dominates(block, latch))
        };
        let insts = bodies.get(header).iter().filter(always_runs);
        let mut insts = insts.flat_map(|&block| &function.blocks[block].insts);
        blocks().map(cost::block_size).sum::<usize>() <= MAX_SIZE
            && blocks().all(|data| data.exit.call().is_none())
            && insts.any(|inst| is_invariant(inst, function, &writes[header.index()], varies))
    };
    let chosen = loops.headers().iter().filter(|&&it| !has_inner[it.index()] && pays(it));
    chosen.map(|&header| bodies.get(header).to_vec()).collect()
}

fn is_invariant(
    inst: &Inst,
    function: &Function,
    writes: &[Write],
    varies: impl Fn(Operand) -> bool,
) -> bool {
    let mut fixed = !inst.op.has_effect() && !inst.op.allocates();
    fixed &= !matches!(inst.op, Op::Select(..) | Op::Freeze(_));
    inst.op.for_each_operand(|operand| fixed &= !varies(operand));
    let place = Place::read_by(inst, function);
    fixed && place.is_none_or(|place| !writes.iter().any(|write| write.may_change(place)))
}
