//! Choosing class types for unknowns: parameters take their greatest solutions, and then
//! everything else takes its least.

use emlc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::{Expected, Why};
use crate::checker::Checker;
use crate::infer::Mismatch;
use crate::show;
use crate::tables::Variance;
use crate::types::{Ty, Types, UnknownId};

/// The unknowns in the types of declared variables.
#[derive(Default)]
struct Visible {
    parameters: Vec<UnknownId>,
    results: Vec<UnknownId>,
    seen: FxHashSet<(Ty, bool)>,
}

impl Checker<'_> {
    /// Solves at least one of `members`, which make up components that classes bound or test.
    pub(super) fn solve_classes(&mut self, members: Vec<UnknownId>, types: &[Ty]) {
        let mut visible = Visible::default();
        types.iter().for_each(|&ty| self.find_visible(ty, false, &mut visible));
        let is_member: FxHashSet<UnknownId> = members.iter().copied().collect();
        visible.parameters.retain(|unknown| is_member.contains(unknown));
        visible.results.retain(|unknown| is_member.contains(unknown));

        let results: FxHashSet<UnknownId> = visible.results.iter().copied().collect();
        let greatest = |checker: &mut Self, unknown| checker.greatest(unknown, &results);
        // Each step may bring new unknowns into the declared types, so the caller looks again.
        let has_progressed = self.choose_each(&visible.parameters, true, greatest)
            || self.choose_each(&visible.results, true, Self::least)
            || self.choose_each(&members, false, Self::least)
            || self.choose_each(&visible.results, true, greatest)
            || self.choose_each(&members, false, greatest);
        if !has_progressed {
            self.collapse(&members);
        }
    }

    fn find_visible(&self, ty: Ty, is_parameter: bool, visible: &mut Visible) {
        if !visible.seen.insert((self.tables.types.resolve(ty), is_parameter)) {
            return;
        }
        let list = if is_parameter { &mut visible.parameters } else { &mut visible.results };
        list.extend(self.tables.types.unknown(ty));
        for (index, child) in self.tables.types.children(ty).into_iter().enumerate() {
            let flips = self.tables.variance(ty, index) == Variance::Contravariant;
            self.find_visible(child, is_parameter != flips, visible);
        }
    }

    /// Gives each unknown the type that `choose` finds for it, if any. Says whether any got one.
    fn choose_each(
        &mut self,
        unknowns: &[UnknownId],
        is_visible: bool,
        mut choose: impl FnMut(&mut Self, UnknownId) -> Result<Option<Ty>, Mismatch>,
    ) -> bool {
        let mut has_progressed = false;
        for &unknown in unknowns {
            if self.solver().is_solved(unknown) {
                continue;
            }
            let (node, span) =
                (self.inference.unknowns[unknown].ty, self.solver().relations(unknown).span);
            let chosen = match choose(self, unknown) {
                Ok(None) => continue,
                Ok(Some(ty)) if is_visible => self.without_intersection(ty, unknown, span),
                Ok(Some(ty)) => ty,
                Err(mismatch) => {
                    self.report_unsolvable(mismatch, span);
                    Types::ERROR
                }
            };
            has_progressed = true;
            if !self.coerce_exactly(chosen, node, span) {
                _ = self.solver().poison(node);
                self.wake();
            }
        }
        has_progressed
    }

    fn coerce_exactly(&mut self, chosen: Ty, node: Ty, span: Span) -> bool {
        self.inference.span = span;
        let fit = self.solver().unify(chosen, node);
        let place = (super::expect::Subject::Expression, span);
        self.conclude(fit, chosen, Expected::new(node, Why::Unknown), place)
    }

    fn least(&mut self, unknown: UnknownId) -> Result<Option<Ty>, Mismatch> {
        let (Some(lower), upper) = self.solver().bounds(unknown) else { return Ok(None) };
        // It is widened as far as its patterns need, where that is allowed.
        let mut least = lower;
        for (tested, _) in self.tests_of(unknown) {
            let mut solver = self.solver();
            if !solver.may_overlap(least, tested)
                && let Ok(wider) = solver.join(least, tested)
                && upper.is_none_or(|upper| solver.is_below(wider, upper))
            {
                least = wider;
            }
        }
        Ok(Some(least))
    }

    fn greatest(
        &mut self,
        unknown: UnknownId,
        results: &FxHashSet<UnknownId>,
    ) -> Result<Option<Ty>, Mismatch> {
        let (lower, upper) = self.solver().bounds(unknown);
        let above = self.solver().at_or_above(unknown);
        // The classes that it meets where it flows.
        let peers: Vec<Ty> = above.iter().filter_map(|&it| self.solver().bounds(it).0).collect();
        let tests: Vec<(Ty, bool)> = above.iter().flat_map(|&it| self.tests_of(it)).collect();
        if tests.is_empty() {
            return match upper {
                Some(upper) => Ok(Some(upper)),
                None => Ok(self.join_all(&peers)?.map(|joined| self.root(joined, &peers))),
            };
        }
        let mut tested: Vec<Ty> = tests.iter().map(|test| test.0).collect();
        let is_open = tests.iter().all(|test| test.1);
        let is_returned = above.iter().any(|it| results.contains(it));
        let is_wider = upper.is_some_and(|upper| {
            is_open || !tested.iter().all(|&it| self.solver().is_below(it, upper))
        });
        let joined = self.join_all(&[&tested[..], lower.as_slice()].concat());
        let mut joined = match (joined, upper) {
            (Ok(Some(joined)), _) if !is_wider => joined,
            (Ok(Some(joined)), Some(upper))
                if !is_open && self.solver().class_part(upper).is_none() =>
            {
                return self.solver().meet(upper, joined).map(Some);
            }
            (_, Some(upper)) => return Ok(Some(upper)),
            (joined, None) => return joined,
        };
        if is_open && is_returned {
            // The result should stay as narrow as it can, but the catch-all must catch something.
            joined =
                self.join_all(&[&[joined], &peers[..]].concat()).ok().flatten().unwrap_or(joined);
            if tested.iter().any(|&it| self.solver().is_below(joined, it)) {
                let wider = self.solver().superclasses(joined).into_iter().nth(1);
                joined = wider.filter(|&it| self.determines_all(it, &tested)).unwrap_or(joined);
            }
        } else if is_open {
            tested.extend(peers);
            joined = self.root(joined, &tested);
        }
        Ok(Some(joined))
    }

    fn join_all(&mut self, classes: &[Ty]) -> Result<Option<Ty>, Mismatch> {
        let Some((&first, rest)) = classes.split_first() else { return Ok(None) };
        rest.iter().try_fold(first, |joined, &next| self.solver().join(joined, next)).map(Some)
    }

    fn determines_all(&mut self, subject: Ty, classes: &[Ty]) -> bool {
        classes.iter().all(|&class| self.determines(subject, class))
    }

    /// The highest superclass of `ty` that still tells the type arguments of `classes`.
    fn root(&mut self, ty: Ty, classes: &[Ty]) -> Ty {
        let mut superclasses = self.solver().superclasses(ty).into_iter();
        superclasses.rfind(|&it| self.determines_all(it, classes)).unwrap_or(ty)
    }

    /// A declared variable's type is one that can be written, if its uses allow that.
    fn without_intersection(&mut self, ty: Ty, unknown: UnknownId, span: Span) -> Ty {
        let solver = self.solver();
        let (upper, parts) = (solver.bounds(unknown).1, solver.parts(ty));
        let fits = |part: &Ty| upper.is_none_or(|upper| solver.is_below(*part, upper));
        let fitting: Vec<Ty> = parts.iter().map(|part| part.1).filter(fits).collect();
        match (fitting.iter().find(|&&part| solver.class_part(part).is_some()), &fitting[..]) {
            (_, []) => ty,
            (Some(&only), _) | (None, &[only]) => only,
            (None, several) => {
                let names: Vec<String> = several.iter().map(|&it| self.show(it)).collect();
                let message =
                    format!("the common type here could be any of {}", show::list(&names));
                let error = Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("this class meets others with which it shares interfaces, but no superclass")
                    .help(format!("say which is meant, as in `(... : {})`", names[0]));
                self.report(error);
                Types::ERROR
            }
        }
    }

    fn report_unsolvable(&mut self, mismatch: Mismatch, span: Span) {
        let (Mismatch::NoJoin(a, b) | Mismatch::NoMeet(a, b) | Mismatch::Differ(a, b)) = mismatch
        else {
            return self.error(
                Code::AnnotationNeeded,
                span,
                "no one class type fits every use of this value",
            );
        };
        let [a, b] = self.show_all([a, b]);
        let message = format!("no one type covers both `{a}` and `{b}`");
        let error = Diagnostic::new(Code::TypeMismatch, span, message)
            .label("the same value is used at both")
            .help("annotate it with a class or an interface that both overlap");
        self.report(error);
    }
}
