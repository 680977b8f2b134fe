//! The steps that a search may take. Running out of them, or of stack, is a result.
//!
//! A search also walks types, which pay from the budget. So fuel is the budget's steps, on loan.

use crate::budget::{Budget, Shortage, TooHard, Work};
use crate::tables::Tables;

/// While there is one, the budget does not unwind.
pub struct Fuel<'t> {
    budget: &'t Budget,
    outer: Shortage,
}

impl Fuel<'_> {
    /// Runs `search` on the steps for a match of so many bytes. The caller's own are left alone.
    pub fn for_match<T>(
        tables: &Tables,
        bytes: usize,
        search: impl FnOnce(&Fuel) -> Result<T, TooHard>,
    ) -> Result<T, TooHard> {
        let earlier = tables.types.budget.grant(Work::Patterns, bytes);
        let result = Fuel::from_budget(tables, search);
        tables.types.budget.restore(earlier);
        result
    }

    /// Runs `search` on the steps that the declaration at hand has left.
    pub(super) fn from_budget<T>(
        tables: &Tables,
        search: impl FnOnce(&Fuel) -> Result<T, TooHard>,
    ) -> Result<T, TooHard> {
        let budget = &tables.types.budget;
        let fuel = Fuel { budget, outer: budget.shortage.replace(Shortage::Watched) };
        let found = search(&fuel)?;
        fuel.burn(0).map(|()| found)
    }

    pub(super) fn burn(&self, steps: usize) -> Result<(), TooHard> {
        self.budget.spend(Work::Patterns, steps);
        match self.budget.shortage.get() {
            Shortage::Noted(what) => Err(what),
            Shortage::Unwinds | Shortage::Watched => Ok(()),
        }
    }
}

impl Drop for Fuel<'_> {
    fn drop(&mut self) {
        self.budget.shortage.set(self.outer);
    }
}

/// Whether the search at hand has failed already, so that a walk may stop with any answer.
pub fn has_run_out(tables: &Tables) -> bool {
    matches!(tables.types.budget.shortage.get(), Shortage::Noted(_))
}
