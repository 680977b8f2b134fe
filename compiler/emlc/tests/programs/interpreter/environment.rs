//! What names stand for.

use std::rc::Rc;

use emlc_core::{Dec, ExnId, Ty, TyParamId, VarId};

use super::value::{Tag, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Variable(VarId),
    Exception(ExnId),
    Type(TyParamId),
    Super,
}

pub enum Meaning<'p> {
    Value(Value<'p>),
    /// Declared by this polymorphic or recursive declaration, in this scope. Each use evaluates it
    /// again, which cannot be seen, as it is non-expansive.
    Deferred(&'p Dec, Env<'p>),
    Exception(Tag),
    Type(Type<'p>),
}

/// A type, with the meanings of its parameters. Only `typecase` looks into one.
#[derive(Clone)]
pub struct Type<'p>(pub Ty, pub Env<'p>);

/// The local bindings, from the innermost outwards.
#[derive(Clone)]
pub struct Env<'p>(Option<Rc<(Key, Meaning<'p>, Env<'p>)>>);

impl<'p> Env<'p> {
    pub const EMPTY: Self = Env(None);

    pub fn bind(&mut self, key: Key, meaning: Meaning<'p>) {
        *self = Env(Some(Rc::new((key, meaning, Env(self.0.take())))));
    }

    /// Binds each of `params` to its one of `args`, which are types of the scope `caller`.
    pub fn with_types(mut self, params: &[TyParamId], args: &[Ty], caller: &Self) -> Self {
        for (&param, &ty) in params.iter().zip(args) {
            self.bind(Key::Type(param), Meaning::Type(Type(ty, caller.clone())));
        }
        self
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Key, &Meaning<'p>)> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.2.0.as_deref());
        links.map(|link| (link.0, &link.1))
    }

    pub fn get(&self, wanted: Key) -> Option<&Meaning<'p>> {
        self.bindings().find(|binding| binding.0 == wanted).map(|binding| binding.1)
    }
}
