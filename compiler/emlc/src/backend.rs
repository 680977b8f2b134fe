//! From a checked program to code.

use std::ops::Range;

use emlc_core::Program;
use emlc_ir::{Fault, Level, Module, Site};
use emlc_lower::Lowered;
use emlc_syntax::{Diagnostic, Sources, Span, abort};

use crate::error::Fallible;
use crate::{Observer, Stage, Target, threads};

#[derive(Clone)]
pub struct Options<'a> {
    pub target: &'a Target,
    pub optimise: bool,
    /// Verify the IR after every pass, and Cranelift's too.
    pub verify: bool,
    /// Passes to leave out, from `emlc_ir::pass_names`.
    pub disabled_passes: Vec<String>,
}

impl<'a> Options<'a> {
    /// For an ordinary optimised build.
    pub fn new(target: &'a Target) -> Self {
        Options { target, optimise: true, verify: false, disabled_passes: Vec::new() }
    }
}

/// What `generate` makes of a module. All but the object file are text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Object,
    Ir,
    Clif,
    Assembly,
}

/// Lowers, optimises and generates. The program is freed as soon as it is lowered.
pub fn compile(
    program: Program,
    sources: &Sources,
    options: &Options,
    format: Format,
    observer: &mut dyn Observer,
) -> Fallible<Vec<u8>> {
    // Under a limit on memory, lowering may leave no room to start threads.
    threads::join_pool()?;
    let mut module = lower(&program, sources, observer)?;
    drop(program);
    optimise(&mut module, sources, options, observer)?;
    generate(&module, sources, options, format, observer)
}

pub fn lower(
    program: &Program,
    sources: &Sources,
    observer: &mut dyn Observer,
) -> Fallible<Module> {
    Ok(lowered(program, sources, emlc_lower::Options::default(), observer)?.module)
}

/// Each extensible function's tables, and how each call of it is compiled.
pub fn dispatch_report(
    program: &Program,
    sources: &Sources,
    observer: &mut dyn Observer,
) -> Fallible<String> {
    let options = emlc_lower::Options { report_dispatch: true };
    Ok(lowered(program, sources, options, observer)?.dispatch_report)
}

pub fn optimise(
    module: &mut Module,
    sources: &Sources,
    options: &Options,
    observer: &mut dyn Observer,
) -> Fallible<()> {
    threads::join_pool()?;
    let passes = emlc_ir::Options {
        level: if options.optimise { Level::Full } else { Level::None },
        verify: options.verify,
        disabled: options.disabled_passes.clone(),
    };
    let outcome = Stage::Optimising.run(observer, |observer| {
        emlc_ir::contained(|| emlc_ir::optimise(module, &passes, |pass| observer.passed(&pass)))
    });
    outcome.map_err(|fault| explain(&fault, module, sources).into())
}

/// The module must have been through `optimise`, even if that was not to optimise.
pub fn generate(
    module: &Module,
    sources: &Sources,
    options: &Options,
    format: Format,
    observer: &mut dyn Observer,
) -> Fallible<Vec<u8>> {
    threads::join_pool()?;
    let &Options { target, optimise, verify, .. } = options;
    let options = emlc_codegen::Options { target: target.lexicon(), optimise, verify };
    let generate = || match format {
        Format::Object => emlc_codegen::object(module, &options),
        Format::Ir => Ok(module.to_string().into()),
        Format::Clif => emlc_codegen::clif(module, &options).map(Vec::from),
        Format::Assembly => emlc_codegen::assembly(module, &options).map(Vec::from),
    };
    let outcome = Stage::Generating.run(observer, |_| emlc_ir::contained(generate));
    outcome.map_err(|fault| explain(&fault, module, sources).into())
}

fn lowered(
    program: &Program,
    sources: &Sources,
    options: emlc_lower::Options,
    observer: &mut dyn Observer,
) -> Fallible<Lowered> {
    let lower = || emlc_lower::lower(program, sources, options);
    Stage::Lowering.run(observer, |_| abort::contained(lower)).flatten()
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
