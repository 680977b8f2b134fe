//! Every argument has a case: `missing-global-default` and `missing-local-default`.

use emlc_core::patterns::{
    Pattern, Printer, Witness, fits_owner_position, is_concrete, lineage, owned_by, uncovered,
};
use emlc_core::{CaseId, ClassId, FunctionId, Tables};
use emlc_syntax::{Code, Diagnostic};

use super::UnitCheck;
use super::cases::{Cases, internal_owner};

/// How many cases an error points at, or asks for.
const MOST_SHOWN: usize = 3;

/// Arguments of a function that have no case.
pub struct Gap {
    function: FunctionId,
    pub witness: Witness,
    /// The cases that cover some of what was wanted.
    partial: Vec<CaseId>,
    /// The patterns of cases that would close it.
    mends: Vec<Pattern>,
}

impl Gap {
    /// What the cases that `count` leave of the arguments with `class` at the owner position.
    pub fn find(
        tables: &Tables,
        cases: &Cases,
        (function, class): (FunctionId, ClassId),
        counts: impl Fn(CaseId) -> bool,
    ) -> Option<Gap> {
        let wanted = owned_by(tables, function, class);
        if cases.generalising(tables, function, &wanted).into_iter().any(&counts) {
            return None;
        }
        let mut partial = cases.overlapping(tables, function, &wanted);
        partial.retain(|&case| counts(case));
        let rows: Vec<_> = partial.iter().map(|&case| cases.pattern(case)).collect();
        let witness = uncovered(tables, &wanted, &rows)?;
        let mends =
            exact_mends(tables, &wanted, &rows).unwrap_or_else(|| vec![wanted.normalised(tables)]);
        Some(Gap { function, witness, partial, mends })
    }

    /// Adds to `error` the cases that fall short, and those that would close the gap.
    pub fn explain(&self, tables: &Tables, printer: &Printer, mut error: Diagnostic) -> Diagnostic {
        for &case in self.partial.iter().take(MOST_SHOWN) {
            error = error.related(tables.cases[case].span, "this case does not match it");
        }
        let headers = self
            .mends
            .iter()
            .map(|mend| format!("`{} = ...`", printer.header(self.function, mend)));
        error.help(format!("add {}", headers.collect::<Vec<_>>().join(" and ")))
    }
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
        if tests_interface || mends.len() == MOST_SHOWN {
            return None;
        }
        mends.retain(|mend| !mend.is_within(&shape, tables));
        mends.push(shape);
    }
}

impl UnitCheck<'_> {
    pub(super) fn global_defaults(&mut self) {
        let tables = self.tables;
        for &function in &tables.units[self.unit].functions {
            let Some(owner) = tables.functions[function].owner else { continue };
            if internal_owner(tables, function).is_some() || self.may_lack_case(function) {
                continue;
            }
            let is_own = |case: CaseId| tables.cases[case].unit == self.unit;
            if let Some(gap) = Gap::find(tables, self.cases, (function, owner), is_own) {
                self.errors.push(self.no_global_default(&gap, owner));
            }
        }
    }

    fn no_global_default(&self, gap: &Gap, owner: ClassId) -> Diagnostic {
        let (name, owner_name) = (self.printer.function(gap.function), self.printer.class(owner));
        let argument = self.printer.witness(&gap.witness);
        let message = format!("`{name}` has no case for {argument}");
        let span = self.tables.functions[gap.function].span;
        let error = Diagnostic::new(Code::MissingGlobalDefault, span, message)
            .label("needs a case for every argument, in its own unit")
            .note(format!(
                "`{name}` is external: its owner `{owner_name}` is declared in another unit"
            ));
        let error = self.explain(gap, error);
        self.blame_next_cut(self.blame_cut_since(
            error,
            self.tables.classes[owner].unit,
            owner_name,
        ))
    }

    pub(super) fn local_defaults(&mut self) {
        let (tables, cases) = (self.tables, self.cases);
        let concrete =
            tables.units[self.unit].classes.iter().filter(|&&class| is_concrete(tables, class));
        for &class in concrete {
            for &function in
                lineage(tables, class).flat_map(|owner| cases.internal_functions(owner))
            {
                // Whatever hid a function has shown that it covers every later class.
                if tables.functions[function].is_hidden || self.may_lack_case(function) {
                    continue;
                }
                if fits_owner_position(tables, function, class)
                    && let Some(gap) =
                        Gap::find(tables, cases, (function, class), |case| self.can_see(case))
                {
                    self.errors.push(self.no_local_default(&gap, class));
                }
            }
        }
    }

    fn no_local_default(&self, gap: &Gap, class: ClassId) -> Diagnostic {
        let (name, class_name) = (self.printer.function(gap.function), self.printer.class(class));
        let argument = self.printer.witness(&gap.witness);
        let message = format!("class `{class_name}` has no case of `{name}` for {argument}");
        let error =
            Diagnostic::new(Code::MissingLocalDefault, self.tables.classes[class].span, message)
                .label(format!("must declare or inherit a case of `{name}` for all its instances"))
                .related(
                    self.tables.functions[gap.function].span,
                    format!("`{name}` is declared here"),
                );
        let error = self.mention_hidden_case(error, gap.function, &gap.witness.value);
        self.blame_next_cut(self.explain(gap, error))
    }

    fn explain(&self, gap: &Gap, error: Diagnostic) -> Diagnostic {
        let error = gap.explain(self.tables, &self.printer, error);
        self.cases.namesakes.advise(error, self.tables, self.unit, gap.function)
    }
}
