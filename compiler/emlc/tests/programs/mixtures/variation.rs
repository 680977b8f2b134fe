//! Random types, and types above, below or merely near a given one.

use super::classes::parameter;
use super::dice::{Dice, first_of};
use super::scope::Scope;
use super::types::{Bindings, Head, Mark, Ty};

/// It may mention `names`.
pub fn any_type(dice: &Dice, scope: &Scope, names: &[Ty], depth: u32) -> Ty {
    if !names.is_empty() && dice.percent(if depth == 0 { 75 } else { 35 }) {
        return names[dice.below(names.len())].clone();
    }
    let part = || any_type(dice, scope, names, depth - 1);
    match dice.below(if depth == 0 { 9 } else { 22 }) {
        0 => Head::Int.of([]),
        1 => Head::Real.of([]),
        2 => Head::Text.of([]),
        3 => Head::Literal(dice.below(3)).of([]),
        9 | 10 => Head::List.of([part()]),
        11..=13 => Head::Ref.of([part()]),
        14 => Head::Pair.of([part(), part()]),
        15 | 16 => Head::Arrow.of([part(), part()]),
        _ => match any_class(dice, scope, names, depth) {
            Some(class) if depth > 0 && dice.percent(40) => shifted(
                dice,
                scope,
                &class,
                if dice.percent(70) { Mark::Plus } else { Mark::Minus },
            ),
            class => class.unwrap_or(Head::Int.of([])),
        },
    }
}

pub fn any_class(dice: &Dice, scope: &Scope, names: &[Ty], depth: u32) -> Option<Ty> {
    first_of(6, || {
        let wants_plain = depth == 0 || dice.percent(15);
        let class = dice.pick(scope.own_types().filter(|it| it.parts.is_empty() == wants_plain))?;
        let ty = class.map(|_, _| any_type(dice, scope, names, depth - 1));
        scope.is_formed(&ty).then_some(ty)
    })
}

/// A supertype with `Plus`, a subtype with `Minus`, and an equal type with `Fixed`.
pub fn shifted(dice: &Dice, scope: &Scope, ty: &Ty, mark: Mark) -> Ty {
    let is_careless = ty.has(&|it| {
        it.is_object()
            && it.classes().first().is_some_and(|&class| !scope.class(class).bounds.is_empty())
    }) && dice.slips();
    let attempt = || {
        let other = guess(dice, scope, ty, mark);
        let is_new = other != *ty && (other.can_be_written() || !ty.can_be_written());
        (is_new && (is_careless || scope.is_formed(&other)) && scope.varies(ty, &other, mark))
            .then_some(other)
    };
    dice.apart(|| first_of(3, attempt)).unwrap_or_else(|| ty.clone())
}

fn guess(dice: &Dice, scope: &Scope, ty: &Ty, mark: Mark) -> Ty {
    let inside =
        |ty: &Ty| ty.map(|at, part| guess(dice, scope, part, mark.then(scope.mark(ty, at))));
    let changed = match (&ty.head, mark) {
        (Head::Name(_), _) => {
            let neighbours = scope.neighbours(ty, mark).into_iter();
            dice.pick(neighbours.filter(|it| scope.varies(ty, it, mark))).cloned()
        }
        (_, Mark::Fixed) => None,
        _ if dice.percent(25) => None,
        (Head::Literal(_), Mark::Plus) => Some(Head::Int.of([])),
        (Head::Int, Mark::Minus) => Some(Head::Literal(dice.below(3)).of([])),
        (Head::Class(_), Mark::Plus) => above_class(dice, scope, ty),
        (Head::Class(_), Mark::Minus) if dice.percent(25) => {
            let (label, field) = match dice.pick(scope.fields(ty)).filter(|_| dice.percent(50)) {
                Some((label, field)) => (label, guess(dice, scope, &field, mark)),
                None => ("extra".into(), any_type(dice, scope, &[], 0)),
            };
            Some(Head::With(label).of([ty.clone(), field]))
        }
        (Head::Class(_), Mark::Minus) => class_below(dice, scope, ty, false),
        (Head::Both, Mark::Plus) => dice.pick(ty.parts.clone()),
        (Head::With(_), Mark::Plus) if dice.percent(40) => Some(ty.parts[0].clone()),
        _ => None,
    };
    changed.unwrap_or_else(|| inside(ty))
}

