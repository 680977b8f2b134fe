//! The words of every error and warning. Nothing outside this folder writes one.
//!
//! An error is worded as it is reported, since inference goes on to change what its types say.

mod advice;
mod classes;
mod difference;
mod fields;
pub mod hints;
mod misfit;
mod modules;
mod multimethods;
mod names;
mod reduction;
mod rules;
mod terms;
mod types;
pub mod units;
pub mod voice;

use emlc_syntax::Diagnostic;
use voice::Wording;

use crate::errors::Error;

pub fn word(wording: &mut Wording, error: Error) -> Diagnostic {
    match error {
        Error::Name(error) => names::word_name(error),
        Error::Type(error) => wording.type_error(error),
        Error::Term(error) => wording.term_error(error),
        Error::Misfit(misfit) => wording.misfit(*misfit),
        Error::Class(error) => wording.class_error(error),
        Error::Case(error) => wording.case_error(error),
        Error::Signature(error) => wording.signature_error(error),
        Error::Unmatched(error) => wording.unmatched(*error),
        Error::Rule(error) => rules::word_rule(wording.tables, &error),
    }
}
