//! What the tables say of the ancestors and the fields of classes.

use emlc_syntax::{Name, Span};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::classes::FieldInfo;
use crate::ids::{ClassId, FieldId, Ty, UnitId};
use crate::tables::Tables;
use crate::types::{TyKind, Types};

impl Tables {
    /// A structural field. Its type stands beside it, wherever it is used.
    pub fn new_label(&mut self, name: Name, span: Span) -> FieldId {
        let (identity, sources) = (self.fields.next_key(), Vec::new());
        self.fields.push(FieldInfo { name, identity, class: None, sources, ty: Types::UNIT, span })
    }

    /// Whether `sub` is `ancestor` or below it. Either may be a view.
    pub fn is_subclass(&self, sub: ClassId, ancestor: ClassId) -> bool {
        let (sub, ancestor) = (&self.classes[sub], self.classes[ancestor].identity);
        sub.identity == ancestor || sub.ancestors.iter().any(|entry| entry.0 == ancestor)
    }

    /// The instantiation of `ancestor` that a class type or an intersection is below, if any.
    pub fn as_ancestor(&mut self, ty: Ty, ancestor: ClassId) -> Option<Ty> {
        let ancestor = self.classes[ancestor].identity;
        match self.types.kind(ty).clone() {
            TyKind::Class(class, _) if self.classes[class].identity == ancestor => Some(ty),
            TyKind::Class(class, args) => {
                let info = &self.classes[class];
                let found = info.ancestors.iter().find(|entry| entry.0 == ancestor)?.1;
                Some(self.types.substitute(found, &info.params, &args))
            }
            TyKind::Exists(binders, parts) => self
                .as_ancestor(parts[0], ancestor)
                .filter(|&found| !binders.iter().any(|&it| self.mentions(found, it))),
            TyKind::Intersection(_) | TyKind::Param(_) | TyKind::Con(..) => {
                let above = self.upper_closure(ty);
                let classes: Vec<Ty> =
                    above.into_iter().filter(|&it| self.types.is_class(it)).collect();
                classes.into_iter().find_map(|part| self.as_ancestor(part, ancestor))
            }
            _ => None,
        }
    }

    /// The parts of `ty`, if it is an intersection, and the upper bounds of those that are
    /// parameters, however indirect. None of them is an intersection.
    pub fn upper_closure(&self, ty: Ty) -> SmallVec<[Ty; 2]> {
        let mut found = SmallVec::new();
        self.add_upper_closure(ty, &mut found);
        found
    }

    fn add_upper_closure(&self, ty: Ty, found: &mut SmallVec<[Ty; 2]>) {
        let ty = self.types.resolve(ty);
        match self.types.kind(ty) {
            _ if found.contains(&ty) => {}
            TyKind::Intersection(parts) => {
                parts.iter().for_each(|&it| self.add_upper_closure(it, found))
            }
            TyKind::Param(param) => {
                found.push(ty);
                // What a pattern has taught comes first.
                self.ty_params[*param]
                    .upper
                    .iter()
                    .rev()
                    .for_each(|it| self.add_upper_closure(it.ty, found));
            }
            TyKind::Con(tycon, _) => {
                found.push(ty);
                let info = &self.tycons[*tycon];
                let is_closed =
                    |&bound: &Ty| !info.params.iter().any(|&param| self.mentions(bound, param));
                info.bound
                    .into_iter()
                    .filter(is_closed)
                    .for_each(|it| self.add_upper_closure(it, found));
            }
            _ => found.push(ty),
        }
    }

    /// Those of `candidates` that upcasts have made a structural label stand for.
    pub fn fields_behind(&self, label: FieldId, candidates: &[FieldId]) -> Vec<FieldId> {
        let (mut seen, mut stack) = (FxHashSet::from_iter([label]), vec![label]);
        while let Some(field) = stack.pop() {
            stack.extend(self.fields[field].sources.iter().filter(|&&source| seen.insert(source)));
        }
        candidates.iter().copied().filter(|candidate| seen.contains(candidate)).collect()
    }

    /// Which of an object's fields of one name a structural label means. With `None`, no such
    /// object comes to be read by that label.
    pub fn meant_field(&self, label: FieldId, candidates: &[FieldId]) -> Option<FieldId> {
        match candidates {
            [] | [_] => candidates.first().copied(),
            _ => self.fields_behind(label, candidates).pop(),
        }
    }

    /// The identity of a class type's class.
    pub fn class_of(&self, ty: Ty) -> Option<ClassId> {
        match self.types.kind(ty) {
            TyKind::Class(class, _) => Some(self.classes[*class].identity),
            _ => None,
        }
    }

    /// The types of the constructor's parameters.
    pub fn constructor_params(&self, class: ClassId) -> SmallVec<[Ty; 4]> {
        let info = &self.classes[class];
        match info.param_names.len() {
            1 => smallvec![info.argument],
            _ => self.types.children(info.argument),
        }
    }

    /// The nested unit that has parted `later` from `earlier`, if they would have been one.
    pub fn cut_between(&self, earlier: UnitId, later: UnitId) -> Option<Span> {
        let continues = |unit: UnitId| self.units[unit].continues;
        let mut cuts = std::iter::successors(continues(later), |cut| continues(cut.0));
        Some(cuts.find(|cut| cut.0 == earlier)?.1)
    }

    pub fn superclass_of(&self, class: ClassId) -> Option<ClassId> {
        self.class_of(self.classes[class].superclass?)
    }

    /// The class at its own parameters.
    pub fn own_type(&mut self, class: ClassId) -> Ty {
        let args = self.param_types(&self.classes[class].params);
        self.types.class(class, &args)
    }

    /// The classes and interfaces that `class` names directly.
    pub fn parents(&self, class: ClassId) -> Vec<ClassId> {
        let info = &self.classes[class];
        let named = info.superclass.iter().chain(&info.interfaces);
        named.filter_map(|&ty| self.class_of(ty)).collect()
    }
}
