//! The programs that emlc runs: the linker, the emulator, and those that prepare cross-compiling.

mod cargo;
pub mod cross;
mod link;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use emlc_syntax::Code;
use emlc_syntax::load::reason;

pub use self::link::{Linked, Linker};
use crate::error::{Fallible, unplaced};

const DEFAULT_PATH: &str = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/// Where `name` is on the search path.
pub fn find(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or(DEFAULT_PATH.into());
    env::split_paths(&path).map(|directory| directory.join(name)).find(|file| file.is_file())
}

/// A command that has a search path, even if this process has none.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    supply_path(&mut command);
    command
}

/// With no search path at all, a C compiler cannot find its own parts.
fn supply_path(command: &mut Command) {
    if env::var_os("PATH").is_none() {
        command.env("PATH", DEFAULT_PATH);
    }
}

/// Runs a command whose output matters only if it fails. `role` says what the program is.
fn run_quietly(command: &mut Command, role: &str) -> Fallible<()> {
    let program = Path::new(command.get_program()).display().to_string();
    let output = command.stdin(Stdio::null()).output().map_err(|error| {
        let why = match error.kind() {
            io::ErrorKind::NotFound => "it is not installed, or not on the search path".into(),
            _ => reason(&error),
        };
        unplaced(Code::Toolchain, format!("cannot run {role} `{program}`: {why}"))
    })?;
    if output.status.success() {
        return Ok(());
    }
    let error = unplaced(Code::Toolchain, format!("{role} `{program}` failed"));
    let said = String::from_utf8_lossy(&output.stderr);
    let why = if said.trim().is_empty() { output.status.to_string() } else { said.trim().into() };
    Err(error.note(why).into())
}
