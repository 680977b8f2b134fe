//! Structural class types, `with`, and restated fields.

use emlc_core::{ClassId, Exp, ExpKind, FieldId, Ty, TyKind, Types};
use emlc_syntax::ast::{self, Row};
use emlc_syntax::{Code, Diagnostic, Label, Name, Span};
use rustc_hash::FxHashMap;

use super::expect::Subject;
use super::{Expected, Why};
use crate::checker::Checker;
use crate::env::Value;

#[derive(Default)]
pub(crate) struct Structural {
    /// Where each class is first given a `with`.
    pub extended: FxHashMap<ClassId, Span>,
    /// Each read by a structural label.
    pub reads: Vec<(FieldId, Span)>,
    /// A hidden field, and another of its name that the same object may have.
    namesakes: Vec<[FieldId; 2]>,
}

impl<'a> Checker<'a> {
    /// `A & B`.
    pub(super) fn intersection_type(&mut self, parts: &[ast::Ty], span: Span) -> Ty {
        let types: Vec<Option<Ty>> = parts.iter().map(|part| self.class_type(part)).collect();
        let Some(types) = types.into_iter().collect::<Option<Vec<Ty>>>() else {
            return Types::ERROR;
        };
        let atoms = types.iter().flat_map(|&ty| self.solver().atoms(ty)).collect();
        let ty = self.solver().intersection(atoms);
        self.written_types.push((ty, span));
        ty
    }

    /// `C {l : ty}`.
    pub(super) fn structural_type(&mut self, class: &ast::Ty, rows: &[Row<ast::Ty>]) -> Ty {
        let class = self.class_type(class);
        let fields: Vec<Option<Ty>> = rows
            .iter()
            .map(|row| {
                let ty = self.ty(&row.value);
                let label =
                    self.field_name(row).map(|name| self.tables.new_label(name, row.label_span))?;
                Some(self.tables.types.add(TyKind::Field(label, ty)))
            })
            .collect();
        let fields = fields
            .into_iter()
            .collect::<Option<Vec<Ty>>>()
            .filter(|_| self.has_distinct_labels(rows));
        let Some((class, fields)) = class.zip(fields) else { return Types::ERROR };
        let atoms = self.solver().atoms(class).into_iter().chain(fields).collect();
        self.solver().intersection(atoms)
    }

    fn field_name<T>(&mut self, row: &Row<T>) -> Option<Name> {
        let Label::Name(name) = &row.label else {
            self.error(
                Code::UnknownField,
                row.label_span,
                "the fields of an instance have names, not numbers",
            );
            return None;
        };
        Some(name.clone())
    }

    /// A variable's bounds may still be to come, so those are looked at later.
    fn class_type(&mut self, written: &ast::Ty) -> Option<Ty> {
        self.inference.has_subtyping = true;
        let ty = self.ty(written);
        match self.tables.types.kind(ty) {
            TyKind::Error => return None,
            TyKind::Param(_) => self.written_types.push((ty, written.span)),
            _ if self.tables.types.is_class(ty) => {}
            _ => {
                self.report_no_class(ty, written.span);
                return None;
            }
        }
        Some(ty)
    }

    fn report_no_class(&mut self, ty: Ty, span: Span) {
        let message = format!("expected a class or an interface, found `{}`", self.show(ty));
        let error = Diagnostic::new(Code::TypeMismatch, span, message);
        self.report(error.label("only class types can be intersected, or be given fields"));
    }

