//! What every message starts from: its code, its place, and how its reader spells names.

use emlc_core::patterns::Printer;
use emlc_core::{Tables, UnitId};
use emlc_syntax::Diagnostic;

use crate::errors::rules::{Case, Orphan, RuleError, TooEarly};

pub struct Writer<'a> {
    pub tables: &'a Tables,
    pub printer: Printer<'a>,
    error: &'a RuleError,
}

impl<'a> Writer<'a> {
    pub fn new(tables: &'a Tables, error: &'a RuleError) -> Writer<'a> {
        let prefix = reader(tables, error).map_or("", |unit| &tables.units[unit].prefix);
        Writer { tables, printer: Printer::new(tables, prefix), error }
    }

    pub fn start(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.error.code(), self.error.span(self.tables), message)
    }

    /// `f (C _, _)`.
    pub fn call(&self, case: &Case) -> String {
        self.printer.call(self.tables.cases[case.id].function, &case.pattern)
    }

    /// `extend fun f (C _, _)`.
    pub fn header(&self, case: &Case) -> String {
        self.printer.header(self.tables.cases[case.id].function, &case.pattern)
    }
}

/// The unit whose own names go unqualified.
fn reader(tables: &Tables, error: &RuleError) -> Option<UnitId> {
    match error {
        RuleError::InterfaceTest { case, .. }
        | RuleError::Ambiguous { case, .. }
        | RuleError::OverridesNothing { case, .. }
        | RuleError::OverridesTwo { case, .. }
        | RuleError::UsedTooEarly(TooEarly { case, .. }) => Some(tables.cases[*case].unit),
        RuleError::Orphan(Orphan { case, .. })
        | RuleError::SamePattern { case, .. }
        | RuleError::PossiblyAmbiguous { case, .. }
        | RuleError::HiddenCase { case, .. } => Some(tables.cases[case.id].unit),
        RuleError::MissingGlobalDefault { gap, .. } | RuleError::HiddenFunction { gap, .. } => {
            Some(tables.functions[gap.function].unit)
        }
        RuleError::MissingLocalDefault { class, .. }
        | RuleError::HiddenSuperclass { class, .. }
        | RuleError::HiddenInterface { class, .. } => Some(tables.classes[*class].unit),
        RuleError::ReusedField { .. }
        | RuleError::MissingRule { .. }
        | RuleError::RefutableBinding { .. }
        | RuleError::RedundantRule { .. } => None,
    }
}
