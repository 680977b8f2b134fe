//! The contents of statics, globals and dispatch tables.

use cranelift_module::{DataDescription, FuncId as CodeId, Module as _};
use cranelift_object::ObjectModule;
use emlc_abi::WORD;
use emlc_ir::{Element, Fault, Operand, Static, TableEntries};

use crate::compile::Compiler;
use crate::layout::{self, Place};
use crate::symbols::Area;

/// The bytes of an area, and the addresses that the linker is to write among them.
#[derive(Default)]
pub struct Contents {
    bytes: Vec<u8>,
    code_addresses: Vec<(usize, CodeId)>,
    data_addresses: Vec<(usize, Place)>,
}

impl Contents {
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Appends the bytes, and pads them to a whole word.
    pub fn bytes(&mut self, bytes: impl IntoIterator<Item = u8>) {
        self.bytes.extend(bytes);
        self.bytes.resize(self.len().next_multiple_of(WORD), 0);
    }

    pub fn word(&mut self, word: u64) {
        self.bytes(word.to_le_bytes());
    }

    pub fn code_address(&mut self, code: CodeId) {
        self.code_addresses.push((self.len(), code));
        self.word(0);
    }

    pub fn data_address(&mut self, place: Place) {
        self.data_addresses.push((self.len(), place));
        self.word(0);
    }

    pub fn define(self, area: Area, output: &mut ObjectModule) -> Result<(), Fault> {
        let offset = |offset: usize| {
            u32::try_from(offset).map_err(|_| Fault::new("the program has too much constant data"))
        };
        let mut data = DataDescription::new();
        data.set_align(WORD as u64);
        data.define(self.bytes.into());
        for (at, code) in self.code_addresses {
            let code = output.declare_func_in_data(code, &mut data);
            data.write_function_addr(offset(at)?, code);
        }
        for (at, place) in self.data_addresses {
            let target = output.declare_data_in_data(place.area.id(), &mut data);
            data.write_data_addr(offset(at)?, target, place.offset as i64);
        }
        output.define_data(area.id(), &data).map_err(Fault::new)
    }
}

/// Writes things in the order in which `Layout` places them.
pub fn define(compiler: &Compiler, output: &mut ObjectModule) -> Result<(), Fault> {
    let Compiler { module, layout, .. } = compiler;
    let (mut constants, mut mutables, mut globals) = <(Contents, Contents, Contents)>::default();
    for (id, table) in &module.tables {
        let (place, element) = layout.tables[id];
        assert_eq!(constants.len(), place.offset);
        write_table(compiler, &table.entries, element, &mut constants);
    }
    for (id, object) in &module.statics {
        let place = layout.statics[id];
        let contents = if place.area == Area::Constants { &mut constants } else { &mut mutables };
        assert_eq!(contents.len(), place.offset);
        write_static(compiler, object, contents);
    }
    module.globals.keys().for_each(|_| globals.word(0));
    constants.define(Area::Constants, output)?;
    mutables.define(Area::MutableStatics, output)?;
    globals.define(Area::Globals, output)
}

fn write_table(compiler: &Compiler, entries: &TableEntries, element: Element, to: &mut Contents) {
    match entries {
        TableEntries::Numbers(numbers) => {
            let width = 1 << layout::width_log2(element);
            to.bytes(
                numbers.iter().flat_map(|number| number.to_le_bytes().into_iter().take(width)),
            );
        }
        TableEntries::Code(functions) => {
            functions.iter().for_each(|&id| to.code_address(compiler.symbols.functions[id]));
        }
    }
}

fn write_static(compiler: &Compiler, object: &Static, to: &mut Contents) {
    let (shape, fields) = match object {
        Static::Record(shape, fields) => (*shape, fields),
        Static::Bytes(bytes) => {
            to.word(layout::sequence_header(Element::U8, bytes.len()).0);
            return to.bytes(bytes.iter().copied());
        }
    };
    to.word(compiler.layout.headers[shape].0);
    for &field in fields {
        match field {
            Operand::Int(number) => to.word(number as u64),
            Operand::Real(bits) => to.word(bits),
            Operand::Immediate(number) => to.word(number.into()),
            Operand::Static(id) => to.data_address(compiler.layout.statics[id]),
            Operand::Code(id) => to.code_address(compiler.symbols.functions[id]),
            Operand::Value(value) => unreachable!("a static holds {value}"),
        }
    }
}