fn above_class(dice: &Dice, scope: &Scope, ty: &Ty) -> Option<Ty> {
    let ancestor = || {
        let ancestor = dice.pick(scope.ancestors(ty)).expect("it is its own");
        ancestor.map(|index, part| {
            let mark = scope.mark(&ancestor, index);
            match dice.below(8) {
                _ if part.is_wildcard() => guess(dice, scope, part, mark),
                0 => Head::Any.of([]),
                1 | 2 if mark != Mark::Minus => {
                    Head::AtMost.of([guess(dice, scope, part, Mark::Plus)])
                }
                3 if mark != Mark::Plus => {
                    Head::AtLeast.of([guess(dice, scope, part, Mark::Minus)])
                }
                _ => guess(dice, scope, part, mark),
            }
        })
    };
    match dice.below(6) {
        0 | 1 => {
            let (left, right) = (ancestor(), ancestor());
            Some(if left.head == right.head { left } else { Head::Both.of([left, right]) })
        }
        2 => {
            let (label, field) = dice.pick(scope.fields(ty))?;
            Some(Head::With(label).of([ancestor(), guess(dice, scope, &field, Mark::Plus)]))
        }
        _ => Some(ancestor()),
    }
}

/// A class type without wildcards that is below each class of `ty`.
pub fn class_below(dice: &Dice, scope: &Scope, ty: &Ty, must_be_concrete: bool) -> Option<Ty> {
    let wanted = ty.classes();
    let is_candidate = |own: &Ty| {
        (!must_be_concrete || scope.class(own).is_concrete())
            && wanted.iter().all(|it| scope.as_ancestor(own, it).is_some())
    };
    let candidates: Vec<_> = scope.own_types().filter(is_candidate).collect();
    first_of(6, || {
        let own = dice.pick(&candidates)?;
        let mut bindings = Bindings::new();
        for &class in &wanted {
            let narrowed = class.map(|index, part| match part.head {
                Head::Any => any_type(dice, scope, &[], 0),
                Head::AtMost => guess(dice, scope, &part.parts[0], Mark::Minus),
                Head::AtLeast => guess(dice, scope, &part.parts[0], Mark::Plus),
                _ if dice.percent(40) => part.clone(),
                _ => guess(dice, scope, part, Mark::Minus.then(scope.mark(class, index))),
            });
            bind(&scope.as_ancestor(own, class)?, &narrowed, &mut bindings);
        }
        let free = (0..own.parts.len()).map(|it| (parameter(it), any_type(dice, scope, &[], 0)));
        bindings.extend(free);
        let found = own.substitute(&bindings);
        let is_exact = !found.parts.iter().any(Ty::is_wildcard) && scope.is_formed(&found);
        (is_exact && wanted.iter().all(|it| scope.is_below(&found, it))).then_some(found)
    })
}

fn bind(pattern: &Ty, ty: &Ty, bindings: &mut Bindings) {
    if pattern.starts_with("'p") {
        bindings.push((pattern.clone(), ty.clone()));
    } else if pattern.head == ty.head {
        pattern.parts.iter().zip(&ty.parts).for_each(|(inner, ty)| bind(inner, ty, bindings));
    }
}

/// It differs from `ty` in one place, and is not what `mark` would allow if that can be helped.
pub fn nearby(dice: &Dice, scope: &Scope, ty: &Ty, mark: Mark) -> Ty {
    let attempt = || {
        let (path, _) = dice.pick(scope.places(ty))?;
        let part = match dice.below(5) {
            0 => any_type(dice, scope, &[], 0),
            1 | 2 => guess(dice, scope, ty.at(&path), Mark::Plus),
            _ => guess(dice, scope, ty.at(&path), Mark::Minus),
        };
        let other = ty.replace(&path, &part);
        (part.can_be_written() && scope.is_formed(&other) && !scope.varies(ty, &other, mark))
            .then_some(other)
    };
    dice.apart(|| first_of(12, attempt)).unwrap_or_else(|| ty.clone())
}

/// `ty`, unless this is the slip.
pub fn claimed(dice: &Dice, scope: &Scope, ty: &Ty, mark: Mark) -> Ty {
    dice.apart(|| if dice.slips() { nearby(dice, scope, ty, mark) } else { ty.clone() })
}

/// What an annotation says of a value of type `ty`.
pub fn widened(dice: &Dice, scope: &Scope, ty: &Ty) -> Ty {
    claimed(dice, scope, &shifted(dice, scope, ty, Mark::Plus), Mark::Plus)
}
