//! The values of datatypes, in each of their forms.

use emlc_core::ConId;
use emlc_ir::{Block, IMMEDIATE_LIMIT, Op, Operand, Shape, ShapeId, Ty, Unary};

use crate::lowerer::Lowerer;
use crate::types::{Form, Mono, MonoKind, Variant};
use crate::value::{Val, Words};

/// Whether a constructor of a `Boxed` or `Niche` datatype needs no object.
fn is_immediate(variant: &Variant, index: usize) -> bool {
    variant.argument.is_none() && index < IMMEDIATE_LIMIT as usize
}

impl Lowerer<'_> {
    pub fn construct(&mut self, con: ConId, ty: Mono, argument: Option<Val>) -> Val {
        let index = self.tables.cons[con].index as usize;
        let ty = self.monos.datatype_of(con, ty);
        let datatype = self.monos.datatype(ty);
        let variant = &datatype.variants[index];
        let mut words: Words = datatype.words.iter().copied().map(Operand::filler).collect();
        match (datatype.form, argument) {
            (Form::Transparent, Some(argument)) => return argument,
            (Form::Niche(_), Some(argument)) => words = self.words(argument),
            (Form::Niche(word), None) => words[word] = Operand::Immediate(index as u32),
            (Form::Boxed, None) if is_immediate(variant, index) => {
                words[0] = Operand::Immediate(index as u32);
            }
            (Form::Boxed, argument) => {
                let fields = match argument.zip(variant.argument) {
                    Some((value, ty)) if self.is_record(ty) => self.contents(&value, ty),
                    Some((value, _)) => self.words(value),
                    None => Words::new(),
                };
                let shape = self.constructor_shape(ty, index, variant.argument);
                words[0] = self.allocate(shape, fields);
            }
            (Form::Tagged, _) if datatype.carriers == 0 => {
                return self.boxed(Operand::Int(index as i64));
            }
            (Form::Tagged | Form::Transparent, argument) => {
                words[0] = Operand::Int(index as i64);
                let parts = self.concatenate(argument.as_slice());
                variant.slots.iter().zip(parts).for_each(|(&slot, word)| words[slot] = word);
            }
        }
        Val::Words(words)
    }

    fn is_record(&self, ty: Mono) -> bool {
        matches!(self.monos.kind(ty), MonoKind::Record { .. })
    }

    fn constructor_shape(&mut self, ty: Mono, index: usize, argument: Option<Mono>) -> ShapeId {
        let fields = match argument {
            Some(record) if self.is_record(record) => self.monos.layout(record).contents.clone(),
            Some(other) => self.monos.words(other).into_vec(),
            None => Vec::new(),
        };
        self.shape_for(ty, Shape { tag: index as u32, fields, mutable: false })
    }

    /// The argument of a value that the constructor of this index is known to have made.
    pub fn constructor_argument(&mut self, value: Val, ty: Mono, index: usize) -> Val {
        let datatype = self.monos.datatype(ty);
        let variant = &datatype.variants[index];
        let argument = variant.argument.expect("the constructor has an argument");
        match datatype.form {
            Form::Transparent | Form::Niche(_) => value,
            Form::Tagged => {
                let words = self.words(value);
                Val::Words(variant.slots.iter().map(|&slot| words[slot]).collect())
            }
            Form::Boxed => {
                let object = self.word(value);
                let shape = self.constructor_shape(ty, index, Some(argument));
                let count = self.output.module.shapes[shape].fields.len();
                let words = self.read_fields(object, shape, 0..count);
                if self.is_record(argument) {
                    self.record_of(&words, argument)
                } else {
                    Val::Words(words)
                }
            }
        }
    }

    /// Leaves for the block of the value's constructor, given by its index, or else for `default`.
    pub fn switch_on_constructor(
        &mut self,
        value: Val,
        ty: Mono,
        arms: Vec<(i64, Block)>,
        default: Block,
    ) {
        let datatype = self.monos.datatype(ty);
        let unless_all = |arms: &[_], count| (arms.len() < count).then_some(default);
        let word = match datatype.form {
            Form::Transparent => return self.code.jump(arms[0].1, &[]),
            Form::Tagged => {
                let tag = self.unboxed(value, Ty::Int);
                let default = unless_all(&arms, datatype.variants.len());
                return self.code.switch(tag, arms, default);
            }
            Form::Niche(word) => self.words(value)[word],
            Form::Boxed => self.word(value),
        };
        let at = |index: usize| is_immediate(&datatype.variants[index], index);
        let (immediates, objects): (Vec<_>, Vec<_>) =
            arms.into_iter().partition(|arm| at(arm.0 as usize));
        let beyond = datatype.variants.iter().skip(IMMEDIATE_LIMIT as usize);
        let object_count = datatype.carriers + beyond.filter(|v| v.argument.is_none()).count();
        let immediate_count = datatype.variants.len() - object_count;

        let mut side = |arms: Vec<(i64, Block)>, count, number| match (&arms[..], count) {
            ([], _) => default,
            ([only], 1) => only.1,
            _ => self.code.aside(|code| {
                let (number, default) = (code.op(Ty::Int, number), unless_all(&arms, count));
                code.switch(number, arms, default);
            }),
        };
        let if_object = side(objects, object_count, Op::Tag(word));
        if immediate_count == 0 {
            return self.code.jump(if_object, &[]);
        }
        let if_not = side(immediates, immediate_count, Op::Unary(Unary::ImmediateValue, word));
        let is_object = self.code.unary(Unary::IsObject, word);
        self.code.branch(is_object, if_object, if_not);
    }
}
