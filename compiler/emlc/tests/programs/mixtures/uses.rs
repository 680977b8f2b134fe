//! Statements that use a value as deeply as its type allows: they print its numbers, call its
//! functions, write to its cells and test for its subclasses. So a wrong type shows.

use super::annotations::annotated;
use super::descriptions::{describe, test_type};
use super::dice::Dice;
use super::scope::Scope;
use super::types::{Head, Mark, Ty, joined};
use super::values::value;
use super::variation::widened;

/// `exp` is evaluated at most once, unless it is a name.
pub fn consume(dice: &Dice, scope: &Scope, exp: &str, ty: &Ty, depth: u32) -> String {
    dice.apart(|| {
        let is_compound = ty.is_object() || ty.is_name() || ty.head == Head::Ref;
        if !is_compound || exp.chars().all(char::is_alphanumeric) {
            return by_type(dice, scope, exp, ty, depth);
        }
        let name = dice.name("v");
        let used = by_type(dice, scope, &name, ty, depth);
        match dice.percent(50) {
            true => format!("let val {name} = {exp} in {used} end"),
            false => format!("(case {exp} of {name} => {used})"),
        }
    })
}

pub fn in_turn(statements: Vec<String>) -> String {
    format!("({})", joined(statements.iter().filter(|it| *it != "()"), "; "))
}

fn by_type(dice: &Dice, scope: &Scope, exp: &str, ty: &Ty, depth: u32) -> String {
    let part = |exp: &str, index: usize| consume(dice, scope, exp, &ty.parts[index], depth);
    match &ty.head {
        Head::Int | Head::Literal(_) => format!("print (Int.toString {exp})"),
        Head::Real => format!("print (if {exp} < 2.0 then \"r\" else \"R\")"),
        Head::Text => format!("print {exp}"),
        Head::List => {
            let first = dice.name("v");
            format!("(case {exp} of {first} :: _ => {} | [] => ())", part(&first, 0))
        }
        Head::Pair => {
            let [left, right] = ["v", "v"].map(|stem| dice.name(stem));
            format!(
                "(case {exp} of ({left}, {right}) => ({}; {}))",
                part(&left, 0),
                part(&right, 1)
            )
        }
        Head::Ref => {
            let written =
                value(dice, scope, &ty.parts[0], depth).map(|it| format!("{exp} := {it}"));
            in_turn([part(&format!("(!{exp})"), 0)].into_iter().chain(written).collect())
        }
        Head::Arrow => match value(dice, scope, &ty.parts[0], depth) {
            Some(argument) => part(&format!("({exp} {argument})"), 1),
            None => "()".into(),
        },
        _ if depth == 0 => "()".into(),
        Head::Name(_) => by_name(dice, scope, exp, ty, depth),
        _ => object(dice, scope, exp, ty, depth),
    }
}

fn by_name(dice: &Dice, scope: &Scope, name: &str, ty: &Ty, depth: u32) -> String {
    let mut uses = Vec::new();
    if ty.is_abstract() {
        uses.push(format!("use_{ty} {name}"));
    }
    if ty.admits_equality() {
        uses.push(format!("print (if {name} = {name} then \"=\" else \"/\")"));
    }
    if let Some(bound) = dice.pick(scope.neighbours(ty, Mark::Plus)) {
        uses.push(consume(dice, scope, name, bound, depth - u32::from(bound.is_name())));
    }
    if dice.percent(30) {
        uses.push(test_type(dice, scope, name, ty, depth - 1));
    }
    if dice.percent(15) {
        uses.extend(describe(dice, scope, name, ty));
    }
    in_turn(uses)
}

fn object(dice: &Dice, scope: &Scope, name: &str, ty: &Ty, depth: u32) -> String {
    let mut uses = Vec::new();
    if dice.percent(6) {
        uses.extend(describe(dice, scope, name, ty));
    }
    let structural = ty.structural_fields();
    for (label, field) in &structural {
        uses.push(consume(dice, scope, &format!("(#{label} {name})"), field, depth - 1));
    }
    for class in ty.classes() {
        let mut inner = scope.clone();
        let opened = inner.capture(class);
        for (wildcard, captured) in class.parts.iter().zip(&opened.parts) {
            if let ([bound], true) = (&wildcard.parts[..], wildcard.is_wildcard())
                && dice.slips()
            {
                inner.facts.extend(Mark::Fixed.bounds(captured, bound));
            }
        }
        uses.push(fields(dice, &inner, name, &opened, depth - 1));
    }
    for _ in 0..depth.saturating_sub(1).min(2) {
        uses.extend(downcast(dice, scope, name, ty, depth - 1));
    }
    if depth > 1 && dice.percent(if ty.can_be_written() { 15 } else { 50 }) {
        // A captured type is passed on as a type that it is known to equal.
        let named = ty.map(|_, part| match dice.pick(scope.neighbours(part, Mark::Plus)) {
            Some(bound) if scope.is_below(bound, part) => bound.clone(),
            _ => part.clone(),
        });
        let wider = widened(dice, scope, &named);
        if wider.can_be_written() {
            uses.push(consume(dice, scope, &annotated(dice, name, &wider), &wider, depth - 1));
        }
    }
    in_turn(uses)
}

