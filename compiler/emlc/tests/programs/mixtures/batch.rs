//! Building many accepted samples as one executable.

use std::fs;

use libtest_mimic::Failed;

use super::program::Sample;
use crate::builds::Build;
use crate::{Verdict, compare};

/// It follows each sample's output. No sample prints it.
const SEPARATOR: u8 = b'\n';

/// A sample, and what it must print if that is known.
pub type Expectation = (Sample, Option<Vec<u8>>);

/// Halves a batch that fails until it finds the samples to blame.
pub fn disagreements(batch: &[Expectation], build: Build) -> Vec<(&Sample, String)> {
    let Err(failure) = agrees(batch, build) else { return Vec::new() };
    let blame = || vec![(&batch[0].0, failure.message().unwrap_or_default().to_string())];
    if batch.len() == 1 {
        return blame();
    }
    let halves = batch.chunks(batch.len().div_ceil(2));
    let found: Vec<_> = halves.flat_map(|half| disagreements(half, build)).collect();
    if !found.is_empty() {
        return found;
    }
    let together =
        |(first, why)| (first, format!("with the next {} samples, {why}", batch.len() - 1));
    blame().into_iter().map(together).collect()
}

fn agrees(batch: &[Expectation], build: Build) -> Verdict {
    let folder = tempfile::tempdir()?;
    let mut project = String::from("$(SML_LIB)/basis/basis.mlb\n");
    for (sample, _) in batch {
        let name = sample.name();
        let client = format!("{}val () = print \"\\n\"\n", sample.client);
        fs::write(folder.path().join(format!("{name}-library.eml")), &sample.library)?;
        fs::write(folder.path().join(format!("{name}.eml")), client)?;
        project += &format!("local {name}-library.eml {name}.eml in end\n");
    }
    let path = folder.path().join("all.mlb");
    fs::write(&path, project)?;
    let ended = build.compile(&path)?.brief_command().output()?;
    let what = format!("the {} build", build.name());
    let lines: Vec<_> = ended.stdout.split(|&byte| byte == SEPARATOR).collect();
    if !ended.status.success() || lines.len() != batch.len() + 1 {
        return Err(Failed::from(format!("{what} ends early or badly, with {}", ended.status)));
    }
    batch.iter().zip(lines).try_for_each(|((_, expected), found)| {
        expected.as_ref().map_or(Ok(()), |expected| compare(&what, expected, found))
    })
}
