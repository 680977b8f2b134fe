//! Everything that a program declares, by id.
//!
//! The tables also hold what was made while checking signatures and the bodies of functors. Only
//! what `core::Program::decs` reaches is part of the running program.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
pub use emlc_syntax::ast::Variance;
use emlc_syntax::{Name, Span};
use rustc_hash::FxHashMap;

use crate::classes::{
    CaseId, CaseInfo, ClassId, ClassInfo, FieldId, FieldInfo, FunctionId, FunctionInfo, UnitId,
    UnitInfo,
};
use crate::types::{Ty, TyKind, Types};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TyConId(u32);
entity_impl!(TyConId, "tycon");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TyParamId(u32);
entity_impl!(TyParamId, "param");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConId(u32);
entity_impl!(ConId, "con");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(u32);
entity_impl!(VarId, "var");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExnId(u32);
entity_impl!(ExnId, "exn");

/// One `#label` in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SelectionId(u32);
entity_impl!(SelectionId, "selection");

/// One use of an overloaded operator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OverloadId(u32);
entity_impl!(OverloadId, "overload");

#[derive(Clone, Default)]
pub struct Tables {
    pub types: Types,
    pub tycons: PrimaryMap<TyConId, TyConInfo>,
    pub ty_params: PrimaryMap<TyParamId, TyParamInfo>,
    pub cons: PrimaryMap<ConId, ConInfo>,
    pub vars: PrimaryMap<VarId, VarInfo>,
    pub exns: PrimaryMap<ExnId, ExnInfo>,
    pub classes: PrimaryMap<ClassId, ClassInfo>,
    pub fields: PrimaryMap<FieldId, FieldInfo>,
    pub functions: PrimaryMap<FunctionId, FunctionInfo>,
    pub cases: PrimaryMap<CaseId, CaseInfo>,
    pub units: PrimaryMap<UnitId, UnitInfo>,
    /// While a linked program is checked: a class whose instances may reuse a hidden field's name.
    pub reuses_field: Option<ClassId>,
    /// The declared or structural field that a selection reads, or `None` if it reads a record.
    pub selections: PrimaryMap<SelectionId, Option<FieldId>>,
    /// The monomorphic variable that an operator stands for. `None` only after an error.
    pub overloads: PrimaryMap<OverloadId, Option<VarId>>,
    singletons: FxHashMap<Singleton, Ty>,
}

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
    pub span: Span,
}

#[derive(Clone)]
pub enum TyConDef {
    Primitive(PrimitiveTy),
    Data {
        constructors: Vec<ConId>,
        /// Type variables of the declarations around it that its constructors may mention.
        captured: Vec<TyParamId>,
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
    /// Over the datatype's `params` and `captured`.
    pub argument: Option<Ty>,
}

#[derive(Clone)]
pub struct VarInfo {
    /// Qualified, if it is declared in a structure.
    pub name: Name,
    /// Over the type parameters of its declaration and of those around it.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub struct ExnInfo {
    pub name: Name,
    pub argument: Option<Ty>,
}

/// The built-in types that are declared first and in this order.
impl TyConId {
    pub const BOOL: TyConId = TyConId(0);
    pub const LIST: TyConId = TyConId(1);
    /// `Small of int | Large of bool * string`. `Large` holds only what `int` cannot: whether it
    /// is negative, and its magnitude in little-endian 64-bit limbs, the last of them not zero.
    pub const INT_INF: TyConId = TyConId(2);
    pub const INT: TyConId = TyConId(3);
}

impl ConId {
    pub const FALSE: ConId = ConId(0);
    pub const TRUE: ConId = ConId(1);
    pub const NIL: ConId = ConId(2);
    pub const CONS: ConId = ConId(3);
    pub const SMALL_INT: ConId = ConId(4);
    pub const LARGE_INT: ConId = ConId(5);
}

/// The exceptions that compiled code raises. Every program starts by declaring them.
impl ExnId {
    pub const MATCH: ExnId = ExnId(0);
    pub const BIND: ExnId = ExnId(1);
    pub const OVERFLOW: ExnId = ExnId(2);
    pub const DIV: ExnId = ExnId(3);
    pub const SUBSCRIPT: ExnId = ExnId(4);
    pub const SIZE: ExnId = ExnId(5);
}

impl Tables {
    pub fn new_param(&mut self, name: Name, equality: bool) -> TyParamId {
        let ty = self.types.add(TyKind::Param(self.ty_params.next_key()));
        let (upper, lower, residual) = Default::default();
        self.ty_params.push(TyParamInfo {
            name,
            equality,
            ty,
            upper,
            lower,
            residual,
            is_related: false,
        })
    }

    pub fn param_types(&self, params: &[TyParamId]) -> Vec<Ty> {
        params.iter().map(|&param| self.ty_params[param].ty).collect()
    }

    /// The `where` clause of `params`, in normal form.
    pub fn inequalities(&self, params: &[TyParamId]) -> Vec<Inequality> {
        let is_own =
            |ty| matches!(self.types.kind(ty), TyKind::Param(param) if params.contains(param));
        let mut all = Vec::new();
        for info in params.iter().map(|&param| &self.ty_params[param]) {
            let lower = info.lower.iter().filter(|bound| !is_own(bound.ty));
            all.extend(lower.map(|&Bound { ty, span }| Inequality { sub: ty, sup: info.ty, span }));
            all.extend(info.upper.iter().map(|&Bound { ty, span }| Inequality {
                sub: info.ty,
                sup: ty,
                span,
            }));
        }
        for residual in params.iter().flat_map(|&param| &self.ty_params[param].residual) {
            all.extend(
                all.iter()
                    .all(|it| (it.sub, it.sup) != (residual.sub, residual.sup))
                    .then_some(*residual),
            );
        }
        all
    }

