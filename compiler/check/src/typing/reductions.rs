//! Reductions of match types that wait for inference.

use emlc_core::{Ty, Types, Variance};
use emlc_infer::{Halt, PendingId};
use emlc_syntax::Span;

use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::{Expected, Subject, Why};
use crate::state::declaration::{Need, Pending};

impl Typer<'_> {
    /// `ty` with its head reduced, at once or when inference allows.
    pub fn reduced(&mut self, ty: Ty, variance: Variance, span: Span) -> Ty {
        if !self.tables.is_computed(ty) {
            return ty;
        }
        self.inference.span = span;
        let head = self.solver().head(ty, variance);
        self.conclude(
            head.map(|_| ()),
            ty,
            Expected::new(ty, Why::Unknown),
            (Subject::Expression, span),
        );
        head.unwrap_or_else(|_| {
            self.tables.types.link(self.tables.types.resolve(ty), Types::ERROR);
            Types::ERROR
        })
    }

    /// `pending.subject` is the type to reduce.
    pub fn retry_reduction(
        &mut self,
        id: PendingId,
        pending: Pending,
        (result, variance): (Ty, Variance),
    ) {
        let reduced = match self.solver().reduce(pending.subject) {
            Ok(ty) | Err(Halt::Stuck(ty, _)) => ty,
            Err(Halt::Diverges(_)) => self.reduced(pending.subject, variance, pending.span),
            Err(Halt::Waiting(unknown)) => {
                self.inference.unknowns[unknown].waiting.push(id);
                self.deferred.pending[id] = Some(pending);
                return;
            }
        };
        self.inference.span = pending.span;
        let fit = self.solver().relate(reduced, variance, result);
        if let Err(mismatch) = fit {
            let (expected, place) =
                (Expected::new(result, Why::Unknown), (Subject::Expression, pending.span));
            self.report_misfit(mismatch, reduced, expected, place, Some(pending.subject));
            _ = self.solver().poison(result);
        }
    }

    /// Gives the literals in `ty` their default types, as a reduction needs to know them.
    pub fn default_literals_in(&mut self, ty: Ty) {
        let types = &self.tables.types;
        let mut open = types.unknowns_in(ty);
        open.retain(|&it| {
            types.unknown(it).is_some_and(|it| self.inference.unknowns[it].overloads.is_some())
        });
        for part in open {
            let default = self.solver().approximate(part);
            self.equate(default, Expected::new(part, Why::Unknown), self.inference.span);
        }
    }

    /// The reductions among `ids` that are still waiting: the type, and its result.
    pub fn waiting_reductions(&self, ids: &[PendingId]) -> Vec<(PendingId, Ty, Ty)> {
        let waiting = ids.iter().filter_map(|&id| match self.deferred.pending[id] {
            Some(Pending { subject, need: Need::Reduction(result, _), .. }) => {
                Some((id, subject, result))
            }
            _ => None,
        });
        waiting.collect()
    }
}
