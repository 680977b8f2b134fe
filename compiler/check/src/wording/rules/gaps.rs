//! What any error about a missing case can add: the cases that come near, and those to write.

use emlc_core::FunctionId;
use emlc_syntax::{Diagnostic, Span};

use super::writer::Writer;
use crate::errors::rules::{Case, Gap};

/// How many of the cases that fall short an error points at.
const MOST_SHOWN: usize = 3;

impl Writer<'_> {
    /// Adds the cases that fall short, then those that would close the gap, and `other_ways`.
    pub fn explain_gap(&self, mut error: Diagnostic, gap: &Gap, other_ways: &str) -> Diagnostic {
        for &case in gap.partial.iter().take(MOST_SHOWN) {
            error = error.related(self.tables.cases[case].span, "this case does not match it");
        }
        let header = |mend| format!("`{} = ...`", self.printer.header(gap.function, mend));
        let headers: Vec<_> = gap.mends.iter().map(header).collect();
        error.help(format!("add {}{other_ways}", headers.join(" and ")))
    }

    /// Replaces the advice, if it seems that only `extend` was forgotten.
    pub fn mention_namesake(
        &self,
        error: Diagnostic,
        function: FunctionId,
        namesake: Option<Span>,
    ) -> Diagnostic {
        let Some(span) = namesake else { return error };
        let qualified = &self.tables.functions[function].name;
        let name = qualified.rsplit('.').next().unwrap_or(qualified);
        error
            .related(span, "this declares a new, ordinary function")
            .help(format!("to add a case, write `extend fun {name}` in place of `fun {name}`"))
    }

    /// Points at a case that would do, had a signature not left it out.
    pub fn mention_hidden_case(&self, error: Diagnostic, hidden: Option<&Case>) -> Diagnostic {
        let Some(case) = hidden else { return error };
        let header = self.header(case);
        error
            .related(self.tables.cases[case.id].span, "a signature hides this case")
            .note(format!("this unit could count on `{header}` if the signature listed it"))
    }
}
