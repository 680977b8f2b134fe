//! Jump threading: a jump whose arguments decide the test at its target goes straight to the
//! outcome. This is how the options, orders and booleans that inlined functions return vanish.

use smallvec::SmallVec;

use super::{Context, evaluate};
use crate::analysis::Cfg;
use crate::edit::Copies;
use crate::visit::Definitions;
use crate::{Binary, Block, BlockData, Exit, Function, Op, Operand, ShapeId, Unary, Value};

/// The most instructions that are copied for one jump.
const MAX_COPIED: usize = 8;
const MAX_PARAMS: usize = 32;

pub fn run(function: &mut Function, context: &Context) -> bool {
    if !function.blocks.values().skip(1).any(is_small_test) {
        return false;
    }
    let threads = find_threads(function, context);
    let mut copies = Copies::default();
    for &(source, join, outcome) in &threads {
        // A switch may be large, so an exit that is decided is not copied.
        let test = outcome.map(|outcome| {
            std::mem::replace(&mut function.blocks[join].exit, Exit::Jump(outcome, Vec::new()))
        });
        let copy = copies.copy(function, &[join])[0];
        if let Some(test) = test {
            function.blocks[join].exit = test;
        }
        function.blocks[source].exit.retarget(join, copy);
    }
    if !threads.is_empty() {
        copies.finish(function);
    }
    !threads.is_empty()
}

fn is_small_test(data: &BlockData) -> bool {
    (1..=MAX_PARAMS).contains(&data.params.len())
        && data.insts.len() <= MAX_COPIED
        && matches!(data.exit, Exit::Branch(..) | Exit::Switch { .. })
}

/// Each jump to thread, with its target and, if it is decided, where the target's test leads.
fn find_threads(function: &Function, context: &Context) -> Vec<(Block, Block, Option<Block>)> {
    let cfg = Cfg::new(function);
    let definitions = function.defining_ops();
    let mut threads = Vec::new();
    for &source in cfg.order() {
        let Exit::Jump(join, args) = &function.blocks[source].exit else { continue };
        let data = &function.blocks[*join];
        if !is_small_test(data) || cfg.is_cycle_head(*join) {
            continue;
        }
        let known = data.params.iter().copied().zip(args.iter().copied()).collect();
        let mut trial = Trial { context, definitions: &definitions, known };
        let tested = trial.tested_operand(data);
        if let Some(outcome) = tested.as_int().and_then(|n| evaluate::destination(&data.exit, n)) {
            threads.push((source, *join, Some(outcome)));
        } else if data.insts.is_empty()
            && matches!(data.exit, Exit::Branch(on, ..) if on != tested)
            && matches!(definitions.get(tested), Some(Op::Binary(..) | Op::Unary(..)))
        {
            // A comparison next to its branch needs no register.
            threads.push((source, *join, None));
        }
    }
    threads
}

/// Runs a block on what one jump passes to it.
struct Trial<'a> {
    context: &'a Context<'a>,
    definitions: &'a Definitions<'a>,
    known: SmallVec<[(Value, Operand); 8]>,
}

impl<'a> Trial<'a> {
    fn tested_operand(&mut self, data: &BlockData) -> Operand {
        for inst in &data.insts {
            self.known.extend(inst.result.zip(self.evaluate(&inst.op)));
        }
        let mut tested = Operand::Int(0);
        data.exit.for_each_operand(|operand| tested = self.resolve(operand));
        tested
    }

    fn resolve(&self, operand: Operand) -> Operand {
        let known = self.known.iter().find(|known| operand == known.0.into());
        known.map_or(operand, |known| known.1)
    }

    fn record(&self, operand: Operand) -> Option<(ShapeId, &'a [Operand])> {
        self.context.known_record(self.definitions, self.resolve(operand))
    }

    fn evaluate(&self, op: &Op) -> Option<Operand> {
        let is_immediate = |operand| matches!(self.resolve(operand), Operand::Immediate(_));
        match *op {
            _ if self.context.depends_on_mode(op) => None,
            Op::Unary(Unary::IsObject, a) if self.record(a).is_some() => Some(Operand::Int(1)),
            Op::Binary(Binary::Same, a, b) if is_immediate(b) && self.record(a).is_some() => {
                Some(Operand::Int(0))
            }
            Op::Unary(operator, a) => evaluate::unary(operator, self.resolve(a)),
            Op::Binary(operator, a, b) => {
                evaluate::binary(operator, self.resolve(a), self.resolve(b))
            }
            Op::Tag(a) => Some(Operand::Int(self.context.shapes[self.record(a)?.0].tag.into())),
            Op::Field(a, index, _) => self.record(a)?.1.get(index as usize).copied(),
            _ => None,
        }
    }
}
