//! What the tests of random programs share.

use std::ops::Range;
use std::process::{Command, Output};

/// The range `FROM..TO` in the environment variable, or else the usual one.
pub fn seeds(variable: &str, usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var(variable) else { return usual };
    let (from, to) = text.split_once("..").expect("seeds are given as FROM..TO");
    from.parse().expect("a number")..to.parse().expect("a number")
}

pub fn emlc(arguments: &[&str], source: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("random.eml"), source).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_emlc"));
    command.current_dir(folder.path()).args(arguments).arg("random.eml").output().unwrap()
}
