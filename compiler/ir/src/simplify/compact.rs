//! Removes unreachable blocks, redundant parameters and dead values, merges straight runs of
//! blocks, and renumbers what is left.

use cranelift_entity::{EntityRef, PrimaryMap};

use crate::analysis::{Cfg, Few};
use crate::edit::{Substitution, retain_positions};
use crate::{Block, BlockData, Exit, Function, Operand, Value};

/// A sweep settles one more level of nested loops.
const MAX_SWEEPS: usize = 12;

/// Gives whether a join lost a predecessor or a redundant parameter.
pub fn run(function: &mut Function) -> bool {
    let cfg = Cfg::new(function);
    let mut substitution = Substitution::new(function);
    let found = find_redundant_params(function, &cfg, &mut substitution);
    let live = mark_live(function, &cfg, &substitution);
    drop_dead_arguments(function, &cfg, &live);
    let lost_blocks = cfg.order().len() < function.blocks.len();
    rebuild(function, &cfg, &substitution, &live);
    found || lost_blocks
}

/// Whether only jumps give the block its parameters, so that they can be changed.
fn takes_jumps(function: &Function, cfg: &Cfg, block: Block) -> bool {
    let jumps = |&from: &Block| matches!(function.blocks[from].exit, Exit::Jump(..));
    block != function.entry && cfg.predecessors(block).iter().all(jumps)
}

fn arguments<'a>(
    function: &'a Function,
    cfg: &'a Cfg,
    block: Block,
    position: usize,
) -> impl Iterator<Item = Operand> + 'a {
    cfg.predecessors(block).iter().filter_map(move |&from| match &function.blocks[from].exit {
        Exit::Jump(_, args) => Some(args[position]),
        _ => None,
    })
}

/// Replaces each parameter that only ever takes one operand, besides itself.
fn find_redundant_params(function: &Function, cfg: &Cfg, substitution: &mut Substitution) -> bool {
    let open = |&block: &Block| {
        !function.blocks[block].params.is_empty() && takes_jumps(function, cfg, block)
    };
    let mut blocks: Vec<_> = cfg.order().iter().copied().filter(open).collect();
    let cyclic = blocks.iter().any(|&block| cfg.is_cycle_head(block));
    let mut found_at_join = false;
    for _ in 0..MAX_SWEEPS {
        let mut found = false;
        for &block in &blocks {
            for (position, &param) in function.blocks[block].params.iter().enumerate() {
                let mut sources = Few::None;
                let args = arguments(function, cfg, block, position);
                let args = args.map(|arg| substitution.resolve(arg));
                args.filter(|&arg| arg != param.into()).for_each(|arg| sources.add(arg));
                if let Some(only) = sources.one().filter(|_| !substitution.replaces(param)) {
                    substitution.set(param, only);
                    found = true;
                    found_at_join |= cfg.predecessors(block).len() > 1;
                }
            }
        }
        if !(found && cyclic) {
            break;
        }
        blocks.retain(|&block| cfg.predecessors(block).len() > 1);
    }
    found_at_join
}

#[derive(Clone, Copy)]
enum Source {
    Fixed,
    Param(Block, u32),
    Inst(Block, u32),
}

struct Marker<'a> {
    substitution: &'a Substitution,
    live: Vec<bool>,
    pending: Vec<Value>,
}

impl Marker<'_> {
    fn mark(&mut self, operand: Operand) {
        if let Operand::Value(value) = self.substitution.resolve(operand)
            && !std::mem::replace(&mut self.live[value.index()], true)
        {
            self.pending.push(value);
        }
    }
}

