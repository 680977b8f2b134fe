//! Random choices, and the one wrong choice that makes a near miss.

use std::cell::{Cell, RefCell};

use fastrand::Rng;

pub struct Dice {
    rng: RefCell<Rng>,
    names: Cell<u32>,
    /// How many chances to slip have gone by, and the one that is taken.
    chances: Cell<u32>,
    slip: Option<u32>,
}

impl Dice {
    pub fn new(seed: u64, slip: Option<u32>) -> Dice {
        Dice { rng: Rng::with_seed(seed).into(), names: 0.into(), chances: 0.into(), slip }
    }

    pub fn below(&self, limit: usize) -> usize {
        self.rng.borrow_mut().usize(..limit)
    }

    pub fn percent(&self, share: usize) -> bool {
        self.below(100) < share
    }

    pub fn pick<T>(&self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let mut choices: Vec<T> = choices.into_iter().collect();
        let index = self.below(1 << 20).checked_rem(choices.len())?;
        Some(choices.swap_remove(index))
    }

    pub fn name(&self, stem: &str) -> String {
        format!("{stem}{}", self.names.replace(self.names.get() + 1))
    }

    /// However many choices `work` makes, the later ones stay as they were.
    pub fn apart<T>(&self, work: impl FnOnce() -> T) -> T {
        let fork = self.rng.borrow_mut().fork();
        let rest = self.rng.replace(fork);
        let result = work();
        self.rng.replace(rest);
        result
    }

    /// A chance to go wrong. The rest of the program believes what is then written.
    pub fn slips(&self) -> bool {
        self.slip == Some(self.chances.replace(self.chances.get() + 1))
    }

    pub fn chances(&self) -> u32 {
        self.chances.get()
    }
}

pub fn first_of<T>(attempts: usize, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..attempts).find_map(|_| attempt())
}
