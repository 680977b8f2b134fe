//! The end of a value declaration: which unknowns become type parameters.

use emlc_core::{Ty, TyKind, TyParamId, UnknownId};

use rustc_hash::FxHashSet;

use super::typer::{Mark, Typer};
use crate::context::Context;
use crate::errors::expected::{Expected, Why};
use crate::state::declaration::Need;

impl Typer<'_> {
    /// The parameters of a declaration, just left, whose variables have `types`.
    pub fn generalise(
        &mut self,
        mark: Mark,
        types: &[Ty],
        explicit: &[TyParamId],
        is_outermost: bool,
    ) -> Vec<TyParamId> {
        if is_outermost {
            self.solve_all(mark, types);
            self.leave_unreduced(mark);
        } else {
            self.solve_local(mark, types, false);
        }
        self.pin_pending(mark);
        let level = self.inference.level;
        let unknowns: Vec<Ty> =
            types.iter().flat_map(|&ty| self.tables.types.unknowns_in(ty)).collect();
        let mut params = explicit.to_vec();
        for ty in unknowns {
            let Some(unknown) = self.tables.types.unknown(ty) else { continue };
            let unknown = &mut self.inference.unknowns[unknown];
            if unknown.level > level && unknown.overloads.is_none() {
                let param = self.tables.new_param("".into(), unknown.equality);
                self.tables.types.link(ty, self.tables.ty_params[param].ty);
                params.push(param);
            } else {
                unknown.level = unknown.level.min(level);
            }
        }
        params
    }

    /// A result of which nothing is asked is the match type itself, so its arguments can be generic.
    fn leave_unreduced(&mut self, mark: Mark) {
        for (id, subject, result) in self
            .waiting_reductions(self.deferred.open_pending.get(mark.pending..).unwrap_or_default())
        {
            let free =
                self.tables.types.unknown(result).map(|unknown| &self.inference.unknowns[unknown]);
            let is_free = free.is_some_and(|it| {
                it.level > self.inference.level && !it.equality && it.overloads.is_none()
            });
            if is_free
                && !self
                    .tables
                    .types
                    .any(subject, |part, _| part == self.tables.types.resolve(result))
            {
                self.tables.types.link(self.tables.types.resolve(result), subject);
                self.deferred.pending[id] = None;
            }
        }
    }

    /// Ends a declaration that is not generalised. If `was_deeper`, it had a level of its own.
    pub fn leave_monomorphic(
        &mut self,
        mark: Mark,
        was_deeper: bool,
        types: &[Ty],
        is_outermost: bool,
    ) {
        if is_outermost {
            self.solve_all(mark, types);
        }
        if was_deeper {
            self.pin_since(mark);
        }
    }

    /// Ends a rule whose patterns bound or constrained type parameters, solving what it can while that holds.
    pub fn leave_captures(&mut self, mark: Mark) {
        // A reduction that waited any longer would take the rule's types out with it.
        while self.settle_reductions(mark) {}
        self.solve_local(mark, &[], true);
        self.pin_since(mark);
    }

    /// Gives their least types to the unknowns that reductions wait for. Says whether any had one.
    fn settle_reductions(&mut self, mark: Mark) -> bool {
        let waiting = self
            .waiting_reductions(self.deferred.open_pending.get(mark.pending..).unwrap_or_default());
        let unknowns: Vec<Ty> =
            waiting.iter().flat_map(|it| self.tables.types.unknowns_in(it.1)).collect();
        unknowns
            .into_iter()
            .filter(|&ty| {
                let is_inner = self.tables.types.unknown(ty).is_some() && !self.is_outer(ty);
                is_inner && {
                    self.settle_from_below(ty);
                    self.tables.types.unknown(ty).is_none()
                }
            })
            .count()
            > 0
    }

    fn pin_since(&mut self, mark: Mark) {
        let level = self.inference.level;
        for unknown in self.inference.unknowns.keys_from(UnknownId::from_u32(mark.unknowns as u32))
        {
            let unknown = &mut self.inference.unknowns[unknown];
            unknown.level = unknown.level.min(level);
        }
    }

    /// What still waits for a type cannot be polymorphic. Says whether that is news.
    fn pin_pending(&mut self, mark: Mark) -> bool {
        let first = mark.pending.min(self.deferred.open_pending.len());
        let mut open = self.deferred.open_pending.split_off(first);
        open.retain(|&id| self.deferred.pending[id].is_some());
        let mut is_news = false;
        for &id in &open {
            let Some(pending) = &self.deferred.pending[id] else { continue };
            let types = match &pending.need {
                Need::Fields(fields, _) => {
                    fields.iter().map(|it| it.2).chain([pending.subject]).collect()
                }
                Need::Test { tested, .. } if self.is_outer(pending.subject) => vec![*tested],
                Need::Test { .. } => continue,
                Need::Reduction(result, _) => vec![pending.subject, *result],
            };
            if self.pin_all(&types) {
                is_news = true;
                self.deferred.pending[id].iter_mut().for_each(|pending| pending.has_pinned = true);
            }
        }
        self.deferred.open_pending.append(&mut open);
        is_news
    }

    fn pin_all(&mut self, types: &[Ty]) -> bool {
        let level = self.inference.level;
        types.iter().filter(|&&ty| self.solver().pin(ty, level)).count() > 0
    }

    fn is_outer(&self, ty: Ty) -> bool {
        let unknown = self.tables.types.unknown(ty);
        unknown
            .is_some_and(|unknown| self.inference.unknowns[unknown].level <= self.inference.level)
    }

    /// The components that have had a constraint since `mark`.
    fn components(&mut self, mark: Mark) -> Vec<Vec<UnknownId>> {
        let first = mark.related.min(self.inference.related.len());
        let mut related = self.inference.related.split_off(first);
        related.retain(|&it| {
            !self.solver().is_solved(it) && self.inference.unknowns[it].relations.is_some()
        });
        let mut seen = FxHashSet::default();
        let mut components = Vec::new();
        for &unknown in &related {
            if !seen.contains(&unknown) {
                let members = self.solver().component(unknown);
                seen.extend(members.iter().copied());
                components.push(members);
            }
        }
        self.inference.related.append(&mut related);
        components
    }

    /// The class types that bound a component, or that patterns test it for.
    fn classes_of(&mut self, members: &[UnknownId]) -> Vec<Ty> {
        let mut classes = Vec::new();
        for &member in members {
            let (lower, upper) = self.solver().bounds(member);
            classes.extend(lower.into_iter().chain(upper));
            classes.extend(self.tests_of(member).into_iter().map(|test| test.0));
        }
        classes
    }

    fn guess_classes(&mut self, mark: Mark) {
        for id in self.deferred.open_pending.get(mark.pending..).unwrap_or_default().to_vec() {
            let subject = self.deferred.pending[id].as_ref().map(|pending| pending.subject);
            if let Some(unknown) = subject.and_then(|subject| self.tables.types.unknown(subject)) {
                self.guess_class(id, unknown);
            }
        }
    }

    /// Leaves no inequality open. `types` are those of the variables being declared.
    pub fn solve_all(&mut self, mark: Mark, types: &[Ty]) {
        self.wake();
        for (_, subject, _) in self
            .waiting_reductions(self.deferred.open_pending.get(mark.pending..).unwrap_or_default())
        {
            self.default_literals_in(subject);
        }
        while self.inference.related.len() > mark.related {
            self.guess_classes(mark);
            let components = self.components(mark).into_iter();
            let (plain, with_classes): (Vec<_>, Vec<_>) =
                components.partition(|it| self.classes_of(it).is_empty());
            if !with_classes.is_empty() {
                self.solve_classes(with_classes.concat(), types);
            } else {
                plain.iter().for_each(|members| self.collapse(members));
            }
        }
    }

    /// Ends a run of neighbouring declarations, with no overloading or record left open.
    pub fn finish(&mut self) {
        self.resolve_overloading();
        self.report_unresolved();
        self.check_written_types();
        // What was learnt late, as from a record that a later declaration determined.
        self.solve_all(Mark { unknowns: 0, related: 0, pending: 0 }, &[]);
        self.check_openable();
        self.check_bounded_arguments();
        self.deferred.bounded_uses.clear();
        self.deferred.suspects.clear();
    }

    /// Solves only what would keep a local declaration from being polymorphic. The rest waits for
    /// the declaration's uses, unless it `is_urgent`.
    fn solve_local(&mut self, mark: Mark, types: &[Ty], is_urgent: bool) {
        while self.inference.related.len() > mark.related {
            self.guess_classes(mark);
            let mut inner = self.components(mark);
            while self.pin_pending(mark) | self.pin_outer(&mut inner) {}
            let (mut plain, mut polymorphic, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
            for members in inner {
                let classes = self.classes_of(&members);
                match is_urgent || classes.iter().any(|&class| self.mentions_inner(class)) {
                    _ if classes.is_empty() => plain.push(members),
                    true => polymorphic.extend(members),
                    false => {
                        waiting.extend(members.iter().map(|&it| self.inference.unknowns[it].ty))
                    }
                }
            }
            if !polymorphic.is_empty() {
                self.solve_classes(polymorphic, types);
            } else if plain.is_empty() {
                self.pin_all(&waiting);
                return;
            } else {
                plain.iter().for_each(|members| self.collapse(members));
            }
        }
    }

    /// Takes out the components that an outer declaration shares, and pins all that they mention.
    fn pin_outer(&mut self, components: &mut Vec<Vec<UnknownId>>) -> bool {
        let (unknowns, level) = (&self.inference.unknowns, self.inference.level);
        let outer = components
            .extract_if(.., |members| members.iter().any(|&it| unknowns[it].level <= level));
        let members = outer.collect::<Vec<_>>().concat();
        let mut types = self.classes_of(&members);
        types.extend(members.iter().map(|&member| self.inference.unknowns[member].ty));
        self.pin_all(&types)
    }

    /// Whether `ty` mentions what the declaration just left may generalise.
    fn mentions_inner(&self, ty: Ty) -> bool {
        let inference = &self.inference;
        self.tables.types.any(ty, |_, kind| match *kind {
            TyKind::Unknown(unknown) => {
                let unknown = &inference.unknowns[unknown];
                unknown.level > inference.level && unknown.overloads.is_none()
            }
            TyKind::Param(param) => inference.param_levels[param] > inference.level,
            _ => false,
        })
    }

    /// Makes a component without classes one unknown, as ML would have.
    pub fn collapse(&mut self, members: &[UnknownId]) {
        let first = self.inference.unknowns[members[0]].ty;
        members.iter().for_each(|&member| self.inference.unknowns[member].relations = None);
        for &member in &members[1..] {
            let ty = self.inference.unknowns[member].ty;
            self.equate(ty, Expected::new(first, Why::Unknown), self.inference.span);
        }
    }
}
