//! Inlining, from the leaves of the call graph upwards, so that each body is simplified before
//! it is copied. Functions of equal height are done in parallel.

use cranelift_entity::EntityRef;
use rayon::prelude::*;

use crate::analysis::{CallGraph, Cfg, Dominators, Loops, cost};
use crate::edit::inline_call;
use crate::simplify::{Context, Disabled, simplify};
use crate::{Block, Call, Exit, FuncId, Function, Module, Operand, blaming};

/// A body this much larger than its call is always inlined.
const TINY: usize = 4;
/// The size inlined at an ordinary call, and at one that repeats, in a large program.
const WARM: usize = 12;
const HOT: usize = 30;
/// Added for each constant argument.
const CONSTANT_BONUS: usize = 5;
/// Register allocation gets slower and worse in larger functions.
const MAX_CALLER: usize = 2_500;
/// A long chain of functions, each inlined into the next, would take quadratic time.
const MAX_RECOPYING: usize = 2_000;
/// Inlining can turn indirect calls into direct ones, which are then considered in turn.
const MAX_SWEEPS: usize = 4;

#[derive(Clone, Copy)]
struct Summary {
    size: usize,
    has_loop: bool,
    calls_itself: bool,
    /// How many times over its innermost part has been copied in this pass.
    copyings: usize,
}

impl Summary {
    fn new(id: FuncId, function: &Function, copyings: usize) -> Summary {
        let mut has_loop = false;
        for (block, data) in &function.blocks {
            data.exit.for_each_successor(|target| has_loop |= target <= block);
        }
        let calls_itself = function.calls().any(|call| call.target() == Some(id));
        Summary { size: cost::size(function), has_loop, calls_itself, copyings }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Heat {
    Cold,
    Once,
    Warm,
    Hot,
}

struct Inliner<'a> {
    context: Context<'a>,
    graph: CallGraph,
    cycles: Vec<Option<FuncId>>,
    runs_once: Vec<bool>,
    /// `None` while the function is being changed.
    summaries: Vec<Option<Summary>>,
    generosity: usize,
    entry: FuncId,
}

pub fn run(module: &mut Module, disabled: Disabled) {
    let graph = CallGraph::new(module);
    let (cycles, runs_once) = (graph.cycles(), graph.runs_once(module));
    let summaries = module.map_functions(|id, function| Some(Summary::new(id, function, 0)));
    let generosity = cost::generosity(module);
    let entry = module.entry;
    let (functions, context) = Context::split(module, disabled);
    let levels = levels(functions, &context);
    let mut inliner = Inliner { context, graph, cycles, runs_once, summaries, generosity, entry };
    for level in levels {
        let take = |&id: &FuncId| {
            inliner.summaries[id.index()] = None;
            (id, std::mem::take(&mut functions[id.index()]))
        };
        let mut taken: Vec<_> = level.iter().map(take).collect();
        let grow = |(id, function): &mut (FuncId, Function)| {
            blaming(function.site, || inliner.grow(*id, function, functions))
        };
        let summaries: Vec<_> = taken.par_iter_mut().map(grow).collect();
        for ((id, function), summary) in taken.into_iter().zip(summaries) {
            functions[id.index()] = function;
            inliner.summaries[id.index()] = Some(summary);
        }
    }
}

/// The functions by height: each is above those that it mentions, cycles apart.
fn levels(functions: &[Function], context: &Context) -> Vec<Vec<FuncId>> {
    let mentions: Vec<_> = functions.par_iter().map(|each| mentions(each, context)).collect();
    let root = FuncId::new(functions.len());
    let graph =
        Cfg::of_graph(functions.len() + 1, root, |id, into| match mentions.get(id.index()) {
            Some(mentioned) => into.extend(mentioned),
            None => into.extend((0..functions.len()).rev().map(FuncId::new)),
        });
    let mut above = vec![0; functions.len()];
    let mut levels: Vec<Vec<FuncId>> = Vec::new();
    for &id in graph.order()[1..].iter().rev() {
        let height = mentions[id.index()].iter().map(|f| above[f.index()]).max().unwrap_or(0);
        above[id.index()] = height + 1;
        levels.resize(levels.len().max(height + 1), Vec::new());
        levels[height].push(id);
    }
    levels
}

fn mentions(function: &Function, context: &Context) -> Vec<FuncId> {
    let mut found: Vec<_> = function.calls().filter_map(Call::target).collect();
    for block in function.blocks.values() {
        block.for_each_operand(|operand| {
            let first_field = context.static_record(operand).and_then(|record| record.1.first());
            if let Operand::Code(id) = *first_field.unwrap_or(&operand) {
                found.push(id);
            }
        });
    }
    found
}

impl Inliner<'_> {
    fn grow(&self, id: FuncId, function: &mut Function, bodies: &[Function]) -> Summary {
        let mut copyings = 0;
        for sweep in 0..MAX_SWEEPS {
            let chosen = self.choose(id, function, sweep == 0);
            if chosen.is_empty() {
                break;
            }
            for (block, callee) in chosen {
                inline_call(function, block, &bodies[callee.index()]);
                copyings =
                    copyings.max(self.summaries[callee.index()].map_or(0, |it| it.copyings) + 1);
            }
            simplify(id, function, &self.context);
        }
        Summary::new(id, function, copyings)
    }

