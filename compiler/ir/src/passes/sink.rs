//! Moves allocations, reads and arithmetic down into the branch that needs them.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use crate::analysis::{Cfg, Dominators, Loops, cost};
use crate::simplify::{Context, Disabled, rewrite, tidy};
use crate::{Binary, Block, Exit, Function, Inst, Module, Op, Operand};

/// How far down the dominator tree an instruction may move. Without a limit, a long chain of
/// allocations would all sink to its end, and keep every operand alive until then.
const MAX_DISTANCE: u32 = 40;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, context| {
        if function.blocks.len() > 1 {
            sink(function, context);
            tidy(function);
        }
        false
    });
}

struct Places {
    dominators: Dominators,
    loops: Loops,
    /// For each block, the highest one from which only branches lead to it.
    tops: Vec<Block>,
    /// Whether each block runs whenever its predecessor does, exceptions apart.
    inevitable: Vec<bool>,
}

fn sink(function: &mut Function, context: &Context) {
    let cfg = Cfg::new(function);
    let places = Places::new(function, &cfg);
    // An operation stays by its test for overflow, so that the two can be one instruction.
    let checked: FxHashSet<_> =
        function.insts().filter_map(|inst| inst.op.checked_operation()).collect();
    let is_movable = |op: &Op| !checked.contains(op) && !context.depends_on_mode(op);
    // For each value, the deepest block that dominates the uses seen so far.
    let mut needs: Vec<Option<Block>> = vec![None; function.values.len()];
    let note = |needs: &mut [Option<Block>], operand: Operand, at: Block| {
        if let Operand::Value(value) = operand {
            let need = &mut needs[value.index()];
            *need = Some(need.map_or(at, |other| places.dominators.common(other, at)));
        }
    };
    let mut arrivals: Vec<Vec<Inst>> = vec![Vec::new(); function.blocks.len()];
    for &block in cfg.order().iter().rev() {
        let data = &mut function.blocks[block];
        data.exit.for_each_operand(|operand| note(&mut needs, operand, block));
        for inst in data.insts.drain(..).rev() {
            let movable = inst.result.filter(|_| is_movable(&inst.op));
            let need = movable.and_then(|result| needs[result.index()]);
            let place =
                need.and_then(|need| places.best(&inst.op, block, need, context)).unwrap_or(block);
            inst.op.for_each_operand(|operand| note(&mut needs, operand, place));
            arrivals[place.index()].push(inst);
        }
    }
    let mut used_in = vec![None; function.values.len()];
    for ((block, data), insts) in function.blocks.iter_mut().zip(arrivals) {
        // The next value of a loop's variable can share its register, if it is computed last.
        let mut last = Vec::new();
        for inst in insts {
            let is_step = matches!(inst.op, Op::Binary(Binary::Add, ..) | Op::Field(..))
                && matches!(data.exit, Exit::Jump(..))
                && is_movable(&inst.op)
                && inst.result.is_some_and(|result| used_in[result.index()] != Some(block));
            inst.op.for_each_operand(|operand| {
                operand.as_value().into_iter().for_each(|it| used_in[it.index()] = Some(block));
            });
            if is_step { &mut last } else { &mut data.insts }.push(inst);
        }
        data.insts.reverse();
        data.insts.extend(last.into_iter().rev());
    }
}

impl Places {
    fn new(function: &Function, cfg: &Cfg) -> Places {
        let dominators = Dominators::new(cfg);
        let mut tops: Vec<_> = function.blocks.keys().collect();
        let mut inevitable = vec![false; tops.len()];
        let cold = cost::cold_blocks(function, cfg);
        for &block in cfg.order() {
            let &[from] = cfg.predecessors(block) else { continue };
            let exit = &function.blocks[from].exit;
            inevitable[block.index()] = match *exit {
                Exit::Call { next, .. } => next == block,
                Exit::Branch(_, yes, no) => {
                    !cold[block.index()] && (cold[yes.index()] || cold[no.index()])
                }
                _ => false,
            };
            if exit.call().is_none() {
                tops[block.index()] = tops[from.index()];
            }
        }
        Places { loops: Loops::new(cfg, &dominators), dominators, tops, inevitable }
    }

    /// The best place between an instruction's block and the one that dominates its uses.
    fn best(&self, op: &Op, home: Block, need: Block, context: &Context) -> Option<Block> {
        if self.dominators.depth(need) - self.dominators.depth(home) > MAX_DISTANCE {
            return None;
        }
        let up = |&block: &Block| self.dominators.parent(block).filter(|_| block != home);
        let no_deeper = |&block: &Block| {
            self.loops.innermost(block).is_none_or(|header| self.loops.contains(header, home))
        };
        let mut path = std::iter::successors(Some(need), up).filter(no_deeper);
        match op {
            Op::Load(..) | Op::Get { frozen: false, .. } | Op::NewSequence(..) => None,
            _ if op.has_effect() => None,
            // These keep no more alive than their results do.
            Op::GetGlobal(_) | Op::Binary(Binary::Add, _, Operand::Int(_)) => path.next(),
            // One record is cheaper to keep than its fields. A cell goes less far,
            // since a cycle with two entries is no loop, and would make it anew each time round.
            Op::New(shape, _) if !context.shapes[*shape].mutable => {
                path.find(|block| !self.inevitable[block.index()])
            }
            // Keeping a record across a call or a loop, in place of one field, could leak the rest.
            _ => path.find(|block| self.tops[block.index()] == self.tops[home.index()]),
        }
    }
}
