//! Types, the tables of what a program declares, typed core, and the algebra of patterns.
//!
//! Nothing here knows of inference, of scopes or of modules, and nothing here reports an error
//! other than a limit.

mod ancestry;
mod budget;
mod classes;
mod declared;
mod edit;
mod ids;
mod journal;
pub mod patterns;
mod primitive;
mod program;
pub mod show;
mod tables;
mod typed;
mod types;
pub mod visit;

pub use budget::{Budget, Work};
pub use classes::{CaseInfo, ClassInfo, FieldInfo, FunctionInfo, UnitInfo};
pub use declared::{
    Bound, CAPTURED, ConInfo, Equality, ExnInfo, Inequality, MatchRule, MatchType, Operation,
    PrimitiveTy, Singleton, TyConDef, TyConInfo, TyParamInfo, VarInfo, Variance,
};
pub use edit::Editor;
pub use ids::{
    CaseId, ClassId, ConId, ExnId, FieldId, FunctionId, OverloadId, SelectionId, Ty, TyConId,
    TyParamId, UnitId, UnknownId, VarId,
};
pub use journal::{Arena, Journal, Memo, Saved, Stack};
pub use primitive::Primitive;
pub use program::Program;
pub use tables::Tables;
pub use typed::{ClassBody, ClassPat, Const, Dec, Exp, ExpKind, Pat, PatKind, Rule, TypeRule};
pub use types::{TyKind, Types, is_tuple};
