//! How much may be made of a program. Each limit is a base, and a share for the program's size.
//!
//! In `Mode::Described`, passing one is an error for the user. In the other modes it only abandons
//! the attempt, which then winds down: no waiting function is written, and expressions diverge.

use emlc_core::Program;
use emlc_syntax::abort::{exceed, limit};

use crate::types::Mode;

/// The most parts that a type may have, written out, where a `typecase` or a match type needs it.
const MAX_EXACT_SIZE: u32 = 600;
/// The most exact types that one parameter may stand for.
const MAX_EXACT_ARGUMENTS: usize = 2_000;
/// A little short of the checker's own limit on parts of types, which is an error in any mode.
const MAX_REDUCED_PARTS: usize = 1_900_000;

/// The mode does not suit the program.
pub struct Abandoned {
    pub next: Mode,
}

pub struct Limits {
    mode: Mode,
    max_functions: usize,
    max_expressions: usize,
    max_types: usize,
    /// The mode to try next, once this attempt is abandoned.
    next: Option<Mode>,
}

impl Limits {
    pub fn new(program: &Program, mode: Mode) -> Limits {
        let tables = &program.tables;
        Limits {
            mode,
            max_functions: 100_000 + 10 * tables.vars.len(),
            max_expressions: 2_000_000 + 20 * tables.types.count(),
            max_types: 300_000 + 5 * tables.types.count(),
            next: None,
        }
    }

    pub fn is_abandoned(&self) -> bool {
        self.next.is_some()
    }

    pub fn verdict(&self) -> Result<(), Abandoned> {
        self.next.map_or(Ok(()), |next| Err(Abandoned { next }))
    }

    /// This and the next have no effect in `Mode::Described`, after which there is nothing to try.
    pub fn abandon(&mut self) {
        match self.mode {
            Mode::Specialised => _ = self.next.get_or_insert(Mode::Uniform),
            _ => self.abandon_exact_types(),
        }
    }

    /// `Mode::Uniform` has the same exact types, so it is passed over.
    pub fn abandon_exact_types(&mut self) {
        self.next = (self.mode != Mode::Described).then_some(Mode::Described);
    }

    pub fn allow_functions(&mut self, count: usize) {
        self.allow(count, self.max_functions, "compiled functions");
    }

    pub fn allow_expressions(&mut self, count: usize) {
        self.allow(count, self.max_expressions, "compiled expressions");
    }

    pub fn allow_types(&mut self, count: usize) {
        self.allow(count, self.max_types, "different types");
    }

    /// Whether an abandoned attempt has gone on to make as many types again.
    pub fn is_runaway(&self, type_count: usize) -> bool {
        type_count > 2 * self.max_types
    }

    pub fn allow_reduced_parts(&mut self, count: usize) {
        if count > MAX_REDUCED_PARTS {
            self.abandon();
        }
    }

    /// A parameter has now had `count` exact types, and the last has so many parts.
    pub fn allow_exact_argument(&mut self, count: usize, size: u32) {
        if count > MAX_EXACT_ARGUMENTS || size > MAX_EXACT_SIZE {
            self.abandon_exact_types();
        }
    }

    fn allow(&mut self, count: usize, most: usize, things: &str) {
        match self.mode {
            _ if count <= most => {}
            Mode::Described => {
                exceed(limit(format!("the program needs more than {most} {things}")))
            }
            _ => self.abandon(),
        }
    }
}
