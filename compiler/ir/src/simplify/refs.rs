//! Keeps in registers the mutable cells that are only read and written, never passed on.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::Cfg;
use crate::edit::{Substitution, Variables};
use crate::{Function, Op, Operand, Ty, Value};

pub fn run(function: &mut Function, context: &Context) -> bool {
    let cells = local_cells(function, context);
    if cells.iter().all(Option::is_none) {
        return false;
    }
    let local = |cell: Operand| cell.as_value().filter(|cell| cells[cell.index()].is_some());
    let cfg = Cfg::new(function);
    let mut variables = Variables::new(&cfg);
    let mut substitution = Substitution::new(function);
    let mut first_reads = Vec::new();
    let mut held = FxHashMap::default();
    for &block in cfg.order() {
        function.blocks[block].insts.retain(|inst| {
            let (cell, written) = match &inst.op {
                Op::New(_, fields) => (inst.result.map(Operand::Value), fields.first().copied()),
                Op::Store { record, value, .. } => (Some(*record), Some(*value)),
                Op::Load(record, _) => (Some(*record), None),
                _ => return true,
            };
            let Some(cell) = cell.and_then(local) else { return true };
            if let Some(value) = written {
                held.insert((cell, block), value);
                variables.assign(cell, block, value);
            } else if let Some(result) = inst.result {
                match held.get(&(cell, block)) {
                    Some(&value) => substitution.set(result, value),
                    None => first_reads.push((result, cell, block)),
                }
            }
            false
        });
    }
    variables.replace_reads(function, &first_reads, substitution);
    true
}

/// By value index, the type that each such cell holds. Empty if the function makes no cell.
fn local_cells(function: &Function, context: &Context) -> Vec<Option<Ty>> {
    let mut cells = Vec::new();
    for inst in function.insts() {
        if let (Op::New(shape, _), Some(result)) = (&inst.op, inst.result)
            && let (true, &[ty]) =
                (context.shapes[*shape].mutable, &context.shapes[*shape].fields[..])
        {
            cells.resize(function.values.len(), None);
            cells[result.index()] = Some(ty);
        }
    }
    if cells.is_empty() {
        return cells;
    }
    // A cell stays local if this use of it is an access at its own type.
    let mut note = |operand: Operand, access: Option<Ty>| {
        if let Some(cell) = operand.as_value().map(Value::index) {
            cells[cell] = cells[cell].filter(|&ty| access == Some(ty));
        }
    };
    for block in function.blocks.values() {
        for inst in &block.insts {
            match inst.op {
                Op::Load(record, _) => note(record, inst.result.map(|to| function.values[to])),
                Op::Store { record, value, .. } => {
                    note(record, Some(function.type_of(value)));
                    note(value, None);
                }
                _ => inst.op.for_each_operand(|operand| note(operand, None)),
            }
        }
        block.exit.for_each_operand(|operand| note(operand, None));
    }
    cells
}
