//! Range analysis, which removes the overflow and bounds checks that cannot fire.
//!
//! A walk down the dominator tree gathers facts from definitions and tests. At a loop it assumes
//! guessed bounds, and checks them on every edge into the loop. Those that fail are dropped and
//! the walk is repeated, so only a walk in which all hold, by induction, changes the function.

mod facts;
mod interval;
mod invariants;
mod transfer;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::analysis::{Cfg, Dominators};
use crate::edit::Substitution;
use crate::simplify::{Disabled, rewrite};
use crate::visit::Definitions;
use crate::{Binary, Block, Exit, Function, Inst, Module, Op, Operand, Ty, Value};
use facts::Facts;
use interval::Interval;
use invariants::Guess;

/// After this many walks, the remaining guesses are given up.
const MAX_WALKS: usize = 8;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        function.insts().any(|inst| is_arithmetic(&inst.op)) && analyse(function).apply(function)
    });
}

fn is_arithmetic(op: &Op) -> bool {
    matches!(*op, Op::Binary(operator, ..) if operator.signature().0 == Ty::Int && operator != Binary::Eq)
}

#[derive(Default)]
struct Findings {
    constants: Vec<(Value, i64)>,
    cheaper: FxHashMap<Value, Op>,
    /// Blocks whose branch always goes to the second.
    jumps: Vec<(Block, Block)>,
}

impl Findings {
    fn apply(mut self, function: &mut Function) -> bool {
        let changed = !self.cheaper.is_empty() || !self.jumps.is_empty();
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            if let Some(op) = inst.result.and_then(|result| self.cheaper.remove(&result)) {
                inst.op = op;
            }
        }
        for (block, target) in self.jumps {
            function.blocks[block].exit = Exit::Jump(target, Vec::new());
        }
        let mut substitution = Substitution::new(function);
        self.constants.iter().for_each(|&(value, it)| substitution.set(value, Operand::Int(it)));
        substitution.apply(function) | changed
    }
}

fn analyse(function: &Function) -> Findings {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let definitions = function.defining_ops();
    let mut guesses = invariants::guess(function, &cfg, &dominators, &definitions);
    let mut walks = 0;
    loop {
        walks += 1;
        if walks == MAX_WALKS {
            guesses.iter_mut().for_each(Vec::clear);
        }
        let mut walk = Walk {
            function,
            cfg: &cfg,
            dominators: &dominators,
            definitions: &definitions,
            guesses: &mut guesses,
            facts: Facts::new(function.values.len()),
            joined: FxHashMap::default(),
            checked: FxHashMap::default(),
            findings: Findings::default(),
            refuted: false,
        };
        walk.run();
        if !walk.refuted {
            return walk.findings;
        }
    }
}

struct Walk<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    definitions: &'a Definitions<'a>,
    guesses: &'a mut [Vec<Guess>],
    facts: Facts,
    /// For each parameter outside a cycle's head, the hull of its arguments.
    joined: FxHashMap<Value, Interval>,
    /// Operations shown not to overflow, wherever the block dominates.
    checked: FxHashMap<Op, Block>,
    findings: Findings,
    refuted: bool,
}

impl Walk<'_> {
    fn run(&mut self) {
        let mut marks: Vec<usize> = Vec::new();
        for &block in self.dominators.preorder() {
            let depth = self.dominators.depth(block) as usize;
            marks.get(depth).into_iter().for_each(|&mark| self.facts.restore(mark));
            marks.truncate(depth);
            marks.push(self.facts.mark());
            self.enter(block);
            self.function.blocks[block].insts.iter().for_each(|inst| self.inst(block, inst));
            self.leave(block);
        }
    }

    fn enter(&mut self, block: Block) {
        let params = &self.function.blocks[block].params;
        let sources = self.cfg.predecessors(block);
        let exit = |from: &Block| &self.function.blocks[*from].exit;
        if sources.iter().map(exit).all(|exit| matches!(exit, Exit::Jump(..))) {
            for param in params {
                let joined = self.joined.get(param).copied().unwrap_or(Interval::ANY);
                self.facts.narrow((*param).into(), joined);
            }
        }
        for guess in &self.guesses[block.index()] {
            let (smaller, larger) = guess.sides(params[guess.position].into());
            self.facts.assume(smaller, larger, 0);
        }
        if let [from] = sources
            && let Exit::Branch(condition, yes, _) = *exit(from)
        {
            self.learn(block, condition, yes == block);
        }
    }

    fn learn(&mut self, block: Block, condition: Operand, holds: bool) {
        self.facts.learn(Binary::Ne, condition, Operand::Int(0), holds);
        if let Some(test @ &Op::Binary(operator, a, b)) = self.definitions.get(condition) {
            self.facts.learn(operator, a, b, holds);
            self.checked.extend(test.checked_operation().filter(|_| !holds).map(|op| (op, block)));
        }
    }

    fn inst(&mut self, block: Block, inst: &Inst) {
        let Some(result) = inst.result.filter(|&it| self.function.values[it] == Ty::Int) else {
            return;
        };
        let Op::Binary(operator, a, b) = inst.op else {
            return self.facts.define(result.into(), &inst.op, false);
        };
        self.findings.cheaper.extend(self.facts.cheaper(operator, a, b).map(|op| (result, op)));
        let test = self.checked.get(&inst.op);
        let checked = test.is_some_and(|&after| self.dominators.dominates(after, block));
        self.facts.define(result.into(), &inst.op, checked);
        let only = self.facts.interval(result.into()).only();
        self.findings.constants.extend(only.map(|number| (result, number)));
    }

    fn leave(&mut self, block: Block) {
        match self.function.blocks[block].exit {
            Exit::Jump(header, ref args) if self.cfg.is_cycle_head(header) => {
                let (guesses, facts) = (&mut self.guesses[header.index()], &self.facts);
                let count = guesses.len();
                guesses.retain(|guess| {
                    let (smaller, larger) = guess.sides(args[guess.position]);
                    facts.slack(smaller, larger) <= 0
                });
                // A guess that fails on the way in has not been assumed yet.
                let assumed = self.cfg.rank(block) >= self.cfg.rank(header);
                self.refuted |= assumed && guesses.len() < count;
            }
            Exit::Jump(target, ref args) => {
                let pairs = self.function.blocks[target].params.iter().zip(args);
                for (&param, &arg) in pairs.filter(|pair| self.function.values[*pair.0] == Ty::Int)
                {
                    let hull = self.joined.entry(param).or_insert(Interval::EMPTY);
                    *hull = hull.hull(self.facts.interval(arg));
                }
            }
            Exit::Branch(condition, yes, no) => {
                let answer = self.facts.decide(Binary::Ne, condition, Operand::Int(0));
                self.findings
                    .jumps
                    .extend(answer.map(|holds| (block, if holds { yes } else { no })));
            }
            _ => {}
        }
    }
}
