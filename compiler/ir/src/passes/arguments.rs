//! Passes a record's fields in place of the record, where a caller makes it only for the callee to
//! take apart. The function's body moves to a worker that takes the fields. What is left, a wrapper
//! that reads them, is inlined at every direct call and serves the indirect ones.

use cranelift_entity::EntityRef;

use crate::analysis::{CallGraph, Few};
use crate::edit::inline_call;
use crate::simplify::unbox::{split_block_params, split_operands};
use crate::simplify::{Context, Disabled, rewrite};
use crate::{Call, Callee, Exit, FuncId, Function, Inst, Module, Op, Operand, ShapeId, Ty, Value};

/// The most parameters, reals apart, that splitting may lead to. A few of them go on the stack.
const MAX_PARAMS: usize = 8;

/// For each parameter, the shape to split it by.
type Plan = Vec<Option<ShapeId>>;

pub fn run(module: &mut Module, disabled: Disabled) {
    let graph = CallGraph::new(module);
    let temporaries = module.map_functions(|_, function| temporaries(function));
    let plans = module.map_functions(|id, _| plan(id, module, &graph, &temporaries));
    let count = module.functions.len();
    let (functions, context) = Context::split(module, disabled);
    let mut workers = Vec::new();
    let mut wrappers = vec![None; count];
    for (index, plan) in plans.iter().enumerate().filter(|it| it.1.iter().any(Option::is_some)) {
        let wrapper =
            wrapper(&functions[index], plan, FuncId::new(count + workers.len()), &context);
        let mut worker = std::mem::replace(&mut functions[index], wrapper.clone());
        let entry = worker.entry;
        split_block_params(&mut worker, entry, plan, &context);
        workers.push(worker);
        wrappers[index] = Some(wrapper);
    }
    workers.into_iter().for_each(|worker| _ = module.functions.push(worker));
    rewrite(module, disabled, |id, function, _| {
        let mut changed = id.index() >= count;
        for block in function.blocks.keys() {
            let callee = function.blocks[block].exit.call().and_then(Call::target);
            if let Some(Some(wrapper)) = callee.and_then(|callee| wrappers.get(callee.index())) {
                inline_call(function, block, wrapper);
                changed = true;
            }
        }
        changed
    });
}

/// By value index, the shape of each record that is made only to be passed to known functions.
fn temporaries(function: &Function) -> Vec<Option<ShapeId>> {
    let mut shapes = vec![None; function.values.len()];
    let mut other_uses = function.use_counts();
    let args = function.calls().filter(|call| call.target().is_some()).flat_map(|call| &call.args);
    args.filter_map(|arg| arg.as_value()).for_each(|arg| other_uses[arg.index()] -= 1);
    for inst in function.insts() {
        if let (&Op::New(shape, _), Some(result)) = (&inst.op, inst.result) {
            shapes[result.index()] = Some(shape).filter(|_| other_uses[result.index()] == 0);
        }
    }
    shapes
}

fn plan(
    id: FuncId,
    module: &Module,
    graph: &CallGraph,
    temporaries: &[Vec<Option<ShapeId>>],
) -> Plan {
    let function = &module.functions[id];
    let words = |types: &mut dyn Iterator<Item = Ty>| types.filter(|&ty| ty != Ty::Real).count();
    let mut room = MAX_PARAMS.saturating_sub(words(&mut function.param_types()));
    let split = |(position, &param): (usize, &Value)| {
        let (mut made, mut all_made) = (Few::None, !graph.escapes(id));
        for site in graph.calls_to(id) {
            let call = module.functions[site.caller].blocks[site.block].exit.call()?;
            let shapes = &temporaries[site.caller.index()];
            match call.args[position].as_value().and_then(|arg| shapes[arg.index()]) {
                Some(shape) => made.add(shape),
                None => all_made = false,
            }
        }
        let shape = made.one().filter(|&shape| !module.shapes[shape].mutable)?;
        let fields = &module.shapes[shape].fields;
        let passed = if only_inspected(id, function, position) {
            let mut read = vec![false; fields.len()];
            reads(function.insts(), param)
                .for_each(|(at, _)| read.get_mut(at).into_iter().for_each(|it| *it = true));
            words(&mut fields.iter().zip(read).filter(|it| it.1).map(|it| *it.0))
        } else if all_made && reads(function.insts(), param).next().is_some() {
            words(&mut fields.iter().copied())
        } else {
            return None;
        };
        // A read that always runs shows that every argument has this shape.
        let mut first_reads = reads(function.blocks[function.entry].insts.iter(), param);
        (all_made || first_reads.any(|read| read.1 == Some(shape))).then_some(())?;
        room = (room + 1).checked_sub(passed)?;
        Some(shape)
    };
    function.params().iter().enumerate().map(split).collect()
}

/// The index and the shape in each read of a record's field.
fn reads<'a>(
    insts: impl Iterator<Item = &'a Inst>,
    record: Value,
) -> impl Iterator<Item = (usize, Option<ShapeId>)> {
    insts.filter_map(move |inst| match inst.op {
        Op::Field(from, index, shape) if from == record.into() => Some((index as usize, shape)),
        _ => None,
    })
}

/// Whether a parameter is only looked into, or passed on unchanged in a recursive call.
fn only_inspected(id: FuncId, function: &Function, position: usize) -> bool {
    let param = Operand::Value(function.params()[position]);
    let mut uses = 0;
    for block in function.blocks.values() {
        let ops = block.insts.iter().map(|inst| &inst.op).filter(|op| !op.only_inspects());
        ops.for_each(|op| op.for_each_operand(|operand| uses += usize::from(operand == param)));
        block.exit.for_each_operand(|operand| uses += usize::from(operand == param));
    }
    let passes_on = |call: &&Call| call.target() == Some(id) && call.args[position] == param;
    uses == function.calls().filter(passes_on).count()
}

fn wrapper(original: &Function, plan: &Plan, worker: FuncId, context: &Context) -> Function {
    let types: Vec<_> = original.param_types().collect();
    let mut wrapper = Function::new(original.name.clone(), &types, original.results.clone());
    wrapper.site = original.site;
    let (entry, params) = (wrapper.entry, wrapper.param_operands(wrapper.entry));
    let args = split_operands(&mut wrapper, entry, params, plan, context);
    let call = Call { callee: Callee::Direct(worker), args, site: None };
    wrapper.blocks[entry].exit = Exit::TailCall(call);
    wrapper
}
