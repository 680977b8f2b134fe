//! Division, by multiplication where the divisor is constant (Granlund and Montgomery, 1994).

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use emlc_ir::{Binary, Operand};

use super::Translator;

impl Translator<'_> {
    pub(super) fn divide(
        &mut self,
        operation: Binary,
        left: Operand,
        right: Operand,
    ) -> clif::Value {
        let (dividend, divisor) = (self.read(left), self.read(right));
        let signed = matches!(operation, Binary::Quot | Binary::Rem);
        let quotient = match (right, operation) {
            (Operand::Int(constant), Binary::UnsignedRem)
                if (constant as u64).is_power_of_two() =>
            {
                return self.ins().band_imm_s(dividend, constant.wrapping_sub(1));
            }
            (Operand::Int(constant), _) if !signed && constant != 0 => {
                self.unsigned_quotient(dividend, constant as u64)
            }
            (Operand::Int(constant), _) if constant.unsigned_abs() > 1 => {
                let quotient = self.signed_quotient(dividend, constant.unsigned_abs());
                if constant < 0 { self.ins().ineg(quotient) } else { quotient }
            }
            (_, Binary::Quot) => return self.ins().sdiv(dividend, divisor),
            (_, Binary::Rem) => return self.ins().srem(dividend, divisor),
            (_, Binary::UnsignedQuot) => return self.ins().udiv(dividend, divisor),
            _ => return self.ins().urem(dividend, divisor),
        };
        if matches!(operation, Binary::Quot | Binary::UnsignedQuot) {
            return quotient;
        }
        self.remainder(dividend, quotient, right)
    }

    /// `Div` or `Mod`.
    pub(super) fn floored_divide(
        &mut self,
        operation: Binary,
        left: Operand,
        right: Operand,
    ) -> clif::Value {
        let dividend = self.read(left);
        let Operand::Int(divisor @ 1..) = right else {
            return self.correct_rounding(operation, left, right);
        };
        let quotient = match (divisor.count_ones(), operation) {
            (1, Binary::Mod) => return self.ins().band_imm_s(dividend, divisor - 1),
            (1, _) => self.ins().sshr_imm_u(dividend, i64::from(divisor.ilog2())),
            _ => {
                // Complementing a negative dividend, and then its quotient, rounds downwards.
                let sign = self.ins().sshr_imm_u(dividend, 63);
                let positive = self.ins().bxor(dividend, sign);
                let factor = self.int(reciprocal(divisor as u64, divisor.ilog2()) as i64);
                let high = self.ins().umulhi(positive, factor);
                let quotient = self.ins().ushr_imm_u(high, i64::from(divisor.ilog2()));
                self.ins().bxor(quotient, sign)
            }
        };
        if operation == Binary::Div { quotient } else { self.remainder(dividend, quotient, right) }
    }

    /// Truncates, and then steps down if the remainder's sign is not the divisor's.
    fn correct_rounding(
        &mut self,
        operation: Binary,
        left: Operand,
        right: Operand,
    ) -> clif::Value {
        let (dividend, divisor) = (self.read(left), self.read(right));
        let (truncated, remainder, step) = if operation == Binary::Div {
            let quotient = self.divide(Binary::Quot, left, right);
            (quotient, self.remainder(dividend, quotient, right), self.int(-1))
        } else {
            let remainder = self.divide(Binary::Rem, left, right);
            (remainder, remainder, divisor)
        };
        let signs = self.ins().bxor(remainder, divisor);
        let differ = self.ins().sshr_imm_u(signs, 63);
        let step = self.ins().band(differ, step);
        let stepped = self.ins().iadd(truncated, step);
        let exact = self.ins().icmp_imm_s(IntCC::Equal, remainder, 0);
        self.ins().select(exact, truncated, stepped)
    }

    fn remainder(
        &mut self,
        dividend: clif::Value,
        quotient: clif::Value,
        divisor: Operand,
    ) -> clif::Value {
        let product = self.multiply(quotient, divisor);
        self.ins().isub(dividend, product)
    }

    fn unsigned_quotient(&mut self, dividend: clif::Value, divisor: u64) -> clif::Value {
        if divisor.is_power_of_two() {
            return self.ins().ushr_imm_u(dividend, i64::from(divisor.ilog2()));
        }
        let (bits, divisor) = (divisor.ilog2() + 1, u128::from(divisor));
        let factor = self.int(((((1 << bits) - divisor) << 64) / divisor + 1) as i64);
        let high = self.ins().umulhi(dividend, factor);
        let rest = self.ins().isub(dividend, high);
        let half = self.ins().ushr_imm_u(rest, 1);
        let sum = self.ins().iadd(half, high);
        self.ins().ushr_imm_u(sum, i64::from(bits - 1))
    }

    /// Rounds towards zero. The divisor is at least 2.
    fn signed_quotient(&mut self, dividend: clif::Value, divisor: u64) -> clif::Value {
        let shift = divisor.ilog2();
        let sign = self.ins().sshr_imm_u(dividend, 63);
        if divisor.is_power_of_two() {
            let bias = self.ins().ushr_imm_u(sign, i64::from(64 - shift));
            let biased = self.ins().iadd(dividend, bias);
            return self.ins().sshr_imm_u(biased, i64::from(shift));
        }
        // One bit less fits in a signed word, and serves if its error is small enough.
        let short = reciprocal(divisor, shift - 1) * u128::from(divisor) - (1 << (63 + shift))
            <= 1 << shift;
        let shift = shift - u32::from(short);
        let factor = self.int(reciprocal(divisor, shift) as i64);
        let high = self.ins().smulhi(dividend, factor);
        let high = if short { high } else { self.ins().iadd(high, dividend) };
        let floor = self.ins().sshr_imm_u(high, i64::from(shift));
        self.ins().isub(floor, sign)
    }
}

/// 2^(64 + shift) over the divisor, rounded up.
fn reciprocal(divisor: u64, shift: u32) -> u128 {
    (1 << (64 + shift)) / u128::from(divisor) + 1
}
