//! What was asked outside a rule must hold without what that rule's patterns teach. An outer
//! unknown may still be solved inside, so those constraints are asked again when the rule ends.

use emlc_core::{Ty, TyParamId, UnknownId};
use emlc_infer::{Assumptions, PendingId};
use emlc_syntax::Span;

use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::{Expected, Subject, Why};
use crate::state::declaration::Pending;

/// The constraints that were open when a rule began.
pub struct Obligations {
    open: Vec<Open>,
    pending: Vec<(PendingId, Pending)>,
    /// `Inference::compared_inside` of the rules around it.
    compared: Option<Vec<(u32, Ty)>>,
    errors: usize,
}

struct Open {
    unknown: UnknownId,
    members: Vec<Ty>,
    upper: Option<Ty>,
    above: Vec<Ty>,
    span: Span,
}

impl Typer<'_> {
    pub fn obligations(&mut self) -> Obligations {
        let open = |&unknown: &UnknownId| {
            let it = self.inference.unknowns[unknown].relations.as_ref()?;
            Some(Open {
                unknown,
                members: it.members.clone(),
                upper: it.upper,
                above: it.above.clone(),
                span: it.span,
            })
        };
        let pending = |&id: &PendingId| Some((id, self.deferred.pending[id].clone()?));
        Obligations {
            open: self.inference.related.iter().filter_map(open).collect(),
            pending: self.deferred.open_pending.iter().filter_map(pending).collect(),
            compared: self.inference.compared_inside.replace(Vec::new()),
            errors: self.log.error_count(),
        }
    }

    /// Ends what is `given`, after solving the unknowns whose bounds depend on it.
    pub fn retract(&mut self, given: &mut Assumptions, outer: Option<Obligations>) {
        let subjects: Vec<TyParamId> = given.subjects().collect();
        if !subjects.is_empty() {
            self.settle_under(&subjects, outer.as_ref().map_or(&[], |it| &it.open));
            self.widen_members(given.level.saturating_sub(1));
        }
        self.solver().retract(given);
        let Some(Obligations { open, pending, compared, errors }) = outer else { return };
        let inside =
            std::mem::replace(&mut self.inference.compared_inside, compared).unwrap_or_default();
        self.inference.compared_inside.iter_mut().for_each(|all| all.extend(&inside));
        if subjects.is_empty() || self.log.error_count() > errors {
            return;
        }
        open.iter().for_each(|it| self.ask_again(it));
        for (_, ty) in inside.into_iter().filter(|it| it.0 < given.level) {
            let (fit, span) = (self.solver().require_equality(ty), self.inference.span);
            self.conclude(fit, ty, Expected::new(ty, Why::Unknown), (Subject::Expression, span));
        }
        for (id, pending) in pending {
            if self.deferred.pending[id].is_none() {
                self.deferred.pending[id] = Some(pending);
                self.inference.woken.push(id);
            }
        }
        self.wake();
    }

    fn settle_under(&mut self, subjects: &[TyParamId], outer: &[Open]) {
        for unknown in Vec::clone(&self.inference.related) {
            let (node, level) =
                (self.inference.unknowns[unknown].ty, self.inference.unknowns[unknown].level);
            let (lower, Some(upper)) = self.solver().bounds(unknown) else { continue };
            let mut mentioned =
                subjects.iter().filter(|&&it| self.tables.mentions(upper, it)).peekable();
            if mentioned.peek().is_none() {
                continue;
            }
            let escapes = mentioned.any(|&it| self.inference.param_levels[it] > level);
            // Of its two bounds, one from outside the rule can be its solution there too.
            let earlier = outer.iter().find(|it| it.unknown == unknown).and_then(|it| it.upper);
            let chosen = match lower {
                Some(lower) => Some(earlier.filter(|&it| it == upper).unwrap_or(lower)),
                None => escapes.then_some(upper),
            };
            if let Some(chosen) = chosen {
                let span = self.solver().relations(unknown).span;
                self.equate(chosen, Expected::new(node, Why::Unknown), span);
            }
        }
    }

    /// What the rule has captured is about to lose its bounds, so those take its place.
    fn widen_members(&mut self, level: u32) {
        for unknown in Vec::clone(&self.inference.related) {
            let Some(relations) = self.inference.unknowns[unknown].relations.as_ref() else {
                continue;
            };
            let (members, lower) = (relations.members.clone(), relations.lower);
            let mut solver = self.solver();
            let mut widened = |ty| solver.pack(ty, level).unwrap_or(ty);
            let (members, lower) =
                (members.into_iter().map(&mut widened).collect(), lower.map(&mut widened));
            let relations = solver.relations(unknown);
            (relations.members, relations.lower) = (members, lower);
        }
    }

    fn ask_again(&mut self, Open { unknown, members, upper, above, span }: &Open) {
        let node = self.inference.unknowns[*unknown].ty;
        let is_solved = self.solver().is_solved(*unknown);
        let mut pairs = Vec::from_iter(
            upper
                .filter(|_| is_solved || self.solver().bounds(*unknown).1 != *upper)
                .map(|sup| (node, sup)),
        );
        if is_solved {
            pairs.extend(
                members.iter().map(|&sub| (sub, node)).chain(above.iter().map(|&sup| (node, sup))),
            );
        }
        self.inference.span = *span;
        for (sub, sup) in pairs {
            let fit = self.solver().bound_above(sub, sup);
            if !self.conclude(
                fit,
                sub,
                Expected::new(sup, Why::Unknown),
                (Subject::Expression, *span),
            ) {
                return;
            }
        }
    }
}
