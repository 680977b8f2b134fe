//! Rules for operations on objects whose form is known.

use super::{Expr, Fact, Folder, Outcome};
use crate::simplify::evaluate;
use crate::{Binary, Element, Op, Operand, ShapeId, Static, Ty, Unary};

fn becomes(operand: Option<Operand>) -> Outcome {
    operand.map_or(Outcome::Keep, Outcome::Becomes)
}

impl Folder<'_> {
    pub(super) fn apply_rules(&self, op: &Op, ty: Ty) -> Outcome {
        match *op {
            Op::Unary(Unary::IsObject, a) if self.is_object(a) => Outcome::Becomes(Operand::Int(1)),
            Op::Unary(operator, a) => becomes(evaluate::unary(operator, a)),
            Op::Binary(Binary::Same, a, b) if self.differ(a, b) => {
                Outcome::Becomes(Operand::Int(0))
            }
            Op::Binary(operator, a, b) => self.binary(operator, a, b),
            Op::Select(condition, yes, no) => self.select(condition, yes, no),
            Op::Tag(Operand::Immediate(_)) | Op::Field(Operand::Immediate(_), ..) => {
                Outcome::Impossible
            }
            Op::Tag(record) => {
                let tag = self.shape(record).map(|shape| self.context.shapes[shape].tag);
                becomes(tag.map(|tag| Operand::Int(tag.into())))
            }
            Op::Field(record, index, _) => self.field(record, index, ty),
            Op::FieldAt(record, Operand::Int(index), _) => match u32::try_from(index) {
                Ok(index) => Outcome::Rewritten(Op::Field(record, index, None)),
                Err(_) => Outcome::Impossible,
            },
            Op::New(shape, ref fields) => becomes(self.original(shape, fields)),
            Op::Length(sequence) => match self.expr(sequence) {
                Expr::Sequence(length) => Outcome::Becomes(length),
                Expr::Freeze(array) if matches!(self.expr(array), Expr::Sequence(_)) => {
                    Outcome::Rewritten(Op::Length(array))
                }
                _ => becomes(self.bytes(sequence).map(|bytes| Operand::Int(bytes.len() as i64))),
            },
            Op::Get { element: Element::U8, sequence, index: Operand::Int(index), .. } => {
                let byte = self.bytes(sequence).and_then(|bytes| bytes.get(index as usize));
                becomes(byte.map(|&byte| Operand::Int(byte.into())))
            }
            Op::Lookup(table, Operand::Int(index)) => {
                becomes(self.context.table_entry(table, index))
            }
            _ => Outcome::Keep,
        }
    }

    fn record(&self, operand: Operand) -> Option<(ShapeId, &[Operand])> {
        match self.expr(operand) {
            Expr::Record(shape, start) => {
                let count = self.context.shapes[shape].fields.len();
                Some((shape, &self.fields[start as usize..][..count]))
            }
            _ => self.context.static_record(operand),
        }
    }

    fn shape(&self, operand: Operand) -> Option<ShapeId> {
        match (self.record(operand), self.fact(operand)) {
            (Some((shape, _)), _) | (None, Fact::Shape(shape)) => Some(shape),
            _ => None,
        }
    }

    fn bytes(&self, operand: Operand) -> Option<&[u8]> {
        let Operand::Static(id) = operand else { return None };
        match &self.context.statics[id] {
            Static::Bytes(bytes) => Some(bytes),
            Static::Record(..) => None,
        }
    }

    fn is_fresh(&self, operand: Operand) -> bool {
        matches!(self.expr(operand), Expr::Record(..) | Expr::Sequence(_))
    }

    fn is_object(&self, operand: Operand) -> bool {
        self.is_fresh(operand) || self.shape(operand).is_some()
    }

    fn differ(&self, a: Operand, b: Operand) -> bool {
        let fresh_pair = self.is_fresh(a) && (b.is_constant() || self.is_fresh(b) && a != b);
        fresh_pair || self.is_object(a) && matches!(b, Operand::Immediate(_))
    }

    fn field(&self, record: Operand, index: u32, ty: Ty) -> Outcome {
        let Some((_, fields)) = self.record(record) else { return Outcome::Keep };
        match fields.get(index as usize) {
            Some(&field) if self.function.type_of(field) == ty => Outcome::Becomes(field),
            _ => Outcome::Impossible,
        }
    }

    /// The record of this shape that all these fields were read from.
    fn original(&self, shape: ShapeId, fields: &[Operand]) -> Option<Operand> {
        let Expr::Field(record, _) = self.expr(*fields.first()?) else { return None };
        let in_place = |(&field, index)| self.expr(field) == Expr::Field(record, index);
        (self.shape(record) == Some(shape) && fields.iter().zip(0..).all(in_place))
            .then_some(record)
    }
}
