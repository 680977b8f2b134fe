//! Removes masks that only clear bits which nothing goes on to use. Arithmetic on narrow words
//! masks after every step, and most of those steps need only the low bits of their operands.

use cranelift_entity::EntityRef;

use crate::edit::Substitution;
use crate::simplify::{Disabled, rewrite};
use crate::{Binary, Element, Function, Module, Op, Operand};

const ALL: u64 = u64::MAX;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        function.insts().any(|inst| mask(&inst.op).is_some()) && remove_masks(function)
    });
}

fn mask(op: &Op) -> Option<(Operand, u64)> {
    match *op {
        Op::Binary(Binary::And, operand, Operand::Int(mask)) => Some((operand, mask as u64)),
        _ => None,
    }
}

fn remove_masks(function: &mut Function) -> bool {
    let mut substitution = Substitution::new(function);
    let mut used = vec![0u64; function.values.len()];
    let note = |used: &mut [u64], operand: Operand, bits: u64| {
        operand.as_value().into_iter().for_each(|value| used[value.index()] |= bits);
    };
    // Going backwards, every use of a value is met before its definition.
    for block in function.reverse_postorder().into_iter().rev() {
        let data = &function.blocks[block];
        data.exit.for_each_operand(|operand| note(&mut used, operand, ALL));
        for inst in data.insts.iter().rev() {
            let wanted = inst.result.map_or(ALL, |result| used[result.index()]);
            if let Some(((operand, mask), result)) = mask(&inst.op).zip(inst.result)
                && wanted & !mask == 0
            {
                substitution.set(result, operand);
            }
            let mut positions = 0..;
            inst.op.for_each_operand(|operand| {
                note(&mut used, operand, bits_used(&inst.op, positions.next(), wanted));
            });
        }
    }
    substitution.apply(function)
}

/// The bits of an operand on which the wanted bits of the result depend.
fn bits_used(op: &Op, position: Option<usize>, wanted: u64) -> u64 {
    use Binary::*;
    match (op, position) {
        (Op::Binary(And, _, Operand::Int(mask)), _) => wanted & *mask as u64,
        (Op::Binary(And | Or | Xor, ..), _) | (Op::Select(..), Some(1 | 2)) => wanted,
        (Op::Binary(Add | Sub | Mul, ..), _) => ALL.unbounded_shr(wanted.leading_zeros()),
        (Op::Binary(Shl, _, Operand::Int(count)), _) => wanted.wrapping_shr(*count as u32),
        (Op::Binary(Shr, _, Operand::Int(count)), _) => wanted.wrapping_shl(*count as u32),
        (Op::Set { element: Element::I8 | Element::U8, .. }, Some(2)) => u8::MAX.into(),
        (Op::Set { element: Element::I16 | Element::U16, .. }, Some(2)) => u16::MAX.into(),
        (Op::Set { element: Element::I32 | Element::U32, .. }, Some(2)) => u32::MAX.into(),
        _ => ALL,
    }
}
