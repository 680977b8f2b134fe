//! Identifiers and record labels.

use std::fmt;

/// An identifier's text. Cloning one does not allocate, so no interner is needed.
pub type Name = smol_str::SmolStr;

/// A record label. The derived order is the order of a record's fields: numbers, then names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Number(u32),
    Name(Name),
}

impl Label {
    /// The label of a tuple's component, counting from zero.
    pub fn of_index(index: usize) -> Label {
        Label::Number(index as u32 + 1)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Number(number) => number.fmt(f),
            Label::Name(name) => name.fmt(f),
        }
    }
}
