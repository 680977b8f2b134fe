//! What each subcommand does.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process;

use emlc_core::Program;
use emlc_syntax::Code;
use emlc_syntax::load::reason;

use crate::cli::{self, Build, Command, Compile, Emit, Input, Run};
use crate::failure::{Failure, Outcome, Writing};
use crate::frontend::{Checked, Frontend};
use crate::output::{self, Destination};
use crate::progress::Progress;
use crate::report::Reporter;
use crate::target::Target;
use crate::toolchain::link::{Linked, Linker};
use crate::toolchain::{self, setup};
use crate::{backend, explain};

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

impl Session {
    fn frontend<'a>(&'a mut self, input: &'a Input, target: &'a Target) -> Frontend<'a> {
        Frontend { input, target, reporter: self.reporter, progress: &mut self.progress }
    }

    fn check(&mut self, input: &Input) -> Outcome<()> {
        let checked = self.frontend(input, Target::host()?).check();
        self.finish(input);
        // The process is about to end, which frees it sooner.
        checked.map(std::mem::forget)
    }

    fn interface(&mut self, input: &Input, output: Option<&Path>) -> Outcome<()> {
        let checked = self.frontend(input, Target::host()?).interface()?;
        Destination::new(output, &checked.sources)?.write(checked.result.as_bytes(), false)?;
        self.finish(input);
        Ok(())
    }

    fn build(&mut self, build: &Build) -> Outcome<()> {
        let Build { compile, emit, .. } = build;
        let checked = self.frontend(&compile.input, compile.target).program()?;
        let destination = Destination::new(output::path_of(build).as_deref(), &checked.sources)?;
        let bytes = if *emit == Emit::Exe {
            let linked = self.executable(checked, compile)?;
            fs::read(&linked.path).writing(&linked.path)?
        } else {
            backend::compile(checked, compile, *emit, self.reporter, &mut self.progress)?
        };
        destination.write(&bytes, *emit == Emit::Exe)?;
        self.finish(&compile.input);
        Ok(())
    }

    fn run(&mut self, run: &Run) -> Outcome<u8> {
        let checked = self.frontend(&run.compile.input, run.compile.target).program()?;
        let linked = self.executable(checked, &run.compile)?;
        self.finish(&run.compile.input);
        let name = output::program_name(&run.compile.input);
        if run.compile.target.is_host() {
            Err(become_program(linked, &name, run))
        } else {
            emulate(&linked, &name, run)
        }
    }

    fn executable(&mut self, checked: Checked<Program>, compile: &Compile) -> Outcome<Linked> {
        let find = |_: &mut _| Linker::find(compile.target, compile.linker.as_deref());
        let linker = self.progress.stage("finding the runtime", find)?;
        let object =
            backend::compile(checked, compile, Emit::Obj, self.reporter, &mut self.progress)?;
        self.progress.stage("linking", |_| linker.link(&object))
    }

    fn finish(&self, input: &Input) {
        if input.timings {
            io::stderr().write_all(self.progress.timings().as_bytes()).ok();
        }
    }
}

fn cannot_run(error: &io::Error) -> Failure {
    Failure::new(Code::Toolchain, format!("cannot run the program: {}", reason(error)))
}

/// Replaces this process, so that the program gets its signals and its memory. The executable is
/// deleted first, and run through an open descriptor. Returns only if that fails.
fn become_program(linked: Linked, name: &Path, run: &Run) -> Failure {
    let error = File::open(&linked.path).map_or_else(std::convert::identity, |file| {
        drop(linked);
        let mut program = process::Command::new(format!("/proc/self/fd/{}", file.as_raw_fd()));
        program.arg0(name).args(&run.arguments).exec()
    });
    cannot_run(&error)
}

fn emulate(linked: &Linked, name: &Path, run: &Run) -> Outcome<u8> {
    let target = run.compile.target;
    let emulator =
        toolchain::find(&target.emulator()).ok_or_else(|| toolchain::not_set_up(target))?;
    let mut program = process::Command::new(emulator);
    program.arg("-L").arg(target.cross_root()).arg("-0").arg(name).arg(&linked.path);
    let status = program.args(&run.arguments).status().map_err(|error| cannot_run(&error))?;
    Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
