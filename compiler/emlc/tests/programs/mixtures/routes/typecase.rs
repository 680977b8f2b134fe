//! Through a `typecase` of the value itself. One rule fits it and gives it back.

use super::Term;
use crate::mixtures::declarations::Declarations;
use crate::mixtures::descriptions::type_pattern;
use crate::mixtures::dice::{Dice, first_of};
use crate::mixtures::scope::Scope;
use crate::mixtures::types::Mark;
use crate::mixtures::uses::consume;
use crate::mixtures::values::value_or_raise;
use crate::mixtures::variation::{any_type, nearby, widened};

pub fn typecase(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    let scope = &outer.outermost();
    (from.ty.is_closed() && !from.ty.is_name()).then_some(())?;
    let wider = widened(dice, scope, &from.ty);
    let fitting = type_pattern(dice, scope, &wider);
    let is_rash = dice.slips();
    let earlier = first_of(6, || {
        let ty = match is_rash {
            true => nearby(dice, scope, &from.ty, Mark::Plus),
            false => any_type(dice, scope, &[], 1),
        };
        let pattern = type_pattern(dice, scope, &ty);
        (is_rash || scope.are_disjoint(&from.ty, &pattern)).then_some(pattern)
    })?;
    let other = any_type(dice, scope, &[], 0);
    let [name, function, x, y] = ["M", "test", "x", "x"].map(|stem| dice.name(stem));
    let made = value_or_raise(dice, scope, &other, 2);
    let [before, used] =
        [(&x, &earlier), (&y, &fitting)].map(|(name, ty)| consume(dice, scope, name, ty, 2));
    top.add(format!(
        "type 'key {name} = case 'key of {earlier} => {other} | {fitting} => {fitting} | _ => {other}"
    ));
    top.add(format!(
        "fun {function} (subject : 'k) : 'k {name} = typecase subject of\n    \
         {x} : {earlier} => ({before}; {made})\n  | {y} : {fitting} => ({used}; {y})\n  | _ => {made}"
    ));
    let result = wider.classes().first().map_or(wider.clone(), |class| (*class).clone());
    Some(Term::annotated(dice, &format!("{function} {}", from.exp), result))
}
