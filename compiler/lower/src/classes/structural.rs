//! The fields that `with` adds, and reads of a field that only a structural type promises.
//!
//! Such a read is written last. It is an ordinary read if all the objects that can reach it have
//! the field in one place. Otherwise a table gives the place for each tag.

use std::mem;

use emlc_core::{Exp, ExpKind, FieldId, FieldInfo, Ty as CoreTy};
use emlc_ir::{Binary, Block, FuncId, Op, Operand, ShapeId, Table, TableEntries, TableId, Ty};
use rustc_hash::FxHashMap;

use super::{Instance, Slot, Tags, overlaps};
use crate::lowerer::Lowerer;
use crate::types::WordTypes;
use crate::value::{Val, Words};

/// The fields that one `with` adds, and their words.
pub type Added = Vec<(FieldId, WordTypes)>;

pub struct Read {
    function: FuncId,
    block: Block,
    object: Operand,
    /// Takes the field's words.
    next: Block,
    query: Query,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Query {
    label: FieldId,
    words: WordTypes,
    /// What the object's static type says of its class.
    known: Option<Instance>,
}

#[derive(Clone)]
enum Place {
    /// No object that the program constructs can be read here.
    Nowhere,
    Fixed(u32),
    ByTag {
        table: TableId,
        first_tag: u32,
        shapes: Box<[ShapeId]>,
    },
}

/// For each name, the tags that have fields of that name, in order, with those fields.
type Holders<'p> = FxHashMap<&'p str, Vec<(u32, Vec<Slot>)>>;

impl<'p> Lowerer<'p> {
    /// Copies a new object with more fields. The optimiser removes the first one.
    pub fn with(&mut self, base: &'p Exp, fields: &'p [(FieldId, Exp)]) -> Val {
        let ExpKind::Apply(constructor, _) = &base.kind else { unreachable!("`with` follows one") };
        let ExpKind::New(class, args) = &constructor.kind else { unreachable!("it constructs") };
        let plain = self.made_instance(*class, args, self.frame.subst);
        let object = self.value(base);
        let (object, shape) = (self.word(object), self.object_shape(plain));
        let mut words =
            self.read_fields(object, shape, 0..self.classes.instances[plain].words.len());

        let mut added = Added::new();
        for (field, exp) in fields.iter().filter(|it| self.tables.fields[it.0].class.is_none()) {
            let ty = self.monos.convert(exp.ty, self.frame.subst);
            added.push((*field, self.monos.words(ty)));
        }
        let instance = if added.is_empty() { plain } else { self.extension(plain, added) };
        for (field, exp) in fields {
            let value = self.value(exp);
            self.set_field(&mut words, instance, *field, value);
        }
        let shape = self.object_shape(instance);
        Val::word(self.allocate(shape, words))
    }

    fn extension(&mut self, plain: Instance, added: Added) -> Instance {
        let classes = &mut self.classes;
        *classes.extensions.entry((plain, added)).or_insert_with_key(|(_, added)| {
            let mut info = classes.instances[plain].clone();
            (info.parent, info.shape, info.constructor) = (Some(plain), None, None);
            info.ancestors.insert(0, plain);
            added.iter().for_each(|(field, words)| info.add_field(*field, words));
            classes.instances.push(info)
        })
    }

    pub fn added_fields(&self, instance: Instance) -> impl Iterator<Item = &FieldInfo> {
        let slots = self.classes.instances[instance].slots.iter();
        slots.map(|slot| &self.tables.fields[slot.field]).filter(|field| field.class.is_none())
    }

    pub(super) fn structural_field(
        &mut self,
        object: Operand,
        known: Option<Instance>,
        label: FieldId,
        ty: CoreTy,
    ) -> Val {
        let ty = self.mono(ty);
        let words = self.monos.words(ty);
        let (function, block) = (self.code.id, self.code.block);
        let next = self.code.function.add_block(&words);
        let query = Query { label, words, known };
        self.classes.reads.push(Read { function, block, object, next, query });
        Val::Words(self.code.start(next))
    }

    pub fn link_structural_reads(&mut self, tags: &Tags) {
        let reads = mem::take(&mut self.classes.reads);
        let holders = self.holders(&reads, tags);
        let mut places = FxHashMap::default();
        for Read { function, block, object, next, query } in reads {
            let place = places.entry(query.clone());
            let place = place.or_insert_with(|| self.place_of(&query, &holders, tags));
            self.write(function, |this, _| {
                this.code.start(block);
                if let Some(words) = this.read_at(object, place, &query.words) {
                    this.code.jump(next, &words);
                }
            });
        }
    }

    fn holders(&self, reads: &[Read], tags: &Tags) -> Holders<'p> {
        let name = |field: FieldId| self.tables.fields[field].name.as_str();
        let mut holders: Holders = reads.iter().map(|it| (name(it.query.label), vec![])).collect();
        for (tag, &owner) in (0..).zip(&tags.owners) {
            for slot in &self.classes.instances[owner].slots {
                let Some(found) = holders.get_mut(name(slot.field)) else { continue };
                match found.last_mut() {
                    Some((last, slots)) if *last == tag => slots.push(slot.clone()),
                    _ => found.push((tag, vec![slot.clone()])),
                }
            }
        }
        holders
    }

    fn place_of(&mut self, query: &Query, holders: &Holders, tags: &Tags) -> Place {
        let name = &self.tables.fields[query.label].name;
        let possible = tags.possible(query.known);
        let start_for = |(tag, slots): &(u32, Vec<Slot>)| {
            let info = &self.classes.instances[tags.owners[*tag as usize]];
            let candidates: Vec<_> = slots.iter().map(|slot| slot.field).collect();
            let slot = info.slot(self.tables.meant_field(query.label, &candidates)?)?;
            let fits = info.words[slot.clone()] == query.words[..];
            (fits && overlaps(&possible, *tag..tag + 1)).then_some((
                *tag,
                slot.start as u32,
                info.shape?,
            ))
        };
        let found: Vec<_> = holders[name.as_str()].iter().filter_map(start_for).collect();
        let Some(&(first_tag, first_start, _)) = found.first() else { return Place::Nowhere };
        if query.words.is_empty() || found.iter().all(|holder| holder.1 == first_start) {
            return Place::Fixed(first_start);
        }
        let mut starts = Vec::new();
        for &(tag, start, _) in &found {
            starts.resize((tag - first_tag) as usize + 1, start);
        }
        let table = Table { name: format!("field.{name}"), entries: TableEntries::Numbers(starts) };
        let shapes = found.iter().map(|holder| holder.2).collect();
        Place::ByTag { table: self.output.module.tables.push(table), first_tag, shapes }
    }

    fn read_at(&mut self, object: Operand, place: &Place, types: &[Ty]) -> Option<Words> {
        let code = &mut self.code;
        match place {
            Place::Nowhere => None,
            &Place::Fixed(start) => {
                let read = |(index, &ty)| code.op(ty, Op::Field(object, index, None));
                Some((start..).zip(types).map(read).collect())
            }
            Place::ByTag { table, first_tag, shapes } => {
                let tag = code.op(Ty::Int, Op::Tag(object));
                let row = code.with_constant(Binary::Sub, tag, (*first_tag).into());
                let start = code.op(Ty::Int, Op::Lookup(*table, row));
                let read = |(offset, &ty)| {
                    let index = code.with_constant(Binary::Add, start, offset);
                    code.op(ty, Op::FieldAt(object, index, shapes.clone()))
                };
                Some((0..).zip(types).map(read).collect())
            }
        }
    }
}
