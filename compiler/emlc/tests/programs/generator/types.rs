//! Types: choosing, relating and writing them.

use std::fmt;
use std::rc::Rc;

use super::Generator;
use super::scalars::{SCALARS, Scalar};
use super::scope::Entry;

pub const CONTAINERS: [&str; 5] = ["list", "option", "vector", "ref", "array"];

/// A type variable, a functor's parameter or an abstract type.
#[derive(PartialEq)]
pub struct Opaque {
    pub name: String,
    /// The names of a value of it, and of a function from it to `word`.
    pub sample: String,
    pub digest: Option<String>,
    pub bound: Option<Type>,
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Scalar(&'static Scalar),
    Exception,
    Tuple(Vec<Type>),
    /// Its labels are `a0`, `a1` and so on.
    Record(Vec<Type>),
    Of(&'static str, Box<Type>),
    Function(Box<[Type; 2]>),
    Data(usize, Option<Box<Type>>),
    Class(usize, Option<Box<Type>>),
    /// A class with `?` for its argument.
    Wildcard(usize),
    /// A class with no parameter, and the field `extra`, which `with` adds.
    Structural(usize, Box<Type>),
    Opaque(Rc<Opaque>),
}

impl Type {
    pub fn named(name: &str) -> Option<Type> {
        SCALARS.iter().find(|scalar| scalar.name == name).map(Type::Scalar)
    }

    pub fn int() -> Type {
        Type::Scalar(&SCALARS[0])
    }

    pub fn bool() -> Type {
        Type::Scalar(&SCALARS[1])
    }

    pub fn word() -> Type {
        Type::Scalar(&SCALARS[2])
    }

    pub fn unit() -> Type {
        Type::Scalar(&SCALARS[6])
    }

    pub fn function(from: Type, to: Type) -> Type {
        Type::Function(Box::new([from, to]))
    }

    /// Of one part, that part.
    pub fn tuple(parts: &[Type]) -> Type {
        match parts {
            [] => Type::unit(),
            [only] => only.clone(),
            _ => Type::Tuple(parts.to_vec()),
        }
    }

    /// The one parameter of a generic datatype or class, in its declaration and in its digest.
    pub fn parameter() -> Type {
        let (name, digest) = ("'p".into(), Some("inner".into()));
        Type::Opaque(Rc::new(Opaque { name, sample: String::new(), digest, bound: None }))
    }

    fn children(&mut self) -> &mut [Type] {
        match self {
            Type::Tuple(parts) | Type::Record(parts) => parts,
            Type::Function(sides) => &mut sides[..],
            Type::Of(_, only) | Type::Structural(_, only) => std::slice::from_mut(only),
            Type::Data(_, Some(only)) | Type::Class(_, Some(only)) => std::slice::from_mut(only),
            _ => &mut [],
        }
    }

    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self) || self.clone().children().iter().any(|child| child.any(test))
    }

    pub fn replace(&self, old: &Type, new: &Type) -> Type {
        if self == old {
            return new.clone();
        }
        let mut ty = self.clone();
        ty.children().iter_mut().for_each(|child| *child = child.replace(old, new));
        ty
    }

    /// A type from a generic datatype's or class's declaration, at this argument.
    pub fn at(&self, argument: Option<&Type>) -> Type {
        argument.map_or(self.clone(), |argument| self.replace(&Type::parameter(), argument))
    }

    pub fn is_object(&self) -> bool {
        match self {
            Type::Opaque(opaque) => opaque.bound.is_some(),
            _ => matches!(self, Type::Class(..) | Type::Wildcard(_) | Type::Structural(..)),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let prefix =
            |ty: &Option<Box<Type>>| ty.as_ref().map_or(String::new(), |it| format!("{it} "));
        match self {
            Type::Scalar(scalar) => f.write_str(scalar.name),
            Type::Exception => f.write_str("exn"),
            Type::Tuple(parts) => {
                write!(f, "({})", parts.iter().map(Type::to_string).collect::<Vec<_>>().join(" * "))
            }
            Type::Record(parts) => f.write_str(&record(":", parts.iter().map(Type::to_string))),
            Type::Of(container, element) => write!(f, "{element} {container}"),
            Type::Function(sides) => write!(f, "({} -> {})", sides[0], sides[1]),
            Type::Data(id, argument) => write!(f, "{}data{id}", prefix(argument)),
            Type::Class(id, argument) => write!(f, "{}C{id}", prefix(argument)),
            Type::Wildcard(id) => write!(f, "? C{id}"),
            Type::Structural(id, extra) => write!(f, "(C{id} {{extra : {extra}}})"),
            Type::Opaque(opaque) => f.write_str(&opaque.name),
        }
    }
}

/// The last label comes first, so that the order of evaluation is not that of the layout.
pub fn record(sign: &str, parts: impl Iterator<Item = String>) -> String {
    let mut fields: Vec<_> =
        parts.zip(0..).map(|(part, n)| format!("a{n} {sign} {part}")).collect();
    fields.rotate_right(1);
    format!("{{{}}}", fields.join(", "))
}

impl Generator {
    /// Often the type of something in scope, so that it gets used.
    pub fn some_type(&mut self) -> Type {
        let known = self.values().map(|(_, ty)| ty.clone()).collect();
        match self.recent(known) {
            Some(ty) if self.rng.u8(..5) < 2 && ty.to_string().len() < 60 => ty,
            _ => self.new_type(2),
        }
    }

