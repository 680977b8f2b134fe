//! Numbers in `Mode::Described`, where each is an object. In the other modes these do nothing.

use emlc_ir::{Op, Operand, Shape, Ty};

use crate::lowerer::Lowerer;
use crate::types::{Mode, Mono};
use crate::value::{Val, Words};

impl Lowerer<'_> {
    /// The value of a word that an instruction gives.
    pub fn boxed(&mut self, word: Operand) -> Val {
        let ty = self.code.function.type_of(word);
        if self.monos.mode != Mode::Described || ty == Ty::Ref {
            return Val::word(word);
        }
        let shape = self.output.shape(None, Shape { tag: 0, fields: vec![ty], mutable: false });
        Val::word(self.allocate(shape, Words::from_elem(word, 1)))
    }

    /// A value as a word that an instruction can take.
    pub fn unboxed(&mut self, value: Val, ty: Ty) -> Operand {
        let word = self.word(value);
        if self.monos.mode != Mode::Described || ty == Ty::Ref {
            return word;
        }
        self.code.op(ty, Op::Field(word, 0, None))
    }

    /// What `unboxed` gives for a type of one word.
    pub fn unboxed_type(&mut self, ty: Mono) -> Ty {
        match self.monos.number_element(ty) {
            Some(element) => element.ty(),
            None => self.monos.words(ty)[0],
        }
    }
}
