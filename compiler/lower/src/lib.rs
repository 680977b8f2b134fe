//! Whole-program lowering from typed core to SSA.
//!
//! Lowering is driven by demand: it starts from the program's own declarations, and makes a copy
//! of a function for each instantiation that it meets. A value is a few machine words, as
//! `types::layout` decides; `value::Val` adds what is known of it at compile time.

mod builder;
mod classes;
mod data;
mod descriptions;
mod dispatch;
mod expression;
mod functions;
mod limits;
mod local_types;
mod lowerer;
mod matching;
mod output;
mod primitives;
mod program;
mod typecase;
mod types;
mod value;
mod variables;

use emlc_core::Program;
use emlc_ir::Module;
use emlc_syntax::{Diagnostic, Sources, abort};

use crate::classes::Instantiations;
use crate::limits::Abandoned;
use crate::lowerer::Lowerer;
use crate::types::{Mode, Monos};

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

/// How many times class patterns may find new instantiations before that counts as endless.
const MAX_ROUNDS: usize = 32;

/// Fails only if the program exceeds one of the compiler's limits.
pub fn lower(
    program: &Program,
    sources: &Sources,
    options: Options,
) -> Result<Lowered, Box<Diagnostic>> {
    abort::within_limits(|| {
        let closed = local_types::close(program);
        let program = closed.as_ref().unwrap_or(program);
        let mut mode = Mode::Specialised;
        loop {
            match lower_in(mode, program, sources, options) {
                Ok(lowered) => return lowered,
                Err(Abandoned { next }) => mode = next,
            }
        }
    })
}

/// A pattern that captures types is copied for each instantiation of its class, and those are
/// known only at the end. So a program with such patterns is lowered until no new one appears.
fn lower_in(
    mode: Mode,
    program: &Program,
    sources: &Sources,
    options: Options,
) -> Result<Lowered, Abandoned> {
    let mut monos = Monos::new(program, mode);
    let mut instantiations = Instantiations::new(program);
    let mut rounds = 0;
    loop {
        let mut lowerer = Lowerer::new(program, sources, monos, instantiations);
        abort::located(&mut lowerer, Lowerer::lower_program, |it| it.latest)?;
        if !lowerer.learn_instantiations() {
            let dispatch_report =
                abort::located(&mut lowerer, |it| it.link(options), |it| it.latest)?;
            return Ok(Lowered { module: lowerer.output.module, dispatch_report });
        }
        rounds += 1;
        // Without exact types, `Mode::Uniform` has only so many instantiations to find.
        if rounds == MAX_ROUNDS && (mode == Mode::Specialised || lowerer.monos.has_exact_types()) {
            lowerer.monos.limits.abandon();
            lowerer.monos.limits.verdict()?;
        }
        (monos, instantiations) = (lowerer.monos, lowerer.classes.instantiations);
    }
}
