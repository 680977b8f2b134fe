//! Copies the first iteration of a small inner loop in front of it. The loop's invariant reads,
//! arithmetic and checks are then redundant, and go without ever being run speculatively.

use cranelift_entity::EntityRef;

use crate::analysis::places::{Place, Write, loop_writes};
use crate::edit::Nest;
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Function, Inst, Module, Op, Operand};

const MAX_SIZE: usize = 100;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        let Some(nest) = Nest::new(function) else { return false };
        let (homes, writes) = (function.homes(), loop_writes(function, &nest.loops));
        let pays = |&header: &Block| {
            let inside = |block: Block| nest.loops.innermost(block) == Some(header);
            let varies = |it: Operand| it.as_value().is_some_and(|it| inside(homes[it.index()]));
            let blocks = nest.body(header).iter().filter(|&&it| nest.always_runs(header, it));
            let mut insts = blocks.flat_map(|&block| &function.blocks[block].insts);
            nest.size(function, header) <= MAX_SIZE
                && !nest.has_call(function, header)
                && insts.any(|inst| is_invariant(inst, function, &writes[header.index()], varies))
        };
        let plans: Vec<_> = nest.inner_loops().filter(pays).map(|header| (header, 1)).collect();
        nest.peel(function, &plans)
    });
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
    fixed && place.is_none_or(|place| !writes.iter().any(|write| write.obscures(place)))
}
