//! The syntax tree. Infix operators are resolved, and parentheses are gone.

use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::{FileId, Label, Name, Span};

#[derive(Debug)]
pub struct SourceTree {
    pub file: FileId,
    /// The top-level declarations, in the groups that `;` separates.
    /// A top-level expression is `val it = exp`.
    pub groups: Vec<Vec<Dec>>,
    /// Each group's text, from its first token to its last.
    pub group_spans: Vec<Span>,
    /// Whether it is an `.emli` file.
    pub is_interface: bool,
    /// Whether it has a syntax error.
    pub is_broken: bool,
    /// Every identifier in text that a syntax error made the parser drop. The checker does not
    /// call these unbound, as the dropped text may have declared them.
    pub dropped_names: FxHashSet<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ident {
    /// A type variable's name includes its primes.
    pub name: Name,
    pub span: Span,
}

/// A name that may be qualified, such as `A.B.x`.
#[derive(Clone, Debug)]
pub struct Path {
    pub structures: Vec<Ident>,
    pub last: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.structures.first().unwrap_or(&self.last).span.to(self.last.span)
    }
}

impl std::fmt::Display for Path {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.structures.iter().try_for_each(|structure| write!(f, "{}.", structure.name))?;
        f.write_str(&self.last.name)
    }
}

/// One labelled part of a record type, pattern or expression.
#[derive(Clone, Debug)]
pub struct Row<T> {
    pub label: Label,
    pub label_span: Span,
    pub value: T,
}

#[derive(Clone, Debug)]
pub enum Literal {
    Int(BigInt),
    Word(BigInt),
    /// The text in the form that Rust's `str::parse` reads, so that it is rounded only once.
    Real(String),
    Char(u8),
    String(Vec<u8>),
}

#[derive(Clone, Debug)]
pub struct Ty {
    pub kind: TyKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TyKind {
    Var(Ident),
    Con(Vec<Ty>, Path),
    Tuple(Vec<Ty>),
    Record(Vec<Row<Ty>>),
    Arrow(Box<Ty>, Box<Ty>),
    /// `#ty`. It covers a whole application or intersection: `#'a Bag` marks `'a Bag`.
    Owner(Box<Ty>),
    /// `C {l : ty, ...}`.
    Structural(Box<Ty>, Vec<Row<Ty>>),
    /// `A & B`: at least two.
    Intersection(Vec<Ty>),
    /// `?`, `? <: upper` or `? >: lower`.
    Wildcard {
        upper: Option<Box<Ty>>,
        lower: Option<Box<Ty>>,
    },
    /// `(exists 'a . ty where ...)`.
    Exists(Vec<Ident>, Box<Ty>, Vec<Constraint>),
    /// `case ty of pattern => ty | ...`.
    Match(Box<Ty>, Vec<(Ty, Ty)>),
    /// `_`, only in the pattern of a match type or of a `typecase`.
    Any,
    /// An integer's singleton type.
    Int(BigInt),
    Error,
}

/// `left <: right` or `left =:= right`, in a `where` clause.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub left: Ty,
    pub right: Ty,
    pub is_equation: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub kind: PatKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wild,
    Literal(Literal),
    /// A variable or a constructor.
    Path(Path),
    /// A constructor's or a class's pattern. An infix constructor is applied to a pair.
    Apply(Path, Box<Pat>),
    /// No components, or at least two.
    Tuple(Vec<Pat>),
    List(Vec<Pat>),
    /// Shorthand rows such as `{x : ty as pat}` are expanded.
    Record {
        rows: Vec<Row<Pat>>,
        flexible: bool,
    },
    Typed(Box<Pat>, Ty),
    Layered {
        name: Ident,
        ty: Option<Ty>,
        pat: Box<Pat>,
    },
}

