//! Functions: what they capture, the copies that are made of them, and how they are called.

mod calls;
mod closures;
mod copies;
mod lambdas;
mod scopes;

use cranelift_entity::{PrimaryMap, entity_impl};
use emlc_core::{Exp, VarId};
use emlc_ir::{FuncId, ShapeId};
use lambdas::Lambda;
use rustc_hash::FxHashMap;
use scopes::{Instantiation, Scope};

use crate::types::Subst;
use crate::value::{Code, Template};

pub use calls::Position;
pub use scopes::Origin;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LambdaId(u32);
entity_impl!(LambdaId, "lambda");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);
entity_impl!(ScopeId, "scope");

#[derive(Default)]
pub struct Functions<'p> {
    lambdas: PrimaryMap<LambdaId, Lambda<'p>>,
    lambda_ids: FxHashMap<*const Exp, LambdaId>,
    scopes: PrimaryMap<ScopeId, Scope<'p>>,
    /// The compiled functions, by what is known of their arguments.
    copies: FxHashMap<(Code, Vec<Template>), FuncId>,
    /// How many expressions have been copied for the sake of known function arguments.
    specialised_size: usize,
    /// The code and the shape of the closures of each known function.
    closures: FxHashMap<Template, (FuncId, ShapeId)>,
    values: FxHashMap<(ScopeId, VarId, Subst), Instantiation>,
}
