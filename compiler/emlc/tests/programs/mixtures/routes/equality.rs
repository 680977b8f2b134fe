//! Past code that compares a value with itself, if a chain of equality variables lets it.

use super::Term;
use crate::mixtures::declarations::{Declarations, Specified};
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;

pub fn compare(
    dice: &Dice,
    _: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    // A type without equality gets as far as the chain's first link, which is then left unmarked.
    let admits = from.ty.admits_equality();
    let is_compared = admits || dice.slips();
    let inner = if is_compared { "''q" } else { "'q" };
    let outer = if admits || is_compared && dice.percent(25) { "''q" } else { "'q" };
    let test = if is_compared { "print (if x = x then \"=\" else \"/\")" } else { "print \"n\"" };
    let [name, base, class, x] = ["compare", "Base", "Sub", "x"].map(|stem| dice.name(stem));
    let mut argument = x.clone();
    match dice.below(6) {
        0 => {
            let text = format!("fun {name} (x : {inner}) = {test}");
            top.add_sealed(dice, Specified { text, specification: format!("val {name} : {outer} -> unit") });
        }
        1 => {
            let declared = |variable| {
                format!("abstract class {base} fun {variable} {name}_ : #{base} * {variable} -> unit")
            };
            let provider = Specified {
                text: format!("{} fun {name} (b, x : {outer}) = {name}_ (b, x)", declared(outer)),
                specification: format!("{} val {name} : {base} * {outer} -> unit", declared(inner)),
            };
            let client = format!("class {class} extends {base} extend fun {name}_ ({class} _, x) = {test}");
            top.add_with_client(dice, provider, vec![client]);
            argument = format!("({class} (), {x})");
        }
        2 => top.add(format!(
            "class {inner} {base}(x : {inner}) of {{shown : unit = {test}}}\n\
             class {outer} {class}(x : {outer}) extends {outer} {base}(x)\n\
             fun {name} x = ignore ({class} x)"
        )),
        3 => top.add(format!(
            "fun {name} (y : 'y) : unit = typecase [y] of l : {inner} list => \
             let val x = hd l in {test} end | _ => print \"o\""
        )),
        4 if from.ty.is_closed() => {
            let word = if is_compared { "eqtype" } else { "type" };
            let provider = Specified {
                text: format!("type {base} = {} fun {name}_ (x : {base}) = x", from.ty),
                specification: format!("{word} {base} val {name}_ : {} -> {base}", from.ty),
            };
            top.add_with_client(dice, provider, vec![format!("fun {name} (x : {base}) = {test}")]);
            argument = format!("({name}_ {x})");
        }
        _ => top.add(format!(
            "abstract class {base}\nclass {inner} {class}(x : {inner}) extends {base} of {{x}}\n\
             fun {name} (y : {outer}) = case ({class} y : {base}) of {class} {{x}} => {test} | _ => ()"
        )),
    }
    let exp = format!("case {} of {x} => ({name} {argument}; {x})", from.exp);
    Some(Term::annotated(dice, &exp, from.ty.clone()))
}
