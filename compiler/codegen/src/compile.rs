//! Compiling functions, in parallel.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::print_errors::pretty_error;
use cranelift_codegen::{CompiledCode, Context};
use cranelift_module::{ModuleReloc, ModuleRelocTarget};
use cranelift_object::{ObjectBuilder, ObjectModule};
use emlc_ir::{Fault, FuncId, Module, blaming};
use rayon::prelude::*;
use target_lexicon::Architecture;

use crate::frames::Calls;
use crate::layout::Layout;
use crate::notes::Notes;
use crate::symbols::Symbols;
use crate::{Options, target, translate, x86};

/// What the compilation of every function shares.
pub struct Compiler<'a> {
    pub module: &'a Module,
    pub options: &'a Options,
    pub layout: Layout,
    pub symbols: Symbols,
    isa: OwnedTargetIsa,
}

pub struct Compiled {
    pub code: Vec<u8>,
    pub alignment: u64,
    pub relocations: Vec<ModuleReloc>,
    pub calls: Calls,
}

impl<'a> Compiler<'a> {
    /// Also gives an object file in which every symbol is declared.
    pub fn new(module: &'a Module, options: &'a Options) -> Result<(Self, ObjectModule), Fault> {
        let isa = target::isa(options)?;
        let libcalls = cranelift_module::default_libcall_names();
        let builder = ObjectBuilder::new(isa.clone(), "program", libcalls).map_err(Fault::new)?;
        let mut output = ObjectModule::new(builder);
        let symbols = Symbols::declare(module, &mut output)?;
        Ok((Compiler { module, options, layout: Layout::new(module)?, symbols, isa }, output))
    }

    pub fn is_x86(&self) -> bool {
        self.options.target.architecture == Architecture::X86_64
    }

    /// Translates each function into a context, and gives what `finish` makes of them, in order.
    pub fn for_each_function<T: Send>(
        &self,
        finish: impl Fn(FuncId, &mut Context, Notes) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, Fault> {
        let ids: Vec<FuncId> = self.module.functions.keys().collect();
        let results: Vec<_> = ids
            .into_par_iter()
            .with_max_len(32)
            .map_init(Context::new, |context, id| {
                let function = &self.module.functions[id];
                blaming(function.site, || {
                    context.clear();
                    let notes = translate::function(self, id, &mut context.func);
                    finish(id, context, notes).map_err(|fault| fault.inside(function))
                })
            })
            .collect();
        results.into_iter().collect()
    }

    pub fn machine_code(&self, id: FuncId, context: &mut Context) -> Result<CompiledCode, Fault> {
        if let Err(error) = context.compile(&*self.isa, &mut ControlPlane::default()) {
            let (name, cause) =
                (self.symbols.function_name(id), pretty_error(error.func, error.inner));
            return Err(Fault::new(format!("cannot compile `{name}`: {cause}")));
        }
        Ok(context.take_compiled_code().expect("it has just been compiled"))
    }

    pub fn compile(
        &self,
        id: FuncId,
        context: &mut Context,
        notes: &Notes,
    ) -> Result<Compiled, Fault> {
        let compiled = self.machine_code(id, context)?;
        let mut code = compiled.code_buffer().to_vec();
        let symbol = self.symbols.functions[id];
        let relocate = |relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, symbol);
        let mut relocations: Vec<_> = compiled.buffer.relocs().iter().map(relocate).collect();
        if self.is_x86() {
            let addresses = x86::improve(&mut code, notes.locate(&compiled));
            relocations.extend(addresses.into_iter().map(|address| ModuleReloc {
                offset: address.offset as u32,
                kind: Reloc::Abs4,
                name: ModuleRelocTarget::from(symbol),
                addend: address.target as i64,
            }));
        }
        let alignment =
            if self.options.optimise { self.isa.function_alignment().preferred } else { 1 };
        Ok(Compiled {
            code,
            alignment: alignment.max(compiled.buffer.alignment).into(),
            relocations,
            calls: Calls::of(&compiled, notes),
        })
    }
}
