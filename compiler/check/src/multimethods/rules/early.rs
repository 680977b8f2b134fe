//! Nothing runs before the cases that it may need are declared: `used-too-early`.

use std::collections::{BTreeSet, VecDeque};

use emlc_core::patterns::lineage;
use emlc_core::visit::{each_exp, each_pat};
use emlc_core::{CaseId, ClassId, Dec, Exp, ExpKind, PatKind, Primitive, Tables, UnitId};
use emlc_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case_index::{CaseIndex, named_classes};
use super::placed::Placed;
use crate::errors::rules::{Mentioned, RuleError, TooEarly};

/// A declaration's mention of a name. Mentions link back to the one that the search began with.
struct Mention {
    name: Mentioned,
    span: Span,
    through: Option<usize>,
}

/// The state of a unit, or of the program, at one point among its declarations.
struct Progress<'a> {
    tables: &'a Tables,
    /// Only its names can be pending. With `None`, all can.
    unit: Option<UnitId>,
    decs: &'a [Placed<'a>],
    /// The declarations so far that a mention of each name mentions.
    behind: FxHashMap<Mentioned, Vec<usize>>,
    /// The waiting cases, under their function and under each class that they name.
    waiting: FxHashMap<Mentioned, BTreeSet<CaseId>>,
    /// Names and declarations that lead to nothing pending, since the waiting cases last changed.
    harmless_names: FxHashSet<Mentioned>,
    harmless_decs: FxHashSet<usize>,
}

/// Checks the `decs` of a unit for its ordinary cases, or with no unit, a program's for its glue.
pub fn check(
    tables: &Tables,
    cases: &CaseIndex,
    unit: Option<UnitId>,
    decs: &[Placed],
) -> Vec<RuleError> {
    let mut starts = waiting_starts(tables, decs);
    let (behind, waiting, harmless_names, harmless_decs) = Default::default();
    let mut progress =
        Progress { tables, unit, decs, behind, waiting, harmless_names, harmless_decs };
    let mut errors = Vec::new();
    for (at, &Placed { dec, application }) in decs.iter().enumerate() {
        let starting = starts.remove(&at).into_iter().flatten();
        let starting = starting.filter(|&case| tables.cases[case].is_glue == unit.is_none());
        starting.for_each(|case| progress.start_waiting(case));
        if let Dec::Val { exp, span, .. } = dec
            && !progress.waiting.is_empty()
            && runs_code(tables, exp)
            && let Some((chain, case)) = progress.reach_pending(dec)
        {
            // The check of the whole program points into a functor's body.
            let application = application.filter(|_| unit.is_some());
            let span = span.to(exp.span);
            errors.push(RuleError::UsedTooEarly(TooEarly { span, application, chain, case }));
            // What only uses this declaration's result moves with it, and is not reported too.
            continue;
        }
        progress.declare(at, |case| Some(cases.get(case)?.owner));
    }
    errors.dedup_by_key(|error| error.span(tables));
    errors
}

/// The function of `case`, and the classes that it names.
pub fn subjects(tables: &Tables, case: CaseId) -> impl Iterator<Item = Mentioned> {
    let info = &tables.cases[case];
    named_classes(&info.pats)
        .into_iter()
        .map(Mentioned::Class)
        .chain([Mentioned::Function(info.function)])
}

/// For each position in `decs`, the cases that begin to wait there.
fn waiting_starts(tables: &Tables, decs: &[Placed]) -> FxHashMap<usize, Vec<CaseId>> {
    let mut declared_by = FxHashMap::default();
    let mut starts: FxHashMap<usize, Vec<CaseId>> = FxHashMap::default();
    for (at, Placed { dec, .. }) in decs.iter().enumerate() {
        match dec {
            Dec::Class(body) => _ = declared_by.insert(Mentioned::Class(body.class), at + 1),
            Dec::Function(function) => {
                _ = declared_by.insert(Mentioned::Function(*function), at + 1)
            }
            _ => {}
        }
    }
    for (at, Placed { dec, .. }) in decs.iter().enumerate() {
        let Dec::Case(case, _) = dec else { continue };
        let ready =
            subjects(tables, *case).filter_map(|name| declared_by.get(&name).copied()).max();
        if ready.unwrap_or(0) < at {
            starts.entry(ready.unwrap_or(0)).or_default().push(*case);
        }
    }
    starts
}

