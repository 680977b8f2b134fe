//! What `Mode::Described` asks about types.

use emlc_core::{ClassId, ConId, Ty, TyConId, TyKind, TyParamId};

use super::{Mode, Mono, MonoKind, Monos, Subst};

impl<'p> Monos<'p> {
    pub fn is_described(&self, param: TyParamId) -> bool {
        self.mode == Mode::Described && self.exacts.needs.described.contains(&param)
    }

    /// Whether it may stand for any type. Code still uses it as what the checker found it to be.
    pub fn is_opaque(&self, mono: Mono) -> bool {
        self.mode == Mode::Described && mono == Mono::OBJECT
    }

    /// `ty`, which has the constructor `con`, as a datatype even if it is opaque.
    pub fn datatype_of(&mut self, con: ConId, ty: Mono) -> Mono {
        if self.mode != Mode::Described {
            return ty;
        }
        let tycon = self.tables.cons[con].tycon;
        let args = vec![Mono::OBJECT; self.tables.tycons[tycon].params.len()];
        self.intern(MonoKind::Data(tycon, args.into()))
    }

    pub fn extend_by_erased(&mut self, parent: Subst, params: &'p [TyParamId]) -> Subst {
        self.extend(parent, params, vec![Mono::OBJECT; params.len()].into())
    }

    /// The classes that a rule of a match type shares with a `typecase` that tests a tag.
    pub fn matched_classes(&self) -> &[ClassId] {
        &self.exacts.needs.matched_classes
    }

    pub fn applied_to_own(&mut self, tycon: TyConId) -> Ty {
        self.workshop().0.applied_to_own(tycon)
    }

    pub fn class_type(&mut self, class: ClassId, args: &[Ty]) -> Ty {
        self.workshop().0.types.class(class, args)
    }

    pub fn class_bounds(&mut self, class: Ty) -> Vec<[Ty; 2]> {
        let bounds = self.exacts.class_bounds.get(&class).cloned();
        let bounds = bounds.unwrap_or_else(|| self.workshop().0.class_bounds(class));
        self.exacts.class_bounds.insert(class, bounds.clone());
        bounds
    }

    /// A type for each of the class's own fields that some structural type names.
    pub fn structural_supertypes(&mut self, class: ClassId) -> Vec<Ty> {
        let tables = self.tables;
        let mut own = tables.classes[class].fields.clone();
        own.retain(|&field| self.exacts.needs.labels.contains(&tables.fields[field].name));
        let types = &mut self.workshop().0.types;
        own.into_iter().map(|it| types.add(TyKind::Field(it, tables.fields[it].ty))).collect()
    }
}
