//! Whether one `where` clause implies another: as a question for emlc, and by brute force.

use fastrand::Rng;

use super::hierarchy::{Ancestry, Hierarchy, NAMES, is_below, name};

/// The first two are the signature's. The third is the structure's alone, so it may be chosen.
const VARIABLES: [&str; 3] = ["'a", "'b", "'c"];
const CHOSEN: Side = Side::Variable(2);

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Variable(usize),
    Class(usize),
}

/// `None` is a type that is no class, such as `int`.
type Value = Option<Ancestry>;

struct Clause(Vec<(Side, Side)>);

impl Clause {
    fn random(rng: &mut Rng, length: usize, variables: usize) -> Clause {
        let inequality = |_| {
            let variable = rng.usize(..variables);
            let other = match rng.u8(..3) {
                0 => Side::Variable((variable + rng.usize(1..variables)) % variables),
                _ => Side::Class(rng.usize(..NAMES)),
            };
            let variable = Side::Variable(variable);
            if rng.u8(..3) == 0 { (other, variable) } else { (variable, other) }
        };
        Clause((0..length).map(inequality).collect())
    }

    fn source(&self) -> String {
        let show = |side| match side {
            Side::Variable(index) => VARIABLES[index].into(),
            Side::Class(index) => name(index),
        };
        let parts = self.0.iter().map(|&(sub, sup)| format!("{} <: {}", show(sub), show(sup)));
        parts.collect::<Vec<_>>().join(", ")
    }

    fn holds(&self, hierarchy: &Hierarchy, values: [Value; 3]) -> bool {
        self.0.iter().all(|&(sub, sup)| {
            match [sub, sup].map(|side| value(side, hierarchy, values)) {
                [Some(sub), Some(sup)] => is_below(sub, sup),
                [sub, sup] => sub == sup,
            }
        })
    }

    /// If any class type will do for `'c`, the intersection of what is above it will.
    fn can_hold(&self, hierarchy: &Hierarchy, a: Value, b: Value) -> bool {
        let above = self.0.iter().filter(|it| it.0 == CHOSEN);
        let above = above.filter_map(|it| value(it.1, hierarchy, [a, b, None]));
        let greatest = above.fold(0, |all, it| all | it);
        [Some(greatest), None].into_iter().any(|c| self.holds(hierarchy, [a, b, c]))
    }
}

fn value(side: Side, hierarchy: &Hierarchy, values: [Value; 3]) -> Value {
    match side {
        Side::Variable(index) => values[index],
        Side::Class(index) => Some(hierarchy.ancestries[index]),
    }
}

pub struct Implication {
    given: Clause,
    wanted: Clause,
}

impl Implication {
    pub fn random(rng: &mut Rng) -> Implication {
        let (given, wanted, variables) = (rng.usize(1..5), rng.usize(1..3), rng.usize(2..4));
        let given = Clause::random(rng, given, 2);
        Implication { given, wanted: Clause::random(rng, wanted, variables) }
    }

    /// A line that is accepted only if the implication holds.
    pub fn source(&self) -> String {
        let (given, wanted) = (self.given.source(), self.wanted.source());
        let spec = format!("val f : 'a ref * 'b ref -> unit where {given}");
        let function =
            format!("fun ('a, 'b, 'c) f (_ : 'a ref * 'b ref) : unit where {wanted} = ()");
        format!("structure S : sig {spec} end = struct {function} end")
    }

    pub fn has_counter_example(&self, hierarchy: &Hierarchy, classes: &[Ancestry]) -> bool {
        let values = || classes.iter().copied().map(Some).chain([None]);
        values().flat_map(|a| values().map(move |b| (a, b))).any(|(a, b)| {
            self.given.holds(hierarchy, [a, b, None]) && !self.wanted.can_hold(hierarchy, a, b)
        })
    }
}
