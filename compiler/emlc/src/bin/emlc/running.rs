//! `emlc run`: starts the program that has been built.

use std::fs::File;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::{io, process};

use emlc::error::{Fallible, unplaced};
use emlc::toolchain::{self, Linked, cross};
use emlc_syntax::load::reason;
use emlc_syntax::{Code, Diagnostic};

use crate::cli::Run;
use crate::output;

/// Gives the program's status, unless the program takes this process's place.
pub fn start(linked: Linked, run: &Run) -> Fallible<u8> {
    let name = output::program_name(&run.compile.input);
    if run.compile.target.is_host() {
        Err(become_program(linked, &name, run))
    } else {
        emulate(&linked, &name, run)
    }
}

fn cannot_run(error: &io::Error) -> Box<Diagnostic> {
    unplaced(Code::Toolchain, format!("cannot run the program: {}", reason(error)))
}

/// Replaces this process, so that the program gets its signals and its memory. The executable is
/// deleted first, and run through an open descriptor. Returns only if that fails.
fn become_program(linked: Linked, name: &Path, run: &Run) -> Box<Diagnostic> {
    let error = File::open(&linked.path).map_or_else(std::convert::identity, |file| {
        drop(linked);
        let mut program = process::Command::new(format!("/proc/self/fd/{}", file.as_raw_fd()));
        program.arg0(name).args(&run.arguments).exec()
    });
    cannot_run(&error)
}

fn emulate(linked: &Linked, name: &Path, run: &Run) -> Fallible<u8> {
    let target = run.compile.target;
    let emulator = toolchain::find(&target.emulator()).ok_or_else(|| cross::not_set_up(target))?;
    let mut program = process::Command::new(emulator);
    program.arg("-L").arg(target.cross_root()).arg("-0").arg(name).arg(&linked.path);
    let status = program.args(&run.arguments).status().map_err(|error| cannot_run(&error))?;
    Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
