//! What can be wrong with a program, as values. They hold types, ids and places, and no prose.

pub mod classes;
pub mod expected;
pub mod hints;
pub mod modules;
pub mod multimethods;
pub mod names;
pub mod rules;
pub mod terms;
pub mod types;

use classes::ClassError;
use expected::Misfit;
use modules::{SignatureError, Unmatched};
use multimethods::CaseError;
use names::NameError;
use rules::RuleError;
use terms::TermError;
use types::TypeError;

macro_rules! errors {
    ($($variant:ident($error:ty),)*) => {
        /// An error or a warning.
        pub enum Error {
            $($variant($error),)*
        }

        $(impl From<$error> for Error {
            fn from(error: $error) -> Error {
                Error::$variant(error)
            }
        })*
    };
}

errors! {
    Name(NameError),
    Type(TypeError),
    Term(TermError),
    Misfit(Box<Misfit>),
    Class(ClassError),
    Case(CaseError),
    Signature(SignatureError),
    Unmatched(Box<Unmatched>),
    Rule(RuleError),
}
