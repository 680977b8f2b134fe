//! Replaces a read of a cell or an array by the value last read or written there.
//! Nothing is remembered across a call, since reading again costs no more than a spill.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use crate::analysis::{Cfg, Dominators, Loops};
use crate::edit::Substitution;
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Element, Function, Inst, Module, Op, Operand, StaticId, Ty};

const MAX_REMEMBERED: usize = 12;
const MAX_WRITES: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Cell(Ty, Operand, u32),
    Element(Element, Operand, Operand),
}

/// The places that an instruction may change.
#[derive(Clone, Copy, PartialEq)]
pub enum Write {
    Cells(Ty, Option<StaticId>),
    Elements(Ty, Option<i64>),
    Anything,
}

type Contents = SmallVec<[(Place, Operand); 2]>;

fn static_id(operand: Operand) -> Option<StaticId> {
    match operand {
        Operand::Static(id) => Some(id),
        _ => None,
    }
}

impl Place {
    pub fn read_by(inst: &Inst, function: &Function) -> Option<Place> {
        match inst.op {
            Op::Load(record, at) => Some(Place::Cell(function.values[inst.result?], record, at)),
            Op::Get { element, sequence, index, frozen: false } => {
                Some(Place::Element(element, sequence, index))
            }
            _ => None,
        }
    }
}

impl Write {
    pub fn of(op: &Op, function: &Function) -> Option<Write> {
        match *op {
            Op::Store { record, value, .. } => {
                Some(Write::Cells(function.type_of(value), static_id(record)))
            }
            Op::Set { element, index, .. } => Some(Write::Elements(element.ty(), index.as_int())),
            Op::Copy(element, _) => Some(Write::Elements(element.ty(), None)),
            Op::CallImport(_, ref args) => {
                args.iter().any(|&arg| function.type_of(arg) == Ty::Ref).then_some(Write::Anything)
            }
            _ => None,
        }
    }

    pub fn may_change(self, place: Place) -> bool {
        match (self, place) {
            (Write::Anything, _) => true,
            (Write::Cells(ty, written), Place::Cell(held, record, _)) => {
                ty == held && written.zip(static_id(record)).is_none_or(|(a, b)| a == b)
            }
            (Write::Elements(ty, written), Place::Element(element, _, index)) => {
                ty == element.ty() && written.zip(index.as_int()).is_none_or(|(a, b)| a == b)
            }
            _ => false,
        }
    }
}

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| forward_reads(function));
}

fn forward_reads(function: &mut Function) -> bool {
    if !function.insts().any(|inst| Place::read_by(inst, function).is_some()) {
        return false;
    }
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let writes = loop_writes(function, &Loops::new(&cfg, &dominators));
    let mut substitution = Substitution::new(function);
    let mut at_end = vec![Contents::new(); function.blocks.len()];
    for &block in cfg.order() {
        let sources = cfg.predecessors(block).iter();
        let mut entries = sources.filter(|&&from| !dominators.dominates(block, from));
        let mut contents = entries.next().map(|f| at_end[f.index()].clone()).unwrap_or_default();
        entries.for_each(|from| contents.retain(|known| at_end[from.index()].contains(known)));
        contents.retain(|known| !writes[block.index()].iter().any(|w| w.may_change(known.0)));
        for inst in &function.blocks[block].insts {
            step(inst, function, &mut contents, &mut substitution);
        }
        if function.blocks[block].exit.call().is_none() {
            at_end[block.index()] = contents;
        }
    }
    substitution.apply(function)
}

/// By the index of its header, what each loop writes.
pub fn loop_writes(function: &Function, loops: &Loops) -> Vec<Vec<Write>> {
    let mut writes = vec![Vec::new(); function.blocks.len()];
    let mut note = |block: Block, write: Write| {
        for header in loops.around(block) {
            let all: &mut Vec<Write> = &mut writes[header.index()];
            let write = if all.len() < MAX_WRITES { write } else { Write::Anything };
            if !all.contains(&write) {
                all.push(write);
            }
        }
    };
    for (block, data) in &function.blocks {
        let by_insts = data.insts.iter().filter_map(|inst| Write::of(&inst.op, function));
        by_insts.chain(data.exit.call().map(|_| Write::Anything)).for_each(|it| note(block, it));
    }
    writes
}

fn step(inst: &Inst, function: &Function, contents: &mut Contents, known: &mut Substitution) {
    let mut inst = inst.clone();
    inst.op.for_each_operand_mut(|operand| *operand = known.resolve(*operand));
    if let Some(write) = Write::of(&inst.op, function) {
        contents.retain(|held| !write.may_change(held.0));
    }
    if let Some((place, result)) = Place::read_by(&inst, function).zip(inst.result) {
        match contents.iter().find(|held| held.0 == place) {
            Some(held) => known.set(result, held.1),
            None => contents.push((place, result.into())),
        }
    }
    match inst.op {
        Op::Store { record, index, value } => {
            contents.push((Place::Cell(function.type_of(value), record, index), value));
        }
        // A narrower element does not hold the value as it was given.
        Op::Set {
            element: it @ (Element::I64 | Element::F64 | Element::Ref),
            sequence,
            index,
            value,
        } => {
            contents.push((Place::Element(it, sequence, index), value));
        }
        _ => {}
    }
    if contents.len() > MAX_REMEMBERED {
        contents.remove(0);
    }
}
