//! What a class type is below, and which fields it has.
//!
//! A class type is an intersection of *atoms*: classes, interfaces, structural fields, and type
//! parameters that have bounds.

use emlc_core::{ClassId, FieldId, Ty, TyKind, TyParamId};
use emlc_syntax::{Name, Span};
use smallvec::{SmallVec, smallvec};

use crate::solver::Solver;
use crate::state::{Fit, Mismatch};

/// With variance, one subtype question can lead to ever larger ones.
pub(crate) const DEEPEST_QUESTION: u32 = 200;

pub struct FoundField {
    pub field: FieldId,
    pub ty: Ty,
    /// The class, perhaps a view, that shows it. `None` for a structural field.
    pub class: Option<ClassId>,
    pub span: Span,
}

impl Solver<'_> {
    pub fn atoms(&self, ty: Ty) -> SmallVec<[Ty; 2]> {
        match self.tables.types.kind(ty) {
            TyKind::Intersection(parts) => {
                parts.iter().flat_map(|&part| self.atoms(part)).collect()
            }
            _ => smallvec![self.tables.types.resolve(ty)],
        }
    }

    /// The classes and interfaces that `ty` names, itself or by the bounds of its parameters.
    pub fn parts(&self, ty: Ty) -> SmallVec<[(ClassId, Ty); 2]> {
        let part = |atom| match self.tables.types.kind(atom) {
            TyKind::Class(class, _) => Some((*class, atom)),
            TyKind::Exists(_, parts) => self.parts(parts[0]).first().copied(),
            _ => None,
        };
        // What has been unpacked says more than the existential that it came from.
        let mut above = self.tables.upper_closure(ty);
        above.sort_by_key(|&atom| matches!(self.tables.types.kind(atom), TyKind::Exists(..)));
        above.into_iter().filter_map(part).collect()
    }

    /// The lowest of its parts that is no interface.
    pub fn class_part(&self, ty: Ty) -> Option<(ClassId, Ty)> {
        let classes =
            self.parts(ty).into_iter().filter(|it| !self.tables.classes[it.0].is_interface);
        classes.reduce(|a, b| if self.tables.is_subclass(a.0, b.0) { a } else { b })
    }

    /// What is known to be below a parameter, however indirectly.
    pub fn lower_closure(&self, param: TyParamId) -> Vec<Ty> {
        let mut found = vec![self.tables.ty_params[param].ty];
        let mut next = 0;
        while let Some(&ty) = found.get(next) {
            next += 1;
            let TyKind::Param(param) = self.tables.types.kind(ty) else { continue };
            for bound in &self.tables.ty_params[*param].lower {
                let lower = self.tables.types.resolve(bound.ty);
                found.extend((!found.contains(&lower)).then_some(lower));
            }
        }
        found.split_off(1)
    }

    /// Whether every value of type `ty` is an instance of some class.
    pub fn is_instance(&self, ty: Ty) -> bool {
        let types = &self.tables.types;
        let has_class = |ty| match *types.kind(ty) {
            TyKind::Param(param) => {
                let mut above = self.tables.ty_params[param].upper.iter().map(|bound| bound.ty);
                above.any(|it| types.is_class(it))
                    || self.lower_closure(param).into_iter().any(|it| types.is_class(it))
            }
            _ => types.is_class(ty),
        };
        types.is_class(ty) || self.tables.upper_closure(ty).into_iter().any(has_class)
    }

    /// Whether `sub` is below `sup`, if type arguments and the types of fields are ignored.
    pub fn is_below(&self, sub: Ty, sup: Ty) -> bool {
        let above = self.tables.upper_closure(sub);
        let is_above = |atom: Ty| match *self.tables.types.kind(atom) {
            TyKind::Class(class, _) => {
                self.parts(sub).iter().any(|it| self.tables.is_subclass(it.0, class))
            }
            TyKind::Field(field, _) => self.has_field(sub, &self.tables.fields[field].name),
            TyKind::Param(param) => above.contains(&atom) || self.route_to(param, sub).is_some(),
            TyKind::Exists(_, ref parts) => self.is_below(sub, parts[0]),
            _ => above.iter().any(|&it| it == atom || self.tables.same_head(it, atom)),
        };
        self.is_instance(sub) >= self.tables.types.is_class(sup)
            && self.atoms(sup).into_iter().all(is_above)
    }

    /// A lower bound of `param` by which `sub` may be below it.
    fn route_to(&self, param: TyParamId, sub: Ty) -> Option<Ty> {
        let above = self.tables.upper_closure(sub);
        let is_plain = |ty| {
            self.atoms(ty).iter().all(|&it| !matches!(self.tables.types.kind(it), TyKind::Param(_)))
        };
        let mut lower = self.lower_closure(param).into_iter();
        lower.find(|&it| above.contains(&it) || is_plain(it) && self.is_below(sub, it))
    }

    pub(crate) fn subclass(&mut self, sub: Ty, sup: Ty) -> Fit {
        if self.state.depth > DEEPEST_QUESTION {
            return Err(Mismatch::Endless);
        }
        if self.atoms(sup).is_empty() && !self.is_instance(sub) {
            return Err(Mismatch::NotSubclass(sub, sup));
        }
        self.atoms(sup).into_iter().try_for_each(|atom| self.below_atom(sub, atom))
    }

    fn below_atom(&mut self, sub: Ty, atom: Ty) -> Fit {
        let types = &self.tables.types;
        let needs_arguments = types.is_class(atom) && !types.children(atom).is_empty();
        if self.tables.upper_closure(sub).contains(&atom) {
            return Ok(());
        } else if matches!(types.kind(atom), TyKind::Exists(..))
            || needs_arguments && self.hides_answer(sub, atom)
        {
            return self.below_with_wildcards(sub, atom);
        }
        let found = match *self.tables.types.kind(atom) {
            TyKind::Class(class, _) => self.tables.as_ancestor(sub, class).map(|seen| (seen, atom)),
            TyKind::Field(label, _) => {
                self.field(sub, &self.tables.fields[label].name.clone()).map(|found| {
                    self.note_source(label, found.field);
                    (self.tables.types.add(TyKind::Field(label, found.ty)), atom)
                })
            }
            TyKind::Con(..) if self.tables.is_nominal(atom) => {
                let mut above = self.tables.upper_closure(sub).into_iter();
                match above.find(|&it| self.tables.same_head(it, atom)) {
                    Some(seen) => Some((seen, atom)),
                    None if self.same_definition(sub, atom) => return Ok(()),
                    None => return Err(Mismatch::Differ(sub, atom)),
                }
            }
            TyKind::Param(param) => match self.route_to(param, sub) {
                Some(lower) => return self.deeper(|solver| solver.subclass(sub, lower)),
                None => None,
            },
            _ => return self.subtype(sub, atom),
        };
        let is_open =
            |&it: &Ty| matches!(self.tables.types.kind(it), TyKind::Unknown(_) | TyKind::Error);
        match (found, self.tables.upper_closure(sub).into_iter().find(is_open)) {
            (Some((seen, atom)), _) => self.deeper(|solver| solver.relate_children(seen, atom)),
            (None, Some(open)) => self.subtype(open, atom),
            (None, None) => match self.open_bound(sub) {
                Some(bound) => self.deeper(|solver| solver.subtype(bound, atom)),
                None => Err(Mismatch::NotSubclass(sub, atom)),
            },
        }
    }

    /// Whether only unpacking `sub` can show the class or the field that `atom` asks for.
    fn hides_answer(&mut self, sub: Ty, atom: Ty) -> bool {
        self.existential(sub).is_some()
            && match *self.tables.types.kind(atom) {
                TyKind::Class(class, _) => self.tables.as_ancestor(sub, class).is_none(),
                TyKind::Field(label, _) => {
                    self.field(sub, &self.tables.fields[label].name.clone()).is_none()
                }
                _ => false,
            }
    }

    /// Whether `found` mentions what a wildcard of `ty` hides.
    fn is_hidden_by(&self, found: Ty, ty: Ty) -> bool {
        self.tables.upper_closure(ty).into_iter().any(|atom| match self.tables.types.kind(atom) {
            TyKind::Exists(binders, _) => {
                binders.iter().any(|&binder| self.tables.mentions(found, binder))
            }
            _ => false,
        })
    }

    pub(crate) fn deeper<T>(&mut self, ask: impl FnOnce(&mut Self) -> T) -> T {
        self.state.depth += 1;
        let answer = ask(self);
        self.state.depth -= 1;
        answer
    }

    /// An upcast fixes which field a structural label means.
    pub fn note_source(&mut self, label: FieldId, source: FieldId) {
        let sources = &mut self.tables.fields[label].sources;
        if label != source && !sources.contains(&source) {
            sources.push(source);
        }
    }

    /// The parts of `ty` and all their ancestors, once each, nearest first.
    pub fn supertypes(&mut self, ty: Ty) -> Vec<(ClassId, Ty)> {
        let mut found: Vec<(ClassId, Ty)> = Vec::new();
        for (class, part) in self.parts(ty) {
            let (info, args) = (&self.tables.classes[class], self.tables.types.children(part));
            let earlier = found.len();
            found.extend(
                found.iter().all(|known| known.0 != info.identity).then_some((info.identity, part)),
            );
            for &(ancestor, ancestor_ty) in &info.ancestors {
                if found[..earlier].iter().all(|known| known.0 != ancestor) {
                    found.push((
                        ancestor,
                        self.tables.types.substitute(ancestor_ty, &info.params, &args),
                    ));
                }
            }
        }
        if self.existential(ty).is_some() {
            found.retain(|ancestor| !self.is_hidden_by(ancestor.1, ty));
        }
        found
    }

    /// The ancestors that two class types share, as each of them has it.
    pub fn shared_ancestors(&mut self, a: Ty, b: Ty) -> Vec<(Ty, Ty)> {
        let supertypes = self.supertypes(a).into_iter();
        supertypes
            .filter_map(|(class, of_a)| Some((of_a, self.tables.as_ancestor(b, class)?)))
            .collect()
    }

    /// Whether a signature keeps it from being seen that `ty` is below `ancestor`. Inference never
    /// arrives at such an ancestor by itself.
    pub(crate) fn is_unshown(&self, ty: Ty, ancestor: Ty) -> bool {
        let unshown =
            |class: ClassId, ancestor| self.tables.classes[class].unshown.contains(&ancestor);
        self.tables
            .class_of(ancestor)
            .is_some_and(|it| self.parts(ty).iter().any(|part| unshown(part.0, it)))
    }

    /// `ty` and its superclasses, nearest first. An interface has none.
    pub fn superclasses(&mut self, ty: Ty) -> Vec<Ty> {
        let Some((_, class)) = self.class_part(ty) else { return Vec::new() };
        let all = self.supertypes(class).into_iter();
        let shown = all
            .filter(|it| !self.tables.classes[it.0].is_interface && !self.is_unshown(class, it.1));
        shown.map(|entry| entry.1).collect()
    }

    fn has_field(&self, ty: Ty, name: &Name) -> bool {
        let parent =
            |&class: &ClassId| Some(self.class_part(self.tables.classes[class].superclass?)?.0);
        let chain = std::iter::successors(self.class_part(ty).map(|part| part.0), parent);
        let mut declared = chain.flat_map(|class| &self.tables.classes[class].fields);
        self.structural_field(ty, name).is_some()
            || declared.any(|&it| self.tables.fields[it].name == *name)
    }

    /// The field of this name that a class type shows: the structural one, unless its class
    /// declares one at a smaller type.
    pub fn field(&mut self, ty: Ty, name: &Name) -> Option<FoundField> {
        match (self.structural_field(ty, name), self.declared_field(ty, name)) {
            (Some(label), Some(own)) => {
                let is_smaller =
                    self.tables.types.is_class(label.ty) && self.is_below(own.ty, label.ty);
                Some(if is_smaller && !self.is_below(label.ty, own.ty) { own } else { label })
            }
            (label, own) => label.or(own),
        }
    }

    pub fn structural_field(&self, ty: Ty, name: &Name) -> Option<FoundField> {
        let named = self.tables.upper_closure(ty).into_iter().filter_map(|atom| {
            match *self.tables.types.kind(atom) {
                TyKind::Field(field, ty) if self.tables.fields[field].name == *name => {
                    Some(FoundField {
                        field,
                        ty,
                        class: None,
                        span: self.tables.fields[field].span,
                    })
                }
                _ => None,
            }
        });
        named.reduce(|a, b| {
            if self.tables.types.is_class(a.ty) && self.is_below(b.ty, a.ty) { b } else { a }
        })
    }

    pub fn declared_field(&mut self, ty: Ty, name: &Name) -> Option<FoundField> {
        let whole = ty;
        let (mut class, mut ty) = self.class_part(ty)?;
        loop {
            let tables = &mut *self.tables;
            let (info, args) = (&tables.classes[class], tables.types.children(ty));
            if let Some(field) =
                info.fields.iter().map(|&it| &tables.fields[it]).find(|it| it.name == *name)
            {
                let (holder, ty) = (ty, tables.types.substitute(field.ty, &info.params, &args));
                let found =
                    FoundField { field: field.identity, ty, class: Some(class), span: field.span };
                return (!self.is_hidden_by(holder, whole)).then_some(found);
            }
            let superclass = tables.types.substitute(info.superclass?, &info.params, &args);
            (class, ty) = self.class_part(superclass)?;
        }
    }
}
