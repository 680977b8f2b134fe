//! Uses that look at a value's type: by `typecase`, and by a function whose result is a match type.

use super::dice::Dice;
use super::scope::Scope;
use super::types::{Head, Mark, Ty};
use super::uses::consume;
use super::variation::{any_type, nearby, shifted};

/// It stands after the hierarchy, in each program that uses it.
pub const DESCRIBE: &str = "type 'x Description = case 'x of C1 => string | int => real | _ => int
fun describe (x : 'x) : 'x Description = typecase x of c : C1 => \"c\" | i : int => 0.5 | _ => 7";

/// Calls `describe`, if what is known here lets its result reduce.
pub fn describe(dice: &Dice, scope: &Scope, name: &str, ty: &Ty) -> Option<String> {
    let (class, int) = (Head::Class(1).of([]), Head::Int.of([]));
    let known = dice.pick(scope.neighbours(ty, Mark::Plus)).unwrap_or(ty);
    let result = match () {
        () if scope.is_below(ty, &class) => Head::Text,
        () if scope.is_below(ty, &int) => Head::Real,
        () if !known.is_name() && scope.are_disjoint(known, &class) || dice.slips() => Head::Int,
        () => return None,
    };
    let result = result.of([]);
    Some(consume(dice, scope, &format!("(describe {name} : {result})"), &result, 0))
}

/// Tests a value whose type is a name, mostly for something like what that stands for.
pub fn test_type(dice: &Dice, scope: &Scope, name: &str, ty: &Ty, depth: u32) -> String {
    let meanings = scope.meanings.iter().filter(|it| it.0 == *ty).map(|it| &it.1);
    let hints = meanings.chain(scope.neighbours(ty, Mark::Plus)).filter(|it| it.is_closed());
    let guess = match (dice.pick(hints), dice.below(3)) {
        (None, _) => any_type(dice, scope, &[], 1),
        (Some(hint), 0) => nearby(dice, scope, hint, Mark::Plus),
        (Some(hint), _) => shifted(dice, scope, hint, Mark::ALL[dice.below(3)]),
    };
    // In a list, a class is tested by its static type and not by its tag.
    let (subject, guess) = match ty.can_be_written() && dice.percent(30) {
        true => (format!("([{name}] : {ty} list)"), Head::List.of([guess])),
        false => (name.into(), guess),
    };
    let (tested, inner) = (type_pattern(dice, scope, &guess), dice.name("v"));
    let used = consume(dice, scope, &inner, &tested, depth);
    let rules = format!("{inner} : {tested} => (print \"t\"; {used}) | _ => print \"o\"");
    format!("((typecase {subject} of {rules}) : unit)")
}

/// A rule of a `typecase` that values of `ty` fit.
pub fn type_pattern(dice: &Dice, scope: &Scope, ty: &Ty) -> Ty {
    let binder = || Ty::named(dice.name("'t"));
    match (ty.classes().first(), dice.pick(scope.places(ty).into_iter().skip(1))) {
        (Some(class), _) => class.map(|_, _| binder()),
        (None, Some((path, _))) if path.len() == 1 && dice.percent(40) => {
            ty.replace(&path, &binder())
        }
        _ => ty.clone(),
    }
}
