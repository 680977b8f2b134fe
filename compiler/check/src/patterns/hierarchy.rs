//! What a unit may assume about the class of a value, whatever other units declare.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::classes::ClassId;
use crate::tables::{Tables, TyConDef, Variance};
use crate::types::{Ty, TyKind};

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

fn class_types(tables: &Tables, ty: Ty) -> SmallVec<[Ty; 2]> {
    match tables.types.kind(ty) {
        TyKind::Class(..) => smallvec![ty],
        TyKind::Intersection(parts) => parts.iter().flat_map(|&p| class_types(tables, p)).collect(),
        _ => SmallVec::new(),
    }
}

pub fn bounds(tables: &Tables, ty: Ty) -> Bounds {
    class_types(tables, ty).iter().filter_map(|&ty| tables.class_of(ty)).collect()
}

/// Whether every direct subclass of `class` is known, and can be named. A functor's parameter is
/// taken at its word, as each application is checked again.
fn is_closed(tables: &Tables, class: ClassId) -> bool {
    tables.classes[class].is_sealed
        && !subclasses(tables, class).any(|c| tables.classes[c].is_hidden)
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

/// The most general instances of type `ty` that are instances of `class`. Every other one passes
/// all the class tests that one of these passes, so patterns that cover these cover all.
pub fn general_instances(tables: &Tables, ty: Ty, class: Option<ClassId>) -> Vec<Bounds> {
    let types = class_types(tables, ty);
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut stack = vec![class.into_iter().chain(bounds(tables, ty)).collect::<Bounds>()];
    while let Some(all) = stack.pop() {
        let least = least_bounds(tables, &all);
        let fits = |&class| types.iter().all(|&ty| !is_disjoint(tables, class, ty));
        if !can_share_instance(tables, &least) || !least.iter().all(fits) {
            continue;
        }
        if !seen.insert(least.clone()) {
            continue;
        }
        let is_own_instance = matches!(least[..], [only] if is_concrete(tables, only));
        match least.iter().position(|&class| !is_own_instance && is_closed(tables, class)) {
            None => found.push(least),
            Some(at) => {
                let first = stack.len();
                stack.extend(subclasses(tables, least[at]).map(|child| {
                    let mut narrowed = least.clone();
                    narrowed[at] = child;
                    narrowed
                }));
                stack[first..].reverse();
            }
        }
    }
    found
}

/// `all` without those that another implies. Classes come before interfaces.
fn least_bounds(tables: &Tables, all: &[ClassId]) -> Bounds {
    let is_implied = |class| all.iter().any(|&sub| sub != class && tables.is_subclass(sub, class));
    let mut least: Bounds = all.iter().copied().filter(|&class| !is_implied(class)).collect();
    least.sort_by_key(|&class| (tables.classes[class].is_interface, class));
    least.dedup();
    least
}

fn can_share_instance(tables: &Tables, least: &[ClassId]) -> bool {
    match *least {
        [a, b, ..] if !tables.classes[b].is_interface => {
            may_be_subclass(tables, a, b) || may_be_subclass(tables, b, a)
        }
        _ => true,
    }
}

/// Whether `class` gives the class of `ty` type arguments that can never be those of `ty`.
fn is_disjoint(tables: &Tables, class: ClassId, ty: Ty) -> bool {
    let ancestor = tables.class_of(ty);
    let entry = tables.classes[class].ancestors.iter().find(|entry| Some(entry.0) == ancestor);
    entry.is_some_and(|entry| differ(tables, entry.1, ty, true))
}

/// Whether no instantiation makes two types equal or, unless `exactly`, related by subtyping.
fn differ(tables: &Tables, a: Ty, b: Ty, exactly: bool) -> bool {
    let is_rigid = |ty| match tables.types.kind(ty) {
        TyKind::Con(tycon, _) => !matches!(tables.tycons[*tycon].def, TyConDef::Abstract { .. }),
        TyKind::Class(class, _) => !tables.classes[*class].is_formal,
        TyKind::Record(_) | TyKind::Arrow(..) => true,
        _ => false,
    };
    match (tables.types.kind(a), tables.types.kind(b)) {
        (TyKind::Class(class, xs), TyKind::Class(_, ys))
            if tables.class_of(a) == tables.class_of(b) =>
        {
            let variances = &tables.classes[*class].variances;
            (xs.iter().zip(ys.iter()).zip(variances))
                .any(|((&x, &y), &v)| differ(tables, x, y, exactly && v == Variance::Invariant))
        }
        _ if !is_rigid(a) || !is_rigid(b) => false,
        (TyKind::Class(..), TyKind::Class(..)) => exactly,
        (TyKind::Con(x, _), TyKind::Con(y, _)) if x != y => true,
        (TyKind::Record(xs), TyKind::Record(ys))
            if !xs.iter().map(|x| &x.0).eq(ys.iter().map(|y| &y.0)) =>
        {
            true
        }
        (x, y) if std::mem::discriminant(x) != std::mem::discriminant(y) => true,
        _ => (tables.types.children(a).into_iter().zip(tables.types.children(b)))
            .any(|(x, y)| differ(tables, x, y, exactly)),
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

/// Whether two classes are one, for some argument of the functor at hand. Nothing renames a class.
pub fn may_be_same(tables: &Tables, a: ClassId, b: ClassId) -> bool {
    let own_name = |class: ClassId| tables.classes[class].name.rsplit('.').next();
    own_name(a) == own_name(b) && may_be_subclass(tables, a, b) && may_be_subclass(tables, b, a)
}
