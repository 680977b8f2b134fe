//! Gives equal exact types one id, and different ones different ids.
//!
//! Most types are equal only if they are written alike. Intersections, structural fields,
//! existentials and stuck match types are not, so for those the checker's own equality decides.

use cranelift_entity::{PrimaryMap, entity_impl};
use emlc_core::{ClassId, Tables, Ty, TyConId, TyKind, TyParamId};
use emlc_infer::Reducer;
use emlc_syntax::{Label, Name};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExactId(u32);
entity_impl!(ExactId, "exact");

/// A type without its children.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Con(TyConId),
    Class(ClassId),
    Labels(Vec<Label>),
    Field(Name),
    Arrow,
    Intersection(usize),
    Exists(Vec<TyParamId>),
    Variable(TyParamId),
}

impl Head {
    pub fn of(tables: &Tables, ty: Ty) -> Head {
        match tables.types.kind(ty) {
            TyKind::Con(tycon, _) => Head::Con(*tycon),
            TyKind::Class(class, _) => Head::Class(tables.classes[*class].identity),
            TyKind::Record(fields) => Head::Labels(fields.iter().map(|it| it.0.clone()).collect()),
            TyKind::Field(field, _) => Head::Field(tables.fields[*field].name.clone()),
            TyKind::Arrow(..) => Head::Arrow,
            TyKind::Intersection(parts) => Head::Intersection(parts.len()),
            TyKind::Exists(binders, _) => Head::Exists(binders.to_vec()),
            TyKind::Param(param) => Head::Variable(*param),
            TyKind::Unknown(_) | TyKind::Error => Head::Labels(Vec::new()),
        }
    }
}

/// Types that are below the same classes, and so may be equal.
#[derive(Default)]
struct Kin {
    classes: Vec<ExactId>,
    compounds: Vec<ExactId>,
}

#[derive(Default)]
pub struct Identities {
    /// A type for each id, and its size.
    types: PrimaryMap<ExactId, (Ty, u32)>,
    by_node: FxHashMap<Ty, ExactId>,
    by_spelling: FxHashMap<(Head, Vec<ExactId>), ExactId>,
    by_ancestors: FxHashMap<Vec<ClassId>, Kin>,
}

impl Identities {
    pub fn ty(&self, id: ExactId) -> Ty {
        self.types[id].0
    }

    /// How many parts the type has, written out.
    pub fn size(&self, id: ExactId) -> u32 {
        self.types[id].1
    }

    /// `ty` is in normal form.
    pub fn identify(&mut self, workshop: &mut (Tables, Reducer), ty: Ty) -> ExactId {
        if let Some(&id) = self.by_node.get(&ty) {
            return id;
        }
        let children = workshop.0.types.children(ty).into_iter();
        let children: Vec<_> = children.map(|it| self.identify(workshop, it)).collect();
        let size = children.iter().fold(1, |size: u32, &it| size.saturating_add(self.size(it)));
        let spelling = (Head::of(&workshop.0, ty), children);
        let known = self.by_spelling.get(&spelling).copied();
        let id = known.unwrap_or_else(|| self.identify_new_spelling(workshop, ty, size));
        self.by_spelling.insert(spelling, id);
        self.by_node.insert(ty, id);
        id
    }

    fn identify_new_spelling(
        &mut self,
        (tables, reducer): &mut (Tables, Reducer),
        ty: Ty,
        size: u32,
    ) -> ExactId {
        if !tables.types.is_class(ty) && !tables.is_computed(ty) {
            return self.types.push((ty, size));
        }
        let is_class = tables.class_of(ty).is_some();
        let kin = self.by_ancestors.entry(ancestors(tables, ty)).or_default();
        let mut candidates =
            kin.compounds.iter().chain(if is_class { &[][..] } else { &kin.classes });
        if let Some(&id) = candidates.find(|&&it| reducer.are_equal(tables, self.types[it].0, ty)) {
            return id;
        }
        let id = self.types.push((ty, size));
        (if is_class { &mut kin.classes } else { &mut kin.compounds }).push(id);
        id
    }
}

/// All the classes and interfaces that a type is below, sorted.
fn ancestors(tables: &Tables, ty: Ty) -> Vec<ClassId> {
    let mut found = Vec::new();
    for atom in tables.upper_closure(ty) {
        let named = match tables.types.kind(atom) {
            TyKind::Exists(_, parts) => parts[0],
            _ => atom,
        };
        let Some(class) = tables.class_of(named) else { continue };
        found.extend(tables.classes[class].ancestors.iter().map(|it| it.0).chain([class]));
    }
    found.sort_unstable();
    found.dedup();
    found
}