/// Reads them by selection or by a pattern.
fn fields(dice: &Dice, scope: &Scope, name: &str, class: &Ty, depth: u32) -> String {
    if scope.fields(class).is_empty() {
        return "()".into();
    }
    // Each selection captures afresh, so it knows less than one pattern does.
    if class.can_be_written() && dice.percent(50) {
        let read = |(label, ty): &(String, Ty)| {
            consume(dice, scope, &format!("(#{label} {name})"), ty, depth)
        };
        return in_turn(scope.fields(class).iter().map(read).collect());
    }
    let (pattern, used) = class_pattern(dice, scope, class, depth);
    match dice.percent(25) {
        true => format!("let val {pattern} = {name} in {used} end"),
        false => format!("(case {name} of {pattern} => {used})"),
    }
}

/// A pattern that names each field, and a statement that uses them.
pub fn class_pattern(dice: &Dice, scope: &Scope, class: &Ty, depth: u32) -> (String, String) {
    let (mut rows, mut uses) = (Vec::new(), Vec::new());
    for (label, ty) in scope.fields(class) {
        let name = dice.name("v");
        rows.push(format!("{label} = {name}"));
        uses.push(consume(dice, scope, &name, &ty, depth));
    }
    let rows = if rows.is_empty() { "_".into() } else { format!("{{{}}}", rows.join(", ")) };
    (format!("{} {rows}", class.head.clone().of([])), in_turn(uses))
}

/// What is known once a value of `ty` has matched the class of `own`, and its type then.
pub fn matched<'c>(dice: &Dice, scope: &Scope<'c>, ty: &Ty, own: &Ty) -> Option<(Scope<'c>, Ty)> {
    let mut inner = scope.clone();
    let found = inner.capture(&own.map(|_, _| Head::Any.of([])));
    for class in ty.classes() {
        let opened = inner.capture(class);
        let shared = |ancestor: Ty| Some((scope.as_ancestor(&found, &ancestor)?, ancestor));
        let Some((ours, theirs)) = scope.ancestors(&opened).into_iter().find_map(shared) else {
            continue;
        };
        let is_marked = scope.class(&ours).marks.iter().any(|mark| *mark != Mark::Fixed);
        if !is_marked || dice.slips() {
            inner.learn(&ours, &theirs, Mark::Fixed).then_some(())?;
        } else if ours.head == class.head {
            inner.learn(&ours, &theirs, Mark::Plus).then_some(())?;
        }
    }
    (!scope.are_disjoint(&found, ty)).then_some((inner, found))
}

fn downcast(dice: &Dice, scope: &Scope, name: &str, ty: &Ty, depth: u32) -> Option<String> {
    let is_sideways = dice.percent(25);
    let is_kin = |own: &Ty, class: &Ty| {
        let targets = if is_sideways { scope.ancestors(class) } else { vec![class.clone()] };
        let is_above = scope.as_ancestor(class, own).is_some();
        (!is_above || class.head != own.head && scope.class(own).is_interface)
            && targets.iter().any(|it| scope.as_ancestor(own, it).is_some())
    };
    let kin = scope.own_types().filter(|own| ty.classes().iter().any(|it| is_kin(own, it)));
    let (inner, found) = matched(dice, scope, ty, &dice.pick(kin)?)?;
    let (pattern, used) = if scope.class(&found).is_interface || dice.percent(25) {
        let alias = dice.name("v");
        let used = consume(dice, &inner, &alias, &found, depth + u32::from(depth == 1));
        (format!("{alias} as {} _", found.head.clone().of([])), used)
    } else {
        class_pattern(dice, &inner, &found, depth)
    };
    Some(format!("(case {name} of {pattern} => (print \"d\"; {used}) | _ => ())"))
}
