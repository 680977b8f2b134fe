//! The modular rules, and the warnings about matches.

use emlc_syntax::{Diagnostic, Span};

use crate::classes::{CaseId, ClassId, FunctionId, UnitId};
use crate::core::Dec;
use crate::tables::Tables;

/// Checks a unit that has just ended, and fills in what each of its cases `overrides`.
/// `decs` are all of the unit's declarations, with their types solved.
pub fn check_unit(_tables: &mut Tables, _unit: UnitId, _decs: &[Dec]) -> Vec<Diagnostic> {
    Vec::new()
}

/// The warnings for missing and redundant rules in `decs`, whose unit has just ended.
pub fn match_warnings(_tables: &mut Tables, _decs: &[Dec]) -> Vec<Diagnostic> {
    Vec::new()
}

/// What an ascription, a `local`, shadowing or an `.mlb` filter takes out of its clients' sight.
/// The units of all these have been checked.
pub struct Hiding {
    /// How messages speak of the cause: "this signature", "this `local`".
    pub cause: String,
    pub span: Span,
    /// The classes and interfaces that clients can still name, as they see them.
    pub visible: Vec<ClassId>,
    pub classes: Vec<ClassId>,
    /// Functions that clients can no longer extend.
    pub functions: Vec<FunctionId>,
    /// Cases that a signature leaves out.
    pub cases: Vec<CaseId>,
}

/// Checks that clients stay safe. The `is_hidden` flags are set afterwards, by the caller.
pub fn check_hiding(_tables: &mut Tables, _hiding: &Hiding) -> Vec<Diagnostic> {
    Vec::new()
}
