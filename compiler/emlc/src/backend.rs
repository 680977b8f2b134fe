//! From a checked program to code.

use std::io::{self, Write};
use std::ops::Range;

use emlc_core::Program;
use emlc_ir::{Fault, Level, Module, PassEvent, Site};
use emlc_lower::Lowered;
use emlc_syntax::{Diagnostic, Sources, Span, abort};

use crate::cli::{Compile, Emit};
use crate::failure::Outcome;
use crate::frontend::Checked;
use crate::progress::{OPTIMISING, Progress};
use crate::report::Reporter;
use crate::threads;

/// Gives what `emit` names. For an executable that is the object file, still to be linked.
pub fn compile(
    checked: Checked<Program>,
    options: &Compile,
    emit: Emit,
    reporter: Reporter,
    progress: &mut Progress,
) -> Outcome<Vec<u8>> {
    threads::start_pool()?;
    let Checked { result: program, sources } = checked;
    let lowering = emlc_lower::Options { report_dispatch: emit == Emit::Dispatch };
    let lower = || emlc_lower::lower(&program, &sources, lowering);
    let lowered = progress.stage("lowering", |_| abort::contained(lower)).flatten();
    let Lowered { mut module, dispatch_report } =
        lowered.map_err(|error| reporter.fail(vec![*error], &sources))?;
    drop(program);
    if emit == Emit::Dispatch {
        return Ok(dispatch_report.into());
    }
    let code = emlc_ir::contained(|| {
        progress.stage(OPTIMISING, |progress| optimise(&mut module, options, progress))?;
        progress.stage("generating code", |_| generate(&module, options, emit))
    });
    code.map_err(|fault| reporter.fail(vec![explain(&fault, &module, &sources)], &sources))
}

/// A fault's first line is the message, and the rest a note.
fn explain(fault: &Fault, module: &Module, sources: &Sources) -> Diagnostic {
    let span = fault.site.and_then(|Site { file, line }| {
        let path = &module.files[file as usize];
        let (file, source) = sources.iter().find(|(_, source)| source.path == *path)?;
        let Range { start, end } = source.line_range(line);
        Some(Span { file, start, end })
    });
    let (message, details) = fault.message.split_once('\n').unwrap_or((&fault.message, ""));
    let mut error = Diagnostic { span: span.unwrap_or(Span::BUILTIN), ..abort::fault(message) };
    error.notes.extend((!details.is_empty()).then(|| details.into()));
    error
}

fn verifies() -> bool {
    std::env::var_os("EMLC_VERIFY").is_some_and(|value| !value.is_empty() && value != "0")
}

fn optimise(module: &mut Module, options: &Compile, progress: &mut Progress) -> Result<(), Fault> {
    let level = if options.optimises() { Level::Full } else { Level::None };
    let passes =
        emlc_ir::Options { level, verify: verifies(), disabled: options.disable_pass.clone() };
    let observe = |pass: PassEvent| {
        progress.pass(&pass);
        if options.dump_pass.iter().any(|name| name == pass.name) {
            let dump = format!("; after {} (step {})\n{}\n", pass.name, pass.step, pass.module);
            io::stderr().write_all(dump.as_bytes()).ok();
        }
    };
    emlc_ir::optimise(module, &passes, observe)
}

fn generate(module: &Module, options: &Compile, emit: Emit) -> Result<Vec<u8>, Fault> {
    let target = options.target.lexicon();
    let options =
        emlc_codegen::Options { target, optimise: options.optimises(), verify: verifies() };
    match emit {
        Emit::Ir => Ok(module.to_string().into()),
        Emit::Clif => emlc_codegen::clif(module, &options).map(Vec::from),
        Emit::Asm => emlc_codegen::assembly(module, &options).map(Vec::from),
        _ => emlc_codegen::object(module, &options),
    }
}
