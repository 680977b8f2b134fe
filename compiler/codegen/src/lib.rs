//! SSA to an object file, through Cranelift.

use std::fmt;

use emlc_ir::Module;
use target_lexicon::Triple;

#[derive(Clone, Debug)]
pub struct Options {
    /// x86-64 or AArch64, on Linux.
    pub target: Triple,
    /// Whether to spend time on better code.
    pub optimise: bool,
    /// Whether Cranelift checks the code that it is given.
    pub verify: bool,
}

/// A failure of the code generator: a limit that the program exceeds, or a fault in the compiler.
#[derive(Clone, Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// An ELF object, to be linked with the runtime into an executable at a fixed address.
pub fn object(_module: &Module, _options: &Options) -> Result<Vec<u8>, Error> {
    Err(Error("code generation is not written yet".into()))
}

/// Each function in Cranelift's IR.
pub fn clif(_module: &Module, _options: &Options) -> Result<String, Error> {
    Err(Error("code generation is not written yet".into()))
}

/// Each function's machine instructions.
pub fn assembly(_module: &Module, _options: &Options) -> Result<String, Error> {
    Err(Error("code generation is not written yet".into()))
}
