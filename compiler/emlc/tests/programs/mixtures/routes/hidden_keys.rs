//! Past a `typecase` on a value of an abstract type, which runs by the type's representation.

use super::Term;
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Head, Ty};
use crate::mixtures::uses::consume;
use crate::mixtures::values::value;
use crate::mixtures::variation::any_type;

pub fn abstract_key(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    from.ty.is_closed().then_some(())?;
    let scope = &outer.outermost();
    let [key, hide, name, function, x] = ["key", "hide", "M", "test", "x"].map(|it| dice.name(it));
    let (representation, made) = dice.pick([("int", "1"), ("'x", "x"), ("'x list", "[x]")])?;
    let provider = Specified {
        text: format!("type 'x {key} = {representation} fun {hide} x = {made}"),
        specification: format!("type 'x {key} val {hide} : 'x -> 'x {key}"),
    };
    // Only the key's own type is sure to take the first rule, and no type to miss it.
    let applied = |argument: Ty| Head::Applied(key.clone()).of([argument]);
    let (pattern, rule) = match dice.apart(|| dice.slips().then(|| dice.below(4))) {
        None => (applied(from.ty.clone()), 0),
        Some(0) => (applied(Ty::named("'t")), 0),
        Some(1) => (applied(Head::Text.of([])), 1),
        Some(2) => (Head::List.of([Ty::named("'t")]), 1),
        Some(_) => (Head::Int.of([]), 1),
    };
    let results = [(); 2].map(|()| any_type(dice, scope, &[], 0));
    let (yes, no) = (value(dice, scope, &results[0], 2)?, value(dice, scope, &results[1], 2)?);
    let client = format!(
        "type 'key {name} = case 'key of {pattern} => {} | _ => {}\n\
         fun {function} (subject : 'k) : 'k {name} = typecase subject of y : {pattern} => {yes} | _ => {no}",
        results[0], results[1]
    );
    top.add_with_client(dice, provider, vec![client]);
    let call =
        format!("({function} ({hide} {x} : {}) : {})", applied(from.ty.clone()), results[rule]);
    let used = consume(dice, scope, &call, &results[rule], 2);
    Some(Term::annotated(
        dice,
        &format!("case {} of {x} => ({used}; {x})", from.exp),
        from.ty.clone(),
    ))
}