    /// The calls to inline, by their blocks. The hottest have the first claim on the room.
    fn choose(&self, id: FuncId, function: &Function, is_first: bool) -> Vec<(Block, FuncId)> {
        let mut chosen = Vec::new();
        let mut larger = Vec::new();
        for (block, data) in &function.blocks {
            let Some(call) = data.exit.call() else { continue };
            let Some(callee) = call.target() else { continue };
            match self.summaries[callee.index()] {
                Some(summary) if summary.calls_itself => {}
                Some(summary) if summary.size <= 3 + call.args.len() + TINY => {
                    chosen.push((block, callee));
                }
                // Further sweeps would unroll mutual recursion again and again.
                Some(_) if !is_first && self.is_recursive(id, callee) => {}
                Some(summary) if summary.size * summary.copyings > MAX_RECOPYING => {}
                Some(summary) => larger.push((block, call, callee, summary)),
                None => {}
            }
        }
        if larger.is_empty() {
            return chosen;
        }
        let heat = self.heat(id, function);
        let own_size = cost::size(function);
        let mut room = MAX_CALLER.saturating_sub(own_size);
        larger.sort_by_key(|candidate| heat[candidate.0.index()] != Heat::Hot);
        for (block, call, callee, summary) in larger {
            let heat = heat[block.index()];
            // Under the handler around a whole program, every call and raise would be larger.
            let may_move = heat != Heat::Cold && self.entry != id;
            let pays = self.is_worth_copying(call, callee, summary, heat)
                || may_move && self.is_worth_moving(id, own_size, callee);
            if pays && summary.size <= room {
                room -= summary.size;
                chosen.push((block, callee));
            }
        }
        chosen
    }

    fn is_recursive(&self, caller: FuncId, callee: FuncId) -> bool {
        self.cycles[caller.index()].is_some_and(|it| self.cycles[callee.index()] == Some(it))
    }

    fn heat(&self, id: FuncId, function: &Function) -> Vec<Heat> {
        let cfg = Cfg::new(function);
        let loops = Loops::new(&cfg, &Dominators::new(&cfg));
        let cold = cost::cold_blocks(function, &cfg);
        // A recursive tail call costs no more than the jump of a loop.
        let is_jump = |exit: &Exit| matches!(exit, Exit::TailCall(call) if call.target().is_some_and(|to| self.is_recursive(id, to)));
        let heat = |block: Block| match () {
            _ if loops.depth(block) > 0 => Heat::Hot,
            _ if self.runs_once[id.index()] => Heat::Once,
            _ if cold[block.index()] && !cold[function.entry.index()] => Heat::Cold,
            _ if is_jump(&function.blocks[block].exit) => Heat::Warm,
            _ if self.cycles[id.index()].is_some() => Heat::Hot,
            _ => Heat::Warm,
        };
        function.blocks.keys().map(heat).collect()
    }

    fn is_worth_copying(&self, call: &Call, callee: FuncId, summary: Summary, heat: Heat) -> bool {
        let base = match heat {
            Heat::Cold => return false,
            Heat::Once if summary.has_loop => return false,
            Heat::Once => WARM,
            Heat::Warm => WARM * self.generosity,
            Heat::Hot => HOT * self.generosity,
        };
        let constants = call.args.iter().filter(|arg| arg.is_constant()).count();
        let limit = if summary.has_loop { base / 2 } else { base } + CONSTANT_BONUS * constants;
        let is_rare = self.graph.calls_to(callee).len() <= 2 && !self.graph.escapes(callee);
        summary.size <= call.args.len() + if is_rare { 2 * limit } else { limit }
    }

    /// A function with one call moves there, unless that spoils a wrapper that will be inlined.
    fn is_worth_moving(&self, caller: FuncId, caller_size: usize, callee: FuncId) -> bool {
        let is_wrapper = caller_size <= WARM
            && self.graph.calls_to(caller).len() > 1
            && self.cycles[caller.index()].is_none();
        !is_wrapper && self.graph.sole_call(callee).is_some_and(|site| site.caller == caller)
    }
}
