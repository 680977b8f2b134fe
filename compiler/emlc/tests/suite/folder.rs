//! A temporary folder to run commands in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const HELLO: &str = "val () = print \"hello\\n\"\n";

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Ended {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn printed(stdout: &str) -> Ended {
    Ended { status: 0, stdout: stdout.into(), stderr: String::new() }
}

pub fn refused(status: i32, line: &str) -> Ended {
    Ended { status, stdout: String::new(), stderr: format!("{line}\n") }
}

pub fn finish(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    let status = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
    Ended { status, stdout, stderr }
}

pub fn hello() -> Folder {
    Folder::with(&[("hello.sml", HELLO)])
}

/// Runs `emlc LINE program.eml`.
pub fn emlc_on(line: &str, source: &str) -> Ended {
    Folder::with(&[("program.eml", source)]).emlc(&format!("{line} program.eml"))
}

pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        self.path().read_dir().unwrap().count()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_emlc"));
        command.current_dir(self.path()).env("EMLC_VERIFY", "1").args(line.split_whitespace());
        command
    }

    pub fn emlc(&self, line: &str) -> Ended {
        finish(&mut self.command(line))
    }

    /// Runs a script, in which `$EMLC` is the compiler.
    pub fn shell(&self, script: &str) -> Ended {
        let mut bash = Command::new("bash");
        bash.current_dir(self.path()).env("EMLC", env!("CARGO_BIN_EXE_emlc"));
        finish(bash.args(["-c", script]))
    }

    pub fn execute(&self, name: &str) -> Ended {
        finish(&mut Command::new(self.path().join(name)))
    }
}
