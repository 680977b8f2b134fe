//! How much may be made of a program. Each limit is a base, and a share for the program's size.
//!
//! In `Mode::Uniform`, passing one is an error for the user. In `Mode::Specialised` it only abandons
//! the attempt, which then winds down: no waiting function is written, and expressions diverge.

use emlc_core::Program;
use emlc_syntax::abort::{exceed, limit};

use crate::types::Mode;

/// The most parts that a type may have, written out, where a `typecase` or a match type needs it.
const MAX_EXACT_SIZE: u32 = 600;
/// A little short of the checker's own limit on parts of types, which is an error in any mode.
const MAX_SPECIALISED_REDUCED_PARTS: usize = 1_900_000;

/// `Mode::Specialised` does not suit the program.
#[derive(Debug)]
pub struct Abandoned;

pub struct Limits {
    mode: Mode,
    max_functions: usize,
    max_expressions: usize,
    max_types: usize,
    is_abandoned: bool,
}

impl Limits {
    pub fn new(program: &Program, mode: Mode) -> Limits {
        let tables = &program.tables;
        Limits {
            mode,
            max_functions: 100_000 + 10 * tables.vars.len(),
            max_expressions: 2_000_000 + 20 * tables.types.count(),
            max_types: 300_000 + 5 * tables.types.count(),
            is_abandoned: false,
        }
    }

    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned
    }

    pub fn verdict(&self) -> Result<(), Abandoned> {
        if self.is_abandoned { Err(Abandoned) } else { Ok(()) }
    }

    /// Has no effect in `Mode::Uniform`, after which there is nothing left to try.
    pub fn abandon(&mut self) {
        self.is_abandoned = self.mode == Mode::Specialised;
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
        if count > MAX_SPECIALISED_REDUCED_PARTS {
            self.abandon();
        }
    }

    pub fn allow_exact_size(&mut self, size: u32) {
        if size > MAX_EXACT_SIZE {
            self.too_many(|| {
                format!(
                    "`typecase` or a match type needs a type of more than {MAX_EXACT_SIZE} parts"
                )
            });
        }
    }

    fn allow(&mut self, count: usize, most: usize, things: &str) {
        if count > most {
            self.too_many(|| format!("the program needs more than {most} {things}"));
        }
    }

    fn too_many(&mut self, message: impl FnOnce() -> String) {
        let why = "polymorphic code is compiled once for each type that it is used at";
        match self.mode {
            Mode::Specialised => self.abandon(),
            Mode::Uniform => exceed(limit(message()).note(why)),
        }
    }
}
