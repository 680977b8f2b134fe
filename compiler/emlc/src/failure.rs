//! Why a command stops, and the status that it then exits with.

use std::io;
use std::path::Path;

use emlc_syntax::load::reason;
use emlc_syntax::{Code, Diagnostic, Span};

const PROGRAM_ERROR: u8 = 1;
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
    /// The program has errors, and they have been shown.
    pub const REPORTED: Failure = Failure { error: None, status: PROGRAM_ERROR };

    pub fn new(code: Code, message: impl Into<String>) -> Failure {
        let error = Diagnostic::new(code, Span::BUILTIN, message);
        Failure { error: Some(Box::new(error)), status: PROGRAM_ERROR }
    }

    pub fn wrong_call(code: Code, message: impl Into<String>) -> Failure {
        Failure { status: WRONG_CALL, ..Failure::new(code, message) }
    }

    pub fn internal(what: impl std::fmt::Display) -> Failure {
        let failure = Failure::new(Code::InternalError, format!("internal compiler error: {what}"));
        Failure { status: INTERNAL_ERROR, ..failure }
            .note("this is a fault in emlc, not in your program; please report it")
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
