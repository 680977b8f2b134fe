//! Passes a record from block to block as its fields, where that saves allocating it.
//!
//! Parameters that jumps connect form a web, which is split as a whole. Each is then rebuilt at
//! the start of its block: folding removes that, or sinking moves it to where it is needed.

use cranelift_entity::EntityRef;

use super::Context;
use crate::analysis::{Cfg, Dominators, Few, Loops, Partition};
use crate::edit::split_edges_into;
use crate::{Block, Exit, Function, Op, Operand, ShapeId, Ty, Value};

const MAX_FIELDS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Web {
    shapes: Few<ShapeId>,
    /// Some record arrives whose shape only `sole_shape` can tell.
    has_unknown: bool,
    /// Some record arrives that would exist anyway, or that may go round a loop.
    has_old: bool,
    is_read: bool,
    /// The greatest loop depth at which a record is made for the web alone.
    made_at: Option<u32>,
    /// The greatest loop depth at which a whole record is needed.
    needed_at: Option<u32>,
}

impl Web {
    fn pays(&self) -> bool {
        match self.needed_at {
            None => self.made_at.is_some(),
            Some(_) => self.is_read && (self.made_at > self.needed_at || !self.has_old),
        }
    }
}

/// `sole_shape` tells the shape of a value that is known always to have one.
pub fn run(
    function: &mut Function,
    context: &Context,
    sole_shape: impl Fn(Value) -> Option<ShapeId>,
) -> bool {
    if !passes_new_record(function) {
        return false;
    }
    let cfg = Cfg::new(function);
    let (roots, webs) = find_webs(function, &cfg, context);
    let shape_of = |param: Value| {
        let web = webs[roots[param.index()]]?;
        let id =
            web.shapes.one().filter(|&id| !web.has_unknown || sole_shape(param) == Some(id))?;
        let shape = &context.shapes[id];
        (web.pays() && !shape.mutable && shape.fields.len() <= MAX_FIELDS).then_some(id)
    };
    let plan = |data: &crate::BlockData| {
        let shapes: Vec<_> = data.params.iter().map(|&param| shape_of(param)).collect();
        shapes.iter().any(Option::is_some).then_some(shapes)
    };
    let plans: Vec<_> = function.blocks.values().map(plan).collect();
    let changed = plans.iter().any(Option::is_some);
    if changed {
        split_params(function, &cfg, context, &plans);
    }
    changed
}

fn passes_new_record(function: &Function) -> bool {
    let mut is_new = Vec::new();
    function.blocks.values().any(|data| {
        for inst in data.insts.iter().filter(|inst| matches!(inst.op, Op::New(..))) {
            is_new.resize(function.values.len(), false);
            inst.result.into_iter().for_each(|result| is_new[result.index()] = true);
        }
        let Exit::Jump(_, args) = &data.exit else { return false };
        args.iter().filter_map(|arg| arg.as_value()).any(|a| is_new.get(a.index()) == Some(&true))
    })
}

/// By value index, the root of its web, and the web of each root.
fn find_webs(function: &Function, cfg: &Cfg, context: &Context) -> (Vec<usize>, Vec<Option<Web>>) {
    let mut webs = vec![None; function.values.len()];
    for &block in cfg.order() {
        let jumped_to = |&from: &Block| matches!(function.blocks[from].exit, Exit::Jump(..));
        if cfg.predecessors(block).iter().any(jumped_to) {
            let params = function.blocks[block].params.iter();
            let refs = params.filter(|&&param| function.values[param] == Ty::Ref);
            refs.for_each(|param| webs[param.index()] = Some(Web::default()));
        }
    }
    let mut partition = Partition::new(webs.len());
    for data in function.blocks.values() {
        for (param, arg) in passed(function, &data.exit) {
            if let Some(arg) = arg.as_value().filter(|arg| webs[arg.index()].is_some()) {
                partition.unite(param.index(), arg.index());
            }
        }
    }
    let mut survey = Survey { roots: partition.into_roots(), webs };
    survey.run(function, cfg, context);
    (survey.roots, survey.webs)
}

fn passed<'a>(function: &'a Function, exit: &'a Exit) -> impl Iterator<Item = (Value, Operand)> {
    let (params, args) = match exit {
        Exit::Jump(target, args) => (&function.blocks[*target].params[..], &args[..]),
        _ => Default::default(),
    };
    params.iter().copied().zip(args.iter().copied())
}

struct Survey {
    roots: Vec<usize>,
    webs: Vec<Option<Web>>,
}

