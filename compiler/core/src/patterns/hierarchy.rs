//! What a unit may assume about the class of a value, whatever other units declare.

use smallvec::SmallVec;

use crate::ids::{ClassId, FieldId, Ty};
use crate::tables::Tables;
use crate::types::TyKind;

/// Classes and interfaces that a value is an instance of, all at once.
pub type Bounds = SmallVec<[ClassId; 2]>;

/// `class`, then its ancestors.
pub fn lineage(tables: &Tables, class: ClassId) -> impl Iterator<Item = ClassId> {
    std::iter::once(class).chain(tables.classes[class].ancestors.iter().map(|entry| entry.0))
}

/// Whether `sub` is `class` or below it. Both are identities, so a superclass is found by its depth.
pub fn is_below(tables: &Tables, sub: ClassId, class: ClassId) -> bool {
    if sub == class || tables.classes[class].is_interface {
        return tables.is_subclass(sub, class);
    }
    let ancestors = |class: ClassId| &tables.classes[class].ancestors;
    let depth = |class| ancestors(class).partition_point(|up| !tables.classes[up.0].is_interface);
    depth(sub).checked_sub(depth(class) + 1).is_some_and(|at| ancestors(sub)[at].0 == class)
}

/// The types that `ty` is known to be below, with the class of an existential in its place.
pub fn supertypes(tables: &Tables, ty: Ty) -> impl Iterator<Item = Ty> {
    tables.upper_closure(ty).into_iter().map(|above| match tables.types.kind(above) {
        TyKind::Exists(_, parts) => parts[0],
        _ => above,
    })
}

pub fn bounds(tables: &Tables, ty: Ty) -> Bounds {
    supertypes(tables, ty).filter_map(|ty| tables.class_of(ty)).collect()
}

/// The direct subclasses of `class`, without those that some other signature only specifies.
pub fn subclasses(tables: &Tables, class: ClassId) -> impl Iterator<Item = ClassId> {
    tables.classes[class].children.iter().copied().filter(move |&child| {
        let info = &tables.classes[child];
        info.identity == child && (!info.is_formal || info.unit == tables.classes[class].unit)
    })
}

pub fn is_concrete(tables: &Tables, class: ClassId) -> bool {
    let info = &tables.classes[class];
    !info.is_abstract && !info.is_interface
}

/// `all` without those that another implies. Classes come before interfaces.
pub fn least_bounds(tables: &Tables, all: &[ClassId]) -> Bounds {
    let is_implied = |class| all.iter().any(|&sub| sub != class && tables.is_subclass(sub, class));
    let mut least: Bounds = all.iter().copied().filter(|&class| !is_implied(class)).collect();
    least.sort_by_key(|&class| (tables.classes[class].is_interface, class));
    least.dedup();
    least
}

pub fn can_share_instance(tables: &Tables, least: &[ClassId]) -> bool {
    match *least {
        [a, b, ..] if !tables.classes[b].is_interface => {
            may_be_subclass(tables, a, b) || may_be_subclass(tables, b, a)
        }
        _ => true,
    }
}

fn superclasses(tables: &Tables, class: ClassId) -> impl Iterator<Item = ClassId> {
    lineage(tables, class).filter(|&class| !tables.classes[class].is_interface)
}

/// Whether the superclasses of `class` depend on the argument of a functor.
pub fn is_formal_or_below(tables: &Tables, class: ClassId) -> bool {
    superclasses(tables, class).any(|class| tables.classes[class].is_formal)
}

/// Whether `sub` is `class` or below it, for some argument of the functor at hand.
pub fn may_be_subclass(tables: &Tables, sub: ClassId, class: ClassId) -> bool {
    if tables.is_subclass(sub, class) {
        return true;
    }
    let is_formal = |class: ClassId| tables.classes[class].is_formal;
    let Some(formal) = superclasses(tables, sub).find(|&class| is_formal(class)) else {
        return false;
    };
    // The argument exists before the classes that the body makes.
    if tables.is_subclass(class, formal) || (class > formal && !is_formal(class)) {
        return false;
    }
    let known = |class| superclasses(tables, class).find(|&class| !is_formal(class));
    match (known(formal), known(class)) {
        (Some(above), Some(other)) => {
            tables.is_subclass(other, above)
                || (is_formal(class) && tables.is_subclass(above, other))
        }
        _ => true,
    }
}

/// The fields that `class` and its superclasses declare or restate, the nearest first.
pub fn fields(tables: &Tables, class: ClassId) -> impl Iterator<Item = FieldId> {
    lineage(tables, class).flat_map(|class| tables.classes[class].fields.iter().copied())
}

/// Whether two classes are one, for some argument of the functor at hand. Nothing renames a class.
pub fn may_be_same(tables: &Tables, a: ClassId, b: ClassId) -> bool {
    let own_name = |class: ClassId| tables.classes[class].name.rsplit('.').next();
    own_name(a) == own_name(b) && may_be_subclass(tables, a, b) && may_be_subclass(tables, b, a)
}
