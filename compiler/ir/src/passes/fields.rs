//! Removes from immutable records the fields that nothing reads, and those that always hold the
//! same constant.

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashSet;

use crate::analysis::Few;
use crate::analysis::flow::Flow;
use crate::edit::{Substitution, retain_positions};
use crate::simplify::{Disabled, rewrite};
use crate::{Function, Module, Op, Operand, Shape, ShapeId, Static, Ty};

#[derive(Clone, Copy, Default)]
struct Field {
    values: Few<Operand>,
    is_read: bool,
    /// Some read of this field or a later one does not know the shape.
    keeps_place: bool,
    /// Its index afterwards.
    place: Option<u32>,
}

/// The fields of each shape, by the shape's index.
struct Layouts(Vec<Vec<Field>>);

pub fn run(module: &mut Module, disabled: Disabled) {
    let mut layouts = Layouts::new(module, &Flow::new(module));
    layouts.0.iter_mut().for_each(|fields| assign_places(fields));
    for (id, shape) in &mut module.shapes {
        layouts.drop_fields(id, &mut shape.fields);
    }
    for object in module.statics.values_mut() {
        if let Static::Record(shape, fields) = object {
            layouts.rearrange(*shape, fields, |at| module.shapes[*shape].fields[at]);
        }
    }
    rewrite(module, disabled, |_, function, context| layouts.apply(function, context.shapes));
}

fn assign_places(fields: &mut [Field]) {
    let stays =
        |field: &&mut Field| field.keeps_place || field.is_read && field.values.one().is_none();
    fields.iter_mut().filter(stays).zip(0..).for_each(|(field, at)| field.place = Some(at));
}

impl Layouts {
    fn new(module: &Module, flow: &Flow) -> Layouts {
        let blank = |shape: &Shape| vec![Field::default(); shape.fields.len()];
        let mut layouts = Layouts(module.shapes.values().map(blank).collect());
        for object in module.statics.values() {
            if let Static::Record(shape, fields) = object {
                layouts.note_values(*shape, fields);
            }
        }
        let mut blind_reads = FxHashSet::default();
        for (id, function) in &module.functions {
            for inst in function.insts() {
                match inst.op {
                    Op::New(shape, ref fields) => layouts.note_values(shape, fields),
                    Op::Field(_, at, Some(shape)) => {
                        layouts.0[shape.index()][at as usize].is_read = true
                    }
                    Op::FieldAt(.., ref shapes) => {
                        shapes.iter().for_each(|&it| layouts.keep_whole(it))
                    }
                    Op::Field(record, at, None) => {
                        blind_reads
                            .extend(flow.number(id, record).map(|class| (class, at as usize)));
                    }
                    _ => {}
                }
            }
        }
        for (class, at) in blind_reads {
            flow.classes()[class].shapes.iter().for_each(|&shape| layouts.pin(shape, at));
        }
        let foreign = flow.classes().iter().filter(|it| it.is_foreign).flat_map(|it| &it.shapes);
        let mutable = module.shapes.keys().filter(|&id| module.shapes[id].mutable);
        foreign.copied().chain(mutable).for_each(|shape| layouts.keep_whole(shape));
        layouts
    }

    fn keep_whole(&mut self, shape: ShapeId) {
        self.0[shape.index()].fill(Field { values: Few::Many, is_read: true, ..Field::default() });
    }

    fn note_values(&mut self, shape: ShapeId, values: &[Operand]) {
        for (field, &value) in self.0[shape.index()].iter_mut().zip(values) {
            field.values.join(if value.is_constant() { Few::One(value) } else { Few::Many });
        }
    }

    fn pin(&mut self, shape: ShapeId, at: usize) {
        if let Some(fields) = self.0[shape.index()].get_mut(..=at) {
            fields.iter_mut().for_each(|field| field.keeps_place = true);
            fields[at].is_read = true;
        }
    }

    fn drop_fields<T>(&self, shape: ShapeId, items: &mut Vec<T>) {
        retain_positions(items, |at| self.0[shape.index()][at].place.is_some());
    }

    /// Gives whether anything changed. An unread field that must keep its place is blanked.
    fn rearrange(
        &self,
        shape: ShapeId,
        values: &mut Vec<Operand>,
        ty: impl Fn(usize) -> Ty,
    ) -> bool {
        let mut changed = false;
        for (field, value) in self.0[shape.index()].iter().zip(values.iter_mut()) {
            match field.place {
                Some(_) if field.is_read => {}
                Some(at) => {
                    let blank = Operand::filler(ty(at as usize));
                    changed |= std::mem::replace(value, blank) != blank;
                }
                None => changed = true,
            }
        }
        self.drop_fields(shape, values);
        changed
    }

    fn apply(&self, function: &mut Function, shapes: &PrimaryMap<ShapeId, Shape>) -> bool {
        let mut substitution = Substitution::new(function);
        let mut changed = false;
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            match (&mut inst.op, inst.result) {
                (Op::New(shape, fields), _) => {
                    changed |= self.rearrange(*shape, fields, |at| shapes[*shape].fields[at]);
                }
                (Op::Field(_, at, Some(shape)), Some(result)) => {
                    let field = self.0[shape.index()][*at as usize];
                    field.values.one().into_iter().for_each(|only| substitution.set(result, only));
                    *at = field.place.unwrap_or(*at);
                }
                _ => {}
            }
        }
        substitution.apply(function) | changed
    }
}
