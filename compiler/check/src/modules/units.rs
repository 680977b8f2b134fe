//! Cutting declarations into units, and handing each to the modular rules when it ends.
//!
//! A nested structure is known to be a unit only at its first class, function or case. The units
//! around it end then.

use std::rc::Rc;

use emlc_core::{UnitId, UnitInfo};
use emlc_syntax::{Diagnostic, Name, Span};

use super::unnameable::Lost;
use crate::checker::Checker;
use crate::env::Env;
use crate::rules::{Application, match_warnings};

#[derive(Default)]
pub(crate) struct Units<'a> {
    /// The file, then the structures in it that have begun.
    open: Vec<Open>,
    /// The declarations that functor applications have made since a unit last ended.
    pub(super) repeats: Vec<Application>,
    /// Bindings that have gone out of scope since then.
    pub(super) lost: Vec<Lost<'a>>,
    /// What `.mlb` files export. Any later one may import it.
    pub(super) shared: Vec<Rc<Env<'a>>>,
}

struct Open {
    description: String,
    prefix: Name,
    span: Span,
    /// Where its declarations since the last cut start.
    start: usize,
    /// Made when it first declares a class, a function or a case.
    id: Option<UnitId>,
    continues: Option<(UnitId, Span)>,
    /// Whether a structure inside it has ended its present part.
    is_cut: bool,
    is_unit: bool,
    is_broken: bool,
    held: Vec<Held>,
}

/// Local defaults that the units of a functor's body lack, unless the unit around it adds them.
pub(super) struct Held {
    pub units: Vec<UnitId>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Units<'a> {
    pub fn note_syntax_error(&mut self) {
        self.open.iter_mut().for_each(|open| open.is_broken = true);
    }

    pub fn note_lost(&mut self, env: Rc<Env<'a>>, cause: &'static str, span: Span) {
        if env.objects.any {
            self.lost.push(Lost { env, cause, span });
        }
    }

    /// Where to hold errors until the innermost unit ends, if it can still gain cases.
    pub(super) fn held(&mut self) -> Option<&mut Vec<Held>> {
        self.open.last_mut().filter(|open| open.id.is_some()).map(|open| &mut open.held)
    }

    pub(super) fn note_shared(&mut self, env: &Rc<Env<'a>>) {
        self.shared.extend(env.objects.any.then(|| env.clone()));
    }
}

impl Checker<'_> {
    pub(crate) fn new_unit(&mut self, description: String) -> UnitId {
        self.tables.units.push(UnitInfo {
            description,
            prefix: self.prefix[..].into(),
            continues: None,
            cut_by: None,
            classes: Vec::new(),
            functions: Vec::new(),
            cases: Vec::new(),
            is_broken: false,
        })
    }

    pub(super) fn open_unit(&mut self, description: String, span: Span) {
        self.units.open.push(Open {
            description,
            prefix: self.prefix[..].into(),
            span,
            start: self.decs.len(),
            id: None,
            continues: None,
            is_cut: false,
            is_unit: self.units.open.is_empty(),
            is_broken: false,
            held: Vec::new(),
        });
    }

    /// The unit in which classes, functions and cases are being declared.
    pub(crate) fn current_unit(&mut self) -> UnitId {
        self.cut_outer_units();
        let innermost = self.units.open.len() - 1;
        let Open { id, description, prefix, continues, .. } = &self.units.open[innermost];
        if let Some(id) = id {
            return *id;
        }
        let (prefix, continues) = (prefix.clone(), *continues);
        let id = self.new_unit(description.clone());
        let unit = &mut self.tables.units[id];
        (unit.prefix, unit.continues) = (prefix, continues);
        self.units.open[innermost].id = Some(id);
        id
    }

    /// Makes the innermost structure a unit of its own.
    pub(super) fn cut_outer_units(&mut self) {
        for inner in 1..self.units.open.len() {
            let Open { start, span, .. } = self.units.open[inner];
            self.units.open[inner].is_unit = true;
            if !std::mem::replace(&mut self.units.open[inner - 1].is_cut, true) {
                self.as_whole_program(|checker| checker.end_part(inner - 1, start, Some(span)));
            }
        }
    }

    /// Ends the innermost file or structure. Its names must still be in scope.
    pub(super) fn close_unit(&mut self) {
        let innermost = self.units.open.len() - 1;
        if self.units.open[innermost].is_unit {
            self.as_whole_program(|checker| checker.end_part(innermost, checker.decs.len(), None));
        }
        let closed = self.units.open.pop().filter(|closed| closed.is_unit);
        if let Some((closed, outer)) = closed.zip(self.units.open.last_mut()) {
            outer.continues = outer.id.take().map(|id| (id, closed.span)).or(outer.continues);
            (outer.start, outer.is_cut) = (self.decs.len(), false);
        }
    }

    /// Checks the declarations of an open unit, up to `end`.
    fn end_part(&mut self, depth: usize, end: usize, cut_by: Option<Span>) {
        let Open { start, id, is_broken, span, .. } = self.units.open[depth];
        let mut decs = std::mem::take(&mut self.decs);
        self.rewrite_literals(&mut decs[start..end]);
        let own = &decs[start..end];
        let repeats = self.units.repeats.extract_if(.., |repeat| repeat.decs.start < end);
        let within = |at: usize| at.clamp(start, end) - start;
        let repeats: Vec<_> = repeats
            .map(|it| Application { decs: within(it.decs.start)..within(it.decs.end), ..it })
            .collect();
        let mut found = Vec::new();
        if let Some(id) = id {
            let unit = &mut self.tables.units[id];
            (unit.cut_by, unit.is_broken) = (cut_by, unit.is_broken || is_broken);
            found = self.rules.check_unit(&mut self.tables, id, own, &repeats);
        }
        for held in std::mem::take(&mut self.units.open[depth].held) {
            let lacking = |&unit: &UnitId| self.rules.recheck_local_defaults(&self.tables, unit);
            let lacking = held.units.iter().flat_map(lacking);
            found.extend(lacking.filter(|it| held.errors.iter().any(|held| held.span == it.span)));
        }
        // A functor's body has had its warnings.
        if !self.inference.is_repeat && !self.is_trusted(span) {
            let mut next = 0;
            let ranges = repeats.into_iter().map(|repeat| repeat.decs);
            for repeat in ranges.chain(std::iter::once(own.len()..own.len())) {
                found.extend(match_warnings(&self.tables, &own[next..repeat.start.max(next)]));
                next = repeat.end.max(next);
            }
        }
        self.decs = decs;
        found.into_iter().for_each(|diagnostic| self.report(diagnostic));
        self.check_unnameable();
    }

    /// Says so if `later` would have been `earlier`, but for a cut.
    pub(crate) fn explain_cut(
        &self,
        error: Diagnostic,
        earlier: UnitId,
        later: UnitId,
    ) -> Diagnostic {
        match self.tables.cut_between(earlier, later) {
            Some(cut) => error
                .related(cut, "this is a unit of its own, and cuts the one around it in two")
                .help("move the two declarations to the same side of the cut"),
            None => error,
        }
    }
}
