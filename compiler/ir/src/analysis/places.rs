//! The mutable places that instructions read and write, and which may be the same.

use cranelift_entity::EntityRef;

use super::Loops;
use crate::{Element, Function, Inst, Op, Operand, Ty};

/// A loop with more distinct writes is taken to write anything.
const MAX_WRITES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Cell(Ty, Operand, u32),
    Element(Element, Operand, Operand),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Write {
    To(Place),
    Elements(Ty),
    Anything,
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

    /// The place and what it then holds. A narrow element does not hold the value as it was given.
    pub fn written_by(op: &Op, function: &Function) -> Option<(Place, Operand)> {
        match *op {
            Op::Store { record, index, value } => {
                Some((Place::Cell(function.type_of(value), record, index), value))
            }
            Op::Set { element, sequence, index, value } => {
                let is_whole = matches!(element, Element::I64 | Element::F64 | Element::Ref);
                is_whole.then_some((Place::Element(element, sequence, index), value))
            }
            _ => None,
        }
    }

    fn may_be(self, other: Place) -> bool {
        let may_equal = |a: Operand, b: Operand| a == b || !a.is_constant() || !b.is_constant();
        match (self, other) {
            (Place::Cell(ty, a, _), Place::Cell(other_ty, b, _)) => {
                ty == other_ty && may_equal(a, b)
            }
            (Place::Element(element, _, a), Place::Element(other, _, b)) => {
                element.ty() == other.ty() && (element != other || may_equal(a, b))
            }
            _ => false,
        }
    }
}

impl Write {
    pub fn of(op: &Op, function: &Function) -> Option<Write> {
        match *op {
            _ if let Some((place, _)) = Place::written_by(op, function) => Some(Write::To(place)),
            Op::Set { element, .. } | Op::Copy(element, _) => Some(Write::Elements(element.ty())),
            Op::CallImport(_, ref args) => {
                args.iter().any(|&arg| function.type_of(arg) == Ty::Ref).then_some(Write::Anything)
            }
            _ => None,
        }
    }

    /// Whether it may change a place without naming it.
    pub fn obscures(self, place: Place) -> bool {
        match (self, place) {
            (Write::To(written), _) => written != place && written.may_be(place),
            (Write::Elements(ty), Place::Element(element, ..)) => ty == element.ty(),
            (Write::Elements(_), Place::Cell(..)) => false,
            (Write::Anything, _) => true,
        }
    }
}

/// By the index of its header, what each loop writes.
pub fn loop_writes(function: &Function, loops: &Loops) -> Vec<Vec<Write>> {
    let mut writes: Vec<Vec<Write>> = vec![Vec::new(); function.blocks.len()];
    for (block, data) in &function.blocks {
        let by_insts = data.insts.iter().filter_map(|inst| Write::of(&inst.op, function));
        for write in by_insts.chain(data.exit.call().map(|_| Write::Anything)) {
            for header in loops.around(block) {
                let all = &mut writes[header.index()];
                let write = if all.len() < MAX_WRITES { write } else { Write::Anything };
                all.extend((!all.contains(&write)).then_some(write));
            }
        }
    }
    writes
}
