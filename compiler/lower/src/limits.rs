//! How much may be made of a program. Each limit is a base, and a share for the program's size.

use emlc_core::{Program, Tables};
use emlc_syntax::abort::{exceed, limit};

/// The most parts that a type may have, written out, where a `typecase` or a match type needs it.
const MAX_EXACT_SIZE: u32 = 600;

pub fn allow_functions(program: &Program, count: usize) {
    allow(count, 100_000 + 10 * program.tables.vars.len(), "compiled functions");
}

pub fn allow_expressions(tables: &Tables, count: usize) {
    allow(count, 2_000_000 + 20 * tables.types.count(), "compiled expressions");
}

pub fn allow_types(tables: &Tables, count: usize) {
    allow(count, 300_000 + 5 * tables.types.count(), "different types");
}

fn allow(count: usize, most: usize, things: &str) {
    if count > most {
        too_many(format!("the program needs more than {most} {things}"));
    }
}

pub fn allow_exact_size(size: u32) {
    if size > MAX_EXACT_SIZE {
        too_many(format!(
            "`typecase` or a match type needs a type of more than {MAX_EXACT_SIZE} parts"
        ));
    }
}

/// Only `Mode::Specialised` can come to this, so no user sees it.
pub fn endless() -> ! {
    too_many("the program's instantiations have no end".into())
}

fn too_many(message: String) -> ! {
    exceed(
        limit(message).note("polymorphic code is compiled once for each type that it is used at"),
    )
}
