//! The primitives and imports of `docs/primitives.md`, with their checks.

use emlc_core::{ExnId, Primitive};
use emlc_ir::{Binary, Import, Op, Operand, Ty, Unary};
use emlc_syntax::Span;

use crate::lowerer::Lowerer;
use crate::types::{Mono, MonoKind};
use crate::value::Val;

/// A primitive that is one instruction.
enum Simple {
    Unary(Unary),
    Binary(Binary),
    /// With its operands exchanged.
    Flipped(Binary),
}

fn simple(primitive: Primitive) -> Option<Simple> {
    use Primitive as P;
    Some(match primitive {
        P::IntAddOverflows => Simple::Binary(Binary::AddOverflows),
        P::IntSubOverflows => Simple::Binary(Binary::SubOverflows),
        P::IntMulOverflows => Simple::Binary(Binary::MulOverflows),
        P::IntLess => Simple::Binary(Binary::Less),
        P::IntLessEq => Simple::Binary(Binary::LessEq),
        P::IntGreater => Simple::Flipped(Binary::Less),
        P::IntGreaterEq => Simple::Flipped(Binary::LessEq),
        P::WordAdd => Simple::Binary(Binary::Add),
        P::WordSub => Simple::Binary(Binary::Sub),
        P::WordMul => Simple::Binary(Binary::Mul),
        P::WordAnd => Simple::Binary(Binary::And),
        P::WordOr => Simple::Binary(Binary::Or),
        P::WordXor => Simple::Binary(Binary::Xor),
        P::WordShl => Simple::Binary(Binary::Shl),
        P::WordShr => Simple::Binary(Binary::Shr),
        P::WordSar => Simple::Binary(Binary::Sar),
        P::WordClz => Simple::Unary(Unary::LeadingZeros),
        P::WordLess => Simple::Binary(Binary::UnsignedLess),
        P::WordLessEq => Simple::Binary(Binary::UnsignedLessEq),
        P::WordGreater => Simple::Flipped(Binary::UnsignedLess),
        P::WordGreaterEq => Simple::Flipped(Binary::UnsignedLessEq),
        P::RealAdd => Simple::Binary(Binary::RealAdd),
        P::RealSub => Simple::Binary(Binary::RealSub),
        P::RealMul => Simple::Binary(Binary::RealMul),
        P::RealDiv => Simple::Binary(Binary::RealDiv),
        P::RealNeg => Simple::Unary(Unary::RealNeg),
        P::RealAbs => Simple::Unary(Unary::RealAbs),
        P::RealSqrt => Simple::Unary(Unary::RealSqrt),
        P::RealFloor => Simple::Unary(Unary::RealFloor),
        P::RealCeil => Simple::Unary(Unary::RealCeil),
        P::RealTrunc => Simple::Unary(Unary::RealTrunc),
        P::RealNearest => Simple::Unary(Unary::RealNearest),
        P::RealEqual => Simple::Binary(Binary::RealEq),
        P::RealLess => Simple::Binary(Binary::RealLess),
        P::RealLessEq => Simple::Binary(Binary::RealLessEq),
        P::RealGreater => Simple::Flipped(Binary::RealLess),
        P::RealGreaterEq => Simple::Flipped(Binary::RealLessEq),
        P::RealFromInt => Simple::Unary(Unary::RealFromInt),
        P::RealToInt => Simple::Unary(Unary::RealToInt),
        P::RealToBits => Simple::Unary(Unary::RealToBits),
        P::RealFromBits => Simple::Unary(Unary::RealFromBits),
        P::RealToSingle => Simple::Unary(Unary::RealToSingle),
        P::RealToSingleBits => Simple::Unary(Unary::RealToSingleBits),
        P::RealFromSingleBits => Simple::Unary(Unary::RealFromSingleBits),
        _ => return None,
    })
}

