//! What every part of the checker can do: ask the solver, report an error, and stay within limits.

use emlc_core::{Tables, Ty, Work};
use emlc_infer::{Inference, Solver};
use emlc_syntax::ast::{Ident, Row};
use emlc_syntax::{Label, Sources, Span, abort};
use rustc_hash::FxHashMap;

use crate::errors::Error;
use crate::errors::names::{Among, NameError};
use crate::log::{Log, Reported};
use crate::wording::voice::Wording;

pub struct Reporter<'r> {
    pub tables: &'r mut Tables,
    pub inference: &'r mut Inference,
    pub log: &'r mut Log,
    pub sources: &'r Sources,
    /// The structures around the place at hand: `A.B.`.
    pub prefix: &'r str,
}

pub trait Context: Sized {
    fn reporter(&mut self) -> Reporter<'_>;

    fn solver(&mut self) -> Solver<'_> {
        let Reporter { tables, inference, .. } = self.reporter();
        Solver { tables, state: inference }
    }

    fn fresh(&mut self) -> Ty {
        self.solver().fresh()
    }

    fn report(&mut self, error: impl Into<Error>) {
        let Reporter { tables, inference, log, sources, prefix } = self.reporter();
        log.report(&mut Wording { tables, inference, sources, prefix }, error.into());
    }

    fn note_silent_error(&mut self) {
        self.reporter().log.note_silent_error();
    }

    /// Runs `body`, and takes back what it reported.
    fn withholding<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Vec<Reported>) {
        let first = self.reporter().log.next();
        let result = body(self);
        (result, self.reporter().log.withhold(first))
    }

    /// Runs `body` on the text at `span`, which is blamed if a limit is reached or the checker fails.
    fn at<T>(&mut self, span: Span, body: impl FnOnce(&mut Self) -> T) -> T {
        let place = if span.is_library(self.reporter().sources) { Span::BUILTIN } else { span };
        self.with_budget(span.bytes(), |it| abort::located(it, body, |_| place))
    }

    /// For work that may look at any of the files.
    fn as_whole_program<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let bytes = self.reporter().tables.types.budget.source_bytes;
        self.with_budget(bytes, body)
    }

    fn with_budget<T>(&mut self, bytes: usize, body: impl FnOnce(&mut Self) -> T) -> T {
        abort::check_stack();
        let earlier = self.reporter().tables.types.budget.grant(Work::Types, bytes);
        let result = body(self);
        self.reporter().tables.types.budget.restore(earlier);
        result
    }

    /// Reports each name that repeats an earlier one. Says whether all are distinct.
    fn require_distinct<'n>(
        &mut self,
        among: Among,
        names: impl IntoIterator<Item = &'n Ident>,
    ) -> bool {
        self.require_distinct_by(
            among,
            names.into_iter().map(|it| (Label::Name(it.name.clone()), it.span)),
        )
    }

    fn has_distinct_labels<T>(&mut self, rows: &[Row<T>]) -> bool {
        self.require_distinct_by(
            Among::RecordFields,
            rows.iter().map(|row| (row.label.clone(), row.label_span)),
        )
    }

    fn require_distinct_by(
        &mut self,
        among: Among,
        names: impl Iterator<Item = (Label, Span)>,
    ) -> bool {
        if names.size_hint().1.is_some_and(|count| count < 2) {
            return true;
        }
        let (mut seen, mut are_distinct) = (FxHashMap::default(), true);
        for (name, again) in names {
            match seen.get(&name) {
                Some(&first) => {
                    self.report(NameError::Repeated { among, name, first, again });
                    are_distinct = false;
                }
                None => _ = seen.insert(name, again),
            }
        }
        are_distinct
    }

    /// Reports a name that no declaration may bind.
    fn require_bindable(&mut self, name: &Ident, as_constructor: bool) {
        if matches!(&*name.name, "true" | "false" | "nil" | "::" | "ref")
            || as_constructor && name.name == "it"
        {
            self.report(NameError::Reserved(name.clone()));
        }
    }
}
