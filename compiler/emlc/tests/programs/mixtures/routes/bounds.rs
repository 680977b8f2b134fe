//! Through a polymorphic function that knows its variables only by their bounds.

use super::{Term, route};
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Bindings, Bound, Head, Mark, Ty, where_clause};
use crate::mixtures::uses::consume;
use crate::mixtures::variation::{claimed, shifted, widened};

pub fn bounded_function(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    depth: u32,
) -> Option<Term> {
    let is_local = !from.ty.is_closed() && dice.percent(50);
    let scope = if is_local { outer.clone() } else { outer.outermost() };
    let (mut general, mut bindings, mut bounds) = (from.ty.clone(), Bindings::new(), Vec::new());
    for _ in 0..1 + dice.below(2) {
        let (path, mark) = dice.pick(scope.places(&general))?;
        let (variable, actual) = (Ty::named(dice.name("'a")), general.at(&path).clone());
        general = general.replace(&path, &variable);
        if actual.has(&|it| bindings.iter().any(|binding| binding.0 == *it)) {
            return None;
        }
        bounds.extend(bounds_on(dice, &scope, &variable, &actual, mark));
        for (earlier, meant) in bindings.iter().filter(|it| it.1.is_object() && actual.is_object())
        {
            let holds = |mark| scope.varies(meant, &actual, mark) || dice.slips();
            let marks = Mark::ALL.into_iter().filter(|&mark| holds(mark));
            bounds
                .extend(dice.pick(marks).into_iter().flat_map(|it| it.bounds(earlier, &variable)));
        }
        bindings.push((variable, actual));
    }
    let mut inner = scope.assuming(&bounds);
    inner.meanings.extend(bindings.clone());
    inner.is_formed(&general).then_some(())?;

    let (name, parameter) = (dice.name("bounded"), Term { exp: dice.name("x"), ty: general });
    let used = consume(dice, &inner, &parameter.exp, &parameter.ty, 3);
    let body = route(dice, &inner, top, &parameter, depth);
    let mut result = widened(dice, &inner, &body.ty);
    let (Term { exp: x, ty: general }, clause) = (parameter, where_clause(&bounds));
    let text =
        format!("fun {name} ({x} : {general}) : {result}{clause} =\n  ({used}; {})", body.exp);
    let mut call = format!("{name} {}", from.exp);
    if is_local {
        call = format!("let {text} in {call} end");
    } else if dice.percent(30) {
        result = widened(dice, &inner, &result);
        let shown = &bounds[usize::from(!bounds.is_empty() && dice.slips())..];
        let specification = format!("val {name} : {general} -> {result}{}", where_clause(shown));
        top.add_sealed(dice, Specified { text, specification });
    } else {
        top.add(text);
    }
    Some(Term::annotated(dice, &call, result.substitute(&bindings)))
}

/// Bounds that `actual` meets, on the sides that are of use at a place with this mark.
fn bounds_on(dice: &Dice, scope: &Scope, name: &Ty, actual: &Ty, mark: Mark) -> Vec<Bound> {
    let is_nominal = |ty: &Ty| ty.is_object() || matches!(ty.head, Head::Int | Head::Literal(_));
    let mut bounds = Vec::new();
    for side in [Mark::Plus, Mark::Minus] {
        if is_nominal(actual) && dice.percent(if mark == side { 90 } else { 40 }) {
            let bound = claimed(dice, scope, &shifted(dice, scope, actual, side), side);
            let recursive = bound.map(|_, part| part.substitute(&[(actual.clone(), name.clone())]));
            let is_recursive = side == Mark::Plus
                && !matches!(bound.head, Head::Both | Head::With(_))
                && dice.percent(70);
            bounds.extend(side.bounds(name, if is_recursive { &recursive } else { &bound }));
        }
    }
    bounds
}