    /// Checks what had to wait for every ancestor and bound to be known.
    pub(super) fn check_written_types(&mut self) {
        self.check_bounded_bodies();
        self.inference.reductions.forget_results();
        for (ty, span) in std::mem::take(&mut self.written_types) {
            if let TyKind::Exists(..) = self.tables.types.kind(ty) {
                self.require_satisfiable(ty, span);
                continue;
            }
            let solver = self.solver();
            let parts = solver.parts(ty);
            let apart = parts
                .iter()
                .find_map(|a| Some((a.1, parts.iter().find(|b| !solver.may_overlap(a.1, b.1))?.1)));
            if let Some((a, b)) = apart {
                let [a, b] = self.show_all([a, b]);
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    span,
                    format!("no value can be both `{a}` and `{b}`"),
                );
                self.report(
                    error.label("a class has one superclass, so these have no subclass in common"),
                );
            } else if !solver.is_instance(ty)
                && matches!(self.tables.types.kind(ty), TyKind::Param(_))
            {
                self.report_no_class(ty, span);
            } else {
                self.require_class_bounds(ty, span, false);
            }
        }
    }

    /// `C arg with {l = exp}`.
    pub(super) fn with_fields(
        &mut self,
        instance: &'a ast::Exp,
        rows: &'a [Row<ast::Exp>],
        expected: Option<Expected<'a>>,
    ) -> (ExpKind, Ty) {
        let class = self.constructed_class(instance);
        let instance = self.infer(instance);
        let is_sound = class.is_some()
            && self.tables.types.is_class(instance.ty)
            && self.has_distinct_labels(rows);
        let (mut atoms, mut fields) = (vec![instance.ty], Vec::new());
        for row in rows {
            let Some(name) = self.field_name(row).filter(|_| is_sound) else {
                self.infer(&row.value);
                continue;
            };
            let wanted = expected
                .and_then(|it| Some(it.part(self.solver().structural_field(it.ty, &name)?.ty)));
            let declared = self.solver().declared_field(instance.ty, &name);
            let restated = declared
                .as_ref()
                .map(|it| Expected::new(it.ty, Why::Declared("the field", it.span)));
            let value = match wanted {
                Some(wanted) if restated.is_none() => {
                    Exp { ty: wanted.ty, ..self.check(&row.value, wanted) }
                }
                _ => self.infer(&row.value),
            };
            restated.inspect(|&restated| _ = self.coerce(value.ty, restated, value.span));
            let label = self.tables.new_label(name, row.label_span);
            match &declared {
                Some(declared) => self.solver().note_source(label, declared.field),
                None => class.into_iter().for_each(|class| self.note_namesake(class, label)),
            }
            atoms.push(self.tables.types.add(TyKind::Field(label, value.ty)));
            fields.push((declared.map_or(label, |declared| declared.field), value));
        }
        if !is_sound {
            return (ExpKind::Error, Types::ERROR);
        }
        (ExpKind::With(Box::new(instance), fields), self.solver().intersection(atoms))
    }

    /// The class whose constructor stands before a `with`, if it may be given more fields.
    fn constructed_class(&mut self, instance: &ast::Exp) -> Option<ClassId> {
        let path = match &instance.kind {
            ast::ExpKind::Apply(function, _) => super::application::called(function)
                .0
                .filter(|_| !matches!(function.kind, ast::ExpKind::Apply(..))),
            _ => None,
        };
        let value = path.map(|path| self.find::<Value>(path));
        let Some(view) = value.clone().flatten().and_then(|value| value.class()) else {
            if !matches!(value, Some(None)) {
                let error = Diagnostic::new(
                    Code::BadWith,
                    instance.span,
                    "`with` must follow the application of a class's constructor",
                );
                self.report(error.label("an instance is given its fields when it is made"));
            }
            return None;
        };
        let class = self.tables.classes[view].identity;
        self.structural.extended.entry(class).or_insert(instance.span);
        if self.is_minimal(view) {
            let name = &self.tables.classes[view].name;
            let error = Diagnostic::new(
                Code::BadWith,
                instance.span,
                format!("`with` cannot add to `{name}`, which is sealed and has no subclass"),
            )
            .label("no type may lie below this class")
            .note(format!(
                "a case for `{name}` may return a new `{name}` in place of its argument"
            ));
            self.report(self.with_declaration(
                error,
                self.tables.classes[view].span,
                &format!("`{name}`"),
            ));
        }
        Some(class)
    }

    /// Makes each field that repeats an inherited one a restatement of it.
    pub(super) fn restate_fields(&mut self, class: ClassId) {
        let Some(superclass) = self.tables.classes[class].superclass else { return };
        for field in self.tables.classes[class].fields.clone() {
            let info = self.tables.fields[field].clone();
            let Some(inherited) = self.solver().declared_field(superclass, &info.name) else {
                self.note_namesake(class, field);
                continue;
            };
            self.tables.fields[field].identity = inherited.field;
            self.inference.span = info.span;
            let fit = self.solver().subtype(info.ty, inherited.ty);
            let expected =
                Expected::new(inherited.ty, Why::Declared("the inherited field", inherited.span));
            self.conclude(fit, info.ty, expected, (Subject::Expression, info.span));
        }
    }

    fn note_namesake(&mut self, class: ClassId, field: FieldId) {
        let tables = &self.tables;
        let chain = std::iter::successors(Some(class), |&it| tables.superclass_of(it));
        let all =
            chain.flat_map(|class| &tables.classes[class].fields).map(|&it| &tables.fields[it]);
        let others = all.filter(|it| it.identity != field && it.name == tables.fields[field].name);
        self.structural.namesakes.extend(others.map(|hidden| [hidden.identity, field]));
    }

    /// A read goes by the object's tag, so for each class it can mean one field only.
    pub(crate) fn require_unambiguous_reads(&mut self) {
        let Structural { reads, namesakes, .. } = std::mem::take(&mut self.structural);
        for (label, span) in reads {
            let fields = &self.tables.fields;
            let mut same_name =
                namesakes.iter().filter(|pair| fields[pair[0]].name == fields[label].name);
            if let Some(&[hidden, other]) =
                same_name.find(|pair| self.tables.fields_behind(label, &pair[..]).len() == 2)
            {
                let message = format!(
                    "this reads `{}` of objects that have two fields of that name, and means both",
                    fields[label].name
                );
                let error = Diagnostic::new(Code::AmbiguousField, span, message)
                    .label("upcasts bring both fields here")
                    .related(fields[hidden].span, "a signature hides this one")
                    .related(fields[other].span, "so this is another field")
                    .help("rename one of the fields, or read each with a function of its own");
                self.report(error);
            }
        }
    }
}
