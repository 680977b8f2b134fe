//! What is known of integers at one point: an interval for each, and bounds on differences.

use cranelift_entity::EntityRef;
use smallvec::{SmallVec, smallvec};

use super::interval::Interval;
use crate::{Operand, Value};

/// How many differences one search may follow.
const FUEL: usize = 20;
const ABOVE: usize = 0;
const BELOW: usize = 1;

/// `owner <= other + slack` in a list of bounds above, and `other <= owner + slack` in one below.
#[derive(Clone, Copy)]
struct Difference {
    other: Value,
    slack: i128,
    next: Option<u32>,
}

enum Undo {
    Interval(Value, Interval),
    Difference(Value, usize),
}

pub struct Facts {
    intervals: Vec<Interval>,
    /// For each value, the latest differences that bound it above and below.
    heads: Vec<[Option<u32>; 2]>,
    differences: Vec<Difference>,
    undo: Vec<Undo>,
}

impl Facts {
    pub fn new(values: usize) -> Facts {
        let (intervals, heads) = (vec![Interval::ANY; values], vec![[None; 2]; values]);
        Facts { intervals, heads, differences: Vec::new(), undo: Vec::new() }
    }

    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    /// Forgets what was learnt since the mark.
    pub fn restore(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Interval(value, old) => self.intervals[value.index()] = old,
                Undo::Difference(value, side) => {
                    self.heads[value.index()][side] = self.differences.pop().and_then(|it| it.next);
                }
            }
        }
    }

    fn noted(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Value(value) => self.intervals[value.index()],
            Operand::Int(number) => Interval::point(number),
            _ => Interval::ANY,
        }
    }

    pub fn narrow(&mut self, operand: Operand, interval: Interval) {
        let (Operand::Value(value), old) = (operand, self.noted(operand)) else { return };
        if old.meet(interval) != old {
            self.intervals[value.index()] = old.meet(interval);
            self.undo.push(Undo::Interval(value, old));
        }
    }

    /// Learns that `a <= b + slack`.
    pub fn assume(&mut self, a: Operand, b: Operand, slack: i128) {
        self.narrow(a, Interval::new(Interval::ANY.low, self.noted(b).high + slack));
        self.narrow(b, Interval::new(self.noted(a).low - slack, Interval::ANY.high));
        if let (Operand::Value(a), Operand::Value(b)) = (a, b) {
            for (owner, side, other) in [(a, ABOVE, b), (b, BELOW, a)] {
                let next = self.heads[owner.index()][side].replace(self.differences.len() as u32);
                self.differences.push(Difference { other, slack, next });
                self.undo.push(Undo::Difference(owner, side));
            }
        }
    }

    /// Visits values that bound an operand on one side, nearest first, each with its slack.
    fn search(&self, start: Operand, side: usize, mut visit: impl FnMut(Value, i128)) {
        let Operand::Value(start) = start else { return };
        let mut found: SmallVec<[(Value, i128); FUEL]> = smallvec![(start, 0)];
        let mut fuel = FUEL;
        for position in 0.. {
            let Some(&(value, so_far)) = found.get(position) else { return };
            visit(value, so_far);
            let mut link = self.heads[value.index()][side];
            while let Some(at) = link.filter(|_| fuel > 1) {
                let Difference { other, slack, next } = self.differences[at as usize];
                if !found.iter().any(|seen| seen.0 == other && seen.1 <= so_far + slack) {
                    found.push((other, so_far + slack));
                }
                (link, fuel) = (next, fuel - 1);
            }
        }
    }

    pub fn interval(&self, operand: Operand) -> Interval {
        let Interval { mut low, mut high } = self.noted(operand);
        let of = |value: Value| self.intervals[value.index()];
        self.search(operand, ABOVE, |bound, slack| high = high.min(of(bound).high + slack));
        self.search(operand, BELOW, |bound, slack| low = low.max(of(bound).low - slack));
        Interval::ANY.meet(Interval::new(low, high))
    }

    /// The least slack for which `a <= b + slack` is known.
    pub fn slack(&self, a: Operand, b: Operand) -> i128 {
        let (mut high, mut low) = (self.noted(a).high, self.noted(b).low);
        let mut least = i128::MAX;
        self.search(a, ABOVE, |bound, slack| {
            high = high.min(self.intervals[bound.index()].high + slack);
            least = if b == bound.into() { least.min(slack) } else { least };
        });
        self.search(b, BELOW, |bound, slack| {
            low = low.max(self.intervals[bound.index()].low - slack);
            least = if a == bound.into() { least.min(slack) } else { least };
        });
        least.min(high - low)
    }

    pub fn is_natural(&self, operand: Operand) -> bool {
        self.slack(Operand::Int(0), operand) <= 0
    }
}
