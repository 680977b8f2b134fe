//! Into a match type by one reduction and out by another, and through a `typecase`.

use super::Term;
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::descriptions::type_pattern;
use crate::mixtures::dice::{Dice, first_of};
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Head, Mark, Ty, joined};
use crate::mixtures::uses::consume;
use crate::mixtures::values::value_or_raise;
use crate::mixtures::variation::{any_class, any_type, claimed, nearby, shifted, widened};

/// The type that is matched, and two supertypes by which functions know it.
fn any_key(dice: &Dice, scope: &Scope) -> [Ty; 3] {
    let class = || any_class(dice, scope, &[], dice.below(2) as u32);
    match class().zip(class()) {
        // It may well have no values.
        Some((left, right)) if left.head != right.head && dice.percent(25) => {
            [Head::Both.of([left.clone(), right.clone()]), left, right]
        }
        _ => {
            let key = any_type(dice, scope, &[], 1);
            let [first, second] = [(); 2].map(|()| shifted(dice, scope, &key, Mark::Plus));
            [key, first, second]
        }
    }
}

/// The rule that `key` takes, where the last is `_`. A rash choice ignores disjointness.
fn rule_for(scope: &Scope, patterns: &[Ty], key: &Ty, is_rash: bool) -> Option<usize> {
    let rule = patterns.iter().position(|it| scope.is_below(key, it)).unwrap_or(patterns.len());
    (is_rash || patterns[..rule].iter().all(|it| scope.are_disjoint(key, it))).then_some(rule)
}

pub fn match_type(
    dice: &Dice,
    scope: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    let is_rash = dice.slips();
    let ([key, first, second], patterns, rule_in, rule_out) = first_of(12, || {
        let keys = any_key(dice, scope);
        let pattern = |_| match dice.pick(&keys).filter(|_| dice.percent(60)) {
            Some(key) => shifted(dice, scope, key, Mark::Plus),
            None => any_type(dice, scope, &[], 1),
        };
        let patterns: Vec<_> = (0..1 + dice.below(2)).map(pattern).collect();
        let [into, out] = [1, 2].map(|it| rule_for(scope, &patterns, &keys[it], is_rash));
        let is_list = |ty: &Ty| ty.head == Head::List;
        let is_fit = (into != out) == is_rash && !patterns.iter().chain(&keys).any(is_list);
        is_fit.then_some((keys, patterns, into?, out?))
    })?;

    // A list's rule starts again with `given` for the second argument, so that the first is lost.
    let (given, spare) = (&from.ty, Ty::named("'spare"));
    let (is_recursive, is_nested) = (dice.percent(40), dice.percent(50));
    let lists = if is_recursive && is_nested { " list" } else { "" };
    let outermost =
        if lists.is_empty() { given.clone() } else { nearby(dice, scope, given, Mark::Fixed) };
    let body = |rule| match rule == rule_in {
        true if dice.percent(50) => spare.clone(),
        true => given.clone(),
        false if is_rash => nearby(dice, scope, given, Mark::Plus),
        false => shifted(dice, scope, given, Mark::Minus),
    };
    let bodies: Vec<_> = (0..=patterns.len()).map(body).collect();
    let declaration = |name: &str, bound: &str, bodies: &[Ty]| {
        let again = is_recursive.then(|| format!("'item list => ('item, {given}) {name}"));
        let patterns = patterns.iter().map(Ty::to_string).chain(["_".into()]);
        let rules = patterns.zip(bodies).map(|(pattern, body)| format!("{pattern} => {body}"));
        let rules = joined(again.into_iter().chain(rules), " | ");
        format!("type ('key, {spare}) {name}{bound} = case 'key of {rules}")
    };

    let [name, twin, into, out] = ["M", "M", "into", "out"].map(|stem| dice.name(stem));
    let knowing = |bound: &Ty| match bound.is_object() || bound.head == Head::Int {
        true => ("'k".into(), format!(" where 'k <: {bound}")),
        false => (key.to_string(), String::new()),
    };
    let applied = |key: &str, name: &str| format!("({key}{lists}, {outermost}) {name}");
    let ((key_in, clause_in), (key_out, clause_out)) = (knowing(&first), knowing(&second));
    let reduced = |body: &Ty| body.substitute(&[(spare.clone(), given.clone())]);
    let taking = |key: &str, from: &str, to: &str, clause: &str| {
        format!("fun {out} (_ : {key} list ref, m : {from}) : {to}{clause} = m")
    };
    let (unknown, mut result) = (format!("('k, {outermost}) "), reduced(&bodies[rule_out]));
    let mut list_out = "";
    let (types, leaving) = match dice.below(4) {
        0 if !is_rash => {
            let all_spare = vec![spare.clone(); bodies.len()];
            let is_open = (!is_recursive || dice.slips()) && dice.percent(50);
            result = if is_open { outermost.clone() } else { widened(dice, scope, given) };
            let (bound, bodies) = match is_open {
                true => (spare.clone(), all_spare),
                false => (result.clone(), bodies.iter().map(reduced).collect()),
            };
            list_out = lists;
            let leaving = taking("'k", &format!("{unknown}{name}"), &result.to_string(), "");
            (declaration(&name, &format!(" <: {bound}"), &bodies), leaving)
        }
        1 if !is_rash => {
            let mut copied = bodies.clone();
            if dice.slips() {
                copied[rule_in] = outermost.clone();
            }
            result = reduced(&copied[rule_in]);
            list_out = lists;
            let types = [(&name, &bodies), (&twin, &copied)].map(|it| declaration(it.0, "", it.1));
            (
                types.join("\n"),
                taking("'k", &format!("{unknown}{name}"), &format!("{unknown}{twin}"), ""),
            )
        }
        _ => {
            result = claimed(dice, scope, &result, Mark::Plus);
            let leaving =
                taking(&key_out, &applied(&key_out, &name), &result.to_string(), &clause_out);
            (declaration(&name, "", &bodies), leaving)
        }
    };
    let entering = format!(
        "fun {into} (_ : {key_in} list ref, x : {given}) : {}{clause_in} = x",
        applied(&key_in, &name)
    );
    let call = format!(
        "{out} (ref ([] : {key}{list_out} list), {into} (ref ([] : {key} list), {}))",
        from.exp
    );
    let functions = format!("{entering}\n{leaving}");
    if !given.is_closed() || dice.percent(15) {
        return Some(Term::annotated(
            dice,
            &format!("let {types}\n{functions} in {call} end"),
            result,
        ));
    }
    match dice.percent(25) {
        true => {
            let provider = Specified { text: types.clone(), specification: types };
            top.add_with_client(dice, provider, vec![functions]);
        }
        false => top.0.extend([types, functions]),
    }
    Some(Term::annotated(dice, &call, result))
}

/// The value itself is the subject. One rule fits it and gives it back; the others give something else.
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
