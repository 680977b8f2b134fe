//! Operations on constants.

use crate::Operand::{Code, Immediate, Int, Real, Static};
use crate::{Binary, Block, Exit, Operand, Unary};

fn truth(holds: bool) -> Option<Operand> {
    Some(Int(holds.into()))
}

/// Processors differ in the NaNs that they make, so those are left to the target.
fn real(number: f64) -> Option<Operand> {
    (!number.is_nan()).then(|| Real(number.to_bits()))
}

pub fn unary(operator: Unary, operand: Operand) -> Option<Operand> {
    match (operator, operand) {
        (Unary::IsObject, Immediate(_)) => truth(false),
        (Unary::IsObject, Static(_)) => truth(true),
        (Unary::ImmediateValue, Immediate(number)) => Some(Int(number.into())),
        (Unary::LeadingZeros, Int(number)) => Some(Int(number.leading_zeros().into())),
        (Unary::RealFromInt, Int(number)) => real(number as f64),
        (Unary::RealFromBits, Int(bits)) => Some(Real(bits as u64)),
        (Unary::RealFromSingleBits, Int(bits)) => real(f32::from_bits(bits as u32).into()),
        (_, Real(bits)) => real_unary(operator, f64::from_bits(bits)),
        _ => None,
    }
}

fn real_unary(operator: Unary, number: f64) -> Option<Operand> {
    match operator {
        Unary::RealNeg => real(-number),
        Unary::RealAbs => real(number.abs()),
        Unary::RealSqrt => real(number.sqrt()),
        Unary::RealFloor => real(number.floor()),
        Unary::RealCeil => real(number.ceil()),
        Unary::RealTrunc => real(number.trunc()),
        Unary::RealNearest => real(number.round_ties_even()),
        Unary::RealToSingle => real((number as f32).into()),
        Unary::RealToInt => Some(Int(number as i64)),
        Unary::RealToBits => Some(Int(number.to_bits() as i64)),
        Unary::RealToSingleBits if !number.is_nan() => Some(Int((number as f32).to_bits().into())),
        _ => None,
    }
}

pub fn binary(operator: Binary, left: Operand, right: Operand) -> Option<Operand> {
    match (operator, left, right) {
        (_, Int(a), Int(b)) => int_binary(operator, a, b).map(Int),
        (_, Real(a), Real(b)) => real_binary(operator, f64::from_bits(a), f64::from_bits(b)),
        (Binary::Same, Immediate(_) | Static(_), Immediate(_) | Static(_)) => truth(left == right),
        (Binary::Eq, Code(a), Code(b)) => truth(a == b),
        (Binary::Ne, Code(a), Code(b)) => truth(a != b),
        _ => None,
    }
}

fn int_binary(operator: Binary, a: i64, b: i64) -> Option<i64> {
    let (unsigned_a, unsigned_b) = (a as u64, b as u64);
    Some(match operator {
        Binary::Add => a.wrapping_add(b),
        Binary::Sub => a.wrapping_sub(b),
        Binary::Mul => a.wrapping_mul(b),
        Binary::AddOverflows => a.checked_add(b).is_none().into(),
        Binary::SubOverflows => a.checked_sub(b).is_none().into(),
        Binary::MulOverflows => a.checked_mul(b).is_none().into(),
        Binary::Quot => a.checked_div(b)?,
        Binary::Rem => a.checked_rem(b)?,
        Binary::Div => a.checked_div(b)? - i64::from(rounds_up(a, b)),
        Binary::Mod => a.checked_rem(b)? + if rounds_up(a, b) { b } else { 0 },
        Binary::UnsignedQuot => unsigned_a.checked_div(unsigned_b)? as i64,
        Binary::UnsignedRem => unsigned_a.checked_rem(unsigned_b)? as i64,
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::Shl => a.wrapping_shl(b as u32),
        Binary::Shr => unsigned_a.wrapping_shr(b as u32) as i64,
        Binary::Sar => a.wrapping_shr(b as u32),
        Binary::Eq => (a == b).into(),
        Binary::Ne => (a != b).into(),
        Binary::Less => (a < b).into(),
        Binary::LessEq => (a <= b).into(),
        Binary::UnsignedLess => (unsigned_a < unsigned_b).into(),
        Binary::UnsignedLessEq => (unsigned_a <= unsigned_b).into(),
        _ => return None,
    })
}

/// Whether truncating the quotient rounds it up.
fn rounds_up(a: i64, b: i64) -> bool {
    a % b != 0 && (a < 0) != (b < 0)
}

fn real_binary(operator: Binary, a: f64, b: f64) -> Option<Operand> {
    match operator {
        Binary::RealAdd => real(a + b),
        Binary::RealSub => real(a - b),
        Binary::RealMul => real(a * b),
        Binary::RealDiv => real(a / b),
        Binary::RealEq => truth(a == b),
        Binary::RealLess => truth(a < b),
        Binary::RealLessEq => truth(a <= b),
        _ => None,
    }
}

/// Where a branch or a switch goes when it tests this number.
pub fn destination(exit: &Exit, number: i64) -> Option<Block> {
    match exit {
        Exit::Branch(_, yes, no) => Some(if number != 0 { *yes } else { *no }),
        Exit::Switch { cases, default, .. } => {
            let found = cases.binary_search_by_key(&number, |case| case.0);
            found.ok().map(|position| cases[position].1).or(*default)
        }
        _ => None,
    }
}
