//! Ways for a value to get from one type to another, each by one feature of the language.
//!
//! Without a slip, the new type is true of the value. Routes nest in each other's functions.

mod bounds;
mod cases;
mod equality;
mod equations;
mod hidden_keys;
mod locals;
mod matches;
mod modules;
mod packing;
mod typecase;

use super::annotations::annotated;
use super::declarations::Declarations;
use super::dice::{Dice, first_of};
use super::scope::Scope;
use super::types::Ty;
use super::variation::widened;

/// An expression, and the type that the program believes it to have.
#[derive(Clone)]
pub struct Term {
    pub exp: String,
    pub ty: Ty,
}

impl Term {
    pub fn annotated(dice: &Dice, exp: &str, ty: Ty) -> Term {
        Term { exp: annotated(dice, &format!("({exp})"), &ty), ty }
    }
}

/// The number is how deeply further routes may nest. Not every route suits every type.
type Route = fn(&Dice, &Scope, &mut Declarations, &Term, u32) -> Option<Term>;

const ROUTES: [Route; 21] = [
    hidden_keys::abstract_key,
    packing::pack,
    upcast,
    upcast,
    cases::dispatch,
    cases::dispatch,
    bounds::bounded_function,
    bounds::bounded_function,
    cases::dispatch,
    equality::compare,
    equations::learn,
    equations::learn,
    locals::local_datatype,
    locals::hidden_type,
    matches::match_type,
    matches::match_type,
    typecase::typecase,
    modules::abstract_type,
    modules::abstract_type,
    modules::specified_field,
    packing::pack,
];

pub fn route(dice: &Dice, scope: &Scope, top: &mut Declarations, from: &Term, depth: u32) -> Term {
    let Some(depth) = depth.checked_sub(1) else { return from.clone() };
    let attempt = || ROUTES[dice.below(ROUTES.len())](dice, scope, top, from, depth);
    dice.apart(|| first_of(6, attempt)).unwrap_or_else(|| from.clone())
}

fn upcast(dice: &Dice, scope: &Scope, _: &mut Declarations, from: &Term, _: u32) -> Option<Term> {
    Some(Term::annotated(dice, &from.exp, widened(dice, scope, &from.ty)))
}