impl Lowerer<'_> {
    /// Applies a primitive of the function type `ty`. It may have captured its elements' type.
    pub fn primitive(
        &mut self,
        primitive: Primitive,
        argument: Val,
        captured: &[Operand],
        ty: Mono,
        span: Span,
    ) -> Val {
        use Primitive as P;
        let (from, to) = self.monos.arrow(ty);
        match primitive {
            P::Cast => argument,
            P::RefNew => self.new_cell(argument, to),
            P::RefGet => self.read_cell(argument, from),
            P::RefSet => {
                let [cell, value] = self.components(&argument, from);
                self.write_cell(cell, value);
                self.unit()
            }
            P::Equal | P::NotEqual => {
                let [left, right] = self.components(&argument, from);
                let truth = self.equal(left, right, self.monos.fields(from)[0]);
                let truth = match primitive {
                    P::Equal => truth,
                    _ => self.code.with_constant(Binary::Eq, truth, 0),
                };
                self.boxed(truth)
            }
            P::SeqLength => {
                let sequences = self.words(argument);
                let length = self.length(&sequences, from);
                self.boxed(length)
            }
            P::ArrayFreeze => {
                let sequences = self.words(argument).into_iter();
                Val::Words(sequences.map(|each| self.code.op(Ty::Ref, Op::Freeze(each))).collect())
            }
            P::ArrayNew
            | P::SeqSub
            | P::SeqSubUnchecked
            | P::ArrayUpdate
            | P::ArrayUpdateUnchecked
            | P::SeqCopy => self.element_primitive(primitive, &argument, captured, ty, span),
            _ => {
                let operands = self.operands(argument, from);
                let result = self.scalar_primitive(primitive, &operands, span);
                self.boxed(result)
            }
        }
    }

    pub fn components<const N: usize>(&mut self, tuple: &Val, ty: Mono) -> [Val; N] {
        std::array::from_fn(|index| self.field(tuple, ty, index))
    }

    /// The words of an argument that is `unit`, one word, or a tuple of words.
    fn operands(&mut self, argument: Val, ty: Mono) -> Vec<Operand> {
        let (values, types) = match self.monos.kind(ty).clone() {
            MonoKind::Record { fields, .. } => (self.fields(&argument, ty), fields.to_vec()),
            _ => (vec![argument], vec![ty]),
        };
        let operand = |(value, ty)| {
            let ty = self.unboxed_type(ty);
            self.unboxed(value, ty)
        };
        values.into_iter().zip(types).map(operand).collect()
    }

    fn scalar_primitive(&mut self, primitive: Primitive, words: &[Operand], span: Span) -> Operand {
        use Primitive as P;
        let (left, right) = (words[0], words[words.len() - 1]);
        match simple(primitive) {
            Some(Simple::Unary(operator)) => return self.code.unary(operator, left),
            Some(Simple::Binary(operator)) => return self.code.binary(operator, left, right),
            Some(Simple::Flipped(operator)) => return self.code.binary(operator, right, left),
            None => {}
        }
        match primitive {
            P::ExnName => self.exception_name(left),
            P::ExnText => self.exception_text(left),
            P::IntAdd => self.checked(Binary::AddOverflows, Binary::Add, [left, right], span),
            P::IntSub => self.checked(Binary::SubOverflows, Binary::Sub, [left, right], span),
            P::IntMul => self.checked(Binary::MulOverflows, Binary::Mul, [left, right], span),
            P::IntNeg => {
                self.checked(Binary::SubOverflows, Binary::Sub, [Operand::Int(0), left], span)
            }
            _ => self.divide(primitive, left, right, span),
        }
    }

    fn checked(&mut self, test: Binary, op: Binary, [a, b]: [Operand; 2], span: Span) -> Operand {
        let overflows = self.code.binary(test, a, b);
        self.raise_if(overflows, ExnId::OVERFLOW, span);
        self.code.binary(op, a, b)
    }

    fn divide(
        &mut self,
        primitive: Primitive,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        let operator = match primitive {
            Primitive::IntDiv => Binary::Div,
            Primitive::IntMod => Binary::Mod,
            Primitive::IntQuot => Binary::Quot,
            Primitive::IntRem => Binary::Rem,
            Primitive::WordDiv => Binary::UnsignedQuot,
            Primitive::WordMod => Binary::UnsignedRem,
            _ => unreachable!("`{}` is lowered elsewhere", primitive.name()),
        };
        let is_positive = matches!(right, Operand::Int(1..));
        if !is_positive {
            self.raise_unless(right, ExnId::DIV, span);
        }
        if is_positive || matches!(operator, Binary::UnsignedQuot | Binary::UnsignedRem) {
            return self.code.binary(operator, left, right);
        }
        // Only a divisor of -1 can make the quotient overflow, so it goes its own way.
        let (join, by_minus_one) =
            (self.code.function.add_block(&[Ty::Int]), self.code.new_block());
        let is_minus_one = self.code.with_constant(Binary::Eq, right, -1);
        self.code.leave_if(is_minus_one, by_minus_one);
        let result = self.code.binary(operator, left, right);
        self.code.jump(join, &[result]);

        self.code.start(by_minus_one);
        let result = match operator {
            Binary::Mod | Binary::Rem => Operand::Int(0),
            _ => self.scalar_primitive(Primitive::IntNeg, &[left], span),
        };
        self.code.jump(join, &[result]);
        self.code.start(join)[0]
    }

    /// Calls a C function of the function type `ty`.
    pub fn call_import(&mut self, symbol: &str, argument: Val, ty: Mono) -> Val {
        let (from, to) = self.monos.arrow(ty);
        let args = self.operands(argument, from);
        let result = (to != Mono::UNIT).then(|| self.unboxed_type(to));
        let import = Import { symbol: symbol.into(), params: self.code.types_of(&args), result };
        let call = Op::CallImport(self.output.import(import), args);
        match result {
            Some(ty) => {
                let word = self.code.op(ty, call);
                self.boxed(word)
            }
            None => {
                self.code.effect(call);
                self.unit()
            }
        }
    }
}