fn mark_live(function: &Function, cfg: &Cfg, substitution: &Substitution) -> Vec<bool> {
    let count = function.values.len();
    let mut sources = vec![Source::Fixed; count];
    let mut marker = Marker { substitution, live: vec![false; count], pending: Vec::new() };
    for &block in cfg.order() {
        let data = &function.blocks[block];
        let open = data.params.is_empty() || takes_jumps(function, cfg, block);
        for (param, position) in data.params.iter().zip(0..) {
            match open {
                true => sources[param.index()] = Source::Param(block, position),
                false => marker.live[param.index()] = true,
            }
        }
        if !open {
            let positions = 0..data.params.len();
            let args = positions.flat_map(|position| arguments(function, cfg, block, position));
            args.for_each(|arg| marker.mark(arg));
        }
        for (inst, position) in data.insts.iter().zip(0..) {
            if inst.op.has_effect() {
                inst.op.for_each_operand(|operand| marker.mark(operand));
                inst.result.into_iter().for_each(|result| marker.live[result.index()] = true);
            } else if let Some(result) = inst.result {
                sources[result.index()] = Source::Inst(block, position);
            }
        }
        if !matches!(data.exit, Exit::Jump(..)) {
            data.exit.for_each_operand(|operand| marker.mark(operand));
        }
    }
    while let Some(value) = marker.pending.pop() {
        match sources[value.index()] {
            Source::Fixed => {}
            Source::Param(block, at) => {
                arguments(function, cfg, block, at as usize).for_each(|arg| marker.mark(arg));
            }
            Source::Inst(block, at) => {
                function.blocks[block].insts[at as usize].op.for_each_operand(|a| marker.mark(a));
            }
        }
    }
    marker.live
}

fn drop_dead_arguments(function: &mut Function, cfg: &Cfg, live: &[bool]) {
    for &block in cfg.order() {
        if let Exit::Jump(target, args) = &mut function.blocks[block].exit {
            let (target, mut args) = (*target, std::mem::take(args));
            let params = &function.blocks[target].params;
            retain_positions(&mut args, |position| live[params[position].index()]);
            function.blocks[block].exit = Exit::Jump(target, args);
        }
    }
}

fn rebuild(function: &mut Function, cfg: &Cfg, substitution: &Substitution, live: &[bool]) {
    let merges = |block| cfg.predecessors(block).len() == 1 && takes_jumps(function, cfg, block);
    let heads: Vec<_> = cfg.order().iter().copied().filter(|&block| !merges(block)).collect();
    let mut numbers = vec![None; function.blocks.len()];
    heads.iter().enumerate().for_each(|(new, old)| numbers[old.index()] = Some(Block::new(new)));

    let mut blocks = PrimaryMap::with_capacity(heads.len());
    let mut values = PrimaryMap::with_capacity(live.iter().filter(|&&live| live).count());
    let mut renamed = vec![Value::new(0); live.len()];
    for &head in &heads {
        let mut data = take_run(function, head, &numbers);
        data.params.retain(|param| live[param.index()]);
        data.insts.retain(|inst| inst.result.is_none_or(|result| live[result.index()]));
        let results = data.insts.iter_mut().filter_map(|inst| inst.result.as_mut());
        for value in data.params.iter_mut().chain(results) {
            renamed[value.index()] = values.push(function.values[*value]);
            *value = renamed[value.index()];
        }
        data.for_each_operand_mut(|operand| {
            *operand = match substitution.resolve(*operand) {
                Operand::Value(value) => renamed[value.index()].into(),
                constant => constant,
            }
        });
        data.exit.for_each_successor_mut(|to| *to = numbers[to.index()].expect("it heads a run"));
        blocks.push(data);
    }
    (function.entry, function.blocks, function.values) = (Block::new(0), blocks, values);
}

/// Takes a block, joined with the unnumbered blocks that follow it.
fn take_run(function: &mut Function, head: Block, numbers: &[Option<Block>]) -> BlockData {
    let mut data = std::mem::take(&mut function.blocks[head]);
    while let Exit::Jump(target, _) = data.exit
        && numbers[target.index()].is_none()
    {
        let mut next = std::mem::take(&mut function.blocks[target]);
        data.insts.append(&mut next.insts);
        data.exit = next.exit;
    }
    data
}
