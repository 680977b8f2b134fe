//! What each operation gives, and what each outcome of a test shows.

use super::facts::Facts;
use super::interval::Interval;
use crate::Binary::*;
use crate::Operand::Int;
use crate::{Binary, Op, Operand, Unary};

/// A larger slack tells little that the intervals do not.
const MAX_SLACK: i128 = 1 << 32;

impl Facts {
    /// `checked` says that a test has shown that the operation does not overflow.
    pub fn define(&mut self, result: Operand, op: &Op, checked: bool) {
        let interval = match *op {
            Op::Binary(operator, a, b) if operator.is_test() => match self.decide(operator, a, b) {
                Some(answer) => Interval::point(answer.into()),
                None => Interval::unsigned(1),
            },
            Op::Binary(operator @ (Add | Sub | Mul), a, b) => {
                let exact = self.exact(operator, a, b);
                if !checked && !exact.fits() {
                    return;
                }
                self.relate_sum(result, operator, a, b);
                exact
            }
            Op::Binary(operator @ (And | Or | Xor | Shl | Shr | Sar), a, b) => {
                self.bitwise(result, operator, a, b)
            }
            Op::Binary(operator, a, b) => self.division(result, operator, a, b),
            Op::Select(_, yes, no) => self.interval(yes).hull(self.interval(no)),
            Op::Unary(Unary::IsObject, _) => Interval::unsigned(1),
            Op::Unary(Unary::ImmediateValue, _) => Interval::unsigned(16),
            Op::Unary(Unary::LeadingZeros, _) => Interval::new(0, 64),
            Op::Tag(_) => Interval::unsigned(24),
            Op::Length(_) => Interval::unsigned(40),
            Op::Get { element, .. } => Interval::of_element(element),
            _ => return,
        };
        self.narrow(result, interval);
    }

    /// The result, were there no limit on its size.
    fn exact(&self, operator: Binary, a: Operand, b: Operand) -> Interval {
        match operator {
            Add | AddOverflows => self.interval(a).plus(self.interval(b)),
            Sub | SubOverflows => Interval::new(-self.slack(b, a), self.slack(a, b)),
            _ => self.interval(a).times(self.interval(b)),
        }
    }

    fn relate_sum(&mut self, result: Operand, operator: Binary, a: Operand, b: Operand) {
        match operator {
            Add if b.is_constant() => self.relate(result, a, self.interval(b)),
            Add => {
                self.relate(result, a, self.interval(b));
                self.relate(result, b, self.interval(a));
            }
            Sub => self.relate(result, a, self.interval(b).negated()),
            _ => {}
        }
    }

    /// Learns that `result - base` lies in an interval.
    fn relate(&mut self, result: Operand, base: Operand, difference: Interval) {
        if difference.high <= MAX_SLACK {
            self.assume(result, base, difference.high);
        }
        if difference.low >= -MAX_SLACK {
            self.assume(base, result, -difference.low);
        }
    }

    fn bitwise(&mut self, result: Operand, operator: Binary, a: Operand, b: Operand) -> Interval {
        let (left, right) = (self.interval(a), self.interval(b));
        let count = b.as_int().map(|count| count as u32 % 64);
        match (operator, count) {
            (And, _) if left.low >= 0 || right.low >= 0 => {
                self.assume(result, if right.low >= 0 { b } else { a }, 0);
                Interval::new(0, if left.low >= 0 { left.high } else { right.high })
            }
            (Or | Xor, _) if left.low >= 0 && right.low >= 0 => {
                Interval::unsigned(i128::BITS - left.high.max(right.high).max(0).leading_zeros())
            }
            (Shr | Sar, _) if left.low >= 0 => {
                self.assume(result, a, -i128::from(left.low > 0 && count > Some(0)));
                count.map_or(Interval::new(0, left.high), |count| left.map(|end| end >> count))
            }
            (Shr, Some(count @ 1..)) => Interval::unsigned(64 - count),
            (Sar, Some(count)) => left.map(|end| end >> count),
            (Shl, Some(count)) if left.map(|end| end << count).fits() => {
                left.map(|end| end << count)
            }
            _ => Interval::ANY,
        }
    }

