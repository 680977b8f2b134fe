//! Environments: what names stand for.

use std::ops::Range;
use std::rc::Rc;

use emlc_core::{ClassId, ConId, ExnId, FunctionId, Primitive, Ty, TyParamId, Types, VarId};
use emlc_infer::Operator;
use emlc_syntax::ast::{FunctorBind, SigExp};
use emlc_syntax::{Name, Span};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Bindings in the order of their declaration.
pub type Map<T> = IndexMap<Name, T, FxBuildHasher>;

/// A type over parameters: a value's polymorphic type, or what a type name means.
#[derive(Clone)]
pub struct Scheme {
    pub params: Rc<[TyParamId]>,
    pub ty: Ty,
}

impl Scheme {
    pub fn new(params: &[TyParamId], ty: Ty) -> Scheme {
        Scheme { params: params.into(), ty }
    }

    pub fn apply(&self, types: &mut Types, args: &[Ty]) -> Ty {
        types.substitute(self.ty, &self.params, args)
    }
}

#[derive(Clone)]
pub struct Value {
    pub scheme: Scheme,
    pub status: Status,
    pub target: Target,
    /// Set if a signature gave it another scheme: the target's type arguments, over that scheme.
    pub target_args: Option<Rc<[Ty]>>,
    pub span: Span,
}

impl Value {
    pub fn new(scheme: Scheme, status: Status, target: Target, span: Span) -> Value {
        Value { scheme, status, target, target_args: None, span }
    }

    /// What a name means after an error.
    pub fn error(span: Span) -> Value {
        Value::new(Scheme::new(&[], Types::ERROR), Status::Plain, Target::Error, span)
    }

    pub fn is_same(&self, other: &Value) -> bool {
        (self.status, self.target, self.scheme.ty) == (other.status, other.target, other.scheme.ty)
    }

    /// The class that it names in patterns, perhaps a view.
    pub fn class(&self) -> Option<ClassId> {
        match (self.status, self.target) {
            (Status::Class, Target::Class(class)) => Some(class),
            _ => None,
        }
    }

    /// The function that `extend fun` extends by this name.
    pub fn function(&self) -> Option<FunctionId> {
        match (self.status, self.target) {
            (Status::Extensible, Target::Function(function)) => Some(function),
            _ => None,
        }
    }
}

/// What a value's name may be used for. A signature can make any of the others `Plain`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Plain,
    Constructor,
    Exception,
    Class,
    Extensible,
}

/// What a value's name becomes in core.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Var(VarId),
    Con(ConId),
    Exn(ExnId),
    Class(ClassId),
    Function(FunctionId),
    Primitive(Primitive),
    Overloaded(Operator),
    Error,
}

#[derive(Clone)]
pub struct TypeName {
    pub scheme: Scheme,
    /// Empty unless it is a datatype.
    pub constructors: Rc<[(Name, Value)]>,
    /// Set if this is a class's own name, and not an abbreviation.
    pub class: Option<ClassId>,
    pub span: Span,
}

impl TypeName {
    pub fn new(scheme: Scheme, span: Span) -> TypeName {
        TypeName { scheme, constructors: Rc::new([]), class: None, span }
    }
}

#[derive(Clone)]
pub struct Structure<'a>(pub Rc<Env<'a>>);

#[derive(Clone)]
pub struct Basis<'a>(pub Rc<Env<'a>>);

/// Signatures and functors are elaborated anew at each use, which makes their types fresh.
#[derive(Clone)]
pub struct Signature<'a> {
    pub source: &'a SigExp,
    /// The names from outside that it mentions.
    pub env: Rc<Env<'a>>,
}

#[derive(Clone)]
pub struct Functor<'a> {
    pub source: &'a FunctorBind,
    pub env: Rc<Env<'a>>,
    pub has_errors: bool,
    /// Whether its body declares classes, extensible functions or cases.
    pub is_unit: bool,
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

    fn add(&mut self, other: Objects) {
        self.any |= other.any;
        self.last_class = self.last_class.max(other.last_class);
        self.last_function = self.last_function.max(other.last_function);
    }
}

#[derive(Clone, Default)]
pub struct Env<'a> {
    pub values: Map<Value>,
    pub types: Map<TypeName>,
    pub structures: Map<Structure<'a>>,
    pub signatures: Map<Signature<'a>>,
    pub functors: Map<Functor<'a>>,
    pub bases: Map<Basis<'a>>,
    /// The units that a structure's declaration made, by index.
    pub units: Range<usize>,
    pub objects: Objects,
    /// An error kept some of its names from being known, so none is called unbound.
    pub is_broken: bool,
    /// The structure that the program's signature has made this one from.
    pub ascribed: Option<Rc<Env<'a>>>,
}

impl<'a> Env<'a> {
    pub fn broken() -> Env<'a> {
        Env { is_broken: true, ..Env::default() }
    }

    pub fn get<T: Entry<'a>>(&self, name: &Name) -> Option<&T> {
        T::map(self).get(name)
    }

    /// Gives back the binding that this one replaces.
    pub fn insert<T: Entry<'a>>(&mut self, name: Name, entry: T) -> Option<T> {
        self.objects.add(entry.objects());
        T::map_mut(self).insert(name, entry)
    }
}

/// What one namespace holds.
pub trait Entry<'a>: Clone {
    /// How messages speak of it.
    const NOUN: &'static str;

    fn map<'e>(env: &'e Env<'a>) -> &'e Map<Self>;
    fn map_mut<'e>(env: &'e mut Env<'a>) -> &'e mut Map<Self>;
    fn objects(&self) -> Objects;
}

macro_rules! entries {
    ($($entry:ty, $noun:literal, $map:ident, |$it:ident| $objects:expr;)*) => {$(
        impl<'a> Entry<'a> for $entry {
            const NOUN: &'static str = $noun;

            fn map<'e>(env: &'e Env<'a>) -> &'e Map<Self> {
                &env.$map
            }

            fn map_mut<'e>(env: &'e mut Env<'a>) -> &'e mut Map<Self> {
                &mut env.$map
            }

            fn objects(&self) -> Objects {
                let $it = self;
                $objects
            }
        }
    )*};
}

entries! {
    Value, "value", values, |it| Objects::of_value(it);
    TypeName, "type", types, |it| Objects::of_type(it);
    Structure<'a>, "structure", structures, |it| it.0.objects;
    Signature<'a>, "signature", signatures, |it| it.env.objects;
    Functor<'a>, "functor", functors, |it| it.env.objects;
    Basis<'a>, "basis", bases, |it| it.0.objects;
}
