//! Removes the parameters and results that nothing uses, from functions whose calls are all known.

use cranelift_entity::EntityRef;

use crate::analysis::{CallGraph, Groups, Slot, Slots};
use crate::edit::retain_positions;
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Exit, FuncId, Function, Module, Operand};

/// Slots that are needed, and slots that are needed if others are.
#[derive(Default)]
struct Needs {
    certain: Vec<Slot>,
    implied: Vec<(Slot, Slot)>,
}

struct Pruner {
    slots: Slots,
    needed: Vec<bool>,
}

pub fn run(module: &mut Module, disabled: Disabled) {
    let slots = Slots::new(module);
    let graph = CallGraph::new(module);
    let needs = module.map_functions(|id, function| needs(id, function, &slots, graph.escapes(id)));
    let mut pending: Vec<_> = needs.iter().flat_map(|each| &each.certain).copied().collect();
    let implied: Vec<_> = needs.into_iter().flat_map(|each| each.implied).collect();
    let implied = Groups::new(slots.count(), &implied);
    let mut needed = vec![false; slots.count()];
    while let Some(slot) = pending.pop() {
        if !std::mem::replace(&mut needed[slot.index()], true) {
            pending.extend(implied.get(slot));
        }
    }
    let pruner = Pruner { slots, needed };
    rewrite(module, disabled, |id, function, _| pruner.function(id, function));
}

fn needs(id: FuncId, function: &Function, slots: &Slots, escapes: bool) -> Needs {
    let mut needs = Needs::default();
    if escapes {
        needs.certain.extend(slots.params(id).chain(slots.results(id)));
    }
    let mut counts = function.use_counts();
    for block in function.blocks.values() {
        let Some(call) = block.exit.call() else { continue };
        let Some(callee) = call.target() else { continue };
        for (&arg, slot) in call.args.iter().zip(slots.params(callee)) {
            if let Some((param, own)) = arg.as_value().zip(slots.of_param(id, function, arg)) {
                counts[param.index()] -= 1;
                needs.implied.push((slot, own));
            }
        }
    }
    let used = |block: Block, slots: &mut dyn Iterator<Item = Slot>, into: &mut Vec<Slot>| {
        let pairs = function.blocks[block].params.iter().zip(slots);
        into.extend(pairs.filter(|(param, _)| counts[param.index()] > 0).map(|(_, slot)| slot));
    };
    used(function.entry, &mut slots.params(id), &mut needs.certain);
    for block in function.blocks.values() {
        match (&block.exit, block.exit.call().and_then(|call| call.target())) {
            (Exit::Call { next, .. }, Some(callee)) => {
                used(*next, &mut slots.results(callee), &mut needs.certain);
            }
            // Both ends of a tail call keep the same results.
            (Exit::TailCall(_), Some(callee)) => {
                let pairs = slots.results(id).zip(slots.results(callee));
                needs.implied.extend(pairs.flat_map(|(own, other)| [(own, other), (other, own)]));
            }
            (Exit::TailCall(_), None) => needs.certain.extend(slots.results(id)),
            _ => {}
        }
    }
    needs
}

impl Pruner {
    /// Gives whether it removed any.
    fn prune<T>(&self, items: &mut Vec<T>, mut slots: impl Iterator<Item = Slot>) -> bool {
        let count = items.len();
        retain_positions(items, |_| slots.next().is_some_and(|slot| self.needed[slot.index()]));
        items.len() < count
    }

    fn function(&self, id: FuncId, function: &mut Function) -> bool {
        let mut changed = self.prune(&mut function.results, self.slots.results(id));
        for block in function.blocks.keys() {
            let exit = &mut function.blocks[block].exit;
            if let Exit::Return(results) = exit {
                self.prune(results, self.slots.results(id));
            } else if let Some(call) = exit.call_mut()
                && let Some(callee) = call.target()
            {
                changed |= self.prune(&mut call.args, self.slots.params(callee));
                changed |= self.receive_results(function, block, callee);
            }
        }
        self.prune(&mut function.blocks[function.entry].params, self.slots.params(id)) | changed
    }

    fn receive_results(&self, function: &mut Function, block: Block, callee: FuncId) -> bool {
        let Exit::Call { next, .. } = function.blocks[block].exit else { return false };
        if self.slots.results(callee).all(|slot| self.needed[slot.index()]) {
            return false;
        }
        let all: Vec<_> = function.param_types_of(next).collect();
        let mut kept = all.clone();
        self.prune(&mut kept, self.slots.results(callee));
        function.intercept_results(block, &kept, |results| {
            let mut results = results.iter().copied();
            let fill = |(&ty, slot): (_, Slot)| {
                let given = self.needed[slot.index()].then(|| results.next());
                given.flatten().unwrap_or(Operand::filler(ty))
            };
            all.iter().zip(self.slots.results(callee)).map(fill).collect()
        });
        true
    }
}
