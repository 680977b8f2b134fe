//! Why a command stops, and the status that it then exits with.

use emlc_syntax::{Code, Diagnostic};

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

    pub fn wrong_call(error: Box<Diagnostic>) -> Failure {
        Failure { error: Some(error), status: WRONG_CALL }
    }
}

impl From<Box<Diagnostic>> for Failure {
    fn from(error: Box<Diagnostic>) -> Failure {
        let status = Failure::reported(std::slice::from_ref(&error)).status;
        Failure { error: Some(error), status }
    }
}
