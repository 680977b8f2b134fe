//! The owner position in the patterns of a function's cases.

use emlc_syntax::Label;

use super::hierarchy::bounds;
use super::pattern::{Part, Pattern, Test};
use crate::ids::{ClassId, FunctionId, Ty};
use crate::tables::Tables;
use crate::types::TyKind;

/// The owner of a case with this pattern. `None` only if the function has none.
pub fn case_owner(tables: &Tables, function: FunctionId, pattern: &Pattern) -> Option<ClassId> {
    let info = &tables.functions[function];
    let last = Label::of_index(info.arguments.len().checked_sub(1)?);
    let path = std::iter::once(last).chain(info.owner_path.iter().cloned());
    let at_owner = path.fold(pattern, |outer, label| outer.part(&Part::Label(label)));
    Some(at_owner.class().unwrap_or(info.owner?))
}

/// The arguments of `function` that have an instance of `class` at the owner position. The pattern
/// names `class` even where that tests nothing.
pub fn owned_by(tables: &Tables, function: FunctionId, class: ClassId) -> Pattern {
    let info = &tables.functions[function];
    let mut arguments = vec![Pattern::Any; info.arguments.len()];
    if let (Some(last), Some(&ty)) = (arguments.last_mut(), info.arguments.last()) {
        *last = class_at(tables, ty, &info.owner_path, class);
    }
    Pattern::arguments(arguments)
}

fn class_at(tables: &Tables, ty: Ty, path: &[Label], class: ClassId) -> Pattern {
    let Some((label, rest)) = path.split_first() else {
        return Pattern::new(Test::Class(class), ty, Vec::new());
    };
    let TyKind::Record(fields) = tables.types.kind(ty) else { return Pattern::Any };
    let inner = fields.iter().filter(|field| field.0 == *label);
    let parts =
        inner.map(|field| (Part::Label(label.clone()), class_at(tables, field.1, rest, class)));
    Pattern::new(Test::Record, ty, parts.collect())
}

/// Whether `class` is below every class and interface at the owner position, which may have several.
pub fn fits_owner_position(tables: &Tables, function: FunctionId, class: ClassId) -> bool {
    let mut fits = true;
    owned_by(tables, function, class).walk(&mut |node| {
        fits &= bounds(tables, node.ty).iter().all(|&bound| tables.is_subclass(class, bound));
    });
    fits
}
