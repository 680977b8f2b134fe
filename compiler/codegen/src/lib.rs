//! SSA to an object file, through Cranelift.

mod compile;
mod data;
mod frames;
mod layout;
mod listing;
mod notes;
mod object;
mod symbols;
mod target;
mod translate;
mod x86;

use emlc_ir::{Fault, Module};
use target_lexicon::Triple;

use crate::compile::Compiler;

#[derive(Clone, Debug)]
pub struct Options {
    /// x86-64 or AArch64, on Linux.
    pub target: Triple,
    /// Whether to spend time on better code.
    pub optimise: bool,
    /// Whether Cranelift checks the code that it is given.
    pub verify: bool,
}

/// An ELF object, to be linked with the runtime into an executable at a fixed address.
pub fn object(module: &Module, options: &Options) -> Result<Vec<u8>, Fault> {
    let (compiler, output) = Compiler::new(module, options)?;
    object::write(&compiler, output)
}

/// Each function in Cranelift's IR.
pub fn clif(module: &Module, options: &Options) -> Result<String, Fault> {
    listing::clif(&Compiler::new(module, options)?.0)
}

/// Each function's machine instructions.
pub fn assembly(module: &Module, options: &Options) -> Result<String, Fault> {
    listing::assembly(&Compiler::new(module, options)?.0)
}
