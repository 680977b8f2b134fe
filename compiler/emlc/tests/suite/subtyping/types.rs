//! Random types of one shape, so that many pairs of them are related.

use fastrand::Rng;

use super::hierarchy::{INTERFACES, NAMES, name};

pub const GENERICS: &str = "class +'a Source class -'a Sink class 'a Cell \
    class +'a Spring extends 'a Source class 'a Drain extends 'a Sink";

/// `shape` makes the same choices for every type of a family, and `detail` does not.
pub fn random_type(shape: &mut Rng, detail: &mut Rng, depth: u32) -> String {
    let form = if depth == 0 { 0 } else { shape.u8(..9) };
    let mut part = |detail: &mut Rng| random_type(shape, detail, depth - 1);
    match form {
        0 => nominal(detail),
        1 => format!("({} list)", part(detail)),
        2 => format!("({} * {})", part(detail), part(detail)),
        3 => format!("({} -> {})", part(detail), part(detail)),
        4 => format!("({} {})", part(detail), ["Source", "Spring"][detail.usize(..2)]),
        5 => format!("({} {})", part(detail), ["Sink", "Drain"][detail.usize(..2)]),
        6 => format!("({} Cell)", part(detail)),
        _ => {
            let (holder, field) = (nominal(detail), part(detail));
            match detail.u8(..4) {
                0 => holder,
                1 => format!("({holder} {{l : {field}, m : int}})"),
                _ => format!("({holder} {{l : {field}}})"),
            }
        }
    }
}

fn nominal(rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 | 1 => "Object".into(),
        2 => format!("({} & {})", name(rng.usize(..NAMES)), name(rng.usize(..INTERFACES))),
        _ => name(rng.usize(..NAMES)),
    }
}
