//! The primitives whose code depends on how a sequence stores its elements.

use emlc_core::Primitive;
use emlc_ir::{Element, Operand, Ty};
use emlc_syntax::Span;

use crate::descriptions::ELEMENTS;
use crate::expression::Dest;
use crate::lowerer::Lowerer;
use crate::types::{Mono, MonoKind};
use crate::value::Val;

impl Lowerer<'_> {
    /// `ty` is the primitive's type. If the elements' type is `described`, that decides the code.
    pub fn element_primitive(
        &mut self,
        primitive: Primitive,
        argument: &Val,
        described: &[Operand],
        ty: Mono,
        span: Span,
    ) -> Val {
        let (from, to) = self.monos.arrow(ty);
        let sequence = match primitive {
            Primitive::ArrayNew => to,
            Primitive::SeqCopy => self.monos.fields(from)[2],
            _ => self.monos.fields(from)[0],
        };
        let Some(&description) = described.first() else {
            return self.touch_elements(primitive, argument, [from, sequence], span);
        };
        let touch = |this: &mut Self, element| {
            let sequence = this.sequence_of(element, sequence);
            this.touch_elements(primitive, argument, [from, sequence], span)
        };
        let index = self.described_element(description);
        if let Operand::Int(known) = index {
            return touch(self, ELEMENTS[known as usize]);
        }
        let blocks = ELEMENTS.map(|_| self.code.new_block());
        let join = self.code.function.add_block(&[Ty::Ref]);
        self.code.switch(index, (0..).zip(blocks).collect(), None);
        for (element, block) in ELEMENTS.into_iter().zip(blocks) {
            self.code.start(block);
            let result = touch(self, element);
            self.deliver(result, Dest::Join(join));
        }
        Val::Words(self.code.start(join))
    }

    /// An array or a vector like `model`, that stores its elements so.
    fn sequence_of(&mut self, element: Element, model: Mono) -> Mono {
        let content = match element {
            Element::Ref => Mono::OBJECT,
            _ => self.monos.intern(MonoKind::Scalar(element)),
        };
        let is_vector = matches!(self.monos.kind(model), MonoKind::Vector(_));
        self.monos.intern(if is_vector {
            MonoKind::Vector(content)
        } else {
            MonoKind::Array(content)
        })
    }

    fn touch_elements(
        &mut self,
        primitive: Primitive,
        argument: &Val,
        [from, sequence_type]: [Mono; 2],
        span: Span,
    ) -> Val {
        if primitive == Primitive::ArrayNew {
            let length = self.unboxed(argument.clone(), Ty::Int);
            return self.new_array(length, sequence_type, span);
        } else if primitive == Primitive::SeqCopy {
            let [source, start, target, target_start, count] = self.components(argument, from);
            let [sources, targets] = [source, target].map(|each| self.words(each));
            let numbers = [start, target_start, count].map(|number| self.unboxed(number, Ty::Int));
            self.copy_elements(&sources, &targets, sequence_type, numbers);
            return self.unit();
        }
        let [sequence, index] = self.components(argument, from);
        let (sequences, index) = (self.words(sequence), self.unboxed(index, Ty::Int));
        if matches!(primitive, Primitive::SeqSub | Primitive::ArrayUpdate) {
            self.check_index(&sequences, sequence_type, index, span);
        }
        if matches!(primitive, Primitive::SeqSub | Primitive::SeqSubUnchecked) {
            return self.element(&sequences, sequence_type, index);
        }
        let value = self.field(argument, from, 2);
        self.set_element(&sequences, sequence_type, index, value);
        self.unit()
    }
}
