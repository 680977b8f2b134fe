//! What the compiler's front end and the interpreter make of one sample, in this process.

use std::path::PathBuf;

use emlc::frontend::{self, Input};
use emlc::{Analysis, Diagnostic, MemoryFiles, Target, backend};
use emlc_syntax::{Code, abort};

use super::program::Sample;
use crate::interpreter::{NoEnding, run};

const FUEL: u64 = 2_000_000;

pub enum Outcome {
    /// With the code of the first error.
    Rejected(String),
    /// With what it must print, unless the interpreter cannot tell.
    Accepted(Option<Vec<u8>>),
}

pub fn with_files<T>(files: &[(&str, &str)], work: impl FnOnce(Input) -> T) -> T {
    let paths: Vec<PathBuf> = files.iter().map(|file| file.0.into()).collect();
    let contents: Vec<_> = files.iter().map(|(path, text)| (*path, text.as_bytes())).collect();
    work(Input::new(&paths, &MemoryFiles(&contents), Target::host().expect("the host is a target")))
}

/// The first error, unless the compiler has blamed itself.
pub fn first_error<T>(analysis: &Analysis<T>) -> Result<Option<&Diagnostic>, String> {
    match analysis.diagnostics.iter().find(|it| it.code == Code::InternalError) {
        Some(fault) => Err(format!("the checker fails: {}", fault.message)),
        None => Ok(analysis.diagnostics.iter().find(|it| it.is_error())),
    }
}

/// An error is a disagreement.
pub fn examine(sample: &Sample) -> Result<Outcome, String> {
    let files = [("library.eml", &*sample.library), ("client.eml", &*sample.client)];
    let analysis = with_files(&files, |input| frontend::program(input, &mut ()));
    if let Some(error) = first_error(&analysis)? {
        return Ok(Outcome::Rejected(format!("{:?}", error.code)));
    }
    let program = analysis.result.as_ref().expect("there is no error");
    let printed = match abort::contained(|| run(program, FUEL)) {
        Ok(Ok(ending)) if ending.status == 0 => Some(ending.stdout),
        Ok(Ok(_)) => return Err("it goes wrong: an exception escapes".into()),
        Ok(Err(NoEnding::Unsupported)) => None,
        Ok(Err(why)) => return Err(format!("it does not end: {why:?}")),
        Err(panic) => {
            let why = panic.message.trim_start_matches("internal compiler error: ");
            return Err(format!("it goes wrong: {why}"));
        }
    };
    // A program that cannot be lowered would take its whole batch with it.
    backend::lower(program, &analysis.sources, &mut ())
        .map_err(|error| format!("it is not lowered: {}", error.message))?;
    Ok(Outcome::Accepted(printed))
}
