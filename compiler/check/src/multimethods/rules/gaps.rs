//! Finding the arguments of a function that have no case, and cases that would cover them.

use emlc_core::patterns::{Pattern, Witness, owned_by, uncovered};
use emlc_core::{CaseId, ClassId, FunctionId, Tables};

use super::known::Known;
use crate::errors::rules::Gap;

/// How many cases an error asks for.
const MOST_MENDS: usize = 3;

/// What the cases that `count` leave of the arguments with `class` at the owner position.
pub fn find_gap(
    known: Known,
    (function, class): (FunctionId, ClassId),
    counts: impl Fn(CaseId) -> bool,
) -> Option<Gap> {
    let tables = known.tables;
    let wanted = owned_by(tables, function, class);
    if known.generalising(function, &wanted).into_iter().any(&counts) {
        return None;
    }
    let mut partial = known.overlapping(function, &wanted);
    partial.retain(|&case| counts(case));
    let rows: Vec<_> = partial.iter().map(|&case| known.cases.pattern(case)).collect();
    let witness = uncovered(tables, &wanted, &rows)?;
    let mends =
        exact_mends(tables, &wanted, &rows).unwrap_or_else(|| vec![wanted.normalised(tables)]);
    Some(Gap { function, witness, partial, mends })
}

/// A few legal cases that cover what `rows` leave of `wanted`, and little else.
fn exact_mends(tables: &Tables, wanted: &Pattern, rows: &[&Pattern]) -> Option<Vec<Pattern>> {
    let mut mends = Vec::new();
    loop {
        let all: Vec<_> = rows.iter().copied().chain(&mends).collect();
        let Some(Witness { shape, .. }) = uncovered(tables, wanted, &all) else {
            return Some(mends);
        };
        let tests_interface =
            shape.classes().iter().any(|&class| tables.classes[class].is_interface);
        if tests_interface || mends.len() == MOST_MENDS {
            return None;
        }
        mends.retain(|mend| !mend.is_within(&shape, tables));
        mends.push(shape);
    }
}
