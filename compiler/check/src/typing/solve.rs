//! Choosing class types for unknowns: parameters take their greatest solutions, and then
//! everything else takes its least.

use emlc_core::{Ty, TyKind, Types, UnknownId, Variance};
use emlc_infer::Mismatch;
use emlc_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::typer::Typer;
use crate::context::Context;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Expected, Subject, Why};
use crate::state::declaration::Suspect;

/// The unknowns in the types of declared variables.
#[derive(Default)]
struct Visible {
    parameters: Vec<UnknownId>,
    results: Vec<UnknownId>,
    seen: FxHashSet<(Ty, bool)>,
}

impl Typer<'_> {
    /// Solves at least one of `members`, which make up components that classes bound or test.
    pub fn solve_classes(&mut self, members: Vec<UnknownId>, types: &[Ty]) {
        let is_member: FxHashSet<UnknownId> = members.iter().copied().collect();
        if self.report_clashes(&is_member) {
            return;
        }
        let mut visible = Visible::default();
        types.iter().for_each(|&ty| self.find_visible(ty, false, &mut visible));
        visible.parameters.retain(|unknown| is_member.contains(unknown));
        visible.results.retain(|unknown| is_member.contains(unknown));

        let results: FxHashSet<UnknownId> = visible.results.iter().copied().collect();
        let greatest = |it: &mut Self, unknown| it.greatest(unknown, &results);
        let empty = self.empty_below(&members);
        let least = |it: &mut Self, unknown| {
            it.least(unknown, empty.get(&unknown).map_or(&[], Vec::as_slice))
        };
        // Each step may bring new unknowns into the declared types, so the caller looks again.
        let has_progressed = self.choose_each(&visible.parameters, true, greatest)
            || self.choose_each(&visible.results, true, least)
            || self.choose_each(&members, false, least)
            || self.choose_each(&visible.results, true, greatest)
            || self.choose_each(&members, false, greatest);
        if !has_progressed {
            self.collapse(&members);
        }
    }

    /// Reports the joins that found no ancestor, and that nothing above has allowed to be `Object`.
    fn report_clashes(&mut self, members: &FxHashSet<UnknownId>) -> bool {
        let types = &self.tables.types;
        let due = self.deferred.suspects.extract_if(.., |it| {
            types.unknown(it.clash.node).is_some_and(|it| members.contains(&it))
        });
        let mut has_failed = false;
        for Suspect { clash, why, place } in due.collect::<Vec<_>>() {
            if self
                .tables
                .types
                .unknown(clash.node)
                .is_some_and(|it| self.solver().bounds(it).1.is_none())
            {
                self.report_mismatch(
                    clash.mismatch,
                    clash.later,
                    Expected::new(clash.earlier, why),
                    place,
                );
                _ = self.solver().poison(clash.node);
                self.wake();
                has_failed = true;
            }
        }
        has_failed
    }

    /// For each unknown, those below it that have no lower bound. They must not be left without a
    /// class to be.
    fn empty_below(&mut self, members: &[UnknownId]) -> FxHashMap<UnknownId, Vec<Ty>> {
        let mut below: FxHashMap<UnknownId, Vec<Ty>> = FxHashMap::default();
        let solver = self.solver();
        for &empty in members.iter().filter(|&&it| solver.bounds(it).0.is_none()) {
            let relations = solver.state.unknowns[empty].relations.as_ref();
            if relations.is_some_and(|it| it.upper.is_some() || it.above.len() > 1) {
                let node = solver.state.unknowns[empty].ty;
                solver
                    .at_or_above(empty)
                    .into_iter()
                    .for_each(|it| below.entry(it).or_default().push(node));
            }
        }
        below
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
        let place = (Subject::Expression, span);
        self.conclude(fit, chosen, Expected::new(node, Why::Unknown), place)
    }

    /// `empty` are the unknowns below it that have no lower bound.
    fn least(&mut self, unknown: UnknownId, empty: &[Ty]) -> Result<Option<Ty>, Mismatch> {
        let (Some(mut least), upper) = self.solver().bounds(unknown) else { return Ok(None) };
        let mut wanted: Vec<Ty> = self.tests_of(unknown).into_iter().map(|test| test.0).collect();
        let mut solver = self.solver();
        wanted.extend(
            empty.iter().filter_map(|&it| solver.bounds(solver.tables.types.unknown(it)?).1),
        );
        // It is widened until it overlaps its patterns, and what those below it have to be.
        for other in wanted {
            if !solver.may_overlap(least, other)
                && let Ok(wider) = solver.join(least, other)
                && upper.is_none_or(|upper| solver.is_below(wider, upper))
            {
                least = wider;
            }
        }
        // Each type below it has what the upper bound asks, even if their join does not show that.
        let mut lacking = upper.map_or(Vec::new(), |upper| solver.atoms(upper).into_vec());
        lacking.retain(|&atom| {
            !solver.is_below(least, atom)
                || !solver.implies(least, atom) && solver.state.joins.contains_key(&least)
        });
        let lacking = (!lacking.is_empty()).then(|| solver.intersection(lacking));
        Ok(Some(lacking.map_or(least, |lacking| solver.both(least, lacking))))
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
                Some(upper) => self.inhabited(unknown, upper).map(Some),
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

    /// A solution at or below `upper` that exists in every extension of the program.
    fn inhabited(&mut self, unknown: UnknownId, upper: Ty) -> Result<Ty, Mismatch> {
        let solver = self.solver();
        let (node, lower) = (solver.state.unknowns[unknown].ty, solver.bounds(unknown).0);
        if solver.tables.types.any(upper, |part, _| part == node) {
            return lower.ok_or(Mismatch::Circular(upper));
        }
        let atoms = solver.atoms(upper);
        let param = atoms.iter().find_map(|&atom| match *solver.tables.types.kind(atom) {
            TyKind::Param(param) => Some((atom, param)),
            _ => None,
        });
        let Some((own, param)) = param.filter(|_| lower.is_none()) else { return Ok(upper) };
        let is_class =
            |atom| solver.class_part(atom).is_some() || !solver.tables.types.is_class(atom);
        let Some(&other) = atoms.iter().find(|&&atom| atom != own && is_class(atom)) else {
            return Ok(upper);
        };
        solver
            .lower_closure(param)
            .into_iter()
            .find(|&it| solver.is_below(it, upper))
            .ok_or(Mismatch::NoMeet(own, other))
    }

    fn join_all(&mut self, classes: &[Ty]) -> Result<Option<Ty>, Mismatch> {
        let Some((&first, rest)) = classes.split_first() else { return Ok(None) };
        rest.iter().try_fold(first, |joined, &next| self.solver().join(joined, next)).map(Some)
    }

    fn determines_all(&mut self, subject: Ty, classes: &[Ty]) -> bool {
        classes.iter().all(|&class| self.solver().determines(subject, class))
    }

    /// The highest superclass of `ty` that still tells the type arguments of `classes`.
    fn root(&mut self, ty: Ty, classes: &[Ty]) -> Ty {
        let mut superclasses = self.solver().superclasses(ty).into_iter();
        superclasses.rfind(|&it| self.determines_all(it, classes)).unwrap_or(ty)
    }

    /// A join is shown as a superclass, or as one interface, if the variable's uses allow that.
    fn without_intersection(&mut self, ty: Ty, unknown: UnknownId, span: Span) -> Ty {
        let mut solver = self.solver();
        if !solver.state.joins.contains_key(&ty) {
            return ty;
        }
        let needed =
            solver.bounds(unknown).1.map_or(Default::default(), |upper| solver.atoms(upper));
        let is_interface = |atom: &Ty| {
            solver.tables.class_of(*atom).is_some_and(|it| solver.tables.classes[it].is_interface)
        };
        let (interfaces, mut kept): (Vec<Ty>, Vec<Ty>) =
            solver.atoms(ty).into_iter().partition(is_interface);
        for need in needed {
            if !kept.iter().any(|&atom| solver.is_below(atom, need)) {
                let fitting: Vec<Ty> =
                    interfaces.iter().copied().filter(|&it| solver.is_below(it, need)).collect();
                kept.extend(if fitting.len() > 1 { vec![need] } else { fitting });
            }
        }
        if kept.iter().all(|&atom| solver.label(atom).is_some()) {
            if interfaces.len() > 1 {
                self.report(ClassError::SeveralJoins { interfaces, span });
                return Types::ERROR;
            }
            kept.extend(interfaces);
        }
        solver.intersection(kept)
    }

    fn report_unsolvable(&mut self, mismatch: Mismatch, span: Span) {
        // An argument that did not fit would have said which class is meant.
        let is_later = |it: &Diagnostic| it.span.file == span.file && it.span.start >= span.start;
        if matches!(mismatch, Mismatch::Circular(_))
            && self.log.since(0).any(|it| it.is_error() && is_later(it))
        {
            return self.note_silent_error();
        }
        self.report(ClassError::Unsolvable { mismatch, span });
    }
}
