//! What the names of values and of types stand for.

use std::rc::Rc;

use emlc_core::{
    ClassId, ConId, ExnId, ExpKind, FunctionId, Primitive, Tables, Ty, TyConId, TyKind, TyParamId,
    Types, VarId,
};
use emlc_infer::Operator;
use emlc_syntax::{Name, Span};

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

    /// The type constructor that a type function merely renames.
    pub fn renamed_tycon(&self, tables: &Tables) -> Option<TyConId> {
        tables.types.tycon(self.ty).filter(|_| self.is_renaming(tables))
    }

    pub fn renamed_class(&self, tables: &Tables) -> Option<ClassId> {
        let TyKind::Class(class, _) = *tables.types.kind(self.ty) else { return None };
        self.is_renaming(tables).then_some(class)
    }

    fn is_renaming(&self, tables: &Tables) -> bool {
        let args = tables.types.children(self.ty).into_iter().map(|arg| tables.types.resolve(arg));
        args.eq(self.params.iter().map(|&param| tables.ty_params[param].ty))
    }

    /// The type function that renames `tycon`.
    pub fn of_tycon(tables: &mut Tables, tycon: TyConId) -> Scheme {
        let ty = tables.applied_to_own(tycon);
        Scheme::new(&tables.tycons[tycon].params, ty)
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

    /// A class's constructor.
    pub fn of_class(tables: &mut Tables, class: ClassId) -> Value {
        let result = tables.own_type(class);
        let info = &tables.classes[class];
        let scheme = Scheme::new(&info.params, tables.types.arrow(info.argument, result));
        Value::new(scheme, Status::Class, Target::Class(class), info.span)
    }

    /// Whether a pattern that names it tests, where it would otherwise bind a variable.
    pub fn is_constructor(&self) -> bool {
        !matches!(self.status, Status::Plain | Status::Extensible)
    }

    /// The type arguments of its target, given those of its scheme.
    pub fn target_arguments(&self, types: &mut Types, args: Vec<Ty>) -> Vec<Ty> {
        let Some(target_args) = &self.target_args else { return args };
        target_args.iter().map(|&ty| types.substitute(ty, &self.scheme.params, &args)).collect()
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

impl Target {
    /// A use at these type arguments. An operator's meaning is not known yet.
    pub fn expression(self, tables: &Tables, args: Vec<Ty>) -> ExpKind {
        match self {
            Target::Var(var) => ExpKind::Var(var, args),
            Target::Con(con) => ExpKind::Con(con),
            Target::Exn(exn) => ExpKind::Exn(exn),
            Target::Class(class) => ExpKind::New(tables.classes[class].identity, args),
            Target::Function(function) => ExpKind::Function(function, args),
            Target::Primitive(primitive) => ExpKind::Primitive(primitive),
            Target::Overloaded(_) | Target::Error => ExpKind::Error,
        }
    }
}

impl TypeName {
    pub fn new(scheme: Scheme, span: Span) -> TypeName {
        TypeName { scheme, constructors: Rc::new([]), class: None, span }
    }

    /// What a name means after an error.
    pub fn error(span: Span) -> TypeName {
        TypeName::new(Scheme::new(&[], Types::ERROR), span)
    }

    pub fn of_class(tables: &mut Tables, class: ClassId) -> TypeName {
        let ty = tables.own_type(class);
        let info = &tables.classes[class];
        TypeName { class: Some(class), ..TypeName::new(Scheme::new(&info.params, ty), info.span) }
    }
}
