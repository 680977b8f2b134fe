//! Programs that are built and run, and what they must print.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Output, Stdio};

use libtest_mimic::Failed;

use crate::builds::{Build, Executable};
use crate::{Verdict, compare};

const TINY_NURSERY: &str = "4K";

/// What a program's `(* test: ... *)` comments ask for.
#[derive(Default)]
struct Settings {
    status: i32,
    environment: Vec<(String, String)>,
    arguments: Vec<String>,
    skipped: Vec<String>,
}

impl Settings {
    fn of(program: &Path) -> Result<Settings, Failed> {
        let text = String::from_utf8_lossy(&fs::read(program)?).into_owned();
        let comments = text.split("(* test:").skip(1).filter_map(|rest| rest.split("*)").next());
        let mut settings = Settings::default();
        for setting in comments.flat_map(|comment| comment.split(';')) {
            settings.add(setting).ok_or(format!("cannot read the setting `{}`", setting.trim()))?;
        }
        Ok(settings)
    }

    fn add(&mut self, setting: &str) -> Option<()> {
        let mut words = setting.split_whitespace();
        match words.next()? {
            "status" => self.status = words.next()?.parse().ok()?,
            "args" => self.arguments.extend(words.map(String::from)),
            "skip" => self.skipped.extend(words.map(String::from)),
            "env" => {
                for word in words {
                    let (name, value) = word.split_once('=')?;
                    self.environment.push((name.into(), value.into()));
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn skips(&self, name: &str) -> bool {
        self.skipped.iter().any(|skipped| skipped == name)
    }
}

pub fn is_skipped(program: &Path, build: Build) -> bool {
    Settings::of(program).is_ok_and(|settings| settings.skips(build.name()))
}

pub fn has_environment(program: &Path) -> bool {
    Settings::of(program).is_ok_and(|settings| !settings.environment.is_empty())
}

/// Builds the program, and runs it with the usual nursery and with a tiny one.
pub fn test(program: &Path, build: Build) -> Verdict {
    let settings = Settings::of(program)?;
    let executable = build.compile(program)?;
    judge(program, &settings, &run(program, &executable, &settings, None)?)?;
    if settings.skips("tiny-nursery") {
        return Ok(());
    }
    let stressed = run(program, &executable, &settings, Some(TINY_NURSERY))?;
    judge(program, &settings, &stressed).map_err(|failure| {
        format!("with EML_NURSERY={TINY_NURSERY}: {}", failure.message().unwrap_or_default()).into()
    })
}

fn run(
    program: &Path,
    executable: &Executable,
    settings: &Settings,
    nursery: Option<&str>,
) -> Result<Output, Failed> {
    let mut command = executable.command(nursery);
    command.args(&settings.arguments).envs(settings.environment.clone());
    command.stdin(File::open(program.with_extension("in")).map_or(Stdio::null(), Stdio::from));
    let empty_folder = tempfile::tempdir()?;
    Ok(command.current_dir(&empty_folder).output()?)
}

fn judge(program: &Path, settings: &Settings, output: &Output) -> Verdict {
    let expected = fs::read(program.with_extension("out")).map_err(|_| "it has no .out file")?;
    if output.status.code() != Some(settings.status) {
        let stdout = String::from_utf8_lossy(&output.stdout);
        let last = stdout.lines().last().unwrap_or_default();
        let stderr = String::from_utf8_lossy(&output.stderr);
        return Err(format!("it ends with {} after {last:?}:\n{stderr}", output.status).into());
    }
    compare("standard output", &expected, &output.stdout)?;
    let expected = fs::read(program.with_extension("err")).unwrap_or_default();
    compare("standard error", &expected, &output.stderr)
}
