//! The checks on written types that wait for every ancestor and bound to be known.

use emlc_core::{Ty, TyKind};
use emlc_syntax::Span;

use super::typer::Typer;
use crate::context::Context;
use crate::errors::types::TypeError;

impl Typer<'_> {
    /// Checks what had to wait for every ancestor and bound to be known.
    pub fn check_written_types(&mut self) {
        self.check_bounded_bodies();
        self.inference.reductions.forget_results();
        for (ty, span) in self.deferred.written.types.take() {
            if let TyKind::Exists(..) = self.tables.types.kind(ty) {
                self.require_satisfiable(ty, span);
                continue;
            }
            let mut solver = self.solver();
            let parts = solver.parts(ty);
            let apart = parts.iter().enumerate().find_map(|(at, a)| {
                Some((a.1, parts[at + 1..].iter().find(|b| solver.are_apart(a.1, b.1))?.1))
            });
            if let Some((a, b)) = apart {
                self.report(TypeError::EmptyIntersection { parts: [a, b], span });
            } else if !solver.is_instance(ty)
                && matches!(self.tables.types.kind(ty), TyKind::Param(_))
            {
                self.report(TypeError::NoClass { ty, span });
            } else {
                self.require_class_bounds(ty, span, false);
            }
        }
    }

    /// Checks the results of match types against their bounds, once all of those are defined.
    fn check_bounded_bodies(&mut self) {
        for (body, bound, span) in self.deferred.written.bounded_bodies.take() {
            let mut solver = self.solver();
            // Its stated bound will do for a match type, which then need not be reduced.
            let stated = solver.stated_bound(body);
            let fit = stated
                .filter(|&it| solver.subtype(it, bound).is_ok())
                .map_or_else(|| solver.subtype(body, bound), |_| Ok(()));
            if (fit.is_err() || solver.hides_unopenable(body, bound))
                && !self.tables.types.has_error(body)
            {
                self.report(TypeError::AboveBound { body, bound, span });
            }
        }
    }

    fn require_satisfiable(&mut self, exists: Ty, span: Span) {
        self.inference.span = span;
        if let Err(mismatch) = self.solver().unpack(exists, 1).fit {
            self.report(TypeError::Unsatisfiable { mismatch, params: None, span });
        }
    }
}
