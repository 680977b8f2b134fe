//! What a class shows: its ancestors, its fields and its constructor's type.

use emlc_core::{ClassId, ClassInfo, FieldInfo, Ty, TyKind, Types, UnitId};
use emlc_syntax::Label;
use emlc_syntax::ast::{self, ClassDec, FieldDec};

use crate::context::Context;
use crate::elaborate::reader::{Reader, Reading};
use crate::elaborate::unguarded::Unguarded;
use crate::errors::classes::ClassError;
use crate::errors::hints::Recursion;
use crate::errors::names::Among;
use crate::names::entries::{TypeName, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Waiting,
    Started,
    Done,
}

/// The classes of one run, which have consecutive ids.
struct Run<'r> {
    classes: &'r [ClassId],
    visits: Vec<Visit>,
}

impl Reader<'_> {
    pub fn class_headers(
        &mut self,
        decs: &[&ClassDec],
        unit: UnitId,
        is_formal: bool,
    ) -> Vec<ClassId> {
        let classes: Vec<ClassId> =
            decs.iter().map(|dec| self.new_class(dec, unit, is_formal)).collect();
        for (&class, dec) in classes.iter().zip(decs) {
            let params = self.tables.classes[class].params.clone();
            self.with_type_variables(&dec.ty_params, &params, |it| {
                it.supertypes(class, dec);
                it.members(class, dec);
            });
        }
        let mut run = Run { classes: &classes, visits: vec![Visit::Waiting; classes.len()] };
        (0..classes.len()).for_each(|index| self.find_ancestors(index, &mut run));
        classes.iter().zip(decs).for_each(|(&class, dec)| self.class_constraints(class, dec));

        classes
    }

    fn new_class(&mut self, dec: &ClassDec, unit: UnitId, is_formal: bool) -> ClassId {
        self.inference.has_subtyping = true;
        self.require_bindable(&dec.name, true);
        self.log.explain_uses_above(&dec.name, Recursion::Classes);
        let params =
            self.with_new_type_variables(&dec.ty_params, Unguarded::default(), |_, it| it.to_vec());
        let class = self.tables.classes.push(ClassInfo {
            name: self.lexical.qualified(&dec.name.name),
            identity: self.tables.classes.next_key(),
            variances: dec.variances.clone(),
            params,
            is_interface: dec.is_interface,
            is_abstract: dec.is_abstract || dec.is_interface,
            is_sealed: dec.is_sealed,
            is_formal,
            is_hidden: false,
            is_inert: false,
            is_broken: false,
            argument: Types::UNIT,
            param_names: dec.params.iter().map(|param| param.0.name.clone()).collect(),
            superclass: None,
            interfaces: Vec::new(),
            ancestors: Vec::new(),
            unshown: Vec::new(),
            children: Vec::new(),
            fields: Vec::new(),
            unit,
            span: dec.name.span,
        });
        let name = TypeName::of_class(self.tables, class);
        self.names().bind(&dec.name, name);
        class
    }

    fn class_constraints(&mut self, class: ClassId, dec: &ClassDec) {
        let params = self.tables.classes[class].params.clone();
        self.with_type_variables(&dec.ty_params, &params, |it| {
            it.constrain(&params, &dec.constraints, true)
        });
    }

    fn supertypes(&mut self, class: ClassId, dec: &ClassDec) {
        let superclass =
            dec.superclass.as_ref().and_then(|it| self.supertype(class, &it.ty, false));
        let mut interfaces: Vec<Ty> = Vec::new();
        let mut named = Vec::new();
        for written in &dec.interfaces {
            let Some(ty) = self.supertype(class, written, true) else { continue };
            named.extend(
                self.tables
                    .class_of(ty)
                    .map(|it| (Label::Name(self.tables.classes[it].name.clone()), written.span)),
            );
            interfaces.push(ty);
        }
        self.require_distinct_by(Among::Interfaces, named.into_iter());
        let info = &mut self.tables.classes[class];
        (info.superclass, info.interfaces) = (superclass, interfaces);
    }

    fn supertype(
        &mut self,
        class: ClassId,
        written: &ast::Ty,
        wants_interface: bool,
    ) -> Option<Ty> {
        let ty = self.ty(written);
        match *self.tables.types.kind(ty) {
            TyKind::Class(parent, _)
                if self.tables.classes[parent].is_interface == wants_interface =>
            {
                self.require_extensible(class, parent, written);
                return Some(ty);
            }
            TyKind::Error => {}
            _ => self.report(ClassError::BadAncestor {
                class,
                ty,
                wants_interface,
                span: written.span,
            }),
        }
        self.mark_broken(class);
        None
    }

    fn mark_broken(&mut self, class: ClassId) {
        self.tables.classes[class].is_broken = true;
        self.tables.units[self.tables.classes[class].unit].is_broken = true;
    }

    fn require_extensible(&mut self, class: ClassId, view: ClassId, written: &ast::Ty) {
        let is_own_name = match &written.kind {
            ast::TyKind::Con(_, path) => {
                self.names().find::<TypeName>(path).is_some_and(|name| name.class.is_some())
            }
            _ => false,
        };
        let (child, shown) = (&self.tables.classes[class], &self.tables.classes[view]);
        let (parent, span) = (&self.tables.classes[shown.identity], written.span);
        if child.is_formal {
            return;
        }
        if (shown.is_sealed || parent.is_sealed) && parent.unit != child.unit {
            self.report(ClassError::Sealed { class, parent: view, span });
        } else if parent.is_hidden && !is_own_name {
            self.report(ClassError::HiddenParent { parent: view, span });
        }
    }

    /// The constructor's parameters, and the fields.
    fn members(&mut self, class: ClassId, dec: &ClassDec) {
        self.require_distinct(Among::ClassParameters, dec.params.iter().map(|param| &param.0));
        self.require_distinct(Among::ClassFields, dec.fields.iter().map(|field| &field.name));
        let params: Vec<Ty> = dec.params.iter().map(|param| self.ty(&param.1)).collect();
        self.tables.classes[class].argument = self.tables.types.tuple(&params);
        for field in &dec.fields {
            let ty = match &field.ty {
                Some(ty) => self.ty(ty),
                None => self.parameter_for(field, dec).map_or(Types::ERROR, |index| params[index]),
            };
            let (name, identity) = (field.name.name.clone(), self.tables.fields.next_key());
            self.tables.fields.push(FieldInfo {
                name,
                identity,
                class: Some(class),
                sources: Vec::new(),
                ty,
                span: field.name.span,
            });
            self.tables.classes[class].fields.push(identity);
        }
        let constructor = Value::of_class(self.tables, class);
        self.names().bind(&dec.name, constructor);
    }

    /// The place of the constructor parameter that a field is short for.
    pub fn parameter_for(&mut self, field: &FieldDec, dec: &ClassDec) -> Option<usize> {
        let name = &field.name.name;
        let found = dec.params.iter().position(|param| param.0.name == *name);
        if found.is_none() {
            self.report(ClassError::NoParameter {
                class: dec.name.name.clone(),
                field: field.name.clone(),
            });
        }
        found
    }

    fn find_ancestors(&mut self, index: usize, run: &mut Run<'_>) {
        if run.visits[index] != Visit::Waiting {
            return;
        }
        run.visits[index] = Visit::Started;
        let class = run.classes[index];
        let info = &self.tables.classes[class];
        let parents: Vec<Ty> = info.superclass.iter().chain(&info.interfaces).copied().collect();
        for parent in parents {
            let member =
                self.tables.class_of(parent).and_then(|it| run.classes.binary_search(&it).ok());
            member.inspect(|&member| self.find_ancestors(member, run));
            if member.is_some_and(|member| run.visits[member] == Visit::Started) {
                self.break_cycle(class, parent);
            } else {
                self.inherit(class, parent);
            }
        }
        run.visits[index] = Visit::Done;
    }

    fn break_cycle(&mut self, class: ClassId, parent: Ty) {
        let through = self.tables.class_of(parent).filter(|&parent| parent != class);
        let info = &mut self.tables.classes[class];
        info.superclass = info.superclass.filter(|&ty| ty != parent);
        info.interfaces.retain(|&ty| ty != parent);
        self.report(ClassError::Cycle { class, through });
        self.mark_broken(class);
    }

    fn inherit(&mut self, class: ClassId, parent: Ty) {
        let inherited = self.solver().supertypes(parent);
        let hidden = self
            .solver()
            .parts(parent)
            .first()
            .map_or(Vec::new(), |it| self.tables.classes[it.0].unshown.clone());
        let ClassInfo { unshown, ancestors, .. } = &mut self.tables.classes[class];
        unshown.retain(|it| hidden.contains(it) || inherited.iter().all(|shown| shown.0 != *it));
        unshown
            .extend(hidden.into_iter().filter(|it| ancestors.iter().all(|known| known.0 != *it)));
        if self.tables.classes[class].ancestors.is_empty() {
            self.tables.classes[class].ancestors = inherited;
            return;
        }
        for (ancestor, ty) in inherited {
            let known =
                self.tables.classes[class].ancestors.iter().find(|entry| entry.0 == ancestor);
            let Some(&(_, known)) = known else {
                self.tables.classes[class].ancestors.push((ancestor, ty));
                continue;
            };
            if self.solver().unify(known, ty).is_err() {
                return self.report(ClassError::TwoInstantiations { class, types: [known, ty] });
            }
        }
    }
}
