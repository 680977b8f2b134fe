//! Rules for arithmetic and comparisons.

use super::Outcome::{Becomes, Keep, Rewritten};
use super::{Expr, Fact, Folder, Outcome};
use crate::Binary::*;
use crate::Operand::{Int, Real};
use crate::simplify::evaluate;
use crate::{Binary, Op, Operand, Unary};

fn rewritten(operator: Binary, a: Operand, b: Operand) -> Outcome {
    Rewritten(Op::Binary(operator, a, b))
}

/// The comparison that gives the opposite answer.
fn complement(operator: Binary, a: Operand, b: Operand) -> Option<(Binary, Operand, Operand)> {
    Some(match operator {
        Eq => (Ne, a, b),
        Ne => (Eq, a, b),
        Less => (LessEq, b, a),
        LessEq => (Less, b, a),
        UnsignedLess => (UnsignedLessEq, b, a),
        UnsignedLessEq => (UnsignedLess, b, a),
        _ => return None,
    })
}

fn commutes(operator: Binary) -> bool {
    matches!(operator, Add | Mul | AddOverflows | MulOverflows | And | Or | Xor | Eq | Ne | Same)
}

impl Folder<'_> {
    /// Whether it can only be 0 or 1.
    pub(super) fn is_truth(&self, operand: Operand) -> bool {
        let is_test = |operand| match self.expr(operand) {
            Expr::Unary(operator, _) => operator == Unary::IsObject,
            Expr::Binary(operator, ..) => operator.is_test(),
            _ => matches!(operand, Int(0 | 1)),
        };
        match self.expr(operand) {
            Expr::Binary(And, a, b) => is_test(a) || is_test(b),
            Expr::Binary(Or | Xor, a, b) => is_test(a) && is_test(b),
            _ => is_test(operand),
        }
    }

    pub(super) fn binary(&self, operator: Binary, a: Operand, b: Operand) -> Outcome {
        if let Some(constant) = evaluate::binary(operator, a, b) {
            return Becomes(constant);
        }
        if let Some(answer) = self.opposite_answer(operator, a, b) {
            return Becomes(Int(1 - answer));
        }
        match (a, b) {
            (_, Operand::Value(_)) if a.is_constant() && commutes(operator) => {
                rewritten(operator, b, a)
            }
            (_, Int(number)) => self.with_number(operator, a, number),
            (_, Real(bits)) => with_real(operator, a, f64::from_bits(bits)),
            (Int(0), _) if matches!(operator, Shl | Shr | Sar) => Becomes(a),
            (Int(0), _) if operator == UnsignedLessEq => Becomes(Int(1)),
            _ if a == b => with_itself(operator, a),
            _ => Keep,
        }
    }

    fn opposite_answer(&self, operator: Binary, a: Operand, b: Operand) -> Option<i64> {
        let (operator, a, b) = complement(operator, a, b)?;
        match self.fact(self.available(Expr::Binary(operator, a, b))?) {
            Fact::Equals(answer) => answer.as_int(),
            _ => None,
        }
    }

    fn with_number(&self, operator: Binary, a: Operand, number: i64) -> Outcome {
        let is_power = (number as u64).is_power_of_two();
        match (operator, number) {
            (Add | Sub | Or | Xor | Shl | Shr | Sar, 0) | (Mul | Quot, 1) | (And, -1) => Becomes(a),
            (Mul | And | UnsignedLess, 0) | (Rem, 1) => Becomes(Int(0)),
            (AddOverflows | SubOverflows, 0) | (MulOverflows, 0 | 1) => Becomes(Int(0)),
            (Or, -1) => Becomes(Int(-1)),
            (Sub, _) if number != i64::MIN => rewritten(Add, a, Int(-number)),
            (SubOverflows, _) if number != i64::MIN => rewritten(AddOverflows, a, Int(-number)),
            (Mul, 2) => rewritten(Add, a, a),
            (MulOverflows, 2) => rewritten(AddOverflows, a, a),
            (UnsignedQuot, _) if is_power => rewritten(Shr, a, Int(number.trailing_zeros().into())),
            (UnsignedRem, _) if is_power => rewritten(And, a, Int(number.wrapping_sub(1))),
            (Div, 1..) if is_power => rewritten(Sar, a, Int(number.trailing_zeros().into())),
            (Mod, 1..) if is_power => rewritten(And, a, Int(number - 1)),
            (Eq | Ne, 0) if self.fact(a) == Fact::NonZero => Becomes(Int((operator == Ne).into())),
            (Ne, 0) | (Eq | And, 1) if self.is_truth(a) => Becomes(a),
            (Ne, 1) | (Eq, 0) if self.is_truth(a) => rewritten(Xor, a, Int(1)),
            _ => self.nested(operator, a, number),
        }
    }

    /// Rules that look at what defines the left operand.
    fn nested(&self, operator: Binary, a: Operand, number: i64) -> Outcome {
        let Expr::Binary(inner, x, y) = self.expr(a) else { return Keep };
        match (operator, inner, y) {
            (Xor, _, _) if number == 1 && inner.is_test() => {
                complement(inner, x, y).map_or(Keep, |(opposite, x, y)| rewritten(opposite, x, y))
            }
            (And, And, Int(mask)) => rewritten(And, x, Int(mask & number)),
            (Xor, Xor, Int(mask)) => rewritten(Xor, x, Int(mask ^ number)),
            (Add, Add, Int(step)) if step.wrapping_add(number) == 0 => Becomes(x),
            _ => Keep,
        }
    }

    pub(super) fn select(&self, condition: Operand, yes: Operand, no: Operand) -> Outcome {
        match (condition, yes, no) {
            (Int(number), ..) => Becomes(if number != 0 { yes } else { no }),
            _ if yes == no || self.fact(condition) == Fact::NonZero => Becomes(yes),
            (_, Int(1), Int(0)) => rewritten(Ne, condition, Int(0)),
            (_, Int(0), Int(1)) => rewritten(Eq, condition, Int(0)),
            _ => Keep,
        }
    }
}

fn with_itself(operator: Binary, a: Operand) -> Outcome {
    match operator {
        And | Or => Becomes(a),
        Sub | SubOverflows | Xor | Ne | Less | UnsignedLess => Becomes(Int(0)),
        Eq | LessEq | UnsignedLessEq | Same => Becomes(Int(1)),
        _ => Keep,
    }
}

/// Dividing by a power of two is the same as multiplying by its reciprocal, which is exact.
fn with_real(operator: Binary, a: Operand, number: f64) -> Outcome {
    let is_power = number.is_normal() && number.to_bits().trailing_zeros() >= 52;
    if operator == RealDiv && is_power && number.recip().is_normal() {
        rewritten(RealMul, a, Real(number.recip().to_bits()))
    } else {
        Keep
    }
}
