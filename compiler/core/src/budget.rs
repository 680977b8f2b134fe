//! A bound on the checker's work. ML's types can double with each declaration, and finding a value
//! that no pattern covers is NP-hard, so a short program could otherwise take for ever.

use std::cell::Cell;

use emlc_syntax::abort::{OUT_OF_STACK, exceed, is_stack_low, limit};

/// The steps that one declaration may take, and how many more for each byte of it.
const BASE_STEPS: u64 = 15_000_000;
const TYPE_STEPS_PER_BYTE: u64 = 5_000;
const PATTERN_STEPS_PER_BYTE: u64 = 200;
/// The parts that all a program's types may have, and how many more for each byte of source.
const BASE_TYPES: usize = 2_000_000;
const TYPES_PER_BYTE: usize = 10;
const SPARE_TYPES: usize = 200_000;
/// The same for applications of functors and uses of signatures.
const BASE_EXPANSIONS: usize = 200_000;
const EXPANSIONS_PER_BYTE: usize = 1;
/// The same for the expressions that are copied for the instances of functors.
const BASE_COPIES: usize = 5_000_000;
const COPIES_PER_BYTE: usize = 10;

/// The same for the names and type constructors that instances of modules have worked out.
const BASE_ENTRIES: usize = 3_000_000;
const ENTRIES_PER_BYTE: usize = 3;
const SPARE_ENTRIES: usize = 100_000;

const STEPS_BETWEEN_STACK_CHECKS: u64 = 16;

#[derive(Clone)]
pub struct Budget {
    pub source_bytes: usize,
    steps: Cell<u64>,
    pub(crate) shortage: Cell<Shortage>,
    max_types: usize,
    entries_left: usize,
    has_refused_modules: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Work {
    Types,
    Patterns,
}

/// What has run out.
#[derive(Clone, Copy, Debug)]
pub enum TooHard {
    Steps(Work),
    Stack,
}

/// What becomes of running out. It unwinds, unless a `patterns::Fuel` is there to report it.
#[derive(Clone, Copy)]
pub(crate) enum Shortage {
    Unwinds,
    Watched,
    Noted(TooHard),
}

/// What was left of the steps when `Budget::grant` replaced them.
#[must_use]
pub struct Earlier(u64);

impl Budget {
    pub fn new(source_bytes: usize) -> Budget {
        Budget {
            source_bytes,
            steps: Cell::new(u64::MAX),
            shortage: Cell::new(Shortage::Unwinds),
            max_types: BASE_TYPES + TYPES_PER_BYTE * source_bytes,
            entries_left: BASE_ENTRIES + ENTRIES_PER_BYTE * source_bytes,
            has_refused_modules: false,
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
        let Some(left) = self.steps.get().checked_sub(steps as u64) else {
            return self.run_out(TooHard::Steps(work));
        };
        if self.steps.replace(left) / STEPS_BETWEEN_STACK_CHECKS
            != left / STEPS_BETWEEN_STACK_CHECKS
            && is_stack_low()
        {
            self.run_out(TooHard::Stack);
        }
    }

    #[cold]
    fn run_out(&self, what: TooHard) {
        match self.shortage.get() {
            Shortage::Unwinds => what.exceed(),
            Shortage::Watched => self.shortage.set(Shortage::Noted(what)),
            Shortage::Noted(_) => {}
        }
    }

    pub fn allow_types(&self, count: usize) {
        if count > self.max_types {
            let message = format!("the program's types have more than {} parts", self.max_types);
            exceed(limit(message).note(DOUBLING).help(NAMING));
        }
    }

    /// After a declaration has been given up, those that follow still need some room.
    pub fn allow_more_types(&mut self, count: usize) {
        self.max_types = self.max_types.max(count + SPARE_TYPES);
        self.entries_left = self.entries_left.max(SPARE_ENTRIES);
    }

    /// Pays for the memory that instances of modules take as they are looked into.
    pub fn spend_entries(&mut self, count: usize) {
        let Some(left) = self.entries_left.checked_sub(count) else {
            self.has_refused_modules = true;
            let error = limit("the instances of functors and signatures have too many parts");
            exceed(error.note("each use has its own copy of the types that it declares, and of the names that are looked up in it"));
        };
        self.entries_left = left;
    }

    /// `count` is of the functors or the signatures that a text would have, if each were written out.
    pub fn allow_modules(&mut self, count: usize) {
        let most = BASE_EXPANSIONS + EXPANSIONS_PER_BYTE * self.source_bytes;
        if count > most {
            self.has_refused_modules = true;
            let error =
                limit(format!("functors and signatures are expanded more than {most} times"));
            exceed(error.note("each use counts, with all the uses inside it"));
        }
    }

    /// Whether the limit that has just been reached was one on modules.
    pub fn take_module_refusal(&mut self) -> bool {
        std::mem::take(&mut self.has_refused_modules)
    }

    pub fn allow_copies(&self, expressions: usize) {
        let most = BASE_COPIES + COPIES_PER_BYTE * self.source_bytes;
        if expressions > most {
            let error =
                limit(format!("the instances of functors have more than {most} expressions"));
            exceed(
                error.note("each application has its own copy of the code that runs or is used"),
            );
        }
    }
}

const DOUBLING: &str = "a type that holds two copies of another can double with each declaration";
const NAMING: &str = "a datatype or a class counts as one part, however large its contents";

impl TooHard {
    /// Leaves with a `limit-exceeded` error.
    pub(crate) fn exceed(self) -> ! {
        exceed(match self {
            TooHard::Steps(Work::Types) => {
                limit("the types here are too large to check").note(DOUBLING).help(NAMING)
            }
            TooHard::Steps(Work::Patterns) => {
                limit("the patterns here overlap in too many ways to check")
                    .help("test fewer positions at once, and the others in the bodies")
            }
            TooHard::Stack => limit(OUT_OF_STACK)
                .help("give some of the parts names of their own, or raise `ulimit -v`"),
        })
    }
}
