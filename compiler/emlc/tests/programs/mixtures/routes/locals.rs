//! Through a datatype or an exception that is declared in a `let`, over the variables around it,
//! or through a type that `local` hides.

use super::{Term, route};
use crate::mixtures::declarations::Declarations;
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::variation::widened;

pub fn local_datatype(
    dice: &Dice,
    scope: &Scope,
    top: &mut Declarations,
    from: &Term,
    depth: u32,
) -> Option<Term> {
    let [name, full, x] = ["held", "Full", "x"].map(|stem| dice.name(stem));
    let held = widened(dice, scope, &from.ty);
    let body = route(dice, scope, top, &Term { exp: x.clone(), ty: held.clone() }, depth);
    let declaration = match dice.below(4) {
        0 => format!("exception {full} of {held}"),
        1 => format!("datatype 'own {name} = {full} of {held} | Other{name} of 'own"),
        _ => format!("datatype {name} = No{name} | {full} of {held}"),
    };
    let rules = format!("[{full} {x}] => {} | _ => raise Domain", body.exp);
    let exp = format!("let {declaration} in case rev [{full} {}] of {rules} end", from.exp);
    Some(Term::annotated(dice, &exp, body.ty))
}

/// The client cannot name the type, but still knows that it is no number and no other class.
pub fn hidden_type(
    dice: &Dice,
    scope: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    from.ty.is_closed().then_some(())?;
    let [name, hide, reveal, x] = ["Unnamed", "hide", "reveal", "x"].map(|stem| dice.name(stem));
    let (given, held) = (&from.ty, widened(dice, &scope.outermost(), &from.ty));
    let (declaration, pattern) = match dice.percent(50) {
        true => (format!("datatype {name} = {name} of {held}"), format!("{name} item")),
        false => (format!("class {name}(item : {held}) of {{item}}"), format!("{name} {{item}}")),
    };
    top.add(format!(
        "local {declaration} in\n  fun {hide} (x : {given}) = {name} x fun {reveal} ({pattern}) = item\nend"
    ));
    let used = format!("print (Int.toString (describe {x} : int))");
    let exp = format!("case {hide} {} of {x} => ({used}; {reveal} {x})", from.exp);
    Some(Term::annotated(dice, &exp, held))
}
