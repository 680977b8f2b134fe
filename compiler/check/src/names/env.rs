//! Environments, and the modules that they name.
//!
//! An instance of a signature or of a functor is not built. It is *derived* from the environment
//! that was elaborated once, and `derive` works out each of its entries when that is first needed.

use std::ops::Range;
use std::rc::Rc;

use emlc_core::{ClassId, Dec, ExnId, FunctionId, TyConId, VarId};
use emlc_syntax::ast::{FunctorBind, SigExp};
use emlc_syntax::{Name, Span};

use super::entries::{Status, TypeName, Value};
use super::map::Map;
use super::realise::Realisation;
use super::shared::Shared;
use crate::errors::names::Namespace;

pub type Module = Shared<Env>;

#[derive(Clone, Default)]
pub struct Env {
    /// Those of a derived environment are its base's, and good only for their names.
    pub values: Map<Slot<Value>>,
    pub types: Map<Slot<TypeName>>,
    pub structures: Map<Slot<Structure>>,
    pub signatures: Map<Slot<Signature>>,
    pub functors: Map<Slot<Functor>>,
    pub bases: Map<Slot<Basis>>,
    pub origin: Origin,
    /// The units that a structure's declaration made, by index.
    pub units: Range<usize>,
    pub objects: Objects,
    /// An error kept some of its names from being known, so none is called unbound.
    pub is_broken: bool,
    /// Whether the standard library has been opened into it.
    pub has_library: bool,
    /// The structure that the program's signature has made this one from.
    pub ascribed: Option<Module>,
}

#[derive(Clone)]
pub enum Slot<T> {
    Known(T),
    /// What the same name means in a derived environment. It holds no class or extensible function.
    In(Module),
}

#[derive(Clone, Default)]
pub enum Origin {
    #[default]
    Written,
    /// It is what matching has made of these specifications, and has exactly their names and types.
    Matched(Module),
    Derived(Module, Derivation),
}

/// How each entry follows from the base's entry of the same name.
#[derive(Clone)]
pub enum Derivation {
    Realised(Rc<Realisation>),
    /// The base holds specifications, and this structure has the values.
    Sealed(Module),
    /// The base specifies a functor's parameter, or the substructure of it at this path.
    Formal(Rc<[Name]>),
    /// The base is a functor's result.
    Instance(Shared<Instance>),
}

#[derive(Clone)]
pub struct Structure {
    pub module: Module,
    pub span: Span,
}

#[derive(Clone)]
pub struct Basis {
    pub module: Module,
    pub span: Span,
}

#[derive(Clone)]
pub struct Signature {
    pub source: Rc<SigExp>,
    /// The names from outside that it mentions.
    pub env: Module,
    /// With none, each use elaborates `source` again.
    pub template: Option<Rc<Template>>,
    pub span: Span,
}

/// A signature as it was elaborated once. Each use has new types in the place of `tycons`.
pub struct Template {
    pub module: Module,
    pub tycons: Vec<TyConId>,
    pub has_errors: bool,
    /// How many uses of signatures it holds, however indirectly.
    pub size: usize,
}

#[derive(Clone)]
pub struct Functor {
    pub source: Rc<FunctorBind>,
    pub env: Module,
    pub application: Application,
}

/// What applying a functor takes.
#[derive(Clone)]
pub enum Application {
    Instantiate(Rc<Body>),
    /// Its source is elaborated again. It `is_unit` if it declares classes, functions or cases.
    Repeat {
        has_errors: bool,
        is_unit: bool,
    },
    /// Its declaration reached a limit.
    Lost,
}

/// A functor as it was elaborated once.
pub struct Body {
    pub parameter: Module,
    /// The types that `parameter` specifies.
    pub flexible: Range<TyConId>,
    pub items: Vec<Item>,
    pub result: Module,
    /// The types that it declares, in order.
    pub tycons: Vec<TyConId>,
    /// What was declared while it was elaborated.
    pub vars: Range<VarId>,
    pub exns: Range<ExnId>,
    /// How many applications of functors it holds, however indirectly.
    pub size: usize,
}

/// One application of a `Body`.
pub struct Instance {
    pub body: Rc<Body>,
    /// The argument, as the parameter's signature shows it.
    pub argument: Module,
    /// For the parameter's types and the body's.
    pub realisation: Realisation,
    /// How the names that it declares are qualified.
    pub prefix: Name,
    /// Whether it stands in the body of another functor.
    pub is_nested: bool,
}

