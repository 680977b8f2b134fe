//! A bound on the checker's work. ML's types can double with each declaration, and finding a value
//! that no pattern covers is NP-hard, so a short program could otherwise take for ever.

use std::cell::Cell;

use emlc_syntax::abort::{check_stack, exceed, limit};

/// The steps that one declaration may take, and how many more for each byte of it.
const BASE_STEPS: u64 = 15_000_000;
const TYPE_STEPS_PER_BYTE: u64 = 5_000;
const PATTERN_STEPS_PER_BYTE: u64 = 200;
/// The parts that all a program's types may have, and how many more for each byte of source.
const BASE_TYPES: usize = 2_000_000;
const TYPES_PER_BYTE: usize = 10;
/// The same for applications of functors and uses of signatures.
const BASE_EXPANSIONS: usize = 200_000;
const EXPANSIONS_PER_BYTE: usize = 1;

const STEPS_BETWEEN_STACK_CHECKS: u64 = 16;

#[derive(Clone)]
pub struct Budget {
    pub source_bytes: usize,
    steps: Cell<u64>,
    max_types: usize,
    max_expansions: usize,
    expansions: usize,
}

#[derive(Clone, Copy)]
pub enum Work {
    Types,
    Patterns,
}

/// What was left of the steps when `Budget::grant` replaced them.
#[must_use]
pub struct Earlier(u64);

impl Budget {
    pub fn new(source_bytes: usize) -> Budget {
        Budget {
            source_bytes,
            steps: Cell::new(u64::MAX),
            max_types: BASE_TYPES + TYPES_PER_BYTE * source_bytes,
            max_expansions: BASE_EXPANSIONS + EXPANSIONS_PER_BYTE * source_bytes,
            expansions: 0,
        }
    }

    /// Allows the steps for so much source text, until `restore`.
    pub fn grant(&self, work: Work, bytes: usize) -> Earlier {
        let per_byte = match work {
            Work::Types => TYPE_STEPS_PER_BYTE,
            Work::Patterns => PATTERN_STEPS_PER_BYTE,
        };
        Earlier(self.steps.replace(BASE_STEPS + per_byte * bytes as u64))
    }

    pub fn restore(&self, Earlier(steps): Earlier) {
        self.steps.set(steps);
    }

    #[inline]
    pub fn spend(&self, work: Work, steps: usize) {
        let Some(left) = self.steps.get().checked_sub(steps as u64) else { too_much(work) };
        if self.steps.replace(left) / STEPS_BETWEEN_STACK_CHECKS
            != left / STEPS_BETWEEN_STACK_CHECKS
        {
            check_stack();
        }
    }

    pub fn allow_types(&self, count: usize) {
        if count > self.max_types {
            let message = format!("the program's types have more than {} parts", self.max_types);
            exceed(limit(message).note(DOUBLING).help(NAMING));
        }
    }

    pub fn expand_module(&mut self) {
        self.expansions += 1;
        if self.expansions > self.max_expansions {
            let most = self.max_expansions;
            let error =
                limit(format!("functors and signatures are expanded more than {most} times"));
            exceed(error.note("each use is expanded anew, with all the uses inside it"));
        }
    }
}

const DOUBLING: &str = "a type that holds two copies of another can double with each declaration";
const NAMING: &str = "a datatype or a class counts as one part, however large its contents";

#[cold]
fn too_much(work: Work) -> ! {
    exceed(match work {
        Work::Types => limit("the types here are too large to check").note(DOUBLING).help(NAMING),
        Work::Patterns => limit("the patterns here overlap in too many ways to check")
            .help("test fewer positions at once, and the others in the bodies"),
    })
}
