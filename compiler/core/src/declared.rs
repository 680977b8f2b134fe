//! Type constructors, type parameters, constructors, variables and exceptions.

use std::rc::Rc;

use emlc_syntax::{Name, Span};

use crate::ids::{ConId, Ty, TyConId, TyParamId};

pub use emlc_syntax::ast::Variance;

#[derive(Clone)]
pub struct TyConInfo {
    /// Qualified by the structures around its declaration.
    pub name: Name,
    pub params: Vec<TyParamId>,
    pub variances: Vec<Variance>,
    pub equality: Equality,
    pub def: TyConDef,
    /// What each of its applications is below, over `params`.
    pub bound: Option<Ty>,
    /// The arguments of its constructors, if its equality and its variances follow from them.
    pub inferred_from: Option<Rc<[Ty]>>,
    /// A signature specified it, and another type has since taken its place.
    pub is_replaced: bool,
    /// It was specified as a datatype, so it is one, but perhaps one that has another name too.
    pub is_formal: bool,
    pub span: Span,
}

impl TyConInfo {
    /// An invariant one, without a bound.
    pub fn new(
        name: Name,
        params: Vec<TyParamId>,
        equality: Equality,
        def: TyConDef,
        span: Span,
    ) -> TyConInfo {
        let variances = vec![Variance::Invariant; params.len()];
        TyConInfo {
            name,
            params,
            variances,
            equality,
            def,
            bound: None,
            inferred_from: None,
            is_replaced: false,
            is_formal: false,
            span,
        }
    }
}

#[derive(Clone)]
pub enum TyConDef {
    Primitive(PrimitiveTy),
    Data {
        constructors: Vec<ConId>,
    },
    /// An abstract type. Only lowering may look at what it hides, a type over `params`.
    /// A type that is only specified hides nothing.
    Abstract {
        hides: Option<Ty>,
    },
    /// The type of one `int` or `bool`, which is its `bound`.
    Singleton(Singleton),
    /// A match type, over `params`. A nested one is a type constructor of its own.
    Match(Rc<MatchType>),
    /// One of `Type`'s operations on singletons.
    Computed(Operation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Singleton {
    Int(i64),
    Bool(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Less,
}

#[derive(Clone)]
pub struct MatchType {
    pub scrutinee: Ty,
    pub rules: Vec<MatchRule>,
}

#[derive(Clone)]
pub struct MatchRule {
    /// Each `_` is one too, so a rule that takes anything has a lone binder for its pattern.
    pub binders: Vec<TyParamId>,
    pub pattern: Ty,
    pub body: Ty,
    /// Its pattern.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PrimitiveTy {
    /// Of so many bits. A value is always held sign-extended to 64.
    Int(u8),
    /// Of so many bits. A value is always held zero-extended to 64.
    Word(u8),
    /// Of 32 or 64 bits. A value is always held as a double.
    Real(u8),
    Char,
    /// Represented exactly as a `char vector`.
    String,
    Exn,
    Ref,
    Array,
    Vector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    Never,
    IfArguments,
    Always,
}

/// The name of a parameter that a wildcard has become.
pub const CAPTURED: &str = "?";

#[derive(Clone)]
pub struct TyParamInfo {
    /// As written, primes included; empty if inference made it.
    pub name: Name,
    pub equality: bool,
    /// The type that is this parameter.
    pub ty: Ty,
    /// What a `where` clause or a class pattern puts above and below it: class types, and other
    /// parameters.
    pub upper: Vec<Bound>,
    pub lower: Vec<Bound>,
    /// Constraints on match types over it, which are no bounds.
    pub residual: Vec<Inequality>,
    /// Whether it has, or has had, a subtype or a supertype other than itself.
    pub is_related: bool,
    /// Whether it is a class's, and that class's `where` clause mentions it.
    pub is_constrained: bool,
    /// Whether a pattern has been seen to name the type arguments of the class that it stands for.
    pub is_opened: bool,
}

#[derive(Clone, Copy)]
pub struct Bound {
    pub ty: Ty,
    /// The constraint or the pattern that it comes from.
    pub span: Span,
}

/// One bound of a declaration's parameters.
#[derive(Clone, Copy)]
pub struct Inequality {
    pub sub: Ty,
    pub sup: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub struct ConInfo {
    pub name: Name,
    pub tycon: TyConId,
    /// Its place among the datatype's constructors.
    pub index: u32,
    /// Over the datatype's `params`, and the type variables of the declarations around it.
    pub argument: Option<Ty>,
}

#[derive(Clone)]
pub struct VarInfo {
    pub name: Name,
    /// Whether it stands in no expression, and so has its structure's name before its own.
    pub is_qualified: bool,
    /// Over the type parameters of its declaration and of those around it.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub struct ExnInfo {
    pub name: Name,
    pub argument: Option<Ty>,
}
