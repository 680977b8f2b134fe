//! Operations on numbers.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use emlc_ir::{Binary, Block, Exit, IMMEDIATE_LIMIT, Op, Operand, Unary};
use rustc_hash::FxHashMap;

use super::Translator;
use crate::notes::Note;

/// `Add`, `Sub` or `Mul`, and its operands.
type Operation = (Binary, Operand, Operand);

/// Lets an operation and its test for overflow share one instruction.
#[derive(Default)]
pub struct CheckedOperations {
    /// The block that tests each, and, once it is emitted, its result and whether it overflowed.
    tests: FxHashMap<Operation, (Block, Option<[clif::Value; 2]>)>,
}

fn tested_operation(op: &Op) -> Option<Operation> {
    match *op {
        Op::Binary(Binary::AddOverflows, left, right) => Some((Binary::Add, left, right)),
        Op::Binary(Binary::SubOverflows, left, right) => Some((Binary::Sub, left, right)),
        Op::Binary(Binary::MulOverflows, left, right) => Some((Binary::Mul, left, right)),
        _ => None,
    }
}

impl Translator<'_> {
    pub(super) fn unary(&mut self, operation: Unary, operand: Operand) -> clif::Value {
        let value = self.read(operand);
        let plain = MemFlagsData::new();
        match operation {
            Unary::IsObject => {
                let limit = Operand::Int(IMMEDIATE_LIMIT.into());
                self.compare(IntCC::UnsignedGreaterThanOrEqual, operand, limit)
            }
            Unary::ImmediateValue => value,
            Unary::LeadingZeros => self.ins().clz(value),
            Unary::RealNeg => self.ins().fneg(value),
            Unary::RealAbs => self.ins().fabs(value),
            Unary::RealSqrt => self.ins().sqrt(value),
            Unary::RealFloor => self.ins().floor(value),
            Unary::RealCeil => self.ins().ceil(value),
            Unary::RealTrunc => self.ins().trunc(value),
            Unary::RealNearest => self.ins().nearest(value),
            Unary::RealFromInt => self.ins().fcvt_from_sint(F64, value),
            Unary::RealToInt => self.ins().fcvt_to_sint_sat(I64, value),
            Unary::RealToBits => self.ins().bitcast(I64, plain, value),
            Unary::RealFromBits => self.ins().bitcast(F64, plain, value),
            Unary::RealToSingle => {
                let single = self.ins().fdemote(F32, value);
                self.ins().fpromote(F64, single)
            }
            Unary::RealToSingleBits => {
                let single = self.ins().fdemote(F32, value);
                let bits = self.ins().bitcast(I32, plain, single);
                self.ins().uextend(I64, bits)
            }
            Unary::RealFromSingleBits => {
                let bits = self.ins().ireduce(I32, value);
                let single = self.ins().bitcast(F32, plain, bits);
                self.ins().fpromote(F64, single)
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        operation: Binary,
        left: Operand,
        right: Operand,
    ) -> clif::Value {
        if let Some(tested) = tested_operation(&Op::Binary(operation, left, right)) {
            let [_, overflows] = self.checked(tested).expect("the block tests it");
            return self.ins().uextend(I64, overflows);
        }
        match operation {
            Binary::Add | Binary::Sub | Binary::Mul => match self.checked((operation, left, right))
            {
                Some([result, _]) => result,
                None => self.plain_binary(operation, left, right),
            },
            Binary::Quot | Binary::Rem | Binary::UnsignedQuot | Binary::UnsignedRem => {
                self.divide(operation, left, right)
            }
            Binary::Div | Binary::Mod => self.floored_divide(operation, left, right),
            Binary::Eq | Binary::Same => self.compare(IntCC::Equal, left, right),
            Binary::Ne => self.compare(IntCC::NotEqual, left, right),
            Binary::Less => self.compare(IntCC::SignedLessThan, left, right),
            Binary::LessEq => self.compare(IntCC::SignedLessThanOrEqual, left, right),
            Binary::UnsignedLess => self.compare(IntCC::UnsignedLessThan, left, right),
            Binary::UnsignedLessEq => self.compare(IntCC::UnsignedLessThanOrEqual, left, right),
            Binary::RealEq => self.compare_reals(FloatCC::Equal, left, right),
            Binary::RealLess => self.compare_reals(FloatCC::LessThan, left, right),
            Binary::RealLessEq => self.compare_reals(FloatCC::LessThanOrEqual, left, right),
            _ => self.plain_binary(operation, left, right),
        }
    }

    fn plain_binary(&mut self, operation: Binary, left: Operand, right: Operand) -> clif::Value {
        let (a, b) = (self.read(left), self.read(right));
        match (operation, right) {
            (Binary::Add, _) => self.ins().iadd(a, b),
            // An addition can leave its operand intact.
            (Binary::Sub, Operand::Int(constant)) => {
                self.ins().iadd_imm_s(a, constant.wrapping_neg())
            }
            (Binary::Sub, _) => self.ins().isub(a, b),
            (Binary::Mul, _) => self.multiply(a, right),
            (Binary::And, _) => self.ins().band(a, b),
            (Binary::Or, _) => self.ins().bor(a, b),
            (Binary::Xor, _) => self.ins().bxor(a, b),
            (Binary::Shl, _) => self.ins().ishl(a, b),
            (Binary::Shr, _) => self.ins().ushr(a, b),
            (Binary::Sar, _) => self.ins().sshr(a, b),
            (Binary::RealAdd, _) => self.ins().fadd(a, b),
            (Binary::RealSub, _) => self.ins().fsub(a, b),
            (Binary::RealMul, _) => self.ins().fmul(a, b),
            (Binary::RealDiv, _) => self.ins().fdiv(a, b),
            _ => unreachable!("{operation:?} is not a single instruction"),
        }
    }

    pub(super) fn multiply(&mut self, value: clif::Value, factor: Operand) -> clif::Value {
        match factor {
            Operand::Int(factor) if (factor as u64).is_power_of_two() => {
                self.ins().ishl_imm_u(value, i64::from(factor.trailing_zeros()))
            }
            _ => {
                let factor = self.read(factor);
                self.ins().imul(value, factor)
            }
        }
    }

    fn compare(&mut self, condition: IntCC, left: Operand, right: Operand) -> clif::Value {
        let (a, b) = (self.read(left), self.read(right));
        let test = match left.is_constant() {
            true => self.ins().icmp(condition.swap_args(), b, a),
            false => self.ins().icmp(condition, a, b),
        };
        self.ins().uextend(I64, test)
    }

    fn compare_reals(&mut self, condition: FloatCC, left: Operand, right: Operand) -> clif::Value {
        let (left, right) = (self.read(left), self.read(right));
        let test = self.ins().fcmp(condition, left, right);
        self.ins().uextend(I64, test)
    }

    pub(super) fn find_overflow_tests(&mut self) {
        let insts = &self.function.blocks[self.block].insts;
        let tests = insts.iter().filter_map(|inst| tested_operation(&inst.op));
        self.checked.tests.extend(tests.map(|operation| (operation, (self.block, None))));
    }

    /// Whether the block's last instruction is a test for overflow that only its exit uses.
    pub(super) fn ends_with_overflow_test(&self, test: Operand) -> bool {
        let insts = &self.function.blocks[self.block].insts;
        let (Some((last, earlier)), Some(test)) = (insts.split_last(), test.as_value()) else {
            return false;
        };
        let operation = tested_operation(&last.op);
        let repeated = earlier.iter().any(|inst| tested_operation(&inst.op) == operation);
        last.result == Some(test) && operation.is_some() && !repeated && !self.is_live_out(test)
    }

    /// The result and the overflow flag, if this block or the branch into it tests the operation.
    fn checked(&mut self, operation: Operation) -> Option<[clif::Value; 2]> {
        let &(block, values) = self.checked.tests.get(&operation)?;
        if block != self.block {
            let branches_here = self.plan.cfg.predecessors(self.block) == [block]
                && matches!(self.function.blocks[block].exit, Exit::Branch(..));
            return values.filter(|_| branches_here);
        }
        let values = values.unwrap_or_else(|| self.emit_checked(operation));
        self.checked.tests.insert(operation, (block, Some(values)));
        Some(values)
    }

    fn emit_checked(&mut self, (operation, left, right): Operation) -> [clif::Value; 2] {
        let swap = left.is_constant() && operation != Binary::Sub;
        let (left, right) = if swap { (right, left) } else { (left, right) };
        if let (Binary::Add | Binary::Sub, Operand::Int(constant)) = (operation, right)
            && !self.compiler.is_x86()
        {
            // Comparing is shorter than reading the flag. A constant moves the operand one known
            // way, unless the result wraps around.
            let rises = (constant > 0) == (operation == Binary::Add);
            let wraps = if rises { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
            let (operand, result) = (self.read(left), self.plain_binary(operation, left, right));
            return [result, self.ins().icmp(wraps, result, operand)];
        }
        let (left, right) = (self.read(left), self.read(right));
        let (result, overflows) = match operation {
            Binary::Add => self.ins().sadd_overflow(left, right),
            Binary::Sub => self.ins().ssub_overflow(left, right),
            _ => self.ins().smul_overflow(left, right),
        };
        self.note(self.cursor.func.dfg.value_def(result).unwrap_inst(), Note::Overflow);
        [result, overflows]
    }
}
