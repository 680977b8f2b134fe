//! Environments with every entry worked out, as an interface must write them all.

use std::rc::Rc;

use emlc_syntax::{Name, abort};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::names::derive::Deriver;
use crate::names::entries::{TypeName, Value};
use crate::names::env::{Functor, Module, Signature, Structure};

type Ordered<T> = IndexMap<Name, T, FxBuildHasher>;

#[derive(Clone, Default)]
pub struct Listing {
    pub values: Ordered<Value>,
    pub types: Ordered<TypeName>,
    pub structures: Ordered<Substructure>,
    pub signatures: Ordered<Signature>,
    pub functors: Ordered<Functor>,
}

#[derive(Clone)]
pub struct Substructure(pub Rc<Listing>);

/// What one namespace holds that a specification can mention.
pub trait Listable: Sized {
    fn map(listing: &Listing) -> &Ordered<Self>;
    fn map_mut(listing: &mut Listing) -> &mut Ordered<Self>;
}

macro_rules! listable {
    ($($entry:ty: $map:ident),*) => {$(
        impl Listable for $entry {
            fn map(listing: &Listing) -> &Ordered<Self> {
                &listing.$map
            }
            fn map_mut(listing: &mut Listing) -> &mut Ordered<Self> {
                &mut listing.$map
            }
        }
    )*};
}

listable!(Value: values, TypeName: types, Substructure: structures);

impl Listing {
    pub fn get<T: Listable>(&self, name: &Name) -> Option<&T> {
        T::map(self).get(name)
    }

    pub fn insert<T: Listable>(&mut self, name: Name, entry: T) {
        T::map_mut(self).insert(name, entry);
    }

    /// The bindings that are not those of `base`.
    pub fn beyond(&self, base: &Listing) -> Listing {
        let mut added = self.clone();
        added.values.retain(|name, new| base.values.get(name).is_none_or(|old| !old.is_same(new)));
        added.types.retain(|name, new| {
            base.types.get(name).is_none_or(|old| old.scheme.ty != new.scheme.ty)
        });
        added.structures.retain(|name, new| {
            base.structures.get(name).is_none_or(|old| !Rc::ptr_eq(&old.0, &new.0))
        });
        added
            .signatures
            .retain(|name, new| base.signatures.get(name).is_none_or(|old| old.env != new.env));
        added
            .functors
            .retain(|name, new| base.functors.get(name).is_none_or(|old| old.env != new.env));
        added
    }
}

/// Gives each module one listing, by whose address a structure is known again.
#[derive(Default)]
pub struct Lister(FxHashMap<Module, Rc<Listing>>);

impl Lister {
    pub fn list(&mut self, deriver: &mut Deriver, module: &Module) -> Rc<Listing> {
        if let Some(known) = self.0.get(module) {
            return known.clone();
        }
        abort::check_stack();
        let inner = deriver.all::<Structure>(module).into_iter();
        let listing = Rc::new(Listing {
            structures: inner
                .map(|(name, it)| (name, Substructure(self.list(deriver, &it.module))))
                .collect(),
            values: deriver.all(module).into_iter().collect(),
            types: deriver.all(module).into_iter().collect(),
            signatures: deriver.all(module).into_iter().collect(),
            functors: deriver.all(module).into_iter().collect(),
        });
        self.0.insert(module.clone(), listing.clone());
        listing
    }
}
