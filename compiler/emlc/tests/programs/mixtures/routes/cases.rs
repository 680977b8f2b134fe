//! Through an extensible function, whose cases must cover the value and leave one best.

use super::Term;
use crate::mixtures::declarations::Declarations;
use crate::mixtures::dice::Dice;
use crate::mixtures::scope::Scope;
use crate::mixtures::types::{Ty, sequence, variables};
use crate::mixtures::uses::{class_pattern, matched};
use crate::mixtures::variation::widened;

pub fn dispatch(
    dice: &Dice,
    outer: &Scope,
    top: &mut Declarations,
    from: &Term,
    _: u32,
) -> Option<Term> {
    let (scope, ty) = (&outer.outermost(), &from.ty);
    let [owner] = ty.classes()[..] else { return None };
    scope.is_formed(ty).then_some(())?;
    let (name, result) = (dice.name("choose"), widened(dice, scope, ty));
    let is_closed = scope.class(owner).is_sealed && !scope.class(owner).is_concrete();
    let is_child = |own: &Ty| scope.class(own).parents().any(|it| it.head == owner.head);
    let below = || {
        scope
            .own_types()
            .filter(|it| it.head != owner.head && scope.as_ancestor(it, owner).is_some())
    };
    let is_covered = is_closed && below().all(|it| !scope.class(&it).is_interface);

    let (mut cases, mut tested) = (Vec::new(), Vec::new());
    for own in below().filter(|it| !scope.class(it).is_interface) {
        let is_needed = is_covered && is_child(&own);
        let Some((inner, found)) = matched(dice, scope, ty, &own) else { continue };
        if if is_needed { dice.slips() } else { dice.percent(30) } {
            continue;
        }
        let (pattern, used) = class_pattern(dice, &inner, &found, 2);
        let rest = if !is_covered && dice.percent(30) { "super ()" } else { "y" };
        let class = own.head.of([]);
        cases.push(format!(
            "extend fun {name} ({pattern}, y) = (print \"{class}\"; {used}; {rest})"
        ));
        tested.push(class);
    }
    if (!is_covered || cases.is_empty()) && !dice.slips() {
        cases.push(format!("extend fun {name} (_, y) = y"));
    }
    let variables = sequence(&variables([ty, &result]));
    top.add(format!("fun {variables}{name} : #{ty} * {ty} -> {result}\n{}", cases.join("\n")));

    // A case for the second position overlaps each of the others, and more cases resolve that.
    if let Some(second) = dice.pick(&tested).filter(|_| dice.percent(60)) {
        let resolved = tested.iter().filter(|_| !dice.slips()).map(|first| format!("{first} _"));
        let glue = ["_".into()].into_iter().chain(resolved).map(|first| {
            format!("extend glue fun {name} ({first}, y as {second} _) = (print \"g{first}\"; y)")
        });
        top.add(glue.collect::<Vec<_>>().join("\n"));
    }
    let x = dice.name("x");
    Some(Term::annotated(dice, &format!("case {} of {x} => {name} ({x}, {x})", from.exp), result))
}
