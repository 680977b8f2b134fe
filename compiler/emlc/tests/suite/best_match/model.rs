//! Programs as plain data. Nothing here is shared with the compiler.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Program {
    /// For each unit: itself, and every unit that it depends on.
    pub sees: Vec<BTreeSet<usize>>,
    pub classes: Vec<Class>,
    pub functions: Vec<Function>,
    pub cases: Vec<Case>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Concrete,
    Abstract,
    Interface,
}

pub struct Class {
    pub unit: usize,
    pub kind: Kind,
    pub is_sealed: bool,
    pub superclass: Option<usize>,
    pub interfaces: Vec<usize>,
    /// A class has at most one field of its own, which goes by the class's number.
    pub field: Option<Type>,
    /// An inherited field, and the subtype that this class restates it at.
    pub restated: Option<(usize, Type)>,
}

#[derive(Clone)]
pub enum Type {
    Int,
    Bool,
    Option(Box<Type>),
    Class(usize),
    Arguments(Vec<Type>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Tuple,
    Record,
    Curried,
}

pub struct Function {
    pub unit: usize,
    pub arguments: Vec<Type>,
    pub owner_position: usize,
    pub owner: usize,
    pub style: Style,
    /// Whether the owner position is a variable that the owner bounds.
    pub is_bounded: bool,
}

#[derive(Clone)]
pub struct Case {
    pub unit: usize,
    pub function: usize,
    pub pattern: Term,
    pub calls_super: bool,
    pub is_glue: bool,
}

/// A pattern, or a value. In a value, `Any` is a part that no case looks at.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Any,
    Node(Tag, BTreeMap<usize, Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tag {
    Arguments,
    Int(u8),
    Bool(bool),
    None,
    Some,
    Class(usize),
}

impl Term {
    pub fn leaf(tag: Tag) -> Term {
        Term::Node(tag, BTreeMap::new())
    }

    pub fn part(&self, key: usize) -> &Term {
        match self {
            Term::Any => &Term::Any,
            Term::Node(_, parts) => parts.get(&key).unwrap_or(&Term::Any),
        }
    }
}

impl Function {
    pub fn ty(&self) -> Type {
        Type::Arguments(self.arguments.clone())
    }
}

impl Program {
    pub fn is_below(&self, sub: usize, class: usize) -> bool {
        let info = &self.classes[sub];
        sub == class
            || info.superclass.iter().chain(&info.interfaces).any(|&up| self.is_below(up, class))
    }

    /// The classes and interfaces that `unit` can name.
    pub fn classes_in_sight(&self, unit: usize) -> Vec<usize> {
        (0..self.classes.len())
            .filter(|&class| self.sees[unit].contains(&self.classes[class].unit))
            .collect()
    }

    pub fn cases_of(&self, function: usize) -> impl Iterator<Item = usize> {
        (0..self.cases.len()).filter(move |&case| self.cases[case].function == function)
    }

    /// The ordinary cases of `function` in `unit` and in the units that it depends on.
    pub fn defaults_in_sight(&self, unit: usize, function: usize) -> Vec<usize> {
        self.cases_of(function)
            .filter(|&case| {
                !self.cases[case].is_glue && self.sees[unit].contains(&self.cases[case].unit)
            })
            .collect()
    }

    /// The parts of a value of type `ty` that has this tag.
    pub fn part_types(&self, tag: Tag, ty: &Type) -> BTreeMap<usize, Type> {
        match (tag, ty) {
            (Tag::Arguments, Type::Arguments(types)) => types.iter().cloned().enumerate().collect(),
            (Tag::Some, Type::Option(inner)) => [(0, (**inner).clone())].into(),
            (Tag::Class(class), _) => self.fields(class),
            _ => BTreeMap::new(),
        }
    }

    pub fn has_subclass(&self, class: usize) -> bool {
        (class + 1..self.classes.len()).any(|sub| self.is_below(sub, class))
    }

    pub fn fields(&self, class: usize) -> BTreeMap<usize, Type> {
        let info = &self.classes[class];
        let mut fields = info.superclass.map_or_else(BTreeMap::new, |parent| self.fields(parent));
        fields.extend(info.restated.clone());
        fields.extend(info.field.clone().map(|ty| (class, ty)));
        fields
    }
}