/// A structure-level declaration, or all those of an instance, which are not copied yet.
pub struct Item {
    pub kind: ItemKind,
    /// The application of a functor that made it.
    pub application: Option<Span>,
}

pub enum ItemKind {
    Dec(Dec),
    Instance(Shared<Instance>),
}

impl From<Dec> for Item {
    fn from(dec: Dec) -> Item {
        Item { kind: ItemKind::Dec(dec), application: None }
    }
}

/// The classes and extensible functions that may be found in an environment, however deep.
#[derive(Clone, Copy, Default)]
pub struct Objects {
    pub any: bool,
    /// None has a greater id than these. A view's is never less than its identity's.
    pub last_class: Option<ClassId>,
    pub last_function: Option<FunctionId>,
}

impl Objects {
    fn of_value(value: &Value) -> Objects {
        let any = matches!(value.status, Status::Class | Status::Extensible);
        Objects { any, last_class: value.class(), last_function: value.function() }
    }

    fn of_type(name: &TypeName) -> Objects {
        Objects { any: name.class.is_some(), last_class: name.class, last_function: None }
    }

    pub fn add(&mut self, other: Objects) {
        self.any |= other.any;
        self.last_class = self.last_class.max(other.last_class);
        self.last_function = self.last_function.max(other.last_function);
    }
}

impl Env {
    pub fn broken() -> Env {
        Env { is_broken: true, ..Env::default() }
    }

    pub fn derived(base: &Module, how: Derivation) -> Module {
        Module::new(Env { origin: Origin::Derived(base.clone(), how), ..Env::clone(base) })
    }

    pub fn has<T: Entry>(&self, name: &str) -> bool {
        T::map(self).get(name).is_some()
    }

    /// An entry that was put here by `insert`.
    pub fn known<T: Entry>(&self, name: &str) -> Option<&T> {
        T::map(self).get(name)?.known()
    }

    /// Gives back the binding that this one replaces.
    pub fn insert<T: Entry>(&mut self, name: Name, entry: T) -> Option<Slot<T>> {
        self.objects.add(entry.objects());
        T::map_mut(self).insert(name, Slot::Known(entry))
    }
}

impl<T> Slot<T> {
    pub fn known(&self) -> Option<&T> {
        match self {
            Slot::Known(entry) => Some(entry),
            Slot::In(_) => None,
        }
    }
}

/// What one namespace holds.
pub trait Entry: Clone + 'static {
    const NAMESPACE: Namespace;
    fn map(env: &Env) -> &Map<Slot<Self>>;
    fn map_mut(env: &mut Env) -> &mut Map<Slot<Self>>;
    fn objects(&self) -> Objects;
    /// Whether binding one in the place of the other would change nothing.
    fn is_same_binding(&self, other: &Self) -> bool;
}

macro_rules! entries {
    ($($entry:ty, $namespace:ident, $map:ident, |$it:ident| $objects:expr, $identity:expr;)*) => {$(
        impl Entry for $entry {
            const NAMESPACE: Namespace = Namespace::$namespace;
            fn map(env: &Env) -> &Map<Slot<Self>> {
                &env.$map
            }
            fn map_mut(env: &mut Env) -> &mut Map<Slot<Self>> {
                &mut env.$map
            }
            fn objects(&self) -> Objects {
                let $it = self;
                $objects
            }
            fn is_same_binding(&self, other: &Self) -> bool {
                let [own, others] = [self, other].map(|$it| $identity);
                own == others
            }
        }
    )*};
}

entries! {
    Value, Value, values, |it| Objects::of_value(it),
        (it.status, it.target, it.scheme.ty, &it.scheme.params, &it.target_args, it.span);
    TypeName, Type, types, |it| Objects::of_type(it),
        (it.scheme.ty, &it.scheme.params, it.class, it.constructors.as_ptr(), it.span);
    Structure, Structure, structures, |it| it.module.objects, (&it.module, it.span);
    Signature, Signature, signatures, |it| it.env.objects, (&it.env, it.span);
    Functor, Functor, functors, |it| it.env.objects, &it.env;
    Basis, Basis, bases, |it| it.module.objects, (&it.module, it.span);
}
