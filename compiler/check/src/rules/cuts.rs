//! What an error says when a nested unit has cut a structure or a file in two.

use emlc_syntax::Diagnostic;

use super::UnitCheck;
use crate::classes::UnitId;

impl UnitCheck<'_> {
    /// Blames the cut, if one has parted this unit from `earlier`, which declares `name`.
    pub(super) fn blame_cut_since(
        &self,
        error: Diagnostic,
        earlier: UnitId,
        name: &str,
    ) -> Diagnostic {
        let continues = |unit: UnitId| self.tables.units[unit].continues;
        let mut cuts = std::iter::successors(continues(self.unit), |cut| continues(cut.0));
        let Some((_, span)) = cuts.find(|cut| cut.0 == earlier) else { return error };
        error.related(span, "this is a unit itself, and cuts the one around it in two").note(format!(
            "a cut leaves `{name}` in an earlier unit: move what cuts it above `{name}`, or below this"
        ))
    }

    /// Says where the unit ends, if a cut ends it: the missing case may well come after that.
    pub(super) fn blame_next_cut(&self, error: Diagnostic) -> Diagnostic {
        let Some(span) = self.tables.units[self.unit].cut_by else { return error };
        error
            .related(span, "this is a unit itself, and cuts the one around it in two")
            .note("a case after the cut belongs to a later unit, and does not count here")
    }
}
