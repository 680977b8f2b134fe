//! Through a function that learns what its variable is from a class pattern.

use super::{Term, route};
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Head, Mark, Ty, sequence, variables};
use crate::mixtures::uses::consume;
use crate::mixtures::values::value_or_raise;
use crate::mixtures::variation::{any_type, nearby, shifted, widened};

/// A type around the variable `'hole`, in which the ancestor's argument is wrapped.
struct Wrapper {
    ty: Ty,
    /// What a relation between two wrapped types says of their contents.
    mark: Option<Mark>,
    declaration: Option<Specified>,
    /// No variable can be inferred from inside a match type.
    is_computed: bool,
}

impl Wrapper {
    fn any(dice: &Dice, scope: &Scope) -> Wrapper {
        let (hole, name) = (Ty::named("'hole"), dice.name("wrap"));
        let opaque = |text, specification, is_computed| Wrapper {
            is_computed,
            ty: Head::Applied(name.clone()).of([hole.clone()]),
            mark: None,
            declaration: Some(Specified { text, specification }),
        };
        match dice.below(8) {
            0 => opaque(format!("type 'x {name} = int"), format!("type 'x {name}"), false),
            1 => {
                let text = format!("type 'x {name} = case 'x of unit => real | _ => int");
                opaque(text.clone(), text, true)
            }
            choice => {
                let around = any_type(dice, scope, std::slice::from_ref(&hole), 1);
                let mut places = scope.places(&around);
                places.retain(|place| *around.at(&place.0) == hole);
                let (ty, mark) = match places[..] {
                    [(_, mark)] if choice < 6 && !around.has(&Ty::is_wildcard) => (around, mark),
                    _ => (hole, Mark::Plus),
                };
                Wrapper { ty, mark: Some(mark), declaration: None, is_computed: false }
            }
        }
    }

    fn around(&self, content: &Ty) -> Ty {
        self.ty.substitute(&[(Ty::named("'hole"), content.clone())])
    }
}

pub fn learn(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    depth: u32,
) -> Option<Term> {
    let scope = &outer.outermost();
    let path = if dice.percent(35) { Vec::new() } else { dice.pick(scope.places(&from.ty))?.0 };
    let (actual, variable) = (from.ty.at(&path), Ty::named(dice.name("'a")));
    let general = from.ty.replace(&path, &variable);
    (actual.is_closed() && scope.is_formed(&general)).then_some(())?;

    // The evidence has an ancestor at `taught`, and is passed as one at `actual`.
    let (wrapper, mark) = (Wrapper::any(dice, scope), Mark::ALL[dice.below(3)]);
    let relation = wrapper.mark.map(|inner| mark.then(inner));
    let taught = match relation {
        Some(relation) => shifted(dice, scope, actual, Mark::Minus.then(relation)),
        None => nearby(dice, scope, actual, Mark::Fixed),
    };
    let believed =
        if relation != Some(Mark::Fixed) && dice.slips() { Some(Mark::Fixed) } else { relation };
    let is_hidden = wrapper.declaration.is_some() || dice.percent(35);
    let shown = match is_hidden && dice.slips() {
        true => nearby(dice, scope, &taught, Mark::Fixed),
        false => taught.clone(),
    };
    // With two arguments, the pattern relates a variable to another and not to a known type.
    let second = (shown == taught && !wrapper.is_computed && dice.percent(40))
        .then(|| Ty::named(dice.name("'b")));
    let other = second.clone().unwrap_or(shown.clone());
    let mut inner = scope.assuming(&believed.map_or(Vec::new(), |it| it.bounds(&other, &variable)));
    inner.meanings.push((variable.clone(), actual.clone()));

    let [family, evidence, proof, name, x] =
        ["Q", "Is", "proof", "learn", "x"].map(|it| dice.name(it));
    let applied = |own: &Ty, first: &Ty| {
        let first = second.is_some().then(|| wrapper.around(first));
        Head::Applied(family.clone())
            .of(Vec::from_iter(first.into_iter().chain([wrapper.around(own)])))
    };
    let class = |ancestor: &Ty| match second {
        Some(_) => format!("class 'c {evidence} extends ('c, 'c) {family}"),
        None => format!("class {evidence} extends {}", applied(ancestor, ancestor)),
    };
    let (passed, expected) = (applied(actual, &taught), applied(&variable, &other));

    let used = consume(dice, &inner, &x, &general, 2);
    // A result that is inferred must not say more than holds outside the rule.
    let (form, parameter) = (dice.below(5), Term { exp: x.clone(), ty: general.clone() });
    let body = route(dice, &inner, top, &parameter, if form == 2 { 0 } else { depth });
    let result = widened(dice, &inner, &body.ty);
    let (body, parameters) =
        (format!("({used}; {})", body.exp), format!("w : {expected}, {x} : {general}"));
    let is_total = form != 2;
    let function = match form {
        0 | 1 => format!(
            "fun {}{name} : #{expected} * {general} -> {result}\n\
             extend fun {name} ({evidence} _, {x}) = {body} | {name} _ = raise Domain",
            sequence(&variables([&expected, &general, &result])),
        ),
        2 => format!("fun {name} ({parameters}) = case w of {evidence} _ => {body}"),
        _ => format!(
            "fun {name} ({parameters}) : {result} =\n  case w of {evidence} _ => {body} | _ => raise Domain"
        ),
    };

    let first = if second.is_some() { "'first, " } else { "" };
    top.add(format!("abstract class ({first}{}'own) {family}", mark.sign()));
    let (types, specified_types) =
        wrapper.declaration.as_ref().map_or(("", ""), |it| (&it.text, &it.specification));
    let provider = Specified {
        text: format!("{types} {} val {proof} : {passed} = {evidence} ()", class(&taught)),
        specification: format!("{specified_types} {} val {proof} : {passed}", class(&shown)),
    };
    match is_hidden {
        true => top.add_with_client(dice, provider, vec![function]),
        false => top.0.extend([provider.text, function]),
    }
    // At this other type the rule for the evidence is dead, and need not be well typed.
    let mut call = format!("{name} ({proof}, {})", from.exp);
    let stranger = any_type(dice, scope, &[], 1);
    let elsewhere = general.substitute(&[(variable.clone(), stranger.clone())]);
    if is_total && scope.is_formed(&elsewhere) && elsewhere.is_closed() && dice.percent(40) {
        let (params, none) = (if second.is_some() { "('c, 'd)" } else { "'d" }, dice.name("IsNot"));
        top.add(format!("class {params} {none} extends {params} {family}"));
        let (passed, made) =
            (applied(&stranger, &taught), value_or_raise(dice, scope, &elsewhere, 2));
        let dead = format!("{name} (({none} () : {passed}), ({made} : {elsewhere}))");
        call = format!("(ignore ({dead}) handle Domain => print \"n\"; {call})");
    }
    let bindings: Vec<_> =
        [(variable, actual.clone())].into_iter().chain(second.map(|it| (it, taught))).collect();
    Some(Term::annotated(dice, &call, result.substitute(&bindings)))
}
