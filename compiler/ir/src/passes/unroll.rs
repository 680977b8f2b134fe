//! Writes out in full the small loops that run a few times, and always as many.

use crate::analysis::Few;
use crate::edit::Nest;
use crate::simplify::{Disabled, evaluate, rewrite};
use crate::visit::Definitions;
use crate::{Block, Exit, Function, Module, Op, Operand, Value};

const MAX_ITERATIONS: usize = 8;
const MAX_SIZE: usize = 160;
/// The most code that one function gains.
const MAX_GROWTH: usize = 2_000;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        let Some(nest) = Nest::new(function) else { return false };
        let definitions = function.defining_ops();
        let mut room = MAX_GROWTH;
        let plan = |header| {
            let iterations = iterations(function, &nest, &definitions, header)?;
            let size = iterations * nest.size(function, header);
            (size <= MAX_SIZE && !nest.has_call(function, header)).then_some(())?;
            room = room.checked_sub(size)?;
            // The last copy finds that the loop is over.
            Some((header, iterations + 1))
        };
        let plans: Vec<_> = nest.inner_loops().filter_map(plan).collect();
        nest.peel(function, &plans)
    });
}

/// How often the test in the header lets the loop go on, if it looks only at a counter.
fn iterations(
    function: &Function,
    nest: &Nest,
    definitions: &Definitions,
    header: Block,
) -> Option<usize> {
    let data = &function.blocks[header];
    let Exit::Branch(test, ..) = data.exit else { return None };
    let counter = match definitions.get(test) {
        Some(&Op::Binary(_, a, b)) => a.as_value().or(b.as_value())?,
        _ => test.as_value()?,
    };
    let position = data.params.iter().position(|&param| param == counter)?;
    let (mut first, mut next) = (Few::None, Few::None);
    for &from in nest.cfg.predecessors(header) {
        let Exit::Jump(_, args) = &function.blocks[from].exit else { return None };
        let inside = nest.dominators.dominates(header, from);
        if inside { &mut next } else { &mut first }.add(args[position]);
    }
    let mut count = first.one()?;
    for done in 0..=MAX_ITERATIONS {
        let answer = given(test, (counter, count), definitions)?.as_int()?;
        if nest.loops.innermost(evaluate::destination(&data.exit, answer)?) != Some(header) {
            return Some(done);
        }
        count = given(next.one()?, (counter, count), definitions)?;
    }
    None
}

/// Evaluates at most one operation on the counter.
fn given(
    operand: Operand,
    (counter, count): (Value, Operand),
    definitions: &Definitions,
) -> Option<Operand> {
    let known = |operand| if operand == Operand::Value(counter) { count } else { operand };
    match definitions.get(operand) {
        Some(&Op::Binary(operator, a, b)) => evaluate::binary(operator, known(a), known(b)),
        _ => Some(known(operand)).filter(|it| it.is_constant()),
    }
}
