//! Asking that two types fit.

use emlc_core::{Tables, Ty};
use emlc_infer::{Fit, Inference};
use emlc_syntax::Span;

use crate::context::{Context, Reporter};
use crate::errors::expected::{Expected, Subject, Why};
use crate::errors::names::Namespace;
use crate::log::{Log, Occurrence};
use crate::names::resolve::Site;
use crate::state::declaration::{Deferred, Lexical, Suspect};
use crate::state::file::Hindsight;
use crate::state::world::Facts;

pub struct Typer<'c> {
    pub tables: &'c mut Tables,
    pub inference: &'c mut Inference,
    pub facts: &'c mut Facts,
    pub hindsight: &'c mut Hindsight,
    pub deferred: &'c mut Deferred,
    pub lexical: &'c Lexical,
    pub log: &'c mut Log,
    pub site: Site<'c>,
}

impl Context for Typer<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        let Typer { tables, inference, log, site, lexical, .. } = self;
        Reporter { tables, inference, log, sources: site.sources, prefix: &lexical.prefix }
    }
}

/// How far inference had come when a declaration began.
#[derive(Clone, Copy)]
pub struct Mark {
    pub unknowns: usize,
    pub related: usize,
    pub pending: usize,
}

impl Typer<'_> {
    pub fn mark(&self) -> Mark {
        Mark {
            unknowns: self.inference.unknowns.len(),
            related: self.inference.related.len(),
            pending: self.deferred.open_pending.len(),
        }
    }

    /// Requires that an expression of type `found` may stand where `expected` is.
    pub fn coerce(&mut self, found: Ty, expected: Expected, span: Span) -> bool {
        self.inference.span = span;
        let fit = self.solver().subtype(found, expected.ty);
        self.conclude(fit, found, expected, (Subject::Expression, span))
    }

    /// Requires that a pattern's type be the type that is matched.
    pub fn equate(&mut self, found: Ty, expected: Expected, span: Span) -> bool {
        self.inference.span = span;
        let fit = self.solver().unify(found, expected.ty);
        self.conclude(fit, found, expected, (Subject::Pattern, span))
    }

    /// Reports a constraint if it failed, and goes on with whatever waited for it.
    pub fn conclude(
        &mut self,
        fit: Fit,
        found: Ty,
        expected: Expected,
        place: (Subject, Span),
    ) -> bool {
        self.note_foiled();
        for clash in std::mem::take(&mut self.inference.clashes).into_iter().filter(|_| fit.is_ok())
        {
            self.deferred.suspects.push(Suspect { clash, why: expected.why, place });
        }
        if let Err(mismatch) = fit {
            match expected.why {
                // People read a `val` as its pattern asking for the value.
                Why::Bound { pat, exp } if place.1 == pat => {
                    let wanted = Expected::new(found, Why::Pattern(pat));
                    self.report_mismatch(mismatch, expected.ty, wanted, (Subject::Expression, exp));
                }
                _ => self.report_mismatch(mismatch, found, expected, place),
            }
        }
        self.wake();
        fit.is_ok()
    }

    /// What is expected of the later of several alternatives: if nothing is known yet, the first
    /// will be the reason.
    pub fn after_first(&mut self, expected: Expected, why: Why) -> Expected {
        let is_open = self.tables.types.unknown(expected.ty).is_some_and(|unknown| {
            self.inference.unknowns[unknown].overloads.is_none()
                && self.solver().bounds(unknown) == (None, None)
        });
        if is_open { Expected { why, ..expected } } else { expected }
    }

    /// If `ty` is an unknown with a class below it, makes it that class.
    pub fn settle_from_below(&mut self, ty: Ty) {
        let unknown = self.tables.types.unknown(ty);
        if let Some(lower) = unknown.and_then(|unknown| self.solver().bounds(unknown).0) {
            self.equate(lower, Expected::new(ty, Why::Unknown), self.inference.span);
        }
    }

    /// Notes for an editor what a field's name stands for.
    pub fn record_field_name(&mut self, span: Span, definition: Span, ty: Ty) {
        if self.site.options.index_names && !self.inference.is_repeat {
            self.log.occurrences.push(Occurrence {
                span,
                namespace: Namespace::Field,
                definition,
                ty: Some(ty),
            });
        }
    }
}
