//! Cuts the edges that calls cannot take: to the handler of a callee that never raises, and
//! onwards from one that never returns.

use cranelift_entity::EntityRef;

use crate::analysis::CallGraph;
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Call, Exit, FuncId, Module, Ty};

pub fn run(module: &mut Module, disabled: Disabled) {
    let Search { raises, returns, .. } = Search::run(module);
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

/// Finds the blocks that can run, going past a call only once its callee is seen to end that way.
struct Search {
    graph: CallGraph,
    /// By function index.
    raises: Vec<bool>,
    returns: Vec<bool>,
    reached: Vec<Vec<bool>>,
    pending: Vec<(FuncId, Block)>,
}

impl Search {
    fn run(module: &Module) -> Self {
        let mut search = Search {
            graph: CallGraph::new(module),
            raises: vec![false; module.functions.len()],
            returns: vec![false; module.functions.len()],
            reached: module.functions.values().map(|it| vec![false; it.blocks.len()]).collect(),
            pending: Vec::new(),
        };
        module.functions.iter().for_each(|(id, function)| search.reach(id, function.entry));
        while let Some((id, block)) = search.pending.pop() {
            search.follow(id, &module.functions[id].blocks[block].exit);
        }
        search
    }

    fn reach(&mut self, id: FuncId, block: Block) {
        if !std::mem::replace(&mut self.reached[id.index()][block.index()], true) {
            self.pending.push((id, block));
        }
    }

    fn follow(&mut self, id: FuncId, exit: &Exit) {
        let callee = exit.call().and_then(Call::target);
        let raises = callee.is_none_or(|callee| self.raises[callee.index()]);
        let returns = callee.is_none_or(|callee| self.returns[callee.index()]);
        match *exit {
            Exit::Return(_) => self.leave(id, false, true),
            Exit::Raise(_) => self.leave(id, true, false),
            Exit::TailCall(_) => self.leave(id, raises, returns),
            Exit::Call { next, handler, .. } => {
                self.leave(id, raises && handler.is_none(), false);
                let taken = [returns.then_some(next), handler.filter(|_| raises)];
                taken.into_iter().flatten().for_each(|target| self.reach(id, target));
            }
            _ => exit.for_each_successor(|target| self.reach(id, target)),
        }
    }

    /// Notes how a function can end. If that is news, its calls are followed again.
    fn leave(&mut self, id: FuncId, raises: bool, returns: bool) {
        let mut news = raises && !std::mem::replace(&mut self.raises[id.index()], true);
        news |= returns && !std::mem::replace(&mut self.returns[id.index()], true);
        if news {
            let calls = self.graph.calls_to(id).iter().map(|site| (site.caller, site.block));
            self.pending
                .extend(calls.filter(|(id, block)| self.reached[id.index()][block.index()]));
        }
    }
}
