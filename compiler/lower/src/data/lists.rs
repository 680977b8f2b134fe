//! List expressions.

use emlc_core::{ConId, Exp, Ty as CoreTy};
use emlc_ir::{Ty, Unary};

use crate::lowerer::Lowerer;
use crate::types::Mono;
use crate::value::Val;

/// The most computed elements that wait in registers or on the stack for their cells.
const MAX_WAITING: usize = 24;
const CONS_INDEX: usize = 1;

impl<'p> Lowerer<'p> {
    pub fn list(&mut self, elements: &'p [Exp], ty: CoreTy) -> Val {
        let ty = self.mono(ty);
        let ty = self.monos.datatype_of(ConId::NIL, ty);
        let nil = self.construct(ConId::NIL, ty, None);
        let mut reversed = None;
        let mut waiting = Vec::new();
        let mut computed = 0;
        for element in elements {
            let value = self.value(element);
            if self.monos.limits.is_abandoned() {
                return nil;
            }
            computed += usize::from(!value.is_constant());
            waiting.push(value);
            if computed > MAX_WAITING {
                let rest = reversed.unwrap_or_else(|| nil.clone());
                reversed = Some(self.prepend_each(waiting.drain(..), rest, ty));
                computed = 0;
            }
        }
        let tail = self.prepend_each(waiting.into_iter().rev(), nil, ty);
        match reversed {
            Some(reversed) => self.reverse_onto(reversed, tail, ty),
            None => tail,
        }
    }

    fn cell_type(&mut self, list: Mono) -> Mono {
        self.monos.datatype(list).variants[CONS_INDEX].argument.expect("`::` has an argument")
    }

    fn prepend_each(&mut self, heads: impl Iterator<Item = Val>, tail: Val, ty: Mono) -> Val {
        let cell = self.cell_type(ty);
        heads.fold(tail, |tail, head| {
            self.construct(ConId::CONS, ty, Some(Val::Record(cell, [head, tail].into())))
        })
    }

    fn reverse_onto(&mut self, reversed: Val, tail: Val, ty: Mono) -> Val {
        let head = self.code.function.add_block(&[Ty::Ref, Ty::Ref]);
        let start = self.concatenate(&[reversed, tail]);
        self.code.jump(head, &start);
        let state = self.code.start(head);
        let (rest, result) = (Val::word(state[0]), Val::word(state[1]));
        let done = self.code.new_block();
        let has_more = self.code.unary(Unary::IsObject, state[0]);
        self.code.require(has_more, done);

        let (cell, cell_type) =
            (self.constructor_argument(rest, ty, CONS_INDEX), self.cell_type(ty));
        let [element, rest] = [0, 1].map(|index| self.field(&cell, cell_type, index));
        let longer = self.prepend_each(std::iter::once(element), result.clone(), ty);
        let next = self.concatenate(&[rest, longer]);
        self.code.jump(head, &next);
        self.code.start(done);
        result
    }
}
