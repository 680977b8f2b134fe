//! Classes, extensible functions, cases and units: what the modular rules speak of.

use emlc_syntax::{Label, Name, Span};

use crate::declared::Variance;
use crate::ids::{CaseId, ClassId, FieldId, FunctionId, Ty, TyParamId, UnitId};
use crate::typed::Pat;

/// A class or an interface, or a signature's view of one.
#[derive(Clone)]
pub struct ClassInfo {
    /// Qualified by the structures around its declaration.
    pub name: Name,
    /// The class itself. A view differs from it only in what clients may name and do. Types may
    /// hold views; every other `ClassId` in the tables and in core is an identity.
    pub identity: ClassId,
    pub params: Vec<TyParamId>,
    pub variances: Vec<Variance>,
    pub is_interface: bool,
    pub is_abstract: bool,
    pub is_sealed: bool,
    /// Only specified, as in a functor's parameter, so it may stand for any deeper subclass of
    /// its superclass, and may have instances even if it is abstract.
    pub is_formal: bool,
    /// No later unit can name it.
    pub is_hidden: bool,
    /// Whether applying its constructor to a value runs no code.
    pub is_inert: bool,
    /// An error has left its ancestors unknown.
    pub is_broken: bool,
    /// The type of the constructor's argument. This and the types below are over `params`.
    pub argument: Ty,
    /// The names of the constructor's parameters, whose tuple is the argument.
    pub param_names: Vec<Name>,
    pub superclass: Option<Ty>,
    /// The interfaces that it names itself.
    pub interfaces: Vec<Ty>,
    /// Every proper ancestor, once: superclasses from the nearest up, then interfaces.
    pub ancestors: Vec<(ClassId, Ty)>,
    /// Those of them that a signature leaves out.
    pub unshown: Vec<ClassId>,
    /// The classes and interfaces declared so far that name it directly.
    pub children: Vec<ClassId>,
    /// Its own fields, in the order of their initialisers.
    pub fields: Vec<FieldId>,
    pub unit: UnitId,
    /// Its name in its declaration.
    pub span: Span,
}

#[derive(Clone)]
pub struct FieldInfo {
    pub name: Name,
    /// The field itself, if this is a signature's view of it, or a subclass's restatement. Core
    /// holds only identities.
    pub identity: FieldId,
    /// `None` if it is *structural*: a label in a type, or a field that `with` adds.
    pub class: Option<ClassId>,
    /// For a label in a type: the fields and labels that upcasts have made it stand for.
    pub sources: Vec<FieldId>,
    /// Over the `params` of `class`.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub struct FunctionInfo {
    /// Qualified by the structures around its declaration.
    pub name: Name,
    /// Its cases are checked over these same parameters.
    pub params: Vec<TyParamId>,
    /// The curried arguments that it dispatches on. The last holds the owner position.
    pub arguments: Vec<Ty>,
    pub result: Ty,
    /// The labels that lead from the last argument to the owner position.
    pub owner_path: Vec<Label>,
    /// `None` after a `no-owner` error.
    pub owner: Option<ClassId>,
    /// Its cases so far, in the order of declaration.
    pub cases: Vec<CaseId>,
    /// No later unit can extend it.
    pub is_hidden: bool,
    /// A case of it was dropped for an error, so its coverage cannot be judged.
    pub has_broken_case: bool,
    pub unit: UnitId,
    /// Its name in its declaration.
    pub span: Span,
}

#[derive(Clone)]
pub struct CaseInfo {
    pub function: FunctionId,
    /// One for each of the function's `arguments`.
    pub pats: Vec<Pat>,
    pub is_glue: bool,
    /// Where its body first says `super`.
    pub super_use: Option<Span>,
    /// The case that `super` runs. The modular rules fill it in.
    pub overrides: Option<CaseId>,
    /// A signature left it out, so later units may not count on it.
    pub is_hidden: bool,
    pub unit: UnitId,
    /// Its header.
    pub span: Span,
}

#[derive(Clone)]
pub struct UnitInfo {
    /// How messages speak of it: "structure `Doc`", "the top level of `main.eml`".
    pub description: String,
    /// How the names that it declares are qualified: `Doc.`, or nothing at the top of a file.
    pub prefix: Name,
    /// If it continues a structure or a file after a cut: the unit before, and what cut it.
    pub continues: Option<(UnitId, Span)>,
    /// What ends it, if a cut does.
    pub cut_by: Option<Span>,
    pub classes: Vec<ClassId>,
    pub functions: Vec<FunctionId>,
    pub cases: Vec<CaseId>,
    /// A syntax error dropped some of its text, so its coverage cannot be judged.
    pub is_broken: bool,
}
