//! Through what a signature specifies: a bounded abstract type, or a class's field.

use super::{Term, route};
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Mark, Ty};
use crate::mixtures::uses::consume;
use crate::mixtures::values::value_or_raise;
use crate::mixtures::variation::{any_type, claimed, widened};

pub fn abstract_type(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    depth: u32,
) -> Option<Term> {
    from.ty.is_closed().then_some(())?;
    let scope = &outer.outermost();
    let (path, _) = dice.pick(scope.places(&from.ty))?;
    let (actual, hidden) = (from.ty.at(&path), Ty::named(dice.name("t")));
    let general = from.ty.replace(&path, &hidden);
    let bound = actual.is_object().then(|| widened(dice, scope, actual));
    let mut inner = scope.assuming(&Vec::from_iter(bound.clone().map(|it| (hidden.clone(), it))));
    inner.meanings.push((hidden.clone(), actual.clone()));
    inner.is_formed(&general).then_some(())?;

    let [hide, reveal, client, x] = ["hide", "reveal", "client", "x"].map(|stem| dice.name(stem));
    let (given, result) = (&from.ty, widened(dice, scope, &from.ty));
    let bound = bound.map_or(String::new(), |bound| format!(" <: {bound}"));
    let provider = Specified {
        text: format!(
            "type {hidden} = {actual} fun {hide} (x : {given}) = x fun {reveal} (x : {given}) = x\n  \
             fun make_{hidden} () : {actual} = {} fun use_{hidden} (x : {actual}) = {}",
            value_or_raise(dice, scope, actual, 2),
            consume(dice, scope, "x", actual, 2)
        ),
        specification: format!(
            "type {hidden}{bound} val {hide} : {given} -> {general} val {reveal} : {general} -> {result} \
             val make_{hidden} : unit -> {hidden} val use_{hidden} : {hidden} -> unit"
        ),
    };
    // What the inner routes declare may name the type, so it must stand where they can.
    let mut nested = Declarations::default();
    let used = consume(dice, &inner, &x, &general, 3);
    let body =
        route(dice, &inner, &mut nested, &Term { exp: x.clone(), ty: general.clone() }, depth);
    let further = consume(dice, &inner, &body.exp, &body.ty, 2);
    let guessed = guess_representation(
        dice,
        &inner,
        &mut nested,
        &hidden,
        actual,
        &Term { exp: x.clone(), ty: general.clone() },
    );
    nested.add(format!(
        "fun {client} ({x} : {general}) = ({used}; {further}; {guessed}; {reveal} {x})"
    ));
    top.add_with_client(dice, provider, nested.0);
    Some(Term::annotated(dice, &format!("{client} ({hide} {})", from.exp), result))
}

/// A statement with a class pattern that would show what an abstract type is. It never matches.
fn guess_representation(
    dice: &Dice,
    scope: &Scope,
    top: &mut Declarations,
    hidden: &Ty,
    actual: &Ty,
    held: &Term,
) -> String {
    if dice.percent(60) {
        return "()".into();
    }
    let guess = if dice.percent(50) { actual.clone() } else { any_type(dice, scope, &[], 0) };
    let [family, class] = ["Q", "Is"].map(|stem| dice.name(stem));
    top.add(format!("class 'own {family} class {class} extends {guess} {family}"));
    let used = consume(dice, scope, &held.exp, &held.ty, 1);
    format!("(case ({family} () : {hidden} {family}) of {class} _ => {used} | _ => print \"n\")")
}

pub fn specified_field(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    from.ty.is_closed().then_some(())?;
    let scope = &outer.outermost();
    let [class, mixin, read] = ["Holder", "Mixin", "read"].map(|stem| dice.name(stem));
    let (given, declared) = (&from.ty, widened(dice, scope, &from.ty));
    let shown = claimed(dice, scope, &declared, Mark::Fixed);
    let provider = Specified {
        text: format!("class {class}(item : {declared}) of {{item}}"),
        specification: format!("class {class}(item : {declared}) of {{item : {shown}}}"),
    };
    let restated = if dice.percent(50) { " of {item}" } else { "" };
    let client = format!(
        "class {mixin}(item : {given}) extends {class}(item){restated} \
         fun {read} (x : {class}) = #item x"
    );
    top.add_with_client(dice, provider, vec![client]);
    Some(Term::annotated(dice, &format!("{read} ({mixin} {})", from.exp), shown))
}
