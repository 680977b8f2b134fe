//! What each subcommand does.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::{env, fs};

use emlc::backend::{self, Format};
use emlc::error::Writing;
use emlc::frontend::{self, Library, Workspace};
use emlc::toolchain::{Linked, Linker};
use emlc::{Analysis, Disk, Observer, Sources, Target};
use emlc_core::Program;

use crate::cli::{self, Build, Command, Compile, Emit, Input, Run};
use crate::dump::Dumper;
use crate::failure::Outcome;
use crate::output::{self, Destination};
use crate::progress::Progress;
use crate::report::Reporter;
use crate::{explain, running, setup};

/// Gives the status to exit with.
pub fn execute(command: &Command, reporter: Reporter) -> Outcome<u8> {
    let mut session = Session { reporter, progress: Progress::start(reporter.is_for_people()) };
    match command {
        Command::Run(run) => return session.run(run),
        Command::Build(build) => session.build(build)?,
        Command::Check(input) => session.check(input)?,
        Command::Interface { input, output } => session.interface(input, output.as_deref())?,
        Command::Explain { code } => output::print(explain::text(*code).as_bytes())?,
        Command::Completions { shell } => output::print(&cli::completions(*shell))?,
        Command::Setup { target } => setup::setup(target)?,
    }
    Ok(0)
}

struct Session {
    reporter: Reporter,
    progress: Progress,
}

/// What was wanted of a program that has no errors.
struct Checked<T> {
    result: T,
    sources: Sources,
}

impl Session {
    fn check(&mut self, input: &Input) -> Outcome<()> {
        // The process is about to end, which frees it sooner.
        let mut workspace = ManuallyDrop::new(Workspace::once());
        let checked = self.analyse(input, Target::host()?, |input, it| workspace.check(input, it));
        self.finish(input);
        checked.map(drop)
    }

    fn interface(&mut self, input: &Input, output: Option<&Path>) -> Outcome<()> {
        let checked = self.analyse(input, Target::host()?, frontend::interface)?;
        Destination::new(output, &checked.sources)?.write(checked.result.as_bytes(), false)?;
        self.finish(input);
        Ok(())
    }

    fn build(&mut self, build: &Build) -> Outcome<()> {
        let Build { compile, emit, .. } = build;
        let checked = self.analyse(&compile.input, compile.target, frontend::program)?;
        let destination = Destination::new(output::path_of(build).as_deref(), &checked.sources)?;
        let bytes = match emit {
            Emit::Exe => {
                let linked = self.executable(checked, compile)?;
                fs::read(&linked.path).writing(&linked.path)?
            }
            Emit::Obj => self.compile(checked, compile, Format::Object)?,
            Emit::Ir => self.compile(checked, compile, Format::Ir)?,
            Emit::Clif => self.compile(checked, compile, Format::Clif)?,
            Emit::Asm => self.compile(checked, compile, Format::Assembly)?,
            Emit::Dispatch => self.dispatch_report(&checked)?.into(),
        };
        destination.write(&bytes, *emit == Emit::Exe)?;
        self.finish(&compile.input);
        Ok(())
    }

    fn run(&mut self, run: &Run) -> Outcome<u8> {
        let checked = self.analyse(&run.compile.input, run.compile.target, frontend::program)?;
        let linked = self.executable(checked, &run.compile)?;
        self.finish(&run.compile.input);
        Ok(running::start(linked, run)?)
    }

    /// Shows the program's errors and warnings, and fails if there is an error.
    fn analyse<T>(
        &mut self,
        input: &Input,
        target: &Target,
        analyser: impl FnOnce(frontend::Input, &mut dyn Observer) -> Analysis<T>,
    ) -> Outcome<Checked<T>> {
        let own_library = env::var_os("EMLC_STDLIB").map(PathBuf::from);
        let on_disk = |directory| Library::Other { files: &Disk, directory };
        let input = frontend::Input {
            paths: &input.files,
            files: &Disk,
            path_variables: &input.mlb_path_var,
            target,
            library: own_library.as_deref().map_or(Library::Embedded, on_disk),
        };
        let Analysis { result, sources, diagnostics } = analyser(input, &mut self.progress);
        let Some(result) = result else { return Err(self.reporter.fail(diagnostics, &sources)) };
        self.reporter.show(&diagnostics, &sources);
        Ok(Checked { result, sources })
    }

    fn compile(
        &mut self,
        checked: Checked<Program>,
        compile: &Compile,
        format: Format,
    ) -> Outcome<Vec<u8>> {
        let Checked { result: program, sources } = checked;
        let options = backend::Options {
            target: compile.target,
            optimise: compile.optimises(),
            verify: env::var_os("EMLC_VERIFY").is_some_and(|it| !it.is_empty() && it != "0"),
            disabled_passes: compile.disable_pass.clone(),
        };
        let mut observer = Dumper { passes: &compile.dump_pass, next: &mut self.progress };
        let code = backend::compile(program, &sources, &options, format, &mut observer);
        code.map_err(|error| self.reporter.fail(vec![*error], &sources))
    }

    fn dispatch_report(&mut self, checked: &Checked<Program>) -> Outcome<String> {
        let Checked { result: program, sources } = checked;
        let report = backend::dispatch_report(program, sources, &mut self.progress);
        report.map_err(|error| self.reporter.fail(vec![*error], sources))
    }

    fn executable(&mut self, checked: Checked<Program>, compile: &Compile) -> Outcome<Linked> {
        let linker = Linker::find(compile.target, compile.linker.as_deref(), &mut self.progress)?;
        let object = self.compile(checked, compile, Format::Object)?;
        Ok(linker.link(&object, &mut self.progress)?)
    }

    fn finish(&self, input: &Input) {
        if input.timings {
            io::stderr().write_all(self.progress.timings().as_bytes()).ok();
        }
    }
}
