//! Structural class types, and `with`.

use emlc_core::{ClassId, Exp, ExpKind, Ty, TyKind, Types};
use emlc_syntax::ast::{self, Row};
use emlc_syntax::{Label, Name, Span};

use crate::context::Context;
use crate::elaborate::reader::{Reader, Reading};
use crate::elaborate::terms::Terms;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Declared, Expected, Why};
use crate::errors::types::TypeError;
use crate::ml::application::head_name;
use crate::names::entries::Value;

impl Reader<'_> {
    /// `A & B`.
    pub fn intersection_type(&mut self, parts: &[ast::Ty], span: Span) -> Ty {
        let types: Vec<Option<Ty>> = parts.iter().map(|part| self.class_type(part)).collect();
        let Some(types) = types.into_iter().collect::<Option<Vec<Ty>>>() else {
            return Types::ERROR;
        };
        let atoms = types.iter().flat_map(|&ty| self.solver().atoms(ty)).collect();
        let ty = self.solver().intersection(atoms);
        self.written.types.push((ty, span));
        ty
    }

    /// `C {l : ty}`.
    pub fn structural_type(&mut self, class: &ast::Ty, rows: &[Row<ast::Ty>]) -> Ty {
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
            self.report(TypeError::NumberedField(row.label_span));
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
            TyKind::Param(_) => self.written.types.push((ty, written.span)),
            _ if self.tables.types.is_class(ty) => {}
            _ => {
                self.report(TypeError::NoClass { ty, span: written.span });
                return None;
            }
        }
        Some(ty)
    }
}

impl Terms<'_> {
    /// `C arg with {l = exp}`.
    pub fn with_fields(
        &mut self,
        instance: &ast::Exp,
        rows: &[Row<ast::Exp>],
        expected: Option<Expected>,
    ) -> (ExpKind, Ty) {
        let class = self.constructed_class(instance);
        let instance = self.infer(instance);
        let is_sound = class.is_some()
            && self.tables.types.is_class(instance.ty)
            && self.has_distinct_labels(rows);
        let (mut atoms, mut fields) = (vec![instance.ty], Vec::new());
        for row in rows {
            let Some(name) = self.reader().field_name(row).filter(|_| is_sound) else {
                self.infer(&row.value);
                continue;
            };
            let wanted = expected
                .and_then(|it| Some(it.part(self.solver().structural_field(it.ty, &name)?.ty)));
            let declared = self.solver().declared_field(instance.ty, &name);
            let restated = declared
                .as_ref()
                .map(|it| Expected::new(it.ty, Why::Declared(Declared::Field, it.span)));
            let value = match wanted {
                Some(wanted) if restated.is_none() => {
                    Exp { ty: wanted.ty, ..self.check(&row.value, wanted) }
                }
                _ => self.infer(&row.value),
            };
            restated.inspect(|&restated| _ = self.typer().coerce(value.ty, restated, value.span));
            let label = self.tables.new_label(name, row.label_span);
            match &declared {
                Some(declared) => self.solver().note_source(label, declared.field),
                None => {
                    class.into_iter().for_each(|class| self.typer().note_namesake(class, label))
                }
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
            ast::ExpKind::Apply(function, _) => {
                head_name(function).filter(|_| !matches!(function.kind, ast::ExpKind::Apply(..)))
            }
            _ => None,
        };
        let value = path.map(|path| self.names().find::<Value>(path));
        let Some(view) = value.clone().flatten().and_then(|value| value.class()) else {
            if !matches!(value, Some(None)) {
                self.report(ClassError::WithoutConstructor(instance.span));
            }
            return None;
        };
        let class = self.tables.classes[view].identity;
        self.facts.extended.insert(class, instance.span);
        if self.solver().is_minimal(view) {
            self.report(ClassError::WithMinimal { class: view, span: instance.span });
        }
        Some(class)
    }
}
