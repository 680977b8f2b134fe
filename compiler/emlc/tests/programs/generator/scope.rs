//! What the code being written can name.

use std::rc::Rc;

use super::Generator;
use super::functions::Callable;
use super::types::Type;

#[derive(Clone)]
pub enum Entry {
    Value(String, Type),
    Function(Rc<Callable>),
    /// A generic one is applied to `Type::parameter`.
    Type(Type),
    Class(usize),
    Interface(String),
    Exception(String, Option<Type>),
}

impl Generator {
    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let written = write(self);
        self.scope.truncate(outer);
        written
    }

    /// Hides the values and functions from entry number `first` on. What is written so cannot
    /// call them, and so cannot start a cycle of calls.
    pub fn before<T>(&mut self, first: usize, write: impl FnOnce(&mut Self) -> T) -> T {
        let is_code = |entry: &Entry| matches!(entry, Entry::Value(..) | Entry::Function(_));
        let kept =
            self.scope.iter().enumerate().filter(|&(at, entry)| at < first || !is_code(entry));
        let kept = kept.map(|(_, entry)| entry.clone()).collect();
        let whole = std::mem::replace(&mut self.scope, kept);
        let written = write(self);
        self.scope = whole;
        written
    }

    pub fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("v");
        self.scope.push(Entry::Value(name.clone(), ty.clone()));
        name
    }

    pub fn values(&self) -> impl Iterator<Item = (&String, &Type)> {
        self.scope.iter().filter_map(|entry| match entry {
            Entry::Value(name, ty) => Some((name, ty)),
            _ => None,
        })
    }

    pub fn visible_classes(&self) -> impl Iterator<Item = usize> {
        self.scope.iter().filter_map(|entry| match entry {
            Entry::Class(id) => Some(*id),
            _ => None,
        })
    }

    pub fn interfaces(&self) -> Vec<String> {
        let names = self.scope.iter().filter_map(|entry| match entry {
            Entry::Interface(name) => Some(name.clone()),
            _ => None,
        });
        names.collect()
    }

    pub fn some_exception(&mut self) -> (String, Option<Type>) {
        let declared = self.scope.iter().filter_map(|entry| match entry {
            Entry::Exception(name, argument) => Some((name.clone(), argument.clone())),
            _ => None,
        });
        let standard = ["Overflow", "Div", "Match"].map(|name| (name.into(), None));
        let standard = standard.into_iter().chain([("Fail".into(), Type::named("string"))]);
        self.recent(standard.chain(declared).collect()).expect("some are always there")
    }

    /// A variable, or a part of one, whose type is `ty` or below it.
    pub fn variable(&mut self, ty: &Type) -> Option<String> {
        let mut found = Vec::new();
        for (name, own) in self.values() {
            let parts = self.parts_of(name, own).into_iter().chain([(name.clone(), own.clone())]);
            found.extend(parts.filter(|part| self.is_subtype(&part.1, ty)).map(|part| part.0));
        }
        self.recent(found)
    }

    pub fn parts_of(&self, name: &str, ty: &Type) -> Vec<(String, Type)> {
        let labelled: Vec<(String, Type)> = match ty {
            Type::Of("ref", content) => return vec![(format!("(!{name})"), *content.clone())],
            Type::Tuple(parts) => (1..).map(|n| format!("{n}")).zip(parts.clone()).collect(),
            Type::Record(parts) => (0..).map(|n| format!("a{n}")).zip(parts.clone()).collect(),
            Type::Class(class, argument) => self.fields(*class, argument.as_deref()),
            Type::Structural(_, extra) => vec![("extra".into(), *extra.clone())],
            _ => Vec::new(),
        };
        labelled.into_iter().map(|(label, part)| (format!("(#{label} {name})"), part)).collect()
    }
}
