//! Typed core: a checked program with names resolved, structures flattened and functors applied.
//!
//! Upcasts are implicit. Two types that subtyping relates differ only in their class types.

use std::rc::Rc;

use emlc_syntax::{Label, Name, Span};

use crate::ids::{
    CaseId, ClassId, ConId, ExnId, FieldId, FunctionId, OverloadId, SelectionId, Ty, TyParamId,
    VarId,
};
use crate::primitive::Primitive;

#[derive(Clone, Debug)]
pub enum Dec {
    /// With `params`, `exp` is non-expansive, and may be evaluated once for each instantiation.
    /// A pattern that does not match raises `Bind`, even if there is no instantiation.
    Val {
        params: Vec<TyParamId>,
        pat: Pat,
        exp: Exp,
        span: Span,
    },
    /// Mutually recursive functions: each expression is a `Fn`.
    Rec {
        params: Vec<TyParamId>,
        binds: Vec<(VarId, Exp)>,
    },
    /// Each evaluation makes a new exception.
    Exception(ExnId),
    /// A class or an interface. This and the next two stand only at structure level, and may
    /// mention what comes later in their run.
    Class(Box<ClassBody>),
    Function(FunctionId),
    /// The body sees the variables of `CaseInfo::pats`, and has the function's `result` type.
    Case(CaseId, Exp),
}

/// What a constructor does. Types are over the class's `params`.
#[derive(Clone, Debug)]
pub struct ClassBody {
    pub class: ClassId,
    /// The argument is the tuple of these; of one, the bare value.
    pub params: Vec<VarId>,
    /// The argument for the superclass's constructor, if there is a superclass.
    pub super_argument: Option<Exp>,
    /// One for each of the class's own `fields`.
    pub initialisers: Vec<Exp>,
}

#[derive(Clone, Debug)]
pub struct Exp {
    pub kind: ExpKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpKind {
    Const(Const),
    /// With a type for each of its declaration's `params`. Inside its own `Rec` there are none,
    /// and it means the instantiation at hand, unless that uses `typecase` and is annotated.
    Var(VarId, Vec<Ty>),
    /// The variable in `Tables::overloads`.
    Overloaded(OverloadId),
    /// A constructor as a value. Its instantiation is in its type.
    Con(ConId),
    Exn(ExnId),
    /// A class's constructor, with a type for each of its `params`.
    New(ClassId, Vec<Ty>),
    /// A class's constructor applied to its argument, then more fields. A declared one is
    /// overwritten, and a structural one is added.
    With(Box<Exp>, Vec<(FieldId, Exp)>),
    /// An extensible function, with a type for each of its `params`.
    Function(FunctionId, Vec<Ty>),
    /// The function from `unit` that runs what the case around it `overrides`.
    Super,
    /// A function whose instantiation is in its type.
    Primitive(Primitive),
    /// A C function of the runtime; see `docs/primitives.md`.
    Import(Name),
    /// Fields in the order of evaluation.
    Record(Vec<(Label, Exp)>),
    List(Vec<Exp>),
    Select(Box<Exp>, Label, SelectionId),
    Apply(Box<Exp>, Box<Exp>),
    /// A curried function of as many arguments as each rule has patterns. It matches once it has
    /// them all, and raises `Match` if no rule does.
    Fn(Vec<Rule>),
    /// Each rule has one pattern.
    Case(Box<Exp>, Vec<Rule>),
    /// The first rule that the value fits runs, and if none does, `Match` is raised. Each body has
    /// its own type, and the whole has a match type that reduces to the one that runs, if it
    /// reduces at all.
    TypeCase(Box<Exp>, Vec<TypeRule>),
    If(Box<Exp>, Box<Exp>, Box<Exp>),
    While(Box<Exp>, Box<Exp>),
    Sequence(Vec<Exp>),
    Let(Vec<Dec>, Box<Exp>),
    Raise(Box<Exp>),
    Handle(Box<Exp>, Vec<Rule>),
    /// Only in a program with errors.
    Error,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub pats: Vec<Pat>,
    pub body: Exp,
}

#[derive(Clone, Debug)]
pub struct TypeRule {
    pub binders: Vec<TyParamId>,
    /// A class or an interface is tested by the value's tag, and its arguments are all binders.
    /// Any other type is matched against the subject's.
    pub pattern: Ty,
    pub var: Option<VarId>,
    pub body: Exp,
}

/// A constant of the type of the expression or pattern that holds it, and in that type's range.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    /// An integer of fixed size, a character, or a word's bits.
    Int(i64),
    /// The bits of a double.
    Real(u64),
    String(Rc<[u8]>),
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub kind: PatKind,
    /// The static type of the value that is matched here.
    pub ty: Ty,
    pub span: Span,
}

impl Pat {
    pub fn variable(var: VarId, ty: Ty, span: Span) -> Pat {
        let wild = Pat { kind: PatKind::Wild, ty, span };
        Pat { kind: PatKind::Bind(var, Box::new(wild)), ty, span }
    }
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wild,
    /// `x as pat`; a plain variable is `x as _`.
    Bind(VarId, Box<Pat>),
    Const(Const),
    /// Some or all of the fields of `ty`, as written.
    Record(Vec<(Label, Pat)>),
    Con(ConId, Option<Box<Pat>>),
    Exn(ExnId, Option<Box<Pat>>),
    Ref(Box<Pat>),
    Class(Box<ClassPat>),
    /// Only in a program with errors.
    Error,
}

/// A test for a class or an interface.
///
/// A class need not pass its parameters on unchanged, so the pattern may teach something about
/// types. Its rule applies only at instantiations where `class` at `args` and the pattern's `ty`
/// agree on their common ancestors; at others the rule's body need not be well typed.
#[derive(Clone, Debug)]
pub struct ClassPat {
    pub class: ClassId,
    pub args: Vec<Ty>,
    /// Those of `args` that the pattern's `ty` does not determine. The pattern binds them, for the
    /// rest of its rule, to the instance's own type arguments.
    pub captures: Vec<TyParamId>,
    pub fields: Vec<(FieldId, Pat)>,
}