    /// The divisor is never zero here, so one that is not negative is positive.
    fn division(&mut self, result: Operand, operator: Binary, a: Operand, b: Operand) -> Interval {
        let (left, right) = (self.interval(a), self.interval(b));
        let least = right.low.max(1);
        match operator {
            _ if right.low < 0 => Interval::ANY,
            Rem if left.low < 0 => Interval::new(1 - right.high, right.high - 1),
            Mod | Rem | UnsignedRem => {
                self.assume(result, b, -1);
                Interval::new(0, if left.low >= 0 { left.high } else { right.high })
            }
            Div | Quot | UnsignedQuot if left.low >= 0 => {
                self.assume(result, a, -i128::from(left.low > 0 && least > 1));
                Interval::new(left.low / right.high.max(1), left.high / least)
            }
            Div | Quot => Interval::new(left.low.div_euclid(least), left.high.max(0) / least),
            UnsignedQuot if least > 1 => Interval::new(0, i128::from(u64::MAX) / least),
            _ => Interval::ANY,
        }
    }

    /// The answer to a test, if it is certain.
    pub fn decide(&self, operator: Binary, a: Operand, b: Operand) -> Option<bool> {
        match operator {
            AddOverflows | SubOverflows | MulOverflows => {
                self.exact(operator, a, b).fits().then_some(false)
            }
            Less if self.slack(a, b) < 0 => Some(true),
            Less => (self.slack(b, a) <= 0).then_some(false),
            LessEq => self.decide(Less, b, a).map(|less| !less),
            Eq => match (self.slack(a, b), self.slack(b, a)) {
                (0, 0) => Some(true),
                (up, down) => (up < 0 || down < 0).then_some(false),
            },
            Ne => self.decide(Eq, a, b).map(|equal| !equal),
            UnsignedLess => match self.decide(Less, a, b)? {
                true => self.is_natural(a).then_some(true),
                false => self.is_natural(b).then_some(false),
            },
            UnsignedLessEq => self.decide(UnsignedLess, b, a).map(|less| !less),
            _ => None,
        }
    }

    pub fn learn(&mut self, operator: Binary, a: Operand, b: Operand, holds: bool) {
        let strictness = -i128::from(matches!(operator, Less | UnsignedLess));
        match (operator, holds) {
            (Less | LessEq, true) => self.assume(a, b, strictness),
            (UnsignedLess | UnsignedLessEq, true) if self.is_natural(b) => {
                self.assume(Int(0), a, 0);
                self.assume(a, b, strictness);
            }
            (Less, false) => self.learn(LessEq, b, a, true),
            (LessEq, false) => self.learn(Less, b, a, true),
            (UnsignedLess, false) => self.learn(UnsignedLessEq, b, a, true),
            (UnsignedLessEq, false) => self.learn(UnsignedLess, b, a, true),
            (Eq, true) | (Ne, false) => self.relate(a, b, Interval::point(0)),
            (Eq, false) | (Ne, true) if self.slack(a, b) == 0 => self.assume(a, b, -1),
            (Eq, false) | (Ne, true) if self.slack(b, a) == 0 => self.assume(b, a, -1),
            _ => {}
        }
    }

    /// A cheaper way to the same result, given the ranges of the operands.
    pub fn cheaper(&self, operator: Binary, a: Operand, b: Operand) -> Option<Op> {
        let is_power = |number: i64| number > 0 && number.count_ones() == 1;
        let naturals = || self.is_natural(a) && self.is_natural(b);
        let unsigned = b.as_int().is_none_or(is_power);
        let operator = match operator {
            Div | Quot if unsigned && naturals() => UnsignedQuot,
            Mod | Rem if unsigned && naturals() => UnsignedRem,
            Div if naturals() => Quot,
            Mod if naturals() => Rem,
            And => {
                let mask = b.as_int().filter(|mask| mask.checked_add(1).is_some_and(is_power))?;
                let within = self.is_natural(a) && self.slack(a, Int(mask)) <= 0;
                return within.then_some(Op::Binary(Or, a, Int(0)));
            }
            _ => return None,
        };
        Some(Op::Binary(operator, a, b))
    }
}