    pub fn some_type_that(&mut self, suits: impl Fn(&Self, &Type) -> bool) -> Type {
        let tries = self.several(8, 8, Self::some_type);
        tries.into_iter().find(|ty| suits(self, ty)).unwrap_or(Type::int())
    }

    pub fn new_type(&mut self, depth: usize) -> Type {
        let inner = |this: &mut Self| this.new_type(depth.saturating_sub(1));
        match self.rng.u8(..if depth == 0 { 9 } else { 16 }) {
            0..=3 if let Some(ty) = self.declared_type() => ty.at(Some(&self.scalar_or_new(depth))),
            4 if self.one_in(6) => Type::Exception,
            9 | 10 => Type::Tuple(self.several(2, 3, inner)),
            11 if self.one_in(4) => Type::Tuple(self.several(5, 14, |this| this.scalar_or_new(0))),
            11 if self.has("records") => Type::Record(self.several(1, 5, inner)),
            12 if self.has("closures") => Type::function(inner(self), inner(self)),
            13..=15 => match self.rng.choice(CONTAINERS).filter(|container| self.has(container)) {
                Some(container) => Type::Of(container, Box::new(inner(self))),
                None => Type::Of("list", Box::new(inner(self))),
            },
            _ => self.scalar_or_new(0),
        }
    }

    fn scalar_or_new(&mut self, depth: usize) -> Type {
        match depth {
            0 => self.rng.choice(&self.scalars).expect("`int` is always there").clone(),
            _ => self.new_type(depth - 1),
        }
    }

    fn declared_type(&mut self) -> Option<Type> {
        let declared = self.scope.iter().filter_map(|entry| match entry {
            Entry::Type(ty) => Some(ty.clone()),
            _ => None,
        });
        self.recent(declared.collect())
    }

    pub fn admits_equality(&self, ty: &Type) -> bool {
        match ty {
            Type::Scalar(scalar) => scalar.name != "real",
            Type::Of("ref" | "array", _) => true,
            Type::Data(id, _) if !self.datatypes[*id].admits_equality => false,
            Type::Tuple(_) | Type::Record(_) | Type::Of(..) | Type::Data(..) => {
                ty.clone().children().iter().all(|child| self.admits_equality(child))
            }
            Type::Opaque(opaque) => opaque.name.starts_with("''"),
            _ => false,
        }
    }

    /// It misses the pairs that are related only through a datatype or a record.
    pub fn is_subtype(&self, sub: &Type, sup: &Type) -> bool {
        match (sub, sup) {
            _ if sub == sup => true,
            (Type::Class(class, own), Type::Class(above, wanted)) => {
                let argument = own.as_deref().or(self.classes[*class].fixed_argument.as_ref());
                self.is_below(*class, *above) && (wanted.is_none() || wanted.as_deref() == argument)
            }
            (Type::Class(class, _) | Type::Wildcard(class), Type::Wildcard(above))
            | (Type::Structural(class, _), Type::Class(above, None)) => {
                self.is_below(*class, *above)
            }
            (Type::Opaque(opaque), _) => opaque.bound.iter().any(|it| self.is_subtype(it, sup)),
            (Type::Of(kind @ ("list" | "option" | "vector"), sub), Type::Of(other, sup)) => {
                kind == other && self.is_subtype(sub, sup)
            }
            (Type::Tuple(subs), Type::Tuple(sups)) if subs.len() == sups.len() => {
                subs.iter().zip(sups).all(|(sub, sup)| self.is_subtype(sub, sup))
            }
            (Type::Function(sub), Type::Function(sup)) => {
                self.is_subtype(&sup[0], &sub[0]) && self.is_subtype(&sub[1], &sup[1])
            }
            _ => false,
        }
    }
}

/// What `variable` must be for `pattern` to be `ty`, if that says.
pub fn solve(pattern: &Type, variable: &Type, ty: &Type) -> Option<Type> {
    if pattern == variable {
        return Some(ty.clone());
    }
    let (mut pattern, mut ty) = (pattern.clone(), ty.clone());
    pattern.children().iter().zip(ty.children()).find_map(|(part, ty)| solve(part, variable, ty))
}
