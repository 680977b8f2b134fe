//! Expressions of a given type. An object is of any class that the type allows.

use super::annotations::annotated;
use super::dice::{Dice, first_of};
use super::scope::Scope;
use super::types::{Head, Mark, Ty, joined};
use super::uses::consume;
use super::variation::class_below;

/// A type may have no values, or none that are small enough.
pub fn value(dice: &Dice, scope: &Scope, ty: &Ty, depth: u32) -> Option<String> {
    dice.apart(|| first_of(2, || attempt(dice, scope, ty, depth)))
}

pub fn value_or_raise(dice: &Dice, scope: &Scope, ty: &Ty, depth: u32) -> String {
    value(dice, scope, ty, depth).unwrap_or_else(|| annotated(dice, "(raise Domain)", ty))
}

fn attempt(dice: &Dice, scope: &Scope, ty: &Ty, depth: u32) -> Option<String> {
    let part = |index: usize| value(dice, scope, &ty.parts[index], depth);
    Some(match &ty.head {
        Head::Int => (3 + dice.below(90)).to_string(),
        Head::Real => format!("{}.5", dice.below(4)),
        Head::Text => format!("\"s{}\"", dice.below(10)),
        Head::Literal(number) => format!("({number} : {number})"),
        Head::List => format!("[{}]", part(0).unwrap_or_default()),
        Head::Ref => format!("(ref {})", annotated(dice, &part(0)?, &ty.parts[0])),
        Head::Pair => format!("({}, {})", part(0)?, part(1)?),
        Head::Arrow => {
            let (name, depth) = (dice.name("v"), depth.saturating_sub(1));
            let result = value_or_raise(dice, scope, &ty.parts[1], depth);
            match ty.parts[0].can_be_written() {
                true => {
                    let used = consume(dice, scope, &name, &ty.parts[0], depth.min(2));
                    format!("(fn ({name} : {}) => ({used}; {result}))", ty.parts[0])
                }
                false => format!("(fn _ => {result})"),
            }
        }
        Head::Name(_) if ty.is_abstract() => format!("(make_{ty} ())"),
        Head::Name(_) => {
            let lower = dice.pick(scope.neighbours(ty, Mark::Minus))?;
            value(dice, scope, lower, depth.checked_sub(1)?)?
        }
        _ if ty.is_object() => instance(dice, scope, ty, depth.checked_sub(1)?)?,
        _ => return None,
    })
}

fn instance(dice: &Dice, scope: &Scope, ty: &Ty, depth: u32) -> Option<String> {
    let class = class_below(dice, scope, ty, true)?;
    let fields = scope.fields(&class);
    let arguments = fields.iter().map(|field| value(dice, scope, &field.1, depth));
    let arguments = joined(arguments.collect::<Option<Vec<_>>>()?, ", ");
    let call = format!("{} ({arguments})", class.head.clone().of([]));
    let mut added = Vec::new();
    let mut exact = class.clone();
    for (label, wanted) in ty.structural_fields() {
        match fields.iter().find(|field| field.0 == label) {
            Some((_, declared)) if scope.is_below(declared, &wanted) => continue,
            Some((_, declared)) if !scope.is_below(&wanted, declared) => return None,
            _ if !added.is_empty() || scope.is_minimal(&class) => return None,
            _ => {}
        }
        let field = annotated(dice, &value(dice, scope, &wanted, depth)?, &wanted);
        added.push(format!(" with {{{label} = {field}}}"));
        exact = Head::With(label).of([class.clone(), wanted]);
    }
    let made = format!("({call}{})", added.concat());
    Some(if class.parts.is_empty() { made } else { annotated(dice, &made, &exact) })
}
