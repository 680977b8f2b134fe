//! Runs the programs under `tests/` and in the documentation. `docs/testing.md` has the formats.

mod builds;
mod diagnostics;
mod documents;
mod generated;
mod generator;
mod interpreter;
mod mixtures;
mod running;
#[path = "../suite/seeds.rs"]
mod seeds;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};

use crate::builds::Build;

type Verdict = Result<(), Failed>;

const PROGRAMS: [&str; 3] = ["sml", "eml", "mlb"];

/// How long one compilation or one run may take, in seconds.
const TIME_LIMIT: &str = "300";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let name = |path: &Path| path.strip_prefix(&root).unwrap_or(path).display().to_string();
    let in_areas = |folder: &str| entries(&root.join(folder)).into_iter().flat_map(programs);
    let can_cross = builds::can_cross();
    let mut trials = Vec::new();

    // An example's parts lie beside it.
    let mut examples = descendants(&root.join("tests/examples"));
    examples.retain(|path| has_extension(path, &PROGRAMS) && path.with_extension("out").exists());
    let runnable: Vec<_> = in_areas("tests/run").chain(examples).collect();
    for path in &runnable {
        for build in [Build::OPTIMISED, Build::UNOPTIMISED, Build::CROSS] {
            if running::is_skipped(path, build) {
                continue;
            }
            let (name, path) = (format!("{} ({})", name(path), build.name()), path.clone());
            let trial = Trial::test(name, move || running::test(&path, build));
            trials.push(trial.with_ignored_flag(build.is_cross && !can_cross));
        }
    }
    trials.push(Trial::test("the interpreter", move || generated::test_interpreter(&runnable)));
    trials.extend(generated::trials(can_cross));
    trials.push(mixtures::trial());
    for path in in_areas("tests/check") {
        trials.push(Trial::test(name(&path), move || diagnostics::test_marks(&path)));
    }
    for path in in_areas("tests/messages").chain(programs(root.join("tests/messages"))) {
        trials.push(Trial::test(name(&path), move || diagnostics::test_drawing(&path)));
    }
    let pages = descendants(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    for page in pages.filter(|path| has_extension(path, &["md"])) {
        for example in documents::examples(&fs::read_to_string(&page).unwrap_or_default()) {
            let name = format!("{}:{}", name(&page), example.line);
            trials.push(Trial::test(name, move || example.test()));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn descendants(folder: &Path) -> Vec<PathBuf> {
    let within = |path: PathBuf| if path.is_dir() { descendants(&path) } else { vec![path] };
    entries(folder).into_iter().flat_map(within).collect()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found == *wanted))
}

fn programs(folder: PathBuf) -> Vec<PathBuf> {
    let mut paths = entries(&folder);
    paths.retain(|path| has_extension(path, &PROGRAMS));
    paths
}

/// A command that is stopped if it does not end.
fn limited() -> Command {
    let mut command = Command::new("timeout");
    command.arg(TIME_LIMIT);
    command
}

fn compiler() -> OsString {
    env::var_os("EMLC").unwrap_or(env!("CARGO_BIN_EXE_emlc").into())
}

/// Runs in the program's folder, so that messages show the same paths on every machine.
fn emlc(subcommand: &str, program: &Path) -> Command {
    let mut command = limited();
    command.arg(compiler()).arg(subcommand).args(program.file_name());
    command.env("EMLC_VERIFY", env::var_os("EMLC_VERIFY").unwrap_or("1".into()));
    command.current_dir(program.parent().unwrap_or(program));
    command
}

/// Fails with the first line that differs.
fn compare(what: &str, expected: &[u8], found: &[u8]) -> Verdict {
    if expected == found {
        return Ok(());
    }
    let lines = |bytes: &[u8]| -> Vec<String> {
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        lines.map(|line| format!("{:?}", String::from_utf8_lossy(line))).collect()
    };
    let (expected, found) = (lines(expected), lines(found));
    let same = expected.iter().zip(&found).take_while(|(left, right)| left == right).count();
    let [expected, found] = [&expected, &found].map(|it| it.get(same).map_or("the end", |it| it));
    let line = same + 1;
    Err(format!("{what} differs at line {line}\nexpected: {expected}\n   found: {found}").into())
}