    /// The `where` clause of `params` at `args`, as pairs of a subtype and a supertype.
    pub fn inequalities_at(&mut self, params: &[TyParamId], args: &[Ty]) -> Vec<[Ty; 2]> {
        let bounds = self.inequalities(params).into_iter();
        bounds
            .map(|it| [it.sub, it.sup].map(|ty| self.types.substitute(ty, params, args)))
            .collect()
    }

    /// The bounds that a class type's class puts on its arguments.
    pub fn class_bounds(&mut self, ty: Ty) -> Vec<[Ty; 2]> {
        let TyKind::Class(class, args) = self.types.kind(ty).clone() else { return Vec::new() };
        self.inequalities_at(&self.classes[class].params.clone(), &args)
    }

    pub fn edit_bounds(
        &mut self,
        params: &[TyParamId],
        mut edit: impl FnMut(&mut Types, Ty) -> Ty,
    ) {
        for &param in params {
            let info = &mut self.ty_params[param];
            info.upper
                .iter_mut()
                .chain(&mut info.lower)
                .for_each(|it| it.ty = edit(&mut self.types, it.ty));
            info.residual
                .iter_mut()
                .flat_map(|it| [&mut it.sub, &mut it.sup])
                .for_each(|ty| *ty = edit(&mut self.types, *ty));
        }
    }

    pub fn mentions(&self, ty: Ty, param: TyParamId) -> bool {
        self.types.any(ty, |_, kind| matches!(kind, TyKind::Param(it) if *it == param))
    }

    /// Whether `ty` has subtypes or supertypes by name, and not by its shape.
    pub fn is_nominal(&self, ty: Ty) -> bool {
        match self.types.kind(ty) {
            TyKind::Param(param) => self.ty_params[*param].is_related,
            TyKind::Con(tycon, _) => self.tycons[*tycon].bound.is_some(),
            _ => self.types.is_class(ty),
        }
    }

    pub fn singleton(&mut self, value: Singleton) -> Ty {
        if let Some(&ty) = self.singletons.get(&value) {
            return ty;
        }
        let (name, base) = match value {
            Singleton::Int(number) => (number.to_string().replace('-', "~"), TyConId::INT),
            Singleton::Bool(truth) => (truth.to_string(), TyConId::BOOL),
        };
        let tycon = self.tycons.push(TyConInfo {
            name: name.into(),
            params: Vec::new(),
            variances: Vec::new(),
            equality: Equality::IfArguments,
            def: TyConDef::Singleton(value),
            bound: Some(self.types.con(base, &[])),
            span: Span::BUILTIN,
        });
        let ty = self.types.con(tycon, &[]);
        self.singletons.insert(value, ty);
        ty
    }

    pub fn def(&self, ty: Ty) -> Option<&TyConDef> {
        self.types.tycon(ty).map(|tycon| &self.tycons[tycon].def)
    }

    /// Whether `ty` applies a match type or an operation, and so may stand for another type.
    pub fn is_computed(&self, ty: Ty) -> bool {
        matches!(self.def(ty), Some(TyConDef::Match(_) | TyConDef::Computed(_)))
    }

    /// How `ty` varies with the child at `index` of `Types::children`.
    pub fn variance(&self, ty: Ty, index: usize) -> Variance {
        match self.types.kind(ty) {
            TyKind::Con(tycon, _) => self.tycons[*tycon].variances[index],
            TyKind::Class(class, _) => self.classes[*class].variances[index],
            TyKind::Exists(..) => Variance::Invariant,
            TyKind::Arrow(..) if index == 0 => Variance::Contravariant,
            _ => Variance::Covariant,
        }
    }

    /// Whether two types are alike but for their children. No unknown is like another.
    pub fn same_head(&self, a: Ty, b: Ty) -> bool {
        let identity = |class: &ClassId| self.classes[*class].identity;
        match (self.types.kind(a), self.types.kind(b)) {
            (TyKind::Param(a), TyKind::Param(b)) => a == b,
            (TyKind::Con(a, _), TyKind::Con(b, _)) => a == b,
            (TyKind::Class(a, _), TyKind::Class(b, _)) => identity(a) == identity(b),
            (TyKind::Intersection(a), TyKind::Intersection(b)) => a.len() == b.len(),
            (TyKind::Field(a, _), TyKind::Field(b, _)) => {
                self.fields[*a].name == self.fields[*b].name
            }
            (TyKind::Record(a), TyKind::Record(b)) => {
                a.iter().map(|field| &field.0).eq(b.iter().map(|field| &field.0))
            }
            (TyKind::Arrow(..), TyKind::Arrow(..)) => true,
            _ => false,
        }
    }

    /// Whether `ty` admits equality, given which of its parameters do.
    pub fn admits_equality(&self, ty: Ty, param_admits: &impl Fn(TyParamId) -> bool) -> bool {
        match self.types.kind(ty) {
            TyKind::Param(param) => param_admits(*param),
            TyKind::Arrow(..)
            | TyKind::Class(..)
            | TyKind::Intersection(_)
            | TyKind::Field(..)
            | TyKind::Exists(..) => false,
            TyKind::Con(tycon, _) if self.tycons[*tycon].equality != Equality::IfArguments => {
                self.tycons[*tycon].equality == Equality::Always
            }
            _ => self
                .types
                .children(ty)
                .into_iter()
                .all(|child| self.admits_equality(child, param_admits)),
        }
    }

    /// All the constructors of the datatype that has `con`.
    pub fn siblings(&self, con: ConId) -> &[ConId] {
        match &self.tycons[self.cons[con].tycon].def {
            TyConDef::Data { constructors, .. } => constructors,
            _ => unreachable!("a constructor belongs to a datatype"),
        }
    }
}
