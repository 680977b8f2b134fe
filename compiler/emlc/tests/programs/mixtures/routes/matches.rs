//! Into a match type by one reduction, and out by another, by its bound or as a copy of it.

use super::Term;
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::dice::{Dice, first_of};
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Head, Mark, Ty, joined};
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

/// A match type over a key and a spare type.
struct Definition {
    keys: [Ty; 3],
    patterns: Vec<Ty>,
    /// One for each pattern, and one for `_`.
    bodies: Vec<Ty>,
    /// The rules that the two supertypes of the key take.
    rule_in: usize,
    rule_out: usize,
    /// With this, a list's rule starts again at the element, with this for the spare type.
    restart: Option<Ty>,
}

fn spare() -> Ty {
    Ty::named("'spare")
}

impl Definition {
    /// The rule in gives `given`. Unless it is rash, that is the rule out too.
    fn any(dice: &Dice, scope: &Scope, given: &Ty, is_rash: bool) -> Option<Definition> {
        let keys = any_key(dice, scope);
        let pattern = |_| match dice.pick(&keys).filter(|_| dice.percent(60)) {
            Some(key) => shifted(dice, scope, key, Mark::Plus),
            None => any_type(dice, scope, &[], 1),
        };
        let patterns: Vec<_> = (0..1 + dice.below(2)).map(pattern).collect();
        let rule = |index: usize| rule_for(scope, &patterns, &keys[index], is_rash);
        let (rule_in, rule_out) = (rule(1)?, rule(2)?);
        let has_list = patterns.iter().chain(&keys).any(|ty| ty.head == Head::List);
        ((rule_in != rule_out) == is_rash && !has_list).then_some(())?;
        let body = |rule| match rule == rule_in {
            true if dice.percent(50) => spare(),
            true => given.clone(),
            false if is_rash => nearby(dice, scope, given, Mark::Plus),
            false => shifted(dice, scope, given, Mark::Minus),
        };
        let bodies = (0..=patterns.len()).map(body).collect();
        let restart = dice.percent(40).then(|| given.clone());
        Some(Definition { keys, patterns, bodies, rule_in, rule_out, restart })
    }

    fn text(&self, name: &str, bound: &str, bodies: &[Ty]) -> String {
        let again = self.restart.iter().map(|ty| format!("'item list => ('item, {ty}) {name}"));
        let patterns = self.patterns.iter().map(Ty::to_string).chain(["_".into()]);
        let rules = patterns.zip(bodies).map(|(pattern, body)| format!("{pattern} => {body}"));
        let rules = joined(again.chain(rules), " | ");
        format!("type ('key, {}) {name}{bound} = case 'key of {rules}", spare())
    }

    /// How a function that knows the key by one of its supertypes writes it, and its `where`.
    fn known_as(&self, index: usize) -> (String, String) {
        match &self.keys[index] {
            bound if bound.is_object() || bound.head == Head::Int => {
                ("'k".into(), format!(" where 'k <: {bound}"))
            }
            _ => (self.keys[0].to_string(), String::new()),
        }
    }
}

pub fn match_type(
    dice: &Dice,
    scope: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    let (given, is_rash) = (&from.ty, dice.slips());
    let definition = first_of(12, || Definition::any(dice, scope, given, is_rash))?;
    let Definition { keys: [key, ..], bodies, rule_in, rule_out, restart, .. } = &definition;
    let reduced = |body: &Ty| body.substitute(&[(spare(), given.clone())]);
    // Under a list, the spare type that is written is lost, so it can be a wrong one.
    let (list, written) = match restart.is_some() && dice.percent(50) {
        true => (" list", nearby(dice, scope, given, Mark::Fixed)),
        false => ("", given.clone()),
    };
    let [name, copy, into, out] = ["M", "M", "into", "out"].map(|stem| dice.name(stem));
    let leaving = |key: &str, list: &str, to: String| {
        format!("fun {out} (_ : {key} list ref, m : ({key}{list}, {written}) {name}) : {to} = m")
    };
    let (types, leaving, list_out, result) = match dice.below(4) {
        0 if !is_rash => {
            let (bound, bodies, result) =
                match (restart.is_none() || dice.slips()) && dice.percent(50) {
                    true => (spare(), vec![spare(); bodies.len()], written.clone()),
                    false => {
                        let bound = widened(dice, scope, given);
                        (bound.clone(), bodies.iter().map(reduced).collect(), bound)
                    }
                };
            let types = definition.text(&name, &format!(" <: {bound}"), &bodies);
            (types, leaving("'k", "", result.to_string()), list, result)
        }
        1 if !is_rash => {
            let mut copied = bodies.clone();
            if dice.slips() {
                copied[*rule_in] = written.clone();
            }
            let types =
                [(&name, bodies), (&copy, &copied)].map(|it| definition.text(it.0, "", it.1));
            let leaving = leaving("'k", "", format!("('k, {written}) {copy}"));
            (types.join("\n"), leaving, list, reduced(&copied[*rule_in]))
        }
        _ => {
            let result = claimed(dice, scope, &reduced(&bodies[*rule_out]), Mark::Plus);
            let (key, clause) = definition.known_as(2);
            (
                definition.text(&name, "", bodies),
                leaving(&key, list, format!("{result}{clause}")),
                "",
                result,
            )
        }
    };
    let (known, clause) = definition.known_as(1);
    let functions = format!(
        "fun {into} (_ : {known} list ref, x : {given}) : ({known}{list}, {written}) {name}{clause} = x\n{leaving}"
    );
    let entered = format!("{into} (ref ([] : {key} list), {})", from.exp);
    let mut call = format!("{out} (ref ([] : {key}{list_out} list), {entered})");
    if !given.is_closed() || dice.percent(15) {
        call = format!("let {types}\n{functions} in {call} end");
    } else if dice.percent(25) {
        let provider = Specified { text: types.clone(), specification: types };
        top.add_with_client(dice, provider, vec![functions]);
    } else {
        top.0.extend([types, functions]);
    }
    Some(Term::annotated(dice, &call, result))
}
