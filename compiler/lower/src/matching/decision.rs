//! Finds the first arm that matches.
//!
//! The code is a decision tree while that stays small. An arm that ignores the part being tested
//! is copied into every branch only so long as fuel lasts. Otherwise it and the arms after it are
//! tried when the ones before have failed, so the code is linear in the size of the patterns.

use std::collections::VecDeque;
use std::mem;

use emlc_core::{ConId, Const, ExnId, Pat, PatKind};
use emlc_ir::{Binary, Block, Ty};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{Step, parts};
use super::{has_test, is_taught, needs_no_test};
use crate::classes::Instance;
use crate::lowerer::Lowerer;
use crate::types::Subst;
use crate::value::Val;

/// How many copies of arms a match may make, besides two for each arm.
const BASE_FUEL: usize = 48;
/// The longest run of arms that is copied past a test.
const MAX_COPIED_RUN: usize = 8;

pub struct Arm<'p> {
    pub pats: &'p [Pat],
    pub subst: Subst,
    pub target: Block,
}

/// An index into `Matcher::places`.
type Place = usize;

#[derive(Clone)]
struct Row<'p> {
    /// What is still to be tested, in order. Each pattern has a test of its own.
    tests: Vec<(Place, &'p Pat)>,
    /// The patterns whose types only the row's other tests can show. They come last.
    taught: Vec<(Place, &'p Pat)>,
    subst: Subst,
    target: Block,
}

impl Row<'_> {
    fn test_at(&self, place: Place) -> Option<usize> {
        self.tests.iter().position(|test| test.0 == place)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head<'p> {
    Constructor(ConId),
    Constant(&'p Const),
    Exception(ExnId),
    Class(Instance),
}

/// A row in a branch, with the pattern that it had for the test, if any.
type Member<'p> = (Row<'p>, Option<&'p Pat>);

/// The rows that one test tells apart.
#[derive(Default)]
struct Split<'p> {
    branches: Vec<(Head<'p>, Vec<Member<'p>>)>,
    indices: FxHashMap<Head<'p>, usize>,
    /// The rows that ignore the test.
    others: Vec<Row<'p>>,
    /// The proper ancestors of the classes tested.
    ancestors: FxHashSet<Instance>,
}

struct Matcher {
    /// The parts of the value that have been read.
    places: Vec<Val>,
    fuel: usize,
    /// A row with this substitution has learnt nothing about types.
    outer: Subst,
}

/// The parts read since the last test, on the way to the block at hand.
type Reads<'p> = FxHashMap<(Place, Step<'p>), Place>;

