//! Arrays, vectors and strings. Each is one sequence for each of its type's columns.

use emlc_core::ExnId;
use emlc_ir::{Binary, Element, Op, Operand, Ty, Unary};
use emlc_syntax::Span;

use crate::lowerer::Lowerer;
use crate::types::{Column, Mode, Mono, MonoKind};
use crate::value::{Val, Words};

const MAX_LENGTH: i64 = (1 << 40) - 1;

impl Lowerer<'_> {
    pub fn new_array(&mut self, length: Operand, ty: Mono, span: Span) -> Val {
        let columns = self.monos.columns(ty);
        let widest = columns.iter().map(Column::stride).max().unwrap_or(1);
        let fits = self.code.with_constant(Binary::UnsignedLessEq, length, MAX_LENGTH / widest);
        self.raise_unless(fits, ExnId::SIZE, span);
        let allocate = |column: &Column| {
            let length = self.code.with_constant(Binary::Mul, length, column.stride());
            self.code.op(Ty::Ref, Op::NewSequence(column.element, length))
        };
        Val::Words(columns.iter().map(allocate).collect())
    }

    pub fn length(&mut self, sequences: &[Operand], ty: Mono) -> Operand {
        let columns = self.monos.columns(ty);
        let strides = columns.iter().map(Column::stride).zip(sequences);
        let (stride, &sequence) = strides.min_by_key(|pair| pair.0).expect("there is a column");
        let length = self.code.op(Ty::Int, Op::Length(sequence));
        self.code.with_constant(Binary::UnsignedQuot, length, stride)
    }

    pub fn check_index(&mut self, sequences: &[Operand], ty: Mono, index: Operand, span: Span) {
        let length = self.length(sequences, ty);
        let is_inside = self.code.binary(Binary::UnsignedLess, index, length);
        self.raise_unless(is_inside, ExnId::SUBSCRIPT, span);
    }

    /// For each word of an element: its number, and where it is stored.
    fn slots(
        &mut self,
        sequences: &[Operand],
        ty: Mono,
        index: Operand,
    ) -> Vec<(usize, Element, Operand, Operand)> {
        let mut slots = Vec::new();
        for (column, &sequence) in self.monos.columns(ty).iter().zip(sequences) {
            let start = self.code.with_constant(Binary::Mul, index, column.stride());
            for (offset, &word) in (0..).zip(&column.words) {
                let index = self.code.with_constant(Binary::Add, start, offset);
                slots.push((word, column.element, sequence, index));
            }
        }
        slots
    }

    pub fn element(&mut self, sequences: &[Operand], ty: Mono, index: Operand) -> Val {
        let frozen = matches!(self.monos.kind(ty), MonoKind::Vector(_));
        if self.monos.mode == Mode::Described {
            let (element, sequence) = (self.monos.columns(ty)[0].element, sequences[0]);
            let word = self.code.op(element.ty(), Op::Get { element, sequence, index, frozen });
            return self.boxed(word);
        }
        let types = self.monos.words(self.monos.content(ty));
        let mut words: Words = types.iter().copied().map(Operand::filler).collect();
        for (word, element, sequence, index) in self.slots(sequences, ty, index) {
            words[word] = self.code.op(element.ty(), Op::Get { element, sequence, index, frozen });
            if types[word] != element.ty() {
                words[word] = self.code.unary(Unary::RealFromBits, words[word]);
            }
        }
        Val::Words(words)
    }

    pub fn set_element(&mut self, sequences: &[Operand], ty: Mono, index: Operand, value: Val) {
        if self.monos.mode == Mode::Described {
            let (element, sequence) = (self.monos.columns(ty)[0].element, sequences[0]);
            let value = self.unboxed(value, element.ty());
            return self.code.effect(Op::Set { element, sequence, index, value });
        }
        let words = self.words(value);
        for (word, element, sequence, index) in self.slots(sequences, ty, index) {
            let mut value = words[word];
            if self.code.function.type_of(value) != element.ty() {
                value = self.code.unary(Unary::RealToBits, value);
            }
            self.code.effect(Op::Set { element, sequence, index, value });
        }
    }

    /// `numbers` are the start in the source, the start in the target, and the count.
    pub fn copy_elements(
        &mut self,
        sources: &[Operand],
        targets: &[Operand],
        ty: Mono,
        numbers: [Operand; 3],
    ) {
        for (index, column) in self.monos.columns(ty).iter().enumerate() {
            let [from, to, count] =
                numbers.map(|number| self.code.with_constant(Binary::Mul, number, column.stride()));
            let operands = [sources[index], from, targets[index], to, count];
            self.code.effect(Op::Copy(column.element, Box::new(operands)));
        }
    }
}
