//! What translation needs to know about a function beforehand.

use cranelift_entity::SecondaryMap;
use emlc_ir::analysis::{Cfg, Dominators, Liveness, Loops};
use emlc_ir::{Block, Exit, Function, Op, Value};
use rustc_hash::FxHashSet;

pub struct Plan {
    pub cfg: Cfg,
    pub liveness: Liveness,
    /// Blocks that run only on the way to or from a raise.
    pub cold: SecondaryMap<Block, bool>,
    /// Absent if the function has no cycle.
    loops: Option<Loops>,
    bodies: SecondaryMap<Block, LoopBody>,
    /// Loop headers, with the outside values that their loops use.
    loop_uses: FxHashSet<(Block, Value)>,
    /// One more than the rank of the last block whose call, if it is not cold, a value outlives.
    last_calls: SecondaryMap<Value, u32>,
}

#[derive(Clone, Copy, Default)]
pub struct LoopBody {
    /// Cold calls do not count.
    pub calls: bool,
    pub allocates: bool,
}

impl Plan {
    pub fn new(function: &Function) -> Plan {
        let cfg = Cfg::new(function);
        let has_cycle = cfg.order().iter().any(|&block| cfg.is_cycle_head(block));
        let mut plan = Plan {
            liveness: Liveness::new(function, &cfg),
            cold: cold_blocks(function, &cfg),
            loops: has_cycle.then(|| Loops::new(&cfg, &Dominators::new(&cfg))),
            bodies: SecondaryMap::new(),
            loop_uses: FxHashSet::default(),
            last_calls: SecondaryMap::new(),
            cfg,
        };
        plan.find_last_calls(function);
        plan.summarise_loops(function);
        plan
    }

    fn find_last_calls(&mut self, function: &Function) {
        for (rank, &block) in (1..).zip(self.cfg.order()) {
            if let (Exit::Call { next, .. }, false) =
                (&function.blocks[block].exit, self.cold[block])
            {
                self.liveness
                    .live_in(*next)
                    .iter()
                    .for_each(|&value| self.last_calls[value] = rank);
            }
        }
    }

    fn summarise_loops(&mut self, function: &Function) {
        let Some(loops) = &self.loops else { return };
        for &block in self.cfg.order().iter().filter(|&&block| loops.depth(block) > 0) {
            let data = &function.blocks[block];
            let counts = |header: &Block| !self.cold[block] || self.cold[*header];
            let allocates = data.insts.iter().any(|inst| inst.op.allocates());
            for header in loops.around(block).filter(counts) {
                self.bodies[header].calls |= matches!(data.exit, Exit::Call { .. });
                self.bodies[header].allocates |= allocates;
            }
            data.for_each_operand(|operand| {
                let Some(value) = operand.as_value() else { return };
                for header in loops.around(block).take_while(counts) {
                    let outside = self.liveness.live_in(header).binary_search(&value).is_ok();
                    if !outside || !self.loop_uses.insert((header, value)) {
                        break;
                    }
                }
            });
        }
    }

    /// The body of the loop that this block heads.
    pub fn loop_body(&self, block: Block) -> Option<LoopBody> {
        (self.loops.as_ref()?.innermost(block) == Some(block)).then(|| self.bodies[block])
    }

    pub fn loop_uses(&self, header: Block, value: Value) -> bool {
        self.loop_uses.contains(&(header, value))
    }

    pub fn loop_depth(&self, block: Block) -> u32 {
        self.loops.as_ref().map_or(0, |loops| loops.depth(block))
    }

    /// Whether the value is likely to be needed after a call in or after this block.
    pub fn outlives_later_call(&self, value: Value, block: Block) -> bool {
        self.last_calls[value] > self.cfg.rank(block)
    }
}

fn cold_blocks(function: &Function, cfg: &Cfg) -> SecondaryMap<Block, bool> {
    let mut cold = SecondaryMap::with_capacity(function.blocks.len());
    for &block in cfg.order().iter().rev() {
        let data = &function.blocks[block];
        let mut doomed = !matches!(data.exit, Exit::Return(_) | Exit::TailCall(_));
        match data.exit {
            Exit::Call { next, .. } => doomed = cold[next],
            ref exit => exit.for_each_successor(|target| doomed &= cold[target]),
        }
        cold[block] = doomed || data.insts.iter().any(|inst| matches!(inst.op, Op::MarkRaise(_)));
    }
    if cold[function.entry] {
        return SecondaryMap::new();
    }
    for &block in &cfg.order()[1..] {
        let is_cold_edge = |&from: &Block| {
            cold[from]
                || cfg.rank(from) >= cfg.rank(block)
                || matches!(function.blocks[from].exit, Exit::Call { next, .. } if next != block)
        };
        cold[block] |= cfg.predecessors(block).iter().all(is_cold_edge);
    }
    cold
}
