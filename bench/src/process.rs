//! Runs one command, and measures it.

use std::ffi::{OsStr, OsString};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Clock {
    /// Elapsed time, for a quiet machine
    Wall,
    /// User and system time of all threads, for a busy one
    Cpu,
}

#[derive(Clone, Copy)]
pub struct Figure {
    pub seconds: f64,
    pub peak_bytes: u64,
}

/// A command that can be run many times.
#[derive(Clone)]
pub struct Job {
    directory: PathBuf,
    program: PathBuf,
    arguments: Vec<OsString>,
}

impl Job {
    pub fn new(directory: &Path, program: impl Into<PathBuf>) -> Self {
        Self { directory: directory.to_owned(), program: program.into(), arguments: Vec::new() }
    }

    pub fn with(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.arguments.extend(arguments.into_iter().map(|argument| argument.as_ref().to_owned()));
        self
    }

    pub fn name(&self) -> impl std::fmt::Display {
        self.program.file_name().unwrap_or_default().display()
    }

    /// Gives what the command printed, on both streams, and what it cost. A failing status is an error.
    pub fn measure(&self, clock: Clock) -> Result<(String, Figure)> {
        let mut log = tempfile::tempfile()?;
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).current_dir(&self.directory);
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
        let start = Instant::now();
        let ended = command
            .spawn()
            .with_context(|| format!("cannot start {}", self.program.display()))?
            .wait4()?;
        let time = match clock {
            Clock::Wall => start.elapsed(),
            Clock::Cpu => ended.rusage.utime + ended.rusage.stime,
        };
        log.rewind()?;
        let output = io::read_to_string(log)?;
        ensure!(ended.status.success(), "{} failed ({})\n{output}", self.name(), ended.status);
        Ok((output, Figure { seconds: time.as_secs_f64(), peak_bytes: ended.rusage.maxrss }))
    }

    pub fn run(&self) -> Result<String> {
        Ok(self.measure(Clock::Wall)?.0)
    }
}
