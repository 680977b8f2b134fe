//! Whole-program lowering from typed core to SSA.
//!
//! Lowering is driven by demand: it starts from the program's own declarations, and makes a copy
//! of a function for each instantiation that it meets. A value is a few machine words, as
//! `types::layout` decides; `value::Val` adds what is known of it at compile time.

mod builder;
mod classes;
mod data;
mod dispatch;
mod expression;
mod functions;
mod lowerer;
mod matching;
mod output;
mod primitives;
mod program;
mod typecase;
mod types;
mod value;
mod variables;

use emlc_check::core::Program;
use emlc_ir::Module;
use emlc_syntax::{Code, Diagnostic, Sources, Span};

use crate::classes::Instantiations;
use crate::lowerer::{Lowerer, Stop, max_functions};
use crate::types::{MAX_EXACT_SIZE, Mode, Monos};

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
const MAX_SPECIALISED_ROUNDS: usize = 32;

/// Fails only if the program exceeds one of the compiler's limits.
pub fn lower(
    program: &Program,
    sources: &Sources,
    options: Options,
) -> Result<Lowered, Box<Diagnostic>> {
    lower_in(Mode::Specialised, program, sources, options)
        .or_else(|_| lower_in(Mode::Uniform, program, sources, options))
        .map_err(|stop| Box::new(limit_error(stop, program)))
}

/// A pattern that captures types is copied for each instantiation of its class, and those are
/// known only at the end. So a program with such patterns is lowered until no new one appears.
fn lower_in(
    mode: Mode,
    program: &Program,
    sources: &Sources,
    options: Options,
) -> Result<Lowered, Stop> {
    let mut monos = Monos::new(program, mode);
    let mut instantiations = Instantiations::default();
    let mut rounds = 0;
    loop {
        let mut lowerer = Lowerer::new(program, sources, monos, instantiations);
        lowerer.lower_program()?;
        if !lowerer.classes.learn_instantiations() {
            return lowerer.finish(options);
        }
        rounds += 1;
        if mode == Mode::Specialised && rounds == MAX_SPECIALISED_ROUNDS {
            return Err(Stop::TooManyInstantiations(Span::BUILTIN));
        }
        (monos, instantiations) = (lowerer.monos, lowerer.classes.instantiations);
    }
}

fn limit_error(stop: Stop, program: &Program) -> Diagnostic {
    let (span, message) = match stop {
        Stop::TooManyInstantiations(span) => {
            let limit = max_functions(program);
            (span, format!("the program needs more than {limit} compiled functions"))
        }
        Stop::HugeType(span) => {
            let limit = MAX_EXACT_SIZE;
            (span, format!("`typecase` or a match type needs a type of more than {limit} parts"))
        }
    };
    Diagnostic::new(Code::LimitExceeded, span, message)
        .label("the limit was reached here")
        .note("a polymorphic function is compiled once for each type that it is used at")
}
