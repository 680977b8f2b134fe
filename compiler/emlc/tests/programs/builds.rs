//! The ways to build a program, and to start what was built.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use libtest_mimic::Failed;
use tempfile::TempDir;

use crate::{emlc, limited};

const OTHER_MACHINE: &str = if cfg!(target_arch = "aarch64") { "x86_64" } else { "aarch64" };

#[derive(Clone, Copy)]
pub struct Build {
    pub is_optimised: bool,
    pub is_cross: bool,
}

pub struct Executable {
    folder: TempDir,
    is_cross: bool,
}

impl Build {
    pub const OPTIMISED: Build = Build { is_optimised: true, is_cross: false };
    pub const UNOPTIMISED: Build = Build { is_optimised: false, is_cross: false };
    pub const CROSS: Build = Build { is_optimised: true, is_cross: true };
    pub const UNOPTIMISED_CROSS: Build = Build { is_optimised: false, is_cross: true };

    pub fn name(self) -> &'static str {
        match (self.is_optimised, self.is_cross) {
            (true, false) => "optimised",
            (false, false) => "unoptimised",
            (true, true) => "cross",
            (false, true) => "unoptimised cross",
        }
    }

    fn command(self, subcommand: &str, program: &Path) -> Command {
        let mut command = emlc(subcommand, program);
        command.args((!self.is_optimised).then_some("-O0"));
        command.args(self.is_cross.then(|| format!("--target={OTHER_MACHINE}")));
        command
    }

    pub fn compile(self, program: &Path) -> Result<Executable, Failed> {
        let folder = tempfile::tempdir()?;
        let mut command = self.command("build", program);
        let built = command
            .arg("--message-format=short")
            .arg("-o")
            .arg(folder.path().join("program"))
            .output()?;
        if !built.status.success() {
            let messages = String::from_utf8_lossy(&built.stderr);
            let errors: Vec<_> =
                messages.lines().filter(|line| !line.contains(": warning[")).collect();
            let (name, errors) = (self.name(), errors.join("\n"));
            return Err(format!("the {name} build fails ({}):\n{errors}", built.status).into());
        }
        Ok(Executable { folder, is_cross: self.is_cross })
    }
}

impl Executable {
    pub fn command(&self, nursery: Option<&str>) -> Command {
        self.under(limited(), nursery)
    }

    /// For a program that should end at once, but may have been compiled to a loop.
    pub fn brief_command(&self) -> Command {
        let mut timeout = Command::new("timeout");
        timeout.arg("10").env("EML_MAX_HEAP", "256M");
        self.under(timeout, None)
    }

    fn under(&self, mut command: Command, nursery: Option<&str>) -> Command {
        if self.is_cross {
            command.arg(format!("qemu-{OTHER_MACHINE}"));
            command.arg("-L").arg(format!("/usr/{OTHER_MACHINE}-linux-gnu"));
        }
        command.arg(self.folder.path().join("program"));
        command.envs(nursery.map(|size| ("EML_NURSERY", size)));
        command
    }
}

/// False only if emlc itself says that the machine is not set up: any other fault must fail tests.
pub fn can_cross() -> bool {
    let probe = || -> std::io::Result<Output> {
        let scratch = tempfile::tempdir()?;
        let program = scratch.path().join("empty.sml");
        fs::write(&program, "")?;
        Build::CROSS.command("run", &program).output()
    };
    !probe().is_ok_and(|output| String::from_utf8_lossy(&output.stderr).contains("is not set up"))
}
