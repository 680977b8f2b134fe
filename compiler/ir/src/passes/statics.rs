//! Makes static objects of constant records, replaces globals that hold constants, and removes
//! globals that nothing reads.

use cranelift_entity::{EntityRef, PrimaryMap};

use crate::analysis::{CallGraph, Cfg};
use crate::edit::Substitution;
use crate::simplify::{Disabled, rewrite};
use crate::{Function, Inst, Module, Op, Operand, Shape, ShapeId, Static, StaticId};

struct Hoister<'a> {
    shapes: &'a PrimaryMap<ShapeId, Shape>,
    statics: &'a mut PrimaryMap<StaticId, Static>,
    /// By global index.
    constants: Vec<Option<Operand>>,
    is_read: Vec<bool>,
    /// Only one runs, but copying code can leave several, with different values.
    assignments: Vec<u32>,
}

pub fn run(module: &mut Module, disabled: Disabled) {
    let runs_once = CallGraph::new(module).runs_once(module);
    let mut assignments = vec![0; module.globals.len()];
    for inst in module.functions.values().flat_map(Function::insts) {
        if let Op::SetGlobal(global, _) = inst.op {
            assignments[global.index()] += 1;
        }
    }
    let mut hoister = Hoister {
        shapes: &module.shapes,
        statics: &mut module.statics,
        constants: vec![None; module.globals.len()],
        is_read: vec![false; module.globals.len()],
        assignments,
    };
    // Code that runs once goes first, since it sets the globals.
    let mut changed = vec![false; runs_once.len()];
    for once in [true, false] {
        for (id, function) in module.functions.iter_mut() {
            if runs_once[id.index()] == once {
                changed[id.index()] = hoister.function(function, once);
            }
        }
    }
    let Hoister { constants, is_read, .. } = hoister;
    rewrite(module, disabled, |id, function, _| {
        replace_globals(function, &constants, &is_read) | changed[id.index()]
    });
}

impl Hoister<'_> {
    fn function(&mut self, function: &mut Function, runs_once: bool) -> bool {
        let lasting = if runs_once { global_records(function) } else { Vec::new() };
        let mut substitution = Substitution::new(function);
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            let lasts = inst.result.is_some_and(|made| lasting.get(made.index()) == Some(&true));
            if let Some((result, constant)) =
                inst.result.zip(self.hoist(inst, &substitution, lasts))
            {
                substitution.set(result, constant);
            }
        }
        substitution.apply(function)
    }

    /// Gives the constant that stands for the instruction's result.
    fn hoist(&mut self, inst: &mut Inst, known: &Substitution, lasts: bool) -> Option<Operand> {
        let constant = |operand| Some(known.resolve(operand)).filter(|it| it.is_constant());
        match inst.op {
            Op::New(shape, ref fields) if lasts || !self.shapes[shape].mutable => {
                if let Some(fields) = fields.iter().map(|&field| constant(field)).collect() {
                    return Some(Operand::Static(self.statics.push(Static::Record(shape, fields))));
                }
                let (true, &[value]) = (self.shapes[shape].mutable, &fields[..]) else {
                    return None;
                };
                let empty = vec![Operand::filler(self.shapes[shape].fields[0])];
                let record = Operand::Static(self.statics.push(Static::Record(shape, empty)));
                *inst = Inst { result: None, op: Op::Store { record, index: 0, value } };
                Some(record)
            }
            Op::SetGlobal(global, value) if self.assignments[global.index()] == 1 => {
                self.constants[global.index()] = constant(value);
                None
            }
            Op::GetGlobal(global) => {
                self.is_read[global.index()] = true;
                self.constants[global.index()]
            }
            _ => None,
        }
    }
}

/// By value index, whether it is made outside loops and kept in a global. As a static, such a
/// cell lives no longer than it would have.
fn global_records(function: &Function) -> Vec<bool> {
    let (cycles, homes) = (Cfg::new(function).cycles(), function.homes());
    let mut lasting = vec![false; function.values.len()];
    for inst in function.blocks.values().rev().flat_map(|block| block.insts.iter().rev()) {
        let holder_lasts = inst.result.is_some_and(|result| lasting[result.index()]);
        if matches!(inst.op, Op::SetGlobal(..)) || holder_lasts && matches!(inst.op, Op::New(..)) {
            inst.op.for_each_operand(|operand| {
                if let Operand::Value(value) = operand {
                    lasting[value.index()] = cycles[homes[value.index()].index()].is_none();
                }
            });
        }
    }
    lasting
}

fn replace_globals(function: &mut Function, constants: &[Option<Operand>], read: &[bool]) -> bool {
    let mut substitution = Substitution::new(function);
    let mut removed = false;
    for block in function.blocks.values_mut() {
        block.insts.retain(|inst| match inst.op {
            Op::SetGlobal(id, _) if !read[id.index()] || constants[id.index()].is_some() => {
                removed = true;
                false
            }
            Op::GetGlobal(id) => {
                let known = inst.result.zip(constants[id.index()]);
                known.into_iter().for_each(|(result, constant)| substitution.set(result, constant));
                true
            }
            _ => true,
        });
    }
    substitution.apply(function) | removed
}
