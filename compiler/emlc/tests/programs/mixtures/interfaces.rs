//! A library's `.emli` file must read back, and give each client the verdict that the source does.

use std::path::Path;

use emlc::MemoryFiles;
use emlc::frontend::{self, Input, Library, Workspace};

use super::examination::{Outcome, first_error, with_files};
use super::program::Sample;

const BASIS: MemoryFiles =
    MemoryFiles(&[("basis.mlb", b"basis.sml"), ("basis.sml", include_bytes!("basis.sml"))]);

fn with_small_basis<T>(files: &[(&str, &str)], work: impl FnOnce(Input) -> T) -> T {
    let library = Library::Other { files: &BASIS, directory: Path::new("") };
    with_files(files, |input| work(Input { library, ..input }))
}

/// The first error's message.
fn verdict(files: &[(&str, &str)]) -> Result<Option<String>, String> {
    let analysis = with_small_basis(files, |input| Workspace::once().check(input, &mut ()));
    Ok(first_error(&analysis)?.map(|error| error.message.clone()))
}

/// False if the library has errors, and so has no interface to compare.
pub fn compare(sample: &Sample, outcome: &Outcome) -> Result<bool, String> {
    let source = [("library.eml", &*sample.library)];
    let analysis = with_small_basis(&source, |input| frontend::interface(input, &mut ()));
    let interface = match (first_error(&analysis)?, outcome) {
        (None, _) => analysis.result.as_deref().expect("there is no error"),
        (Some(_), Outcome::Rejected(_)) => return Ok(false),
        (Some(error), _) => return Err(format!("it has no interface: {}", error.message)),
    };
    // Glue cases that only a client resolves are an error in both.
    let interface = ("library.emli", interface);
    if let Some(error) = verdict(&[interface])?
        && verdict(&source)?.is_none()
    {
        return Err(format!("its interface does not read back: {error}"));
    }
    match (outcome, verdict(&[interface, ("client.eml", &sample.client)])?) {
        (Outcome::Accepted(_), Some(error)) => Err(format!("only its interface refuses: {error}")),
        (Outcome::Rejected(code), None) => Err(format!("only its source refuses: {code}")),
        _ => Ok(true),
    }
}
