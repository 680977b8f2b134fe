//! Records, `ref` cells, and laying any value out in words.

use std::ops::Range;

use emlc_ir::{Op, Operand, Shape, ShapeId, Static, Ty};

use crate::lowerer::Lowerer;
use crate::types::{Mode, Mono};
use crate::value::{Val, Words};

impl Lowerer<'_> {
    pub fn unit(&self) -> Val {
        match self.monos.mode {
            Mode::Specialised => Val::Words(Words::new()),
            Mode::Uniform | Mode::Described => Val::word(Operand::Immediate(0)),
        }
    }

    /// Lays a value out, allocating what it then needs.
    pub fn words(&mut self, value: Val) -> Words {
        match value {
            Val::Words(words) => words,
            Val::Record(ty, fields) => {
                let contents = self.concatenate(&fields);
                if self.monos.layout(ty).is_flat_record {
                    return contents;
                }
                let shape = self.record_shape(ty);
                Words::from_elem(self.allocate(shape, contents), 1)
            }
            Val::Function(_) => Words::from_elem(self.closure(&value), 1),
            Val::Scheme(..) => unreachable!("a scheme is instantiated where it is used"),
        }
    }

    /// Lays out a value that takes one word.
    pub fn word(&mut self, value: Val) -> Operand {
        if self.monos.limits.is_abandoned() {
            Operand::filler(Ty::Ref)
        } else {
            self.words(value)[0]
        }
    }

    pub fn concatenate(&mut self, values: &[Val]) -> Words {
        values.iter().flat_map(|value| self.words(value.clone())).collect()
    }

    /// Allocates the records in a value that need an object, so that each use does not.
    pub fn settle(&mut self, value: Val) -> Val {
        match &value {
            Val::Record(ty, fields)
                if self.monos.layout(*ty).is_flat_record && value.function_depth() > 0 =>
            {
                Val::Record(*ty, fields.iter().map(|field| self.settle(field.clone())).collect())
            }
            Val::Record(..) => Val::Words(self.words(value)),
            _ => value,
        }
    }

    /// Outside `Mode::Specialised` one object is seen at several types, so types cannot own shapes.
    pub fn shape_for(&mut self, owner: Mono, shape: Shape) -> ShapeId {
        self.output.shape((self.monos.mode == Mode::Specialised).then_some(owner), shape)
    }

    fn record_shape(&mut self, ty: Mono) -> ShapeId {
        let fields = self.monos.layout(ty).contents.clone();
        self.shape_for(ty, Shape { tag: 0, fields, mutable: false })
    }

    /// A record of constants is static, unless it is mutable and might be made twice.
    pub fn allocate(&mut self, shape: ShapeId, fields: Words) -> Operand {
        let is_constant = fields.iter().all(|field| field.is_constant());
        let fields = fields.into_vec();
        match self.output.module.shapes[shape].mutable {
            false if is_constant => self.output.constant(Static::Record(shape, fields)),
            true if is_constant && self.frame.runs_once => {
                Operand::Static(self.output.module.statics.push(Static::Record(shape, fields)))
            }
            _ => self.code.op(Ty::Ref, Op::New(shape, fields)),
        }
    }

    pub fn read_field(&mut self, record: Operand, shape: ShapeId, index: usize) -> Operand {
        let ty = self.output.module.shapes[shape].fields[index];
        self.code.op(ty, Op::Field(record, index as u32, Some(shape)))
    }

    pub fn read_fields(&mut self, record: Operand, shape: ShapeId, range: Range<usize>) -> Words {
        range.map(|index| self.read_field(record, shape, index)).collect()
    }

    pub fn field(&mut self, record: &Val, ty: Mono, index: usize) -> Val {
        let words = match record {
            Val::Record(_, fields) => return fields[index].clone(),
            Val::Words(words) => words,
            Val::Function(_) | Val::Scheme(..) => unreachable!("only a record has fields"),
        };
        if self.monos.is_opaque(ty) {
            return Val::word(self.code.op(Ty::Ref, Op::Field(words[0], index as u32, None)));
        }
        let layout = self.monos.layout(ty);
        let range = layout.offsets[index]..layout.offsets[index + 1];
        if layout.is_flat_record {
            return Val::Words(words[range].into());
        }
        let shape = self.record_shape(ty);
        Val::Words(self.read_fields(words[0], shape, range))
    }

    pub fn fields(&mut self, record: &Val, ty: Mono) -> Vec<Val> {
        (0..self.monos.fields(ty).len()).map(|index| self.field(record, ty, index)).collect()
    }

    /// The words of all the fields of a record.
    pub fn contents(&mut self, record: &Val, ty: Mono) -> Words {
        let fields = self.fields(record, ty);
        self.concatenate(&fields)
    }

    /// The record whose fields have these words.
    pub fn record_of(&mut self, contents: &[Operand], ty: Mono) -> Val {
        let layout = self.monos.layout(ty);
        if contents.is_empty() && self.monos.fields(ty).is_empty() {
            return self.unit();
        } else if layout.is_flat_record {
            return Val::Words(contents.into());
        }
        let field = |ends: &[usize]| Val::Words(contents[ends[0]..ends[1]].into());
        Val::Record(ty, layout.offsets.windows(2).map(field).collect())
    }

    pub fn new_cell(&mut self, value: Val, ty: Mono) -> Val {
        let words = self.words(value);
        let fields = self.code.types_of(&words);
        let shape = self.shape_for(ty, Shape { tag: 0, fields, mutable: true });
        Val::word(self.allocate(shape, words))
    }

    pub fn read_cell(&mut self, cell: Val, ty: Mono) -> Val {
        let cell = self.word(cell);
        let types = self.monos.words(self.monos.content(ty));
        let load = |(index, ty)| self.code.op(ty, Op::Load(cell, index));
        Val::Words((0..).zip(types).map(load).collect())
    }

    pub fn write_cell(&mut self, cell: Val, value: Val) {
        let record = self.word(cell);
        for (index, value) in (0..).zip(self.words(value)) {
            self.code.effect(Op::Store { record, index, value });
        }
    }
}
