//! Into a class whose argument is then hidden, and out again by capture.

use super::Term;
use crate::mixtures::declarations::Declarations;
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Head, Mark, Ty, where_clause};
use crate::mixtures::uses::consume;
use crate::mixtures::variation::{claimed, shifted};

pub fn pack(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    let scope = &outer.outermost();
    let (path, mark) = dice.pick(scope.places(&from.ty))?;
    let (actual, hidden) = (from.ty.at(&path), Ty::named("'hidden"));
    let field = from.ty.replace(&path, &hidden);
    (from.ty.replace(&path, &Head::Int.of([])).is_closed() && scope.is_formed(&field))
        .then_some(())?;

    let side = if mark == Mark::Fixed { Mark::ALL[dice.below(2)] } else { mark };
    let true_bound = shifted(dice, outer, actual, side);
    let bound = claimed(dice, outer, &true_bound, side);
    let [class, base, x, whole] = ["Pack", "Packed", "x", "x"].map(|stem| dice.name(stem));
    let sign = if dice.percent(30) { mark.sign() } else { "" };
    let made = format!("({class} {whole} : {actual} {class})");
    let declare = |params: &str, rest: &str| {
        format!("class {params} {class}(item : {field}){rest} of {{item}}")
    };
    let (own, is_nominal) = (format!("{sign}{hidden}"), bound.is_object() && actual.is_object());
    let mut can_select = true;
    // The bound is the class's own, another of its arguments, or the wildcard's.
    let packed = match dice.below(4) {
        0 if is_nominal && bound.is_closed() => {
            let clause = where_clause(&side.bounds(&hidden, &bound));
            top.add(format!(
                "abstract class {base}\n{}",
                declare(&own, &format!(" extends {base}{clause}"))
            ));
            can_select = dice.percent(50);
            if can_select { format!("({made} : ? {class})") } else { format!("({made} : {base})") }
        }
        1 | 2 if is_nominal => {
            let clause = where_clause(&side.bounds(&hidden, &Ty::named("'limit")));
            top.add(declare(
                &format!("({}'limit, {own})", Mark::ALL[dice.below(3)].sign()),
                &clause,
            ));
            format!("(({class} {whole} : ({true_bound}, {actual}) {class}) : ({bound}, ?) {class})")
        }
        _ => {
            top.add(declare(&own, ""));
            let wildcard = if side == Mark::Plus { Head::AtMost } else { Head::AtLeast };
            format!("({made} : {} {class})", wildcard.of([bound.clone()]))
        }
    };

    let captured = Ty::named(dice.name("?hidden"));
    let mut inner = outer.assuming(&side.bounds(&captured, &bound));
    inner.meanings.push((captured.clone(), actual.clone()));
    let used = consume(dice, &inner, &x, &from.ty.replace(&path, &captured), 3);
    // At an invariant place the captured type cannot be widened, so the value goes round.
    let comes_out = mark != Mark::Fixed || dice.slips();
    let result = if comes_out { from.ty.replace(&path, &bound) } else { from.ty.clone() };
    let pattern = format!("{class} {{item = {x}}}");
    let body = format!("({used}; ({} : {result}))", if comes_out { &x } else { &whole });
    let opened = match dice.below(5) {
        0 if can_select && comes_out => format!("#item {packed}"),
        1 => format!("let val {pattern} = {packed} in {body} end"),
        _ => format!("case {packed} of {pattern} => {body} | _ => raise Domain"),
    };
    Some(Term::annotated(dice, &format!("case {} of {whole} => {opened}", from.exp), result))
}
