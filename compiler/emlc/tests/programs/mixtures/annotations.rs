//! The several ways to write one type.

use super::dice::Dice;
use super::types::{Head, Ty};

/// It stands after the hierarchy, in each program that uses it.
pub const PICK: &str = "type ('k, 'yes, 'no) Pick = case 'k of int => 'yes | _ => 'no";

/// A type with a captured part is left to inference.
pub fn annotated(dice: &Dice, exp: &str, ty: &Ty) -> String {
    match ty.can_be_written() {
        true => format!("({exp} : {})", dice.apart(|| spelt(dice, ty, true))),
        false => exp.into(),
    }
}

fn spelt(dice: &Dice, ty: &Ty, may_be_computed: bool) -> String {
    let holds_classes = matches!(ty.head, Head::Both | Head::With(_));
    let mut parts: Vec<_> = ty.parts.iter().map(|it| spelt(dice, it, !holds_classes)).collect();
    let wildcard = ty.parts.iter().position(Ty::is_wildcard);
    match (&ty.head, wildcard) {
        _ if !may_be_computed || ty.is_wildcard() => ty.spell(&parts),
        (_, Some(index)) if dice.percent(15) => {
            let (name, wildcard) = (dice.name("'e"), &ty.parts[index]);
            let clause = match wildcard.head {
                Head::AtMost => format!(" where {name} <: {}", wildcard.parts[0]),
                Head::AtLeast => format!(" where {} <: {name}", wildcard.parts[0]),
                _ => String::new(),
            };
            parts[index] = name.clone();
            format!("(exists {name} . {}{clause})", ty.spell(&parts))
        }
        (Head::Literal(number), _) if dice.percent(10) => format!("({}, 1) Type.sub", number + 1),
        _ if ty.is_closed() && dice.percent(1) => format!("(int, {}, real) Pick", ty.spell(&parts)),
        _ => ty.spell(&parts),
    }
}
