//! From a checked program to code.

use std::io::{self, Write};

use emlc_check::core::Program;
use emlc_ir::{Level, Module, PassEvent};

use crate::cli::{Compile, Emit};
use crate::failure::{Failure, Outcome};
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
    let lowered = progress.stage("lowering", |_| emlc_lower::lower(&program, &sources, lowering));
    let mut lowered = lowered.map_err(|error| {
        reporter.show(vec![*error], &sources);
        Failure::REPORTED
    })?;
    drop(program);
    if emit == Emit::Dispatch {
        return Ok(lowered.dispatch_report.into());
    }
    progress.stage(OPTIMISING, |progress| optimise(&mut lowered.module, options, progress))?;
    progress.stage("generating code", |_| generate(&lowered.module, options, emit))
}

fn verifies() -> bool {
    std::env::var_os("EMLC_VERIFY").is_some_and(|value| !value.is_empty() && value != "0")
}

fn optimise(module: &mut Module, options: &Compile, progress: &mut Progress) -> Outcome<()> {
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
    emlc_ir::optimise(module, &passes, observe).map_err(Failure::internal)
}

fn generate(module: &Module, options: &Compile, emit: Emit) -> Outcome<Vec<u8>> {
    let target = options.target.lexicon();
    let options =
        emlc_codegen::Options { target, optimise: options.optimises(), verify: verifies() };
    let code = match emit {
        Emit::Ir => Ok(module.to_string().into()),
        Emit::Clif => emlc_codegen::clif(module, &options).map(Vec::from),
        Emit::Asm => emlc_codegen::assembly(module, &options).map(Vec::from),
        _ => emlc_codegen::object(module, &options),
    };
    code.map_err(Failure::internal)
}
