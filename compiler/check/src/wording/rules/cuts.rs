//! What an error says when a nested unit has cut a structure or a file in two.

use emlc_core::UnitId;
use emlc_syntax::Diagnostic;

use super::writer::Writer;

const CUT: &str = "this is a unit itself, and cuts the one around it in two";

impl Writer<'_> {
    /// Blames the cut, if one has parted `unit` from `earlier`, which declares `name`.
    pub fn blame_cut_between(
        &self,
        mut error: Diagnostic,
        earlier: UnitId,
        unit: UnitId,
        name: &str,
    ) -> Diagnostic {
        let Some(span) = self.tables.cut_between(earlier, unit) else { return error };
        error.message += &format!(" (a cut leaves `{name}` in an earlier unit)");
        error.related(span, CUT)
    }

    /// Says where `unit` ends, if a cut ends it: the missing case may well come after that.
    pub fn blame_next_cut(&self, error: Diagnostic, unit: UnitId) -> Diagnostic {
        let Some(span) = self.tables.units[unit].cut_by else { return error };
        error
            .related(span, CUT)
            .note("a case after the cut belongs to a later unit, and does not count here")
    }
}
