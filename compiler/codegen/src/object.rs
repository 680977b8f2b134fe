//! Putting the object file together.

use cranelift_module::Module as _;
use cranelift_object::ObjectModule;
use emlc_abi::Part;
use emlc_ir::{Fault, Module};

use crate::compile::Compiler;
use crate::data::{self, Contents};
use crate::frames::{self, FrameTables};
use crate::layout::Place;
use crate::symbols::Area;

pub fn write(compiler: &Compiler, mut output: ObjectModule) -> Result<Vec<u8>, Fault> {
    let mut tables = FrameTables::default();
    let mut starts = Vec::new();
    let mut end: u64 = 0;
    let compiled =
        compiler.for_each_function(|id, context, notes| compiler.compile(id, context, &notes))?;
    for (&symbol, function) in compiler.symbols.functions.values().zip(compiled) {
        let start = end.next_multiple_of(function.alignment);
        end = start + function.code.len() as u64;
        if end > i32::MAX as u64 {
            return Err(Fault::new("the program has more than 2 GB of code"));
        }
        output
            .define_function_bytes(
                symbol,
                function.alignment,
                &function.code,
                &function.relocations,
            )
            .map_err(Fault::new)?;
        tables.add(start as u32, function.calls);
        starts.push((symbol, start));
    }
    data::define(compiler, &mut output)?;
    describe(compiler, &tables, end as usize, &mut output)?;
    let product = output.finish();
    for (symbol, start) in starts {
        let placed = product.object.symbol(product.function_symbol(symbol)).value;
        assert_eq!(placed, start, "the frame tables assume that functions lie end to end");
    }
    product.emit().map_err(Fault::new)
}

/// Defines `eml_program`, part by part, and the tables that it points at.
fn describe(
    compiler: &Compiler,
    tables: &FrameTables,
    code_bytes: usize,
    output: &mut ObjectModule,
) -> Result<(), Fault> {
    let Compiler { module, layout, symbols, .. } = compiler;
    let mut parts = Parts::default();
    let first = symbols.functions.values().next().expect("a program has an entry");
    parts.program.code_address(*first);
    parts.end(Part::Code, code_bytes);
    parts.program.code_address(symbols.functions[module.entry]);
    parts.end(Part::Entry, 0);
    parts.program.word(0);
    parts.end(Part::Overrun, layout.overrun);
    parts.numbers(Part::Roots, frames::hash_table(&tables.roots, 70));
    // Most searches for a handler fail, and those are fast only in a sparse table.
    parts.numbers(Part::Handlers, frames::hash_table(&tables.handlers, 20));
    parts.numbers(Part::CallSites, frames::hash_table(&tables.sites, 80));
    parts.numbers(Part::Frames, tables.frames.iter().copied());
    parts.numbers(Part::Sites, sites(module));
    parts.bytes(Part::FileNames, module.files.concat().into_bytes());
    parts.numbers(Part::Layouts, layout.wide_layouts.iter().copied());
    parts.place(Part::Globals, Place::start(Area::Globals), layout.reference_global_bytes);
    parts.place(Part::MutableStatics, Place::start(Area::MutableStatics), layout.mutable_bytes);
    parts.descriptions.define(Area::Descriptions, output)?;
    parts.program.define(Area::Program, output)
}

fn sites(module: &Module) -> impl Iterator<Item = u32> {
    let mut bounds = vec![0];
    for file in &module.files {
        bounds.push(bounds[bounds.len() - 1] + file.len() as u32);
    }
    module.sites.values().flat_map(move |site| {
        [site.line, bounds[site.file as usize], bounds[site.file as usize + 1]]
    })
}

#[derive(Default)]
struct Parts {
    program: Contents,
    descriptions: Contents,
}

impl Parts {
    /// Follows a part's address with its size.
    fn end(&mut self, part: Part, size: usize) {
        self.program.word(size as u64);
        assert_eq!(self.program.len(), (part as usize + 1) * 2 * emlc_abi::WORD);
    }

    fn place(&mut self, part: Part, place: Place, size: usize) {
        self.program.data_address(place);
        self.end(part, size);
    }

    fn bytes(&mut self, part: Part, bytes: Vec<u8>) {
        let place = Place { area: Area::Descriptions, offset: self.descriptions.len() };
        self.place(part, place, bytes.len());
        self.descriptions.bytes(bytes);
    }

    fn numbers(&mut self, part: Part, numbers: impl Iterator<Item = u32>) {
        self.bytes(part, numbers.flat_map(u32::to_le_bytes).collect());
    }
}
