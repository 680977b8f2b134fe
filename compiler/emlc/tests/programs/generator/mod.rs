//! Seeded programs that are well typed, obey the modular rules, and print a digest of all they do.
//!
//! Each seed leaves out a random part of the language, so that what remains meets more often.

mod calls;
mod cases;
mod classes;
mod declarations;
mod digests;
mod expressions;
mod functions;
mod literals;
mod modules;
mod patterns;
mod scalars;
mod scope;
mod templates;
mod types;

use fastrand::Rng;

use self::cases::Extensible;
use self::classes::Class;
use self::declarations::Datatype;
use self::scalars::SCALARS;
use self::scope::Entry;
use self::types::Type;

/// About how many steps one declaration may take.
const MAX_COST: u64 = 8000;

struct Generator {
    rng: Rng,
    /// Decides which features this program has.
    swarm: u64,
    scalars: Vec<Type>,
    name_count: usize,
    scope: Vec<Entry>,
    datatypes: Vec<Datatype>,
    classes: Vec<Class>,
    extensibles: Vec<Extensible>,
    /// How often the code being written runs, and the steps of the code written so far.
    repeats: u64,
    cost: u64,
}

/// What several programs may share, and must come after.
pub fn prelude(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let uniform = if rng.u8(..6) == 0 { include_str!("uniform.eml") } else { "" };
    format!("val isWasteful = {}\n{}\n{uniform}", rng.u8(..4) > 0, include_str!("prelude.sml"))
}

pub fn generate(seed: u64, is_large: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let scalars = SCALARS.iter().filter(|scalar| rng.u8(..10) < scalar.tenths).map(Type::Scalar);
    let mut generator = Generator {
        scalars: scalars.collect(),
        swarm: rng.u64(..),
        rng,
        name_count: 0,
        scope: Vec::new(),
        datatypes: Vec::new(),
        classes: Vec::new(),
        extensibles: Vec::new(),
        repeats: 1,
        cost: 0,
    };
    generator.units(if is_large { 2..=3 } else { 1..=2 })
}

impl Generator {
    fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    /// True for three features in four.
    fn has(&self, feature: &str) -> bool {
        let hash =
            feature.bytes().fold(self.swarm, |sum, byte| sum.wrapping_mul(31) ^ u64::from(byte));
        Rng::with_seed(hash).u8(..4) > 0
    }

    /// Later ones are likelier, as they are what the code around has just declared.
    fn recent<T>(&mut self, mut choices: Vec<T>) -> Option<T> {
        let count = choices.len();
        let index = self.rng.choice(0..count)?.max(self.rng.usize(..count));
        Some(choices.swap_remove(index))
    }

    fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(least..=most)).map(|_| make(self)).collect()
    }

    /// No two declarations share a name, so nothing is ever shadowed.
    fn fresh(&mut self, prefix: &str) -> String {
        self.name_count += 1;
        format!("{prefix}{}", self.name_count)
    }

    /// How often a new loop may run. A long one outlasts the collector's stack markers.
    fn trips(&mut self) -> u64 {
        let wanted = if self.one_in(5) { self.rng.u64(100..300) } else { self.rng.u64(1..12) };
        wanted.min(MAX_COST / 10 / self.repeats).max(1)
    }

    fn repeated<T>(&mut self, trips: u64, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.repeats;
        self.repeats *= trips;
        let written = write(self);
        self.repeats = outer;
        written
    }
}

fn parenthesised(parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", parts.into_iter().collect::<Vec<_>>().join(", "))
}