#[derive(Debug)]
pub struct Exp {
    pub kind: ExpKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpKind {
    Literal(Literal),
    Path(Path),
    /// A class's constructor with type variables written first: `'a Stack`, `('a, 'b) Pair`.
    Instantiated(Vec<Ident>, Path),
    /// No components, or at least two.
    Tuple(Vec<Exp>),
    Record(Vec<Row<Exp>>),
    List(Vec<Exp>),
    Selector(Label),
    /// At least two expressions.
    Sequence(Vec<Exp>),
    Let(Vec<Dec>, Box<Exp>),
    Apply(Box<Exp>, Box<Exp>),
    /// `C argument with {l = exp, ...}`. The first part is an `Apply`.
    With(Box<Exp>, Vec<Row<Exp>>),
    Infix(Box<Exp>, Ident, Box<Exp>),
    Typed(Box<Exp>, Ty),
    AndAlso(Box<Exp>, Box<Exp>),
    OrElse(Box<Exp>, Box<Exp>),
    Handle(Box<Exp>, Vec<Rule>),
    Raise(Box<Exp>),
    If(Box<Exp>, Box<Exp>, Box<Exp>),
    While(Box<Exp>, Box<Exp>),
    Case(Box<Exp>, Vec<Rule>),
    TypeCase(Box<Exp>, Vec<TypeRule>),
    Fn(Vec<Rule>),
    /// The word `super`, without its `()`.
    Super,
    /// `_prim "name" : ty`, in the standard library only.
    Primitive(Name, Ty),
    /// `_import "symbol" : ty`, in the standard library only.
    Import(Name, Ty),
}

#[derive(Debug)]
pub struct Rule {
    pub pat: Pat,
    pub body: Exp,
}

#[derive(Debug)]
pub struct TypeRule {
    /// `None` for `_`.
    pub name: Option<Ident>,
    /// `Any` if none is written.
    pub ty: Ty,
    pub body: Exp,
    pub span: Span,
}

#[derive(Debug)]
pub struct Dec {
    pub kind: DecKind,
    pub span: Span,
}

/// Declarations of every level. The parser sees to it that each stands where it may, and drops
/// fixity declarations once it has obeyed them.
#[derive(Debug)]
pub enum DecKind {
    Val(Vec<Ident>, Vec<ValBind>),
    Fun(Vec<Ident>, Vec<FunBind>),
    Type(Vec<TypeBind>),
    /// The second part is the `withtype`.
    Datatype(Vec<DataBind>, Vec<TypeBind>),
    Replication(Ident, Path),
    Abstype(Vec<DataBind>, Vec<TypeBind>, Vec<Dec>),
    Exception(Vec<ExnBind>),
    Local(Vec<Dec>, Vec<Dec>),
    Open(Vec<Path>),
    /// An unbroken run of class, interface, function and case declarations. A `;` is no break.
    Objects(Vec<ObjectDec>),
    Structure(Vec<(Ident, StrExp)>),
    /// This and the next are shared, as what the checker keeps of a file may outlive its tree.
    Signature(Vec<(Ident, Rc<SigExp>)>),
    Functor(Vec<Rc<FunctorBind>>),
    /// `_overload + = Int8.+`, in the standard library only: what an operator means at one type.
    Overload(Ident, Path),
    /// Neighbouring specifications, in an interface file only.
    Specs(Vec<Spec>),
    /// Text that could not be parsed, and the values that it seemed to declare.
    Error(Vec<Ident>),
}

#[derive(Debug)]
pub struct ValBind {
    /// True from the first `rec` of a declaration onwards.
    pub recursive: bool,
    pub pat: Pat,
    pub exp: Exp,
}

/// The clauses of one function. They agree on its name and on the number of parameters.
#[derive(Debug)]
pub struct FunBind {
    pub name: Ident,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct Clause {
    /// At least one. An infix clause's operands are a pair.
    pub params: Vec<Pat>,
    pub result: Option<Ty>,
    /// Only a function's first clause has any.
    pub constraints: Vec<Constraint>,
    pub body: Exp,
    pub span: Span,
}

#[derive(Debug)]
pub struct TypeBind {
    pub params: Vec<Ident>,
    pub name: Ident,
    /// `<: ty` after the name.
    pub bound: Option<Ty>,
    pub ty: Ty,
}

#[derive(Debug)]
pub struct DataBind {
    pub params: Vec<Ident>,
    pub name: Ident,
    pub constructors: Vec<(Ident, Option<Ty>)>,
}

#[derive(Debug)]
pub enum ExnBind {
    New(Ident, Option<Ty>),
    Alias(Ident, Path),
}

/// In a signature these have no expressions.
#[derive(Debug)]
pub enum ObjectDec {
    Class(Box<ClassDec>),
    Function(FunctionDec),
    /// One clause of an `extend fun`.
    Case(CaseDec),
}

/// A class or an interface.
#[derive(Debug)]
pub struct ClassDec {
    pub is_interface: bool,
    pub is_abstract: bool,
    pub is_sealed: bool,
    pub ty_params: Vec<Ident>,
    /// One for each type parameter.
    pub variances: Vec<Variance>,
    pub name: Ident,
    pub params: Vec<(Ident, Ty)>,
    pub superclass: Option<Superclass>,
    /// What a class implements, or an interface extends.
    pub interfaces: Vec<Ty>,
    pub constraints: Vec<Constraint>,
    pub fields: Vec<FieldDec>,
    /// The words in `[...]` before it, in an interface file only.
    pub notes: Vec<Ident>,
    /// `= path` after it, in an interface file only.
    pub original: Option<Path>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Superclass {
    pub ty: Ty,
    /// What stands in the parentheses: `()`, one expression or a tuple.
    pub argument: Option<Exp>,
}

/// `{cents}` has neither a type nor a value, and a specification has no value.
#[derive(Debug)]
pub struct FieldDec {
    pub name: Ident,
    pub ty: Option<Ty>,
    pub value: Option<Exp>,
}

#[derive(Debug)]
pub struct FunctionDec {
    pub ty_params: Vec<Ident>,
    pub name: Ident,
    pub ty: Ty,
    pub constraints: Vec<Constraint>,
    /// The words in `[...]` before it, in an interface file only.
    pub notes: Vec<Ident>,
    /// `= path` after it, in an interface file only.
    pub original: Option<Path>,
    pub span: Span,
}

#[derive(Debug)]
pub struct CaseDec {
    pub is_glue: bool,
    pub ty_params: Vec<Ident>,
    pub function: Path,
    pub params: Vec<Pat>,
    pub result: Option<Ty>,
    pub body: Option<Exp>,
    /// The words in `[...]` before it, in an interface file only.
    pub notes: Vec<Ident>,
    /// From `extend` (or, after a `|`, the function's name) to the last parameter.
    pub header: Span,
}

#[derive(Debug)]
pub struct StrExp {
    pub kind: StrExpKind,
    pub span: Span,
}

/// `structure S : SIG = e` is `e : SIG`, a functor's result signature likewise, and `F (decs)` is
/// `F (struct decs end)`.
#[derive(Debug)]
pub enum StrExpKind {
    Struct(Vec<Dec>),
    Path(Path),
    Ascription {
        structure: Box<StrExp>,
        signature: SigExp,
        opaque: bool,
    },
    Apply(Ident, Box<StrExp>),
    Let(Vec<Dec>, Box<StrExp>),
    /// A functor's result, in an interface file only.
    Specified(Vec<Spec>),
}

#[derive(Debug)]
pub struct FunctorBind {
    pub name: Ident,
    /// `None` for `F (specs)`, whose body sees the specifications opened.
    pub param: Option<Ident>,
    pub param_signature: SigExp,
    pub body: StrExp,
}

#[derive(Debug)]
pub struct SigExp {
    pub kind: SigExpKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SigExpKind {
    Sig(Vec<Spec>),
    Name(Ident),
    /// `where type ... and type ...` nests.
    Where {
        signature: Box<SigExp>,
        params: Vec<Ident>,
        path: Path,
        ty: Ty,
    },
}

#[derive(Debug)]
pub struct Spec {
    pub kind: SpecKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SpecKind {
    Val(Vec<ValSpec>),
    Type(Vec<TypeSpec>),
    Datatype(Vec<DataBind>, Vec<TypeBind>),
    Replication(Ident, Path),
    Exception(Vec<(Ident, Option<Ty>)>),
    Structure(Vec<(Ident, SigExp)>),
    Include(Vec<SigExp>),
    /// Sharing applies to the specifications before it in the same `sig`.
    SharingTypes(Vec<Path>),
    SharingStructures(Vec<Path>),
    Objects(Vec<ObjectDec>),
    /// In an interface file only.
    Local(Vec<Spec>, Vec<Spec>),
    /// Another name for something, in an interface file only.
    Alias(AliasKind, Ident, Path),
    /// What a library's code uses as it starts, and what it declares only afterwards. In an
    /// interface file only.
    Startup {
        used: Vec<Subject>,
        later: Vec<Subject>,
    },
    Error,
}

/// What a case can be about.
#[derive(Debug)]
pub enum Subject {
    Function(Path),
    Class(Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AliasKind {
    Value,
    /// A class or an interface.
    Class,
    Structure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
}

impl Variance {
    /// The variance of a place that has `inner` within a place that has `self`.
    pub fn then(self, inner: Variance) -> Variance {
        match (self, inner) {
            (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
            _ if self == inner => Variance::Covariant,
            _ => Variance::Contravariant,
        }
    }
}

#[derive(Debug)]
pub struct ValSpec {
    pub name: Ident,
    pub ty: Ty,
    pub constraints: Vec<Constraint>,
}

#[derive(Debug)]
pub struct TypeSpec {
    pub params: Vec<Ident>,
    /// One for each parameter. Only an interface file has marks for them.
    pub variances: Vec<Variance>,
    pub name: Ident,
    /// Written `eqtype`.
    pub equality: bool,
    /// Followed by `= datatype`, in an interface file: one whose constructors are out of sight.
    pub is_datatype: bool,
    /// `<: ty` after the name.
    pub bound: Option<Ty>,
    pub definition: Option<Ty>,
}
