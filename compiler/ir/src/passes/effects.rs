//! Cuts the edges that calls cannot take: to the handler of a callee that never raises, and
//! onwards from one that never returns.

use cranelift_entity::EntityRef;

use crate::analysis::CallGraph;
use crate::simplify::{Disabled, rewrite};
use crate::{Call, Exit, FuncId, Module, Ty};

pub fn run(module: &mut Module, disabled: Disabled) {
    let graph = CallGraph::new(module);
    let raises = spread(module, &graph, |exit| {
        matches!(exit, Exit::Raise(_) | Exit::TailCall(_) | Exit::Call { handler: None, .. })
    });
    let returns =
        spread(module, &graph, |exit| matches!(exit, Exit::Return(_) | Exit::TailCall(_)));
    let may = |facts: &[bool], call: &Call| call.target().is_none_or(|id| facts[id.index()]);
    rewrite(module, disabled, |id, function, _| {
        let mut changed = false;
        for block in function.blocks.keys() {
            let mut exit = std::mem::take(&mut function.blocks[block].exit);
            match &mut exit {
                Exit::Call { call, next, handler } => {
                    changed |= handler.take_if(|_| !may(&raises, call)).is_some();
                    let goes_on = !matches!(function.blocks[*next].exit, Exit::Unreachable);
                    if goes_on && !may(&returns, call) {
                        *next = function.add_block_like(*next);
                        changed = true;
                    }
                }
                // The callee cannot lead back here by tail calls, or it could return too, so the
                // stack stays bounded. As an ordinary call it is seen to be cold.
                Exit::TailCall(call) if returns[id.index()] && !may(&returns, call) => {
                    let results: Vec<Ty> = function.results.clone();
                    let next = function.add_block(&results);
                    exit = Exit::Call { call: call.clone(), next, handler: None };
                    changed = true;
                }
                _ => {}
            }
            function.blocks[block].exit = exit;
        }
        changed
    });
}

/// By function index, whether it may leave by one of the chosen exits. A direct call counts only
/// if its callee may.
fn spread(module: &Module, graph: &CallGraph, chosen: impl Fn(&Exit) -> bool + Sync) -> Vec<bool> {
    let mut may = module.map_functions(|_, function| {
        let by_itself = |exit: &Exit| chosen(exit) && exit.call().and_then(Call::target).is_none();
        function.blocks.values().any(|block| by_itself(&block.exit))
    });
    let mut pending: Vec<FuncId> = module.functions.keys().filter(|id| may[id.index()]).collect();
    while let Some(callee) = pending.pop() {
        for site in graph.calls_to(callee) {
            if chosen(&module.functions[site.caller].blocks[site.block].exit)
                && !std::mem::replace(&mut may[site.caller.index()], true)
            {
                pending.push(site.caller);
            }
        }
    }
    may
}
