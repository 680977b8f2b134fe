//! Whole-program lowering from typed core to SSA.

use emlc_check::core::Program;
use emlc_ir::Module;
use emlc_syntax::{Diagnostic, Sources};

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Fill in `Lowered::dispatch_report`.
    pub report_dispatch: bool,
}

pub struct Lowered {
    pub module: Module,
    /// Each extensible function's tables, and what became of each call of it.
    pub dispatch_report: String,
}

/// Fails only if the program exceeds one of the compiler's limits.
pub fn lower(_: &Program, _: &Sources, _: Options) -> Result<Lowered, Box<Diagnostic>> {
    unimplemented!("lowering")
}
