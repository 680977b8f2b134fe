//! Classes that can have no instance of a type, for their type arguments or their fields.

use rustc_hash::FxHashSet;

use super::fuel::has_run_out;
use super::hierarchy::{
    bounds, can_share_instance, fields, is_formal_or_below, least_bounds, subclasses,
};
use crate::declared::{TyConDef, Variance};
use crate::ids::{ClassId, FieldId, Ty, TyParamId};
use crate::tables::Tables;
use crate::types::TyKind;

/// Whether no instance of `class`, or of a subclass, has the type `ty`, which is no intersection.
pub fn is_disjoint(tables: &Tables, class: ClassId, ty: Ty) -> bool {
    if let TyKind::Field(label, wanted) = *tables.types.kind(ty) {
        return tables.reuses_field != Some(class)
            && contradicts_field(tables, class, label, wanted);
    }
    let ancestor = tables.class_of(ty);
    let entry = tables.classes[class].ancestors.iter().find(|entry| Some(entry.0) == ancestor);
    entry.is_some_and(|entry| differ(tables, entry.1, ty, Likeness::Equal))
}

/// A type variable, and what an instance's class says that it is.
pub type Equation = (TyParamId, Ty);

/// What an instance of `class` at a position of type `ty` tells of the variables in that type.
pub fn equations(tables: &Tables, class: ClassId, ty: Ty) -> Vec<Equation> {
    let mut found = Vec::new();
    for above in tables.upper_closure(ty) {
        let ancestor = tables.class_of(above).filter(|&it| !tables.classes[it].params.is_empty());
        let Some(ancestor) = ancestor else { continue };
        let Some(&(_, own)) = tables.classes[class].ancestors.iter().find(|it| it.0 == ancestor)
        else {
            continue;
        };
        let pairs = tables.types.child_pairs(above, own);
        for ((asked, given), &variance) in pairs.zip(&tables.classes[ancestor].variances) {
            if let TyKind::Param(param) = *tables.types.kind(asked)
                && variance == Variance::Invariant
                && !matches!(tables.types.kind(given), TyKind::Param(_))
            {
                found.push((param, given));
            }
        }
    }
    found
}

/// Whether two equations cannot both hold.
pub fn conflict(tables: &Tables, a: &Equation, b: &Equation) -> bool {
    a.0 == b.0 && differ(tables, a.1, b.1, Likeness::Equal)
}

fn contradicts_field(tables: &Tables, class: ClassId, label: FieldId, wanted: Ty) -> bool {
    let mut seen = FxHashSet::default();
    let mut namesakes = fields(tables, class)
        .map(|field| &tables.fields[field])
        .filter(|field| field.name == tables.fields[label].name && seen.insert(field.identity))
        .peekable();
    if namesakes.peek().is_none() {
        // A subclass or `with` may add the field, unless the class is minimal.
        let is_minimal =
            tables.classes[class].is_sealed && subclasses(tables, class).next().is_none();
        return is_minimal && !is_formal_or_below(tables, class);
    }
    namesakes.all(|field| {
        let both = [bounds(tables, field.ty), bounds(tables, wanted)].concat();
        differ(tables, field.ty, wanted, Likeness::CommonSubtype)
            || !can_share_instance(tables, &least_bounds(tables, &both))
    })
}

/// What two types need to have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    Equal,
    CommonSubtype,
    /// Enough for a common supertype, which two singletons have.
    Shape,
}

/// Whether no instantiation gives two types that likeness.
fn differ(tables: &Tables, a: Ty, b: Ty, likeness: Likeness) -> bool {
    let exactly = likeness == Likeness::Equal;
    // Types that share their parts can take exponentially long to compare.
    if has_run_out(tables) {
        return false;
    }
    let is_rigid = |ty| match tables.types.kind(ty) {
        TyKind::Con(..) => matches!(
            tables.def(ty),
            Some(TyConDef::Primitive(_) | TyConDef::Data { .. } | TyConDef::Singleton(_))
        ),
        TyKind::Class(class, _) => !tables.classes[*class].is_formal,
        TyKind::Record(_) | TyKind::Arrow(..) => true,
        _ => false,
    };
    match (tables.types.kind(a), tables.types.kind(b)) {
        (TyKind::Class(class, xs), TyKind::Class(_, ys))
            if tables.class_of(a) == tables.class_of(b) =>
        {
            let variances = &tables.classes[*class].variances;
            (xs.iter().zip(ys.iter()).zip(variances)).any(|((&x, &y), &variance)| {
                let inner = match variance {
                    Variance::Contravariant => Likeness::Shape,
                    Variance::Covariant if exactly => Likeness::CommonSubtype,
                    _ => likeness,
                };
                differ(tables, x, y, inner)
            })
        }
        _ if !is_rigid(a) || !is_rigid(b) => false,
        (TyKind::Class(..), TyKind::Class(..)) => exactly,
        (TyKind::Con(x, _), TyKind::Con(y, _)) if x != y => {
            let base = |tycon| tables.tycons[tycon].bound.and_then(|it| tables.types.tycon(it));
            match likeness {
                _ if tables.may_be_same_datatype(a, b) => false,
                Likeness::Equal => true,
                Likeness::CommonSubtype => base(*x) != Some(*y) && base(*y) != Some(*x),
                Likeness::Shape => base(*x).unwrap_or(*x) != base(*y).unwrap_or(*y),
            }
        }
        (TyKind::Record(xs), TyKind::Record(ys))
            if !xs.iter().map(|x| &x.0).eq(ys.iter().map(|y| &y.0)) =>
        {
            true
        }
        (x, y) if std::mem::discriminant(x) != std::mem::discriminant(y) => true,
        _ => tables.types.child_pairs(a, b).enumerate().any(|(index, (x, y))| {
            let is_reversed = !exactly && tables.variance(a, index) == Variance::Contravariant;
            differ(tables, x, y, if is_reversed { Likeness::Shape } else { likeness })
        }),
    }
}
