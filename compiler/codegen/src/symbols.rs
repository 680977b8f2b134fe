//! The object file's symbols.

use cranelift_codegen::ir::{Signature, UserExternalName};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::PrimaryMap;
use cranelift_module::{DataId, FuncId as CodeId, Linkage, Module as _};
use cranelift_object::ObjectModule;
use emlc_ir::{Fault, FuncId, ImportId, Module};
use rustc_hash::FxHashMap;

/// Declares a list of symbols as an enum, with their names in `NAMES`.
macro_rules! named {
    ($(#[$doc:meta])* $list:ident { $($variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $list { $($variant,)* }

        impl $list {
            const NAMES: &[&str] = &[$($name,)*];
        }
    };
}

named! {
    /// The runtime's functions that generated code calls.
    Helper {
        Collect "eml_collect",
        Allocate "eml_allocate",
        Remember "eml_remember",
        Throw "eml_throw",
        CopyReferences "eml_copy_references",
        CopyBytes "memmove",
    }
}

named! {
    /// Runs of data. The first two belong to the runtime, and the last is what it reads.
    Area {
        RaiseSite "eml_raise_site",
        Allocated "eml_allocated",
        Constants "eml_constants",
        MutableStatics "eml_mutable_statics",
        Globals "eml_globals",
        Descriptions "eml_descriptions",
        Program "eml_program",
    }
}

impl Helper {
    pub fn id(self) -> CodeId {
        CodeId::from_u32(self as u32)
    }
}

impl Area {
    pub fn id(self) -> DataId {
        DataId::from_u32(self as u32)
    }
}

/// The namespaces in which `cranelift-module` numbers its symbols.
const CODE: u32 = 0;
const DATA: u32 = 1;

pub fn code_name(id: CodeId) -> UserExternalName {
    UserExternalName::new(CODE, id.as_u32())
}

pub fn data_name(area: Area) -> UserExternalName {
    UserExternalName::new(DATA, area as u32)
}

#[derive(Default)]
pub struct Symbols {
    pub functions: PrimaryMap<FuncId, CodeId>,
    pub imports: PrimaryMap<ImportId, CodeId>,
    code_names: PrimaryMap<CodeId, String>,
}

impl Symbols {
    pub fn declare(module: &Module, output: &mut ObjectModule) -> Result<Symbols, Fault> {
        let mut symbols = Symbols::default();
        for (index, name) in Area::NAMES.iter().enumerate() {
            let linkage = match index {
                _ if index <= Area::Allocated as usize => Linkage::Import,
                _ if index == Area::Program as usize => Linkage::Export,
                _ => Linkage::Local,
            };
            let writable =
                (Area::MutableStatics as usize..=Area::Globals as usize).contains(&index);
            output.declare_data(name, linkage, writable, false).map_err(Fault::new)?;
        }
        for name in Helper::NAMES {
            symbols.declare_code(output, name.to_string(), Linkage::Import)?;
        }
        for import in module.imports.values() {
            let id = symbols.declare_code(output, import.symbol.clone(), Linkage::Import)?;
            symbols.imports.push(id);
        }
        let mut repeats = FxHashMap::<&str, u32>::default();
        for function in module.functions.values() {
            let base = if function.name.is_empty() { "fn" } else { &function.name };
            let mut name = base.to_owned();
            while output.get_name(&name).is_some() {
                let count = repeats.entry(base).or_default();
                *count += 1;
                name = format!("{base}.{count}");
            }
            let id = symbols.declare_code(output, name, Linkage::Local)?;
            symbols.functions.push(id);
        }
        Ok(symbols)
    }

    fn declare_code(
        &mut self,
        output: &mut ObjectModule,
        name: String,
        linkage: Linkage,
    ) -> Result<CodeId, Fault> {
        // An object file records no types, and each call states its own.
        let signature = Signature::new(CallConv::SystemV);
        let id = output.declare_function(&name, linkage, &signature).map_err(Fault::new)?;
        if !self.code_names.is_valid(id) {
            self.code_names.push(name);
        }
        Ok(id)
    }

    pub fn name(&self, name: &UserExternalName) -> &str {
        match name.namespace {
            CODE => &self.code_names[CodeId::from_u32(name.index)],
            _ => Area::NAMES[name.index as usize],
        }
    }

    pub fn function_name(&self, function: FuncId) -> &str {
        &self.code_names[self.functions[function]]
    }
}