impl Survey {
    fn web(&mut self, operand: Operand) -> Option<&mut Web> {
        self.webs[self.roots[operand.as_value()?.index()]].as_mut()
    }

    fn run(&mut self, function: &Function, cfg: &Cfg, context: &Context) {
        let loops = Loops::new(cfg, &Dominators::new(cfg));
        let needed = self.note_uses(function, &loops);
        let (definitions, homes) = (function.defining_ops(), function.homes());
        for (block, data) in &function.blocks {
            let by_call = |&from: &Block| !matches!(function.blocks[from].exit, Exit::Jump(..));
            let has_unknown = cfg.predecessors(block).iter().any(by_call);
            for &param in &data.params {
                let Some(web) = self.web(param.into()) else { continue };
                web.has_unknown |= has_unknown;
                web.has_old |= has_unknown || cfg.is_cycle_head(block);
            }
            for (param, arg) in passed(function, &data.exit) {
                let within_web = self.web(arg).is_some();
                let Some(web) = self.web(param.into()).filter(|_| !within_web) else { continue };
                let shape = context.known_record(&definitions, arg).map(|record| record.0);
                match (shape, arg) {
                    (Some(shape), _) => web.shapes.add(shape),
                    (None, Operand::Value(_)) => web.has_unknown = true,
                    (None, _) => web.shapes = Few::Many,
                }
                match arg.as_value().filter(|made| shape.is_some() && !needed[made.index()]) {
                    Some(made) => {
                        web.made_at = web.made_at.max(Some(loops.depth(homes[made.index()])));
                    }
                    None => web.has_old = true,
                }
            }
        }
    }

    /// Gives, by value index, whether anything but a jump needs the value whole.
    fn note_uses(&mut self, function: &Function, loops: &Loops) -> Vec<bool> {
        let mut needed = vec![false; function.values.len()];
        for (block, data) in &function.blocks {
            let mut note = |operand: Operand, reads: bool| {
                if let Some(value) = operand.as_value() {
                    needed[value.index()] |= !reads;
                }
                match self.web(operand) {
                    Some(web) if reads => web.is_read = true,
                    Some(web) => web.needed_at = web.needed_at.max(Some(loops.depth(block))),
                    None => {}
                }
            };
            for inst in &data.insts {
                inst.op.for_each_operand(|operand| note(operand, inst.op.only_inspects()));
            }
            if !matches!(data.exit, Exit::Jump(..)) {
                data.exit.for_each_operand(|operand| note(operand, false));
            }
        }
        needed
    }
}

/// A plan has, for each parameter of its block, the shape to split it by.
fn split_params(
    function: &mut Function,
    cfg: &Cfg,
    context: &Context,
    plans: &[Option<Vec<Option<ShapeId>>>],
) {
    split_edges_into(function, cfg.order(), |block| plans[block.index()].is_some());
    for block in function.blocks.keys() {
        if let Exit::Jump(target, args) = &mut function.blocks[block].exit
            && let Some(plan) = &plans[target.index()]
        {
            let (target, args) = (*target, std::mem::take(args));
            let args = split_operands(function, block, args, plan, context);
            function.blocks[block].exit = Exit::Jump(target, args);
        }
        if let Some(Some(plan)) = plans.get(block.index()) {
            split_block_params(function, block, plan, context);
        }
    }
}

/// Reads, at the end of a block, the fields of the operands that the plan splits.
pub fn split_operands(
    function: &mut Function,
    block: Block,
    operands: Vec<Operand>,
    plan: &[Option<ShapeId>],
    context: &Context,
) -> Vec<Operand> {
    let split = |(operand, shape): (Operand, &Option<ShapeId>)| match *shape {
        Some(id) => function.append_fields(block, operand, (id, &context.shapes[id])),
        None => vec![operand],
    };
    operands.into_iter().zip(plan).flat_map(split).collect()
}

/// Makes a block take the fields of the parameters that the plan splits, and rebuild them.
pub fn split_block_params(
    function: &mut Function,
    block: Block,
    plan: &[Option<ShapeId>],
    context: &Context,
) {
    for (param, shape) in std::mem::take(&mut function.blocks[block].params).into_iter().zip(plan) {
        let Some(shape) = *shape else {
            function.blocks[block].params.push(param);
            continue;
        };
        let types = context.shapes[shape].fields.iter();
        let fields: Vec<_> = types.map(|&ty| function.values.push(ty)).collect();
        function.prepend(block, param, Op::New(shape, fields.iter().map(|&f| f.into()).collect()));
        function.blocks[block].params.extend(fields);
    }
}
