//! Reporting types that do not fit. One mistake in a call gets one error.

use emlc_core::{Inequality, Ty, TyKind};
use emlc_infer::Mismatch;
use emlc_syntax::Span;

use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::{BrokenBound, Callee, Defaulted, Expected, Misfit, Subject, Why};
use crate::state::declaration::Blame;

impl Typer<'_> {
    pub fn report_mismatch(
        &mut self,
        mismatch: Mismatch,
        found: Ty,
        expected: Expected,
        place: (Subject, Span),
    ) {
        self.report_misfit(mismatch, found, expected, place, None);
    }

    pub fn report_misfit(
        &mut self,
        mismatch: Mismatch,
        found: Ty,
        expected: Expected,
        (subject, span): (Subject, Span),
        reduced_from: Option<Ty>,
    ) {
        if self.follows_from_error(mismatch) || self.repeats_blame(mismatch, found, expected) {
            return self.note_silent_error();
        }
        let variable = match mismatch {
            Mismatch::Escapes(part) => {
                self.lexical.variables.iter().rfind(|it| self.tables.types.resolve(it.ty) == part)
            }
            _ => None,
        };
        let misfit = Misfit {
            mismatch,
            found,
            expected,
            subject,
            span,
            reduced_from,
            variable: variable.map(|it| it.name.span),
            broken_bound: self.broken_bound(mismatch, expected.why, span),
            default: self.default_behind(mismatch),
            is_in_case: self.lexical.case.is_some(),
        };
        self.report(Box::new(misfit));
    }

    fn follows_from_error(&mut self, mismatch: Mismatch) -> bool {
        match mismatch {
            Mismatch::NotSubclass(sub, _) => self.solver().has_broken_ancestry(sub),
            Mismatch::NoJoin(a, b) | Mismatch::NoMeet(a, b) => {
                self.solver().has_broken_ancestry(a) || self.solver().has_broken_ancestry(b)
            }
            _ => false,
        }
    }

    /// Whether the call at hand has had the same complaint. If not, it has now.
    fn repeats_blame(&mut self, mismatch: Mismatch, found: Ty, expected: Expected) -> bool {
        let (Why::Argument(Callee { span: callee, .. }, _) | Why::Operand(callee, _)) =
            expected.why
        else {
            return false;
        };
        // Every other operand would fail for the same reason.
        let is_demand = matches!(mismatch, Mismatch::NoEquality(_) | Mismatch::NotOverloaded(..))
            && self.tables.types.unknown(expected.ty).is_some();
        let [wanted, found] = [expected.ty, found].map(|ty| self.solver().approximate(ty));
        let blame =
            Blame { callee, wanted, found: (!is_demand).then_some(found), error: self.log.next() };
        let is_same = |earlier: &Blame| {
            earlier.callee == callee
                && self.look_alike(earlier.wanted, wanted)
                && match (earlier.found, blame.found) {
                    (Some(a), Some(b)) => self.look_alike(a, b),
                    (a, b) => a == b,
                }
        };
        let is_repeat = self.deferred.blames.iter().any(is_same);
        self.deferred.blames.extend((!is_repeat).then_some(blame));
        is_repeat
    }

    fn look_alike(&self, a: Ty, b: Ty) -> bool {
        let types = &self.tables.types;
        types.resolve(a) == types.resolve(b)
            || types.unknown(a).is_some() && types.unknown(b).is_some()
            || self.tables.same_head(a, b)
                && types.child_pairs(a, b).all(|(a, b)| self.look_alike(a, b))
    }

    /// The operator whose default one of two types that differ is, if the other is a number.
    fn default_behind(&mut self, mismatch: Mismatch) -> Option<Defaulted> {
        let (Mismatch::Differ(a, b) | Mismatch::NotOverloaded(a, b)) = mismatch else {
            return None;
        };
        let [a, b] = [a, b].map(|ty| self.solver().approximate(ty));
        let (ty, other) = if self.facts.defaulted.contains_key(&a) { (a, b) } else { (b, a) };
        let &(operator, span) = self.facts.defaulted.get(&ty)?;
        self.solver().overload_index(other).map(|_| Defaulted { operator, span, ty, other })
    }

    /// The bound that a mismatch at `span` breaks, if it breaks one.
    fn broken_bound(&mut self, mismatch: Mismatch, why: Why, span: Span) -> Option<BrokenBound> {
        let (Mismatch::NotSubclass(a, b)
        | Mismatch::Differ(a, b)
        | Mismatch::NoMeet(a, b)
        | Mismatch::NoJoin(a, b)
        | Mismatch::NotOverloaded(a, b)) = mismatch
        else {
            return None;
        };
        let callee = match why {
            Why::Argument(callee, _) => callee.name,
            Why::Operand(operator, _) => Some(operator),
            _ => None,
        };
        let atoms = [a, b].map(|ty| self.solver().atoms(ty)).concat();
        let is_param = |ty| matches!(self.tables.types.kind(ty), TyKind::Param(_));
        let is_named = |bound: &Inequality| {
            [bound.sub, bound.sup].iter().any(|&side| {
                !is_param(side) && atoms.iter().any(|&atom| self.tables.same_head(atom, side))
            })
        };
        let is_between_variables = |bound: &Inequality| {
            [bound.sub, bound.sup].iter().all(|&it| is_param(it) || self.tables.is_computed(it))
        };
        let all = || {
            self.deferred
                .bounded_uses
                .iter()
                .rev()
                .flat_map(|it| it.bounds.iter().map(|&bound| (it.span, bound)))
        };
        let near = || all().filter(|it| Some(it.0) == callee || span.holds(it.0));
        let own = || {
            near().find(|it| (Some(it.0) == callee || it.0 == span) && is_between_variables(&it.1))
        };
        let (user, bound) = near().find(|it| is_named(&it.1)).or_else(own)?;
        let is_equation =
            all().any(|it| it.0 == user && (it.1.sub, it.1.sup) == (bound.sup, bound.sub));
        Some(BrokenBound { user, bound, is_equation })
    }
}
