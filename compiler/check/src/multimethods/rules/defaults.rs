//! Every argument has a case: `missing-global-default` and `missing-local-default`.

use emlc_core::CaseId;
use emlc_core::patterns::{fits_owner_position, is_concrete, lineage};

use super::case_index::internal_owner;
use super::gaps::find_gap;
use super::unit_check::UnitCheck;
use crate::errors::rules::RuleError;

impl UnitCheck<'_> {
    pub(super) fn global_defaults(&mut self) {
        let (tables, known) = (self.tables, self.known);
        for &function in &tables.units[self.unit].functions {
            let Some(owner) = tables.functions[function].owner else { continue };
            if internal_owner(tables, function).is_some() || self.may_lack_case(function) {
                continue;
            }
            let is_own = |case: CaseId| tables.cases[case].unit == self.unit;
            if let Some(gap) = find_gap(known, (function, owner), is_own) {
                let namesake = known.namesakes.find(tables, self.unit, function);
                self.errors.push(RuleError::MissingGlobalDefault { gap, owner, namesake });
            }
        }
    }

    pub(super) fn local_defaults(&mut self) {
        let (tables, known) = (self.tables, self.known);
        let concrete =
            tables.units[self.unit].classes.iter().filter(|&&class| is_concrete(tables, class));
        for &class in concrete {
            for &function in
                lineage(tables, class).flat_map(|owner| known.cases.internal_functions(owner))
            {
                // Whatever hid a function has shown that it covers every later class.
                if tables.functions[function].is_hidden || self.may_lack_case(function) {
                    continue;
                }
                if fits_owner_position(tables, function, class)
                    && let Some(gap) = find_gap(known, (function, class), |case| self.can_see(case))
                    && !known.may_lack_case_for(function, class)
                {
                    let hidden = self.hidden_case(function, &gap.witness.value);
                    let namesake = known.namesakes.find(tables, self.unit, function);
                    self.errors.push(RuleError::MissingLocalDefault {
                        gap,
                        class,
                        hidden,
                        namesake,
                    });
                }
            }
        }
    }
}