impl<'p> Lowerer<'p> {
    /// Leaves for the first arm that matches, or for `failure`. With `is_dispatched`, the class
    /// patterns that only records enclose are known to match.
    pub fn choose_arm(
        &mut self,
        values: &[Val],
        arms: &[Arm<'p>],
        failure: Block,
        is_dispatched: bool,
    ) {
        let outer = self.frame.subst;
        let mut matcher =
            Matcher { places: values.to_vec(), fuel: BASE_FUEL + 2 * arms.len(), outer };
        let mut reads = Reads::default();
        let mut rows = VecDeque::new();
        for &Arm { pats, subst, target } in arms {
            self.frame.subst = subst;
            let mut row = Row { tests: Vec::new(), taught: Vec::new(), subst, target };
            for test in pats.iter().enumerate() {
                self.gather(&mut matcher, &mut reads, test, is_dispatched, &mut row);
            }
            rows.push_back(row);
        }
        self.decide(&mut matcher, rows, failure);
        self.frame.subst = outer;
    }

    /// Adds the outermost tests of a pattern.
    fn gather(
        &mut self,
        matcher: &mut Matcher,
        reads: &mut Reads<'p>,
        (place, pat): (Place, &'p Pat),
        is_dispatched: bool,
        row: &mut Row<'p>,
    ) {
        if row.subst != matcher.outer && is_taught(self.tables, pat) {
            return row.taught.extend((!needs_no_test(self.tables, pat)).then_some((place, pat)));
        }
        let is_class = matches!(pat.kind, PatKind::Class(_));
        if has_test(self.tables, pat) && !(is_dispatched && is_class) {
            return row.tests.push((place, pat));
        }
        let is_dispatched =
            is_dispatched && matches!(pat.kind, PatKind::Record(_) | PatKind::Bind(..));
        self.gather_parts(matcher, reads, (place, pat), is_dispatched, row);
    }

    fn gather_parts(
        &mut self,
        matcher: &mut Matcher,
        reads: &mut Reads<'p>,
        (place, pat): (Place, &'p Pat),
        is_dispatched: bool,
        row: &mut Row<'p>,
    ) {
        for (step, part) in parts(pat) {
            if needs_no_test(self.tables, part) {
                continue;
            }
            let inner = match step {
                Step::Whole => place,
                _ => *reads.entry((place, step)).or_insert_with(|| {
                    let value = self.part(&matcher.places[place], pat, (step, part));
                    matcher.places.push(value);
                    matcher.places.len() - 1
                }),
            };
            self.gather(matcher, reads, (inner, part), is_dispatched, row);
        }
    }

    /// Gives a row whose tests have all passed the next of its taught patterns. A pattern can
    /// teach only those to its right.
    fn release_taught(&mut self, matcher: &mut Matcher, row: &mut Row<'p>) {
        while row.tests.is_empty()
            && let Some(next) = (0..row.taught.len()).min_by_key(|&at| row.taught[at].1.span.start)
        {
            let (place, pat) = row.taught.remove(next);
            if has_test(self.tables, pat) {
                row.tests.push((place, pat));
            } else {
                self.frame.subst = row.subst;
                self.gather_parts(matcher, &mut Reads::default(), (place, pat), false, row);
            }
        }
    }

    fn decide(&mut self, matcher: &mut Matcher, mut rows: VecDeque<Row<'p>>, failure: Block) {
        emlc_syntax::abort::check_stack();
        while let Some(first) = rows.front_mut() {
            self.release_taught(matcher, first);
            let Some(&(place, pat)) = first.tests.first() else {
                return self.code.jump(first.target, &[]);
            };
            let subst = first.subst;
            let split = self.split(matcher, &mut rows, place);
            let next = if rows.is_empty() { failure } else { self.code.new_block() };
            self.frame.subst = subst;
            self.follow(matcher, split, (place, pat), next);
            if rows.is_empty() {
                return;
            }
            self.code.start(next);
        }
        self.code.jump(failure, &[]);
    }

    /// Takes from the front of `rows` as many as one test of `place` can serve.
    fn split(
        &mut self,
        matcher: &mut Matcher,
        rows: &mut VecDeque<Row<'p>>,
        place: Place,
    ) -> Split<'p> {
        let mut split = Split::default();
        while let Some((skipped, at)) = next_tester(rows, place) {
            let head = self.head(rows[skipped].tests[at].1, rows[skipped].subst);
            let is_new = !split.indices.contains_key(&head);
            let inherited = if is_new { split.others.len() + skipped } else { 0 };
            let cost = skipped * split.branches.len() + inherited;
            if cost > matcher.fuel || (is_new && !self.admit(&mut split, head)) {
                break;
            }
            matcher.fuel -= cost;
            for row in rows.drain(..skipped) {
                split.branches.iter_mut().for_each(|branch| branch.1.push((row.clone(), None)));
                split.others.push(row);
            }
            let index = *split.indices.entry(head).or_insert_with(|| {
                let inherited = split.others.iter().map(|row| (row.clone(), None));
                split.branches.push((head, inherited.collect()));
                split.branches.len() - 1
            });
            let mut row = rows.pop_front().expect("the row was just seen");
            let pat = row.tests.remove(at).1;
            split.branches[index].1.push((row, Some(pat)));
        }
        split
    }

    fn head(&mut self, pat: &'p Pat, subst: Subst) -> Head<'p> {
        match &pat.kind {
            PatKind::Con(con, _) => Head::Constructor(*con),
            PatKind::Const(constant) => Head::Constant(constant),
            PatKind::Exn(exn, _) => Head::Exception(*exn),
            PatKind::Class(class) => Head::Class(self.tested_instance(class, subst)),
            _ => unreachable!("the pattern has a test"),
        }
    }

    /// Whether no value has both this new head and one of the others. Only classes can overlap.
    fn admit(&self, split: &mut Split<'p>, head: Head<'p>) -> bool {
        let Head::Class(instance) = head else { return true };
        let cuts_across = |head: Head| match head {
            Head::Class(instance) => {
                self.tables.classes[self.classes.class(instance)].is_interface
                    || self.classes.cuts_across(instance)
            }
            _ => false,
        };
        let ancestors = self.classes.ancestors(instance);
        if let Some(first) = split.branches.first()
            && (cuts_across(head)
                || cuts_across(first.0)
                || split.ancestors.contains(&instance)
                || ancestors.iter().any(|&above| split.indices.contains_key(&Head::Class(above))))
        {
            return false;
        }
        split.ancestors.extend(ancestors);
        true
    }

    /// Makes the test, and decides each of its branches.
    fn follow(
        &mut self,
        matcher: &mut Matcher,
        split: Split<'p>,
        (place, sample): (Place, &'p Pat),
        failure: Block,
    ) {
        let targets: Vec<_> =
            split.branches.iter().map(|branch| (branch.0, self.code.new_block())).collect();
        let default = if split.others.is_empty() { failure } else { self.code.new_block() };
        self.test(matcher.places[place].clone(), sample, &targets, default);

        for ((_, members), (_, block)) in split.branches.into_iter().zip(targets) {
            self.code.start(block);
            let mut reads = Reads::default();
            let mut rows = VecDeque::new();
            for (mut row, pat) in members {
                if let Some(pat) = pat {
                    self.frame.subst = row.subst;
                    let later = mem::take(&mut row.tests);
                    self.gather_parts(matcher, &mut reads, (place, pat), false, &mut row);
                    row.tests.extend(later);
                }
                rows.push_back(row);
            }
            self.decide(matcher, rows, failure);
        }
        if !split.others.is_empty() {
            self.code.start(default);
            self.decide(matcher, split.others.into(), failure);
        }
    }

    fn test(&mut self, value: Val, sample: &Pat, targets: &[(Head<'p>, Block)], default: Block) {
        if self.gives_up_at(sample.ty) {
            return;
        }
        let (mut numbers, mut strings, mut classes) = (Vec::new(), Vec::new(), Vec::new());
        let mut exceptions = Vec::new();
        for &(head, block) in targets {
            match head {
                Head::Constructor(con) => numbers.push((self.tables.cons[con].index.into(), block)),
                Head::Constant(Const::Int(number)) => numbers.push((*number, block)),
                Head::Constant(Const::String(bytes)) => strings.push((&bytes[..], block)),
                Head::Constant(Const::Real(_)) => unreachable!("a real is no pattern"),
                Head::Exception(exn) => exceptions.push((exn, block)),
                Head::Class(instance) => classes.push((instance, block)),
            }
        }
        if let PatKind::Con(con, _) = sample.kind {
            let ty = self.mono(sample.ty);
            let ty = self.monos.datatype_of(con, ty);
            return self.switch_on_constructor(value, ty, numbers, default);
        }
        let word = self.word(value);
        match targets[0].0 {
            Head::Constant(Const::String(_)) => self.switch_on_string(word, strings, default),
            Head::Class(_) => self.switch_on_class(word, sample.ty, classes, default),
            Head::Exception(_) => {
                let identity = self.identity_of(word);
                for (exn, block) in exceptions {
                    let declared = self.declared_identity(exn);
                    let is_same = self.code.binary(Binary::Same, identity, declared);
                    self.code.leave_if(is_same, block);
                }
                self.code.jump(default, &[]);
            }
            _ => {
                let number = self.unboxed(Val::word(word), Ty::Int);
                self.code.switch(number, numbers, Some(default));
            }
        }
    }
}

/// The next row that tests `place`, if it is near and can be reached, and which test that is.
fn next_tester(rows: &VecDeque<Row>, place: Place) -> Option<(usize, usize)> {
    let near = rows.iter().take(MAX_COPIED_RUN + 1).take_while(|row| !row.tests.is_empty());
    near.enumerate().find_map(|(index, row)| Some((index, row.test_at(place)?)))
}