impl Progress<'_> {
    fn start_waiting(&mut self, case: CaseId) {
        for name in subjects(self.tables, case) {
            self.waiting.entry(name).or_default().insert(case);
        }
        self.forget_harmless();
    }

    fn forget_harmless(&mut self) {
        (self.harmless_names, self.harmless_decs) = Default::default();
    }

    fn declare(&mut self, at: usize, owner: impl Fn(CaseId) -> Option<ClassId>) {
        let dec = self.decs[at].dec;
        let names = leading_to(self.tables, dec, owner);
        if let Dec::Case(case, _) = dec {
            subjects(self.tables, *case).for_each(|name| self.stop_waiting(name, *case));
            if names.iter().any(|name| self.harmless_names.contains(name)) {
                self.forget_harmless();
            }
        }
        names.into_iter().for_each(|name| self.behind.entry(name).or_default().push(at));
    }

    fn stop_waiting(&mut self, name: Mentioned, case: CaseId) {
        let Some(cases) = self.waiting.get_mut(&name) else { return };
        cases.remove(&case);
        if cases.is_empty() {
            self.waiting.remove(&name);
        }
    }

    /// The first case that makes `name` pending.
    fn awaited(&self, name: Mentioned) -> Option<CaseId> {
        let unit = match name {
            Mentioned::Var(_) => return None,
            Mentioned::Function(function) => self.tables.functions[function].unit,
            Mentioned::Class(class) => self.tables.classes[class].unit,
        };
        let waiting = covered_by(self.tables, name)
            .into_iter()
            .filter_map(|name| self.waiting.get(&name)?.first());
        waiting.min().copied().filter(|_| self.unit.is_none_or(|own| own == unit))
    }

    /// The shortest chain of mentions from `dec` to a pending name, and the case that it waits for.
    fn reach_pending(&mut self, dec: &Dec) -> Option<(Vec<(Mentioned, Span)>, CaseId)> {
        let mut mentions = Vec::new();
        let mut queue = VecDeque::from([(dec, None)]);
        while let Some((dec, through)) = queue.pop_front() {
            for (name, span) in mentioned(dec) {
                mentions.push(Mention { name, span, through });
                let last = mentions.len() - 1;
                if let Some(case) = self.awaited(name) {
                    self.forget_harmless();
                    return Some((chain(&mentions, last), case));
                }
                for name in covered_by(self.tables, name) {
                    if self.harmless_names.insert(name)
                        && let Some(behind) = self.behind.get(&name)
                    {
                        let unseen = behind.iter().filter(|&&at| self.harmless_decs.insert(at));
                        queue.extend(unseen.map(|&at| (self.decs[at].dec, Some(last))));
                    }
                }
            }
        }
        None
    }
}

/// The names whose use may run the code of `dec`.
pub fn leading_to(
    tables: &Tables,
    dec: &Dec,
    owner: impl Fn(CaseId) -> Option<ClassId>,
) -> Vec<Mentioned> {
    let mut names = Vec::new();
    match dec {
        Dec::Val { pat, .. } => each_pat(pat, &mut |pat| {
            if let PatKind::Bind(var, _) = pat.kind {
                names.push(Mentioned::Var(var));
            }
        }),
        Dec::Rec { binds, .. } => names.extend(binds.iter().map(|bind| Mentioned::Var(bind.0))),
        Dec::Class(body) => names.push(Mentioned::Class(body.class)),
        Dec::Case(case, _) => {
            names.extend(subjects(tables, *case).chain(owner(*case).map(Mentioned::Class)))
        }
        Dec::Exception(_) | Dec::Function(_) => {}
    }
    names
}

/// `name`, and for a class its ancestors, whose initialisers and cases are its own too.
pub fn covered_by(tables: &Tables, name: Mentioned) -> Vec<Mentioned> {
    match name {
        Mentioned::Class(class) => lineage(tables, class).map(Mentioned::Class).collect(),
        _ => vec![name],
    }
}

fn chain(mentions: &[Mention], last: usize) -> Vec<(Mentioned, Span)> {
    let links = std::iter::successors(Some(&mentions[last]), |link| Some(&mentions[link.through?]));
    let mut chain: Vec<_> = links.map(|link| (link.name, link.span)).collect();
    chain.reverse();
    chain
}

pub fn mentioned(dec: &Dec) -> Vec<(Mentioned, Span)> {
    let mut names = Vec::new();
    each_exp(dec, &mut |exp| match exp.kind {
        ExpKind::Var(var, _) => names.push((Mentioned::Var(var), exp.span)),
        ExpKind::Function(function, _) => names.push((Mentioned::Function(function), exp.span)),
        ExpKind::New(class, _) => names.push((Mentioned::Class(class), exp.span)),
        _ => {}
    });
    names
}

pub fn runs_code(tables: &Tables, exp: &Exp) -> bool {
    match &exp.kind {
        ExpKind::Record(fields) => fields.iter().any(|field| runs_code(tables, &field.1)),
        ExpKind::With(instance, fields) => {
            runs_code(tables, instance) || fields.iter().any(|field| runs_code(tables, &field.1))
        }
        ExpKind::List(items) => items.iter().any(|item| runs_code(tables, item)),
        ExpKind::Apply(function, argument) => {
            let only_builds = match function.kind {
                ExpKind::Con(_) | ExpKind::Exn(_) | ExpKind::Error => true,
                ExpKind::Primitive(primitive) => primitive == Primitive::RefNew,
                ExpKind::New(class, _) => tables.classes[class].is_inert,
                _ => false,
            };
            !only_builds || runs_code(tables, argument)
        }
        ExpKind::Const(_)
        | ExpKind::Var(..)
        | ExpKind::Overloaded(_)
        | ExpKind::Con(_)
        | ExpKind::Exn(_)
        | ExpKind::New(..)
        | ExpKind::Function(..)
        | ExpKind::Primitive(_)
        | ExpKind::Import(_)
        | ExpKind::Fn(_)
        | ExpKind::Error => false,
        _ => true,
    }
}
