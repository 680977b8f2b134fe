//! Random hierarchies of classes and interfaces.

use super::classes::{Class, parameter};
use super::dice::{Dice, first_of};
use super::scope::Scope;
use super::types::{Head, Mark, Ty};
use super::variation::{any_class, any_type, nearby, shifted};

/// The first few have no parameters, so that there are plain types with subtypes.
const PLAIN_CLASSES: usize = 3;

/// The classes as the rest of the program believes them to be, and their text.
pub fn hierarchy(dice: &Dice) -> (Vec<Class>, String) {
    let (has_signature, interfaces) = (dice.percent(25), [15, 30, 60][dice.below(3)]);
    let (mut classes, mut declarations, mut specifications) = <(Vec<_>, String, String)>::default();
    for number in 0..PLAIN_CLASSES + 2 + dice.below(5) {
        let scope = Scope::new(&classes);
        let sound = dice.apart(|| any_declaration(dice, &scope, interfaces));
        let slips = number >= PLAIN_CLASSES && dice.slips();
        let believed =
            dice.apart(|| if slips { spoilt(dice, &scope, &sound) } else { sound.clone() });
        let declared = if has_signature { &sound } else { &believed };
        declarations += &format!("{}\n", declared.text(number, false));
        specifications += &format!("{}\n", believed.text(number, true));
        classes.push(believed);
    }
    if has_signature {
        declarations = format!(
            "structure Classes :> sig\n{specifications}end = struct\n{declarations}end open Classes"
        );
    }
    (classes, declarations.trim_end().into())
}

/// It is an interface in so many cases of a hundred.
fn any_declaration(dice: &Dice, outer: &Scope, interfaces: usize) -> Class {
    let number = outer.classes.len();
    let is_plain = number < PLAIN_CLASSES;
    let count = if is_plain { 0 } else { [0, 1, 1, 1, 1, 2, 2][dice.below(7)] };
    let mark = |_| [Mark::Plus, Mark::Plus, Mark::Minus, Mark::Fixed, Mark::Fixed][dice.below(5)];
    let mut class = Class {
        marks: (0..count).map(mark).collect(),
        is_interface: !is_plain && dice.percent(interfaces),
        is_sealed: dice.percent(30),
        ..Class::default()
    };
    class.is_abstract = !class.is_interface && (number == 0 || !is_plain) && dice.percent(25);
    let names: Vec<_> = (0..count).map(parameter).collect();
    if count > 0 && !class.is_interface && dice.percent(30) {
        let bound = names.get(1).cloned().or_else(|| any_class(dice, outer, &[], 0));
        class.bounds.extend(bound.map(|bound| (parameter(0), bound)));
    }
    let scope = &outer.assuming(&class.bounds);
    for _ in 0..3 {
        add_parent(dice, scope, &mut class, &names);
    }
    if !class.is_interface {
        add_fields(dice, scope, &mut class, &names);
    }
    if count == 0 && dice.percent(60) {
        add_interface_of_itself(dice, scope, &mut class);
    }
    class
}

fn respects_marks(scope: &Scope, class: &Class, ty: &Ty) -> bool {
    scope.places(ty).iter().all(|(path, found)| {
        let mut marks = class.marks.iter().enumerate();
        marks
            .all(|(at, mark)| *ty.at(path) != parameter(at) || [Mark::Fixed, *found].contains(mark))
    })
}

fn add_parent(dice: &Dice, scope: &Scope, class: &mut Class, names: &[Ty]) {
    let depth = match scope.classes.len() < PLAIN_CLASSES {
        true => 0,
        false => 1 + u32::from(dice.percent(20)),
    };
    let Some(mut parent) = any_class(dice, scope, names, depth) else { return };
    if let Some(name) = dice.pick(names).filter(|_| dice.percent(40)) {
        parent = Some(parent.map(|_, _| name.clone()))
            .filter(|it| scope.is_formed(it))
            .unwrap_or(parent);
    }
    let known: Vec<_> = class.parents().flat_map(|it| scope.ancestors(it)).collect();
    let agrees = |new: &Ty| known.iter().all(|old| old.head != new.head || old == new);
    if known.contains(&parent)
        || !scope.ancestors(&parent).iter().all(agrees)
        || !respects_marks(scope, class, &parent)
    {
        return;
    }
    if scope.class(&parent).is_interface {
        class.interfaces.push(parent);
    } else if !class.is_interface && class.superclass.is_none() && dice.percent(85) {
        class.superclass = Some(parent);
    }
}

/// So that it can meet a bound that mentions its own variable.
fn add_interface_of_itself(dice: &Dice, scope: &Scope, class: &mut Class) {
    let known: Vec<_> = class.parents().flat_map(|it| scope.ancestors(it)).collect();
    let is_new = |ty: &Ty| known.iter().all(|old| old.head != ty.head);
    let is_free = |ty: &Ty| scope.class(ty).is_interface && scope.ancestors(ty).iter().all(is_new);
    let itself = Head::Class(scope.classes.len()).of([]);
    let interface = dice.pick(scope.own_types().filter(is_free));
    class.interfaces.extend(interface.map(|it| it.map(|_, _| itself.clone())));
}

fn add_fields(dice: &Dice, scope: &Scope, class: &mut Class, names: &[Ty]) {
    class.fields = class.superclass.iter().flat_map(|it| scope.fields(it)).collect();
    class.inherited = class.fields.len();
    if let Some(index) = dice.pick(0..class.inherited).filter(|_| dice.percent(15)) {
        let narrower = shifted(dice, scope, &class.fields[index].1, Mark::Minus);
        if respects_marks(scope, class, &narrower) {
            (class.fields[index].1, class.restated) = (narrower, Some(index));
        }
    }
    let number = scope.classes.len();
    for (index, letter) in ["a", "b"].into_iter().enumerate().take(names.len().max(1)) {
        let ty = first_of(8, || match names.get(index) {
            None => dice.pick([Head::Int, Head::Real, Head::Text]).map(|head| head.of([])),
            Some(name) => Some(any_type(dice, scope, names, 1))
                .filter(|ty| ty.has(&|it| it == name) && respects_marks(scope, class, ty)),
        });
        class.fields.extend(ty.map(|ty| (format!("{letter}{number}"), ty)));
    }
}

/// With another mark, bound, ancestor or field type.
fn spoilt(dice: &Dice, outer: &Scope, sound: &Class) -> Class {
    let scope = &outer.assuming(&sound.bounds);
    let attempt = || {
        let mut class = sound.clone();
        match dice.below(5) {
            0 | 1 => {
                let mark = dice.pick(&mut class.marks)?;
                *mark = dice.pick(Mark::ALL.into_iter().filter(|it| it != mark))?;
            }
            2 => _ = class.bounds.pop()?,
            3 => {
                let parent = dice.pick(class.superclass.iter_mut().chain(&mut class.interfaces))?;
                let itself = Head::Class(scope.classes.len());
                let argument = dice.pick(&mut parent.parts).filter(|it| it.head != itself)?;
                *argument = nearby(dice, scope, argument, Mark::Fixed);
            }
            _ => {
                let field = &mut dice.pick(&mut class.fields)?.1;
                *field = nearby(dice, scope, field, Mark::Fixed);
            }
        }
        Some(class)
    };
    first_of(8, attempt).unwrap_or_else(|| sound.clone())
}
