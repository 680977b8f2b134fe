//! How a step after checking fails: with one diagnostic.

use std::io;
use std::path::Path;

use emlc_syntax::load::reason;
use emlc_syntax::{Code, Diagnostic, Span};

pub type Fallible<T> = Result<T, Box<Diagnostic>>;

/// An error that belongs to no place in the source.
pub fn unplaced(code: Code, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(code, Span::BUILTIN, message))
}

pub trait Writing<T> {
    /// Explains a failure as one to write `path`.
    fn writing(self, path: &Path) -> Fallible<T>;
}

impl<T> Writing<T> for io::Result<T> {
    fn writing(self, path: &Path) -> Fallible<T> {
        self.map_err(|error| {
            let message = format!("cannot write `{}`: {}", path.display(), reason(&error));
            unplaced(Code::WriteFailed, message)
        })
    }
}
