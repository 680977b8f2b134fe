//! Why a command stops, and the status that it then exits with.

use std::io;
use std::path::Path;

use emlc_syntax::load::reason;
use emlc_syntax::{Code, Diagnostic, Span};

pub const PROGRAM_ERROR: u8 = 1;
const WRONG_CALL: u8 = 2;
/// `EX_SOFTWARE`, so that a script cannot take a fault in emlc for a verdict on the program.
const INTERNAL_ERROR: u8 = 70;

pub type Outcome<T> = Result<T, Failure>;

pub struct Failure {
    /// An error that belongs to no place in the source, if one is still to be shown.
    pub error: Option<Box<Diagnostic>>,
    pub status: u8,
}

impl Failure {
    /// For errors that the caller shows.
    pub fn reported(errors: &[Diagnostic]) -> Failure {
        let is_internal = errors.iter().any(|error| error.code == Code::InternalError);
        Failure { error: None, status: if is_internal { INTERNAL_ERROR } else { PROGRAM_ERROR } }
    }

    pub fn of(error: Diagnostic) -> Failure {
        Failure {
            status: Failure::reported(std::slice::from_ref(&error)).status,
            error: Some(Box::new(error)),
        }
    }

    pub fn new(code: Code, message: impl Into<String>) -> Failure {
        Failure::of(Diagnostic::new(code, Span::BUILTIN, message))
    }

    pub fn wrong_call(code: Code, message: impl Into<String>) -> Failure {
        Failure { status: WRONG_CALL, ..Failure::new(code, message) }
    }

    pub fn note(self, text: impl Into<String>) -> Failure {
        Failure { error: self.error.map(|error| Box::new(error.note(text))), ..self }
    }
}

pub trait Writing<T> {
    /// Explains a failure as one to write `path`.
    fn writing(self, path: &Path) -> Outcome<T>;
}

impl<T> Writing<T> for io::Result<T> {
    fn writing(self, path: &Path) -> Outcome<T> {
        self.map_err(|error| {
            let message = format!("cannot write `{}`: {}", path.display(), reason(&error));
            Failure::new(Code::WriteFailed, message)
        })
    }
}
