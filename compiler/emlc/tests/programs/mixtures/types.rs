//! Types, as trees.

use std::fmt::{self, Display};

#[derive(Clone, PartialEq)]
pub enum Head {
    Int,
    Real,
    Text,
    Literal(usize),
    /// A type variable, an abstract type, or a captured type, which starts with `?`.
    Name(String),
    /// An abstract type or a match type, with its arguments.
    Applied(String),
    List,
    Ref,
    Pair,
    Arrow,
    Class(usize),
    Both,
    /// A class type, and the type of its field with this label.
    With(String),
    Any,
    AtMost,
    AtLeast,
}

#[derive(Clone, PartialEq)]
pub struct Ty {
    pub head: Head,
    pub parts: Vec<Ty>,
}

/// A subtype and a supertype.
pub type Bound = (Ty, Ty);
/// Names, and what each stands for.
pub type Bindings = Vec<(Ty, Ty)>;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Plus,
    Minus,
    Fixed,
}

impl Mark {
    pub const ALL: [Mark; 3] = [Mark::Plus, Mark::Minus, Mark::Fixed];

    pub fn then(self, inner: Mark) -> Mark {
        match (self, inner) {
            (Mark::Fixed, _) | (_, Mark::Fixed) => Mark::Fixed,
            _ if self == inner => Mark::Plus,
            _ => Mark::Minus,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Mark::Plus => "+",
            Mark::Minus => "-",
            Mark::Fixed => "",
        }
    }

    /// What must hold for `from` to become `to` at a place with this mark.
    pub fn bounds(self, from: &Ty, to: &Ty) -> Vec<Bound> {
        let up = (self != Mark::Minus).then(|| (from.clone(), to.clone()));
        up.into_iter().chain((self != Mark::Plus).then(|| (to.clone(), from.clone()))).collect()
    }
}

impl Head {
    pub fn of(self, parts: impl Into<Vec<Ty>>) -> Ty {
        Ty { head: self, parts: parts.into() }
    }
}

impl Ty {
    pub fn named(name: impl Into<String>) -> Ty {
        Head::Name(name.into()).of([])
    }

    pub fn is_name(&self) -> bool {
        matches!(self.head, Head::Name(_))
    }

    pub fn is_wildcard(&self) -> bool {
        matches!(self.head, Head::Any | Head::AtMost | Head::AtLeast)
    }

    pub fn is_object(&self) -> bool {
        matches!(self.head, Head::Class(_) | Head::Both | Head::With(_))
    }

    pub fn starts_with(&self, prefix: &str) -> bool {
        matches!(&self.head, Head::Name(name) if name.starts_with(prefix))
    }

    /// The signature of an abstract type `t` has `make_t` and `use_t`.
    pub fn is_abstract(&self) -> bool {
        self.is_name() && self.is_closed()
    }

    pub fn has(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.has(test))
    }

    pub fn can_be_written(&self) -> bool {
        !self.has(&|ty| ty.starts_with("?"))
    }

    pub fn is_closed(&self) -> bool {
        !self.has(&|ty| ty.starts_with("?") || ty.starts_with("'"))
    }

    pub fn admits_equality(&self) -> bool {
        match self.head {
            Head::Int | Head::Text | Head::Literal(_) | Head::Ref => true,
            Head::List | Head::Pair => self.parts.iter().all(Ty::admits_equality),
            _ => self.starts_with("''"),
        }
    }

    pub fn map(&self, mut change: impl FnMut(usize, &Ty) -> Ty) -> Ty {
        let parts = self.parts.iter().enumerate().map(|(index, part)| change(index, part));
        self.head.clone().of(parts.collect::<Vec<_>>())
    }

    pub fn substitute(&self, bindings: &[(Ty, Ty)]) -> Ty {
        match bindings.iter().find(|binding| binding.0 == *self) {
            Some((_, meant)) => meant.clone(),
            None => self.map(|_, part| part.substitute(bindings)),
        }
    }

    pub fn at(&self, path: &[usize]) -> &Ty {
        path.iter().fold(self, |ty, &index| &ty.parts[index])
    }

    pub fn replace(&self, path: &[usize], new: &Ty) -> Ty {
        let Some((&first, rest)) = path.split_first() else { return new.clone() };
        self.map(|index, part| if index == first { part.replace(rest, new) } else { part.clone() })
    }

    /// The class types that an intersection or a structural type is made of.
    pub fn classes(&self) -> Vec<&Ty> {
        match self.head {
            Head::Class(_) => vec![self],
            Head::Both => self.parts.iter().flat_map(Ty::classes).collect(),
            Head::With(_) => self.parts[0].classes(),
            _ => Vec::new(),
        }
    }

    pub fn structural_fields(&self) -> Vec<(String, Ty)> {
        match &self.head {
            Head::Both => self.parts.iter().flat_map(Ty::structural_fields).collect(),
            Head::With(label) => vec![(label.clone(), self.parts[1].clone())],
            _ => Vec::new(),
        }
    }

    /// The text of this type, given the text of its parts.
    pub fn spell(&self, parts: &[String]) -> String {
        match &self.head {
            Head::Int => "int".into(),
            Head::Real => "real".into(),
            Head::Text => "string".into(),
            Head::Literal(number) => number.to_string(),
            Head::Name(name) | Head::Applied(name) => format!("{}{name}", sequence(parts)),
            Head::List => format!("{} list", parts[0]),
            Head::Ref => format!("{} ref", parts[0]),
            Head::Pair => format!("({} * {})", parts[0], parts[1]),
            Head::Arrow => format!("({} -> {})", parts[0], parts[1]),
            Head::Class(class) => format!("{}C{class}", sequence(parts)),
            Head::Both => format!("({} & {})", parts[0], parts[1]),
            Head::With(label) => format!("({} {{{label} : {}}})", parts[0], parts[1]),
            Head::Any => "?".into(),
            Head::AtMost => format!("(? <: {})", parts[0]),
            Head::AtLeast => format!("(? >: {})", parts[0]),
        }
    }
}

impl Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.spell(&self.parts.iter().map(Ty::to_string).collect::<Vec<_>>()))
    }
}

/// The type variables of `types`, each once.
pub fn variables<'t>(types: impl IntoIterator<Item = &'t Ty>) -> Vec<Ty> {
    let mut found = Vec::new();
    for ty in types {
        for variable in if ty.starts_with("'") { vec![ty.clone()] } else { variables(&ty.parts) } {
            found.extend((!found.contains(&variable)).then_some(variable));
        }
    }
    found
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// What stands before the name of a type constructor.
pub fn sequence(items: &[impl Display]) -> String {
    match items {
        [] => String::new(),
        [only] => format!("{only} "),
        _ => format!("({}) ", joined(items, ", ")),
    }
}

pub fn where_clause(bounds: &[Bound]) -> String {
    let constraint = |(index, (sub, sup)): (usize, &Bound)| match bounds
        .iter()
        .position(|other| (&other.0, &other.1) == (sup, sub))
    {
        Some(reverse) => (index <= reverse).then(|| format!("{sub} =:= {sup}")),
        None => Some(format!("{sub} <: {sup}")),
    };
    let bounds = joined(bounds.iter().enumerate().filter_map(constraint), ", ");
    if bounds.is_empty() { bounds } else { format!(" where {bounds}") }
}
