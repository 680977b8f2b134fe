//! Propagates constants between functions: parameters that every call gives the same constant,
//! and results that are always the same. The `unused` pass then removes them.

use cranelift_entity::EntityRef;

use crate::analysis::{CallGraph, Few, Groups, Slot, Slots};
use crate::edit::Substitution;
use crate::simplify::{Disabled, rewrite};
use crate::{Exit, FuncId, Function, Module, Operand};

pub fn run(module: &mut Module, disabled: Disabled) {
    let slots = Slots::new(module);
    let known = solve(module, &slots);
    rewrite(module, disabled, |id, function, _| {
        let constant = |slot: Slot| known[slot.index()].one();
        let mut substitution = Substitution::new(function);
        let mut counts = None;
        for (&param, slot) in function.params().iter().zip(slots.params(id)) {
            if let Some(constant) = constant(slot)
                && counts.get_or_insert_with(|| function.use_counts())[param.index()] > 0
            {
                substitution.set(param, constant);
            }
        }
        let constants = |callee| slots.results(callee).map(constant).collect();
        substitution.apply(function) | replace_results(function, constants)
    });
}

fn solve(module: &Module, slots: &Slots) -> Vec<Few<Operand>> {
    let graph = CallGraph::new(module);
    let mut known = vec![Few::None; slots.count()];
    let mut copies = Vec::new();
    for (id, function) in &module.functions {
        if graph.escapes(id) {
            slots.params(id).for_each(|slot| known[slot.index()] = Few::Many);
        }
        for block in function.blocks.values() {
            let mut flow = |operand: Operand, to: Slot| match slots.of_param(id, function, operand)
            {
                Some(from) => copies.push((from, to)),
                None if operand.is_constant() => known[to.index()].add(operand),
                None => known[to.index()] = Few::Many,
            };
            if let Exit::Return(results) = &block.exit {
                results.iter().zip(slots.results(id)).for_each(|(&result, to)| flow(result, to));
            }
            let Some(call) = block.exit.call() else { continue };
            if let Some(callee) = call.target() {
                call.args.iter().zip(slots.params(callee)).for_each(|(&arg, to)| flow(arg, to));
            }
            match (&block.exit, call.target()) {
                (Exit::TailCall(_), Some(to)) => {
                    copies.extend(slots.results(to).zip(slots.results(id)))
                }
                (Exit::TailCall(_), None) => {
                    slots.results(id).for_each(|slot| known[slot.index()] = Few::Many);
                }
                _ => {}
            }
        }
    }
    let mut pending: Vec<_> = copies.iter().map(|copy| copy.0).collect();
    pending.sort_unstable();
    pending.dedup();
    let copies = Groups::new(slots.count(), &copies);
    while let Some(from) = pending.pop() {
        let source = known[from.index()];
        pending.extend(copies.get(from).iter().filter(|to| known[to.index()].join(source)));
    }
    known
}

fn replace_results(
    function: &mut Function,
    constants: impl Fn(FuncId) -> Vec<Option<Operand>>,
) -> bool {
    let mut changed = false;
    for block in function.blocks.keys() {
        let Exit::Call { ref call, next, .. } = function.blocks[block].exit else { continue };
        let constants = call.target().map(&constants).unwrap_or_default();
        if constants.iter().any(Option::is_some) {
            let types: Vec<_> = function.param_types_of(next).collect();
            function.intercept_results(block, &types, |results| {
                constants.iter().zip(results).map(|(known, &it)| known.unwrap_or(it)).collect()
            });
            changed = true;
        }
    }
    changed
}
