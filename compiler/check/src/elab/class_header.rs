//! What a class shows: its ancestors, its fields and its constructor's type.

use emlc_core::{ClassId, ClassInfo, FieldInfo, Ty, TyKind, Types, UnitId};
use emlc_syntax::ast::{self, ClassDec, FieldDec};
use emlc_syntax::{Code, Diagnostic};

use super::Unguarded;
use crate::checker::Checker;
use crate::env::{Scheme, Status, Target, TypeName, Value};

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

impl<'a> Checker<'a> {
    pub(super) fn class_headers(
        &mut self,
        decs: &[&'a ClassDec],
        unit: UnitId,
        is_formal: bool,
    ) -> Vec<ClassId> {
        let classes: Vec<ClassId> =
            decs.iter().map(|dec| self.new_class(dec, unit, is_formal)).collect();
        for (&class, dec) in classes.iter().zip(decs) {
            let params = self.tables.classes[class].params.clone();
            self.with_type_variables(&dec.ty_params, &params, |checker| {
                checker.supertypes(class, dec);
                checker.members(class, dec);
            });
        }
        let mut run = Run { classes: &classes, visits: vec![Visit::Waiting; classes.len()] };
        (0..classes.len()).for_each(|index| self.find_ancestors(index, &mut run));
        classes.iter().zip(decs).for_each(|(&class, dec)| self.class_constraints(class, dec));
        classes
            .iter()
            .zip(decs)
            .for_each(|(&class, dec)| self.require_sound_parameters(class, dec));
        let mut from_the_top = classes.clone();
        from_the_top.sort_by_key(|&class| self.tables.classes[class].ancestors.len());
        from_the_top.into_iter().for_each(|class| self.restate_fields(class));
        classes
    }

    fn new_class(&mut self, dec: &ClassDec, unit: UnitId, is_formal: bool) -> ClassId {
        self.inference.has_subtyping = true;
        self.require_bindable(&dec.name, true);
        let recursion =
            "classes can mention each other only if no `val` or ordinary `fun` parts them";
        self.explain_uses_above(&dec.name.name, dec.name.span, recursion);
        let params =
            self.with_new_type_variables(&dec.ty_params, Unguarded::default(), |_, it| it.to_vec());
        let class = self.tables.classes.push(ClassInfo {
            name: self.qualified(&dec.name.name),
            identity: self.tables.classes.next_key(),
            variances: dec.variances.clone(),
            params,
            is_interface: dec.is_interface,
            is_abstract: dec.is_abstract || dec.is_interface,
            is_sealed: dec.is_sealed,
            is_formal,
            is_hidden: false,
            is_inert: false,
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
        let name = self.class_type_name(class);
        self.scopes.bind(dec.name.name.clone(), name);
        class
    }

    /// The class at its own parameters.
    pub(crate) fn own_type(&mut self, class: ClassId) -> Ty {
        let args = self.tables.param_types(&self.tables.classes[class].params);
        self.tables.types.class(class, &args)
    }

    pub(crate) fn class_type_name(&mut self, class: ClassId) -> TypeName {
        let ty = self.own_type(class);
        let info = &self.tables.classes[class];
        TypeName { class: Some(class), ..TypeName::new(Scheme::new(&info.params, ty), info.span) }
    }

    pub(crate) fn class_value(&mut self, class: ClassId) -> Value {
        let result = self.own_type(class);
        let info = &self.tables.classes[class];
        let scheme = Scheme::new(&info.params, self.tables.types.arrow(info.argument, result));
        Value::new(scheme, Status::Class, Target::Class(class), info.span)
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
                    .map(|it| (self.tables.classes[it].name.clone(), written.span)),
            );
            interfaces.push(ty);
        }
        self.require_distinct_by("interface", "this list", named.into_iter());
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
        let is_own_interface = self.tables.classes[class].is_interface;
        let (problem, help) = match *self.tables.types.kind(ty) {
            TyKind::Class(parent, _)
                if self.tables.classes[parent].is_interface == wants_interface =>
            {
                self.require_extensible(class, parent, written);
                return Some(ty);
            }
            TyKind::Error => {
                self.mark_broken(class);
                return None;
            }
            TyKind::Class(..) if is_own_interface => {
                ("a class, so an interface cannot extend it", None)
            }
            TyKind::Class(..) if wants_interface => {
                ("a class, so it cannot be implemented", Some("write `extends`"))
            }
            TyKind::Class(..) => {
                ("an interface, so a class cannot extend it", Some("write `implements`"))
            }
            _ if wants_interface => ("not an interface", None),
            _ => ("not a class, so it cannot be extended", None),
        };
        let message = format!("`{}` is {problem}", self.show(ty));
        let error = Diagnostic::new(Code::BadInheritance, written.span, message)
            .label("named as an ancestor here");
        self.report(Diagnostic { help: help.map(String::from), ..error });
        self.mark_broken(class);
        None
    }

    fn mark_broken(&mut self, class: ClassId) {
        self.broken_classes.insert(class);
        self.tables.units[self.tables.classes[class].unit].is_broken = true;
    }

    pub(crate) fn has_broken_ancestry(&mut self, ty: Ty) -> bool {
        self.solver()
            .supertypes(ty)
            .iter()
            .any(|ancestor| self.broken_classes.contains(&ancestor.0))
    }

    fn require_extensible(&mut self, class: ClassId, view: ClassId, written: &ast::Ty) {
        let is_own_name = match &written.kind {
            ast::TyKind::Con(_, path) => {
                self.find::<TypeName>(path).is_some_and(|name| name.class.is_some())
            }
            _ => false,
        };
        let (child, view) = (&self.tables.classes[class], &self.tables.classes[view]);
        let parent = &self.tables.classes[view.identity];
        let error = if child.is_formal {
            return;
        } else if (view.is_sealed || parent.is_sealed) && parent.unit != child.unit {
            let home = &self.tables.units[parent.unit].description;
            let verb =
                if parent.is_interface && !child.is_interface { "implement" } else { "extend" };
            let message = format!("`{}` is sealed, so only its own unit may {verb} it", view.name);
            let error = Diagnostic::new(Code::SealedClass, written.span, message)
                .label(format!("`{}` is declared in another unit", child.name))
                .related(
                    if view.is_sealed { view.span } else { parent.span },
                    format!("sealed here, in {home}"),
                );
            self.explain_cut(error, parent.unit, child.unit)
        } else if parent.is_hidden && !is_own_name {
            let message = format!(
                "`{}` is hidden, so it cannot be extended through an abbreviation",
                view.name
            );
            Diagnostic::new(Code::BadInheritance, written.span, message)
                .related(parent.span, "the hidden class")
        } else {
            return;
        };
        self.report(error);
    }

    /// The constructor's parameters, and the fields.
    fn members(&mut self, class: ClassId, dec: &ClassDec) {
        self.require_distinct("parameter", "this class", dec.params.iter().map(|param| &param.0));
        self.require_distinct("field", "this class", dec.fields.iter().map(|field| &field.name));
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
        let constructor = self.class_value(class);
        self.scopes.bind(dec.name.name.clone(), constructor);
    }

    /// The place of the constructor parameter that a field is short for.
    pub(super) fn parameter_for(&mut self, field: &FieldDec, dec: &ClassDec) -> Option<usize> {
        let name = &field.name.name;
        let found = dec.params.iter().position(|param| param.0.name == *name);
        if found.is_none() {
            let message =
                format!("`{}` has no parameter `{name}` for this field to take", dec.name.name);
            let error = Diagnostic::new(Code::UnboundName, field.name.span, message)
                .label("a field without a value is short for the parameter of its name")
                .help(format!("add the parameter, or write `{name} : ty = exp`"));
            self.report(error);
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
        let message = format!("`{}` is its own ancestor", info.name);
        let mut error = Diagnostic::new(Code::BadInheritance, info.span, message)
            .label("its ancestry has a cycle");
        if let Some(through) = through.map(|it| &self.tables.classes[it]) {
            error = error
                .related(through.span, format!("it names `{}`, which is below it", through.name));
        }
        self.report(error);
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
                let ([known, ty], info) = (self.show_all([known, ty]), &self.tables.classes[class]);
                let message = format!("`{}` cannot be both `{known}` and `{ty}`", info.name);
                let error = Diagnostic::new(Code::BadInheritance, info.span, message);
                return self.report(error.label("a class has one instantiation of each ancestor"));
            }
        }
    }
}
