//! The header of each shape, and the place of each static, global and table.

use cranelift_entity::PrimaryMap;
use emlc_abi::{Header, WORD};
use emlc_ir::{
    Element, Fault, GlobalId, Module, Shape, ShapeId, Static, StaticId, TableEntries, TableId, Ty,
};
use rustc_hash::FxHashMap;

use crate::symbols::Area;

const _: () = assert!(emlc_ir::IMMEDIATE_LIMIT as usize == emlc_abi::IMMEDIATE_LIMIT);

/// Code may allocate at least this much after one check of the nursery.
pub const MIN_OVERRUN: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub area: Area,
    pub offset: usize,
}

impl Place {
    pub fn start(area: Area) -> Place {
        Place { area, offset: 0 }
    }
}

#[derive(Default)]
pub struct Layout {
    pub headers: PrimaryMap<ShapeId, Header>,
    /// What `emlc_abi::Part::Layouts` holds.
    pub wide_layouts: Vec<u32>,
    pub statics: PrimaryMap<StaticId, Place>,
    pub globals: PrimaryMap<GlobalId, Place>,
    pub tables: PrimaryMap<TableId, (Place, Element)>,
    pub constant_bytes: usize,
    pub mutable_bytes: usize,
    /// The globals that hold references come first.
    pub reference_global_bytes: usize,
    pub overrun: usize,
}

impl Layout {
    pub fn new(module: &Module) -> Result<Layout, Fault> {
        let mut layout = Layout::default();
        layout.describe_shapes(module)?;
        layout.place_constants(module);
        layout.place_globals(module);
        Ok(layout)
    }

    fn describe_shapes(&mut self, module: &Module) -> Result<(), Fault> {
        let mut wide = FxHashMap::<&[Ty], usize>::default();
        for shape in module.shapes.values() {
            let header = if shape.fields.len() <= Header::NARROW_FIELDS {
                let map = references(shape).fold(0, |map, index| map | 1 << index);
                Header::narrow_record(shape.tag, shape.fields.len(), map)
            } else {
                let index = *wide.entry(&shape.fields).or_insert_with(|| self.describe_wide(shape));
                if index >= Header::LAYOUT_LIMIT {
                    return Err(Fault::new("the program has too many kinds of large record"));
                }
                Header::wide_record(shape.tag, index)
            };
            self.headers.push(header.with_mutable(shape.mutable));
        }
        let sizes = module.shapes.values().map(|shape| record_bytes(shape.fields.len()));
        self.overrun = sizes.fold(MIN_OVERRUN, usize::max);
        Ok(())
    }

    fn describe_wide(&mut self, shape: &Shape) -> usize {
        let index = self.wide_layouts.len();
        self.wide_layouts.extend([shape.fields.len() as u32, references(shape).count() as u32]);
        self.wide_layouts.extend(references(shape));
        index
    }

    fn place_constants(&mut self, module: &Module) {
        for table in module.tables.values() {
            let (element, length) = match &table.entries {
                TableEntries::Numbers(numbers) => (narrowest(numbers), numbers.len()),
                TableEntries::Code(functions) => (Element::I64, functions.len()),
            };
            let place = self.reserve(false, length << width_log2(element));
            self.tables.push((place, element));
        }
        for object in module.statics.values() {
            let place = match object {
                Static::Record(shape, fields) => {
                    self.reserve(module.shapes[*shape].mutable, record_bytes(fields.len()))
                }
                Static::Bytes(bytes) => self.reserve(false, WORD + bytes.len()),
            };
            self.statics.push(place);
        }
    }

    fn reserve(&mut self, mutable: bool, bytes: usize) -> Place {
        let (area, size) = match mutable {
            true => (Area::MutableStatics, &mut self.mutable_bytes),
            false => (Area::Constants, &mut self.constant_bytes),
        };
        let offset = *size;
        *size += bytes.next_multiple_of(WORD);
        Place { area, offset }
    }

    fn place_globals(&mut self, module: &Module) {
        let references = module.globals.values().filter(|global| global.ty == Ty::Ref).count();
        self.reference_global_bytes = references * WORD;
        let (mut next_reference, mut next_other) = (0, self.reference_global_bytes);
        for global in module.globals.values() {
            let next = if global.ty == Ty::Ref { &mut next_reference } else { &mut next_other };
            self.globals.push(Place { area: Area::Globals, offset: *next });
            *next += WORD;
        }
    }
}

fn references(shape: &Shape) -> impl Iterator<Item = u32> {
    (0..).zip(&shape.fields).filter(|(_, ty)| **ty == Ty::Ref).map(|(index, _)| index)
}

fn narrowest(numbers: &[u32]) -> Element {
    match numbers.iter().max() {
        None | Some(..=0xff) => Element::U8,
        Some(..=0xffff) => Element::U16,
        Some(_) => Element::U32,
    }
}

/// The size of a record with its header, which is also the offset of field number `fields`.
pub fn record_bytes(fields: usize) -> usize {
    WORD * (1 + fields)
}

pub fn width_log2(element: Element) -> u32 {
    match element {
        Element::I8 | Element::U8 => 0,
        Element::I16 | Element::U16 => 1,
        Element::I32 | Element::U32 | Element::F32 => 2,
        Element::I64 | Element::F64 | Element::Ref => 3,
    }
}

pub fn sequence_header(element: Element, length: usize) -> Header {
    Header::sequence(width_log2(element), element == Element::Ref, length)
}
