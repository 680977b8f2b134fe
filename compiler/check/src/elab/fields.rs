//! Finding the fields of classes.

use emlc_syntax::{Code, Diagnostic, Label, Name, Span};

use crate::checker::Checker;
use crate::classes::{ClassId, FieldId};
use crate::lookup::closest;
use crate::show;
use crate::types::{Ty, TyKind, is_tuple};

pub(crate) struct FoundField {
    pub field: FieldId,
    pub ty: Ty,
    /// The class, perhaps a view, that shows it.
    pub class: ClassId,
    pub span: Span,
}

impl Checker<'_> {
    /// The nearest field of this name that a class type shows.
    pub(crate) fn class_field(&mut self, ty: Ty, label: &Label) -> Option<FoundField> {
        let Label::Name(name) = label else { return None };
        let (mut class, mut ty) = self.solver().class_part(ty)?;
        loop {
            let Checker { tables, .. } = self;
            let (info, args) = (&tables.classes[class], tables.types.children(ty));
            if let Some(field) =
                info.fields.iter().map(|&it| &tables.fields[it]).find(|it| it.name == *name)
            {
                let ty = tables.types.substitute(field.ty, &info.params, &args);
                return Some(FoundField { field: field.identity, ty, class, span: field.span });
            }
            let superclass = tables.types.substitute(info.superclass?, &info.params, &args);
            (class, ty) = self.solver().class_part(superclass)?;
        }
    }

    /// The fields that a class type shows, inherited ones first.
    pub(super) fn field_names(&mut self, ty: Ty) -> Vec<Name> {
        let Some((class, _)) = self.solver().class_part(ty) else { return Vec::new() };
        let info = &self.tables.classes[class];
        let own: Vec<Name> =
            info.fields.iter().map(|&it| self.tables.fields[it].name.clone()).collect();
        [info.superclass.map_or(Vec::new(), |it| self.field_names(it)), own].concat()
    }

    pub(super) fn report_no_field(&mut self, ty: Ty, label: &Label, span: Span) {
        if self.tables.types.is_class(ty) && self.has_broken_ancestry(ty) {
            return self.note_silent_error();
        }
        let names = match self.tables.types.kind(ty) {
            TyKind::Record(fields) if is_tuple(fields) => Vec::new(),
            TyKind::Record(fields) => {
                fields.iter().map(|field| field.0.to_string().into()).collect()
            }
            _ => self.field_names(ty),
        };
        let shown = self.show(ty);
        let part = if matches!(label, Label::Number(_)) { "component" } else { "field" };
        let mut error =
            Diagnostic::new(Code::UnknownField, span, format!("`{shown}` has no {part} `{label}`"))
                .label(format!("not a {part} of `{shown}`"));
        if self.tables.types.is_class(ty) && !names.is_empty() {
            error = error.note(format!("it has {}", show::list(&names)));
        }
        let is_parameter = self.tables.class_of(ty).is_some_and(|class| {
            self.tables.classes[class].param_names.iter().any(|name| *name == label.to_string())
        });
        error.help = match self.subclass_with_field(ty, label) {
            _ if is_parameter => Some(format!(
                "a parameter is kept only if it is made a field: add `of {{{label}}}` to the class"
            )),
            Some(name) => Some(format!(
                "its subclass `{name}` has one; test for it with the pattern `{name} {{{label}}}`"
            )),
            None => {
                closest(&label.to_string(), &names).map(|near| format!("did you mean `{near}`?"))
            }
        };
        self.report(error);
    }

    fn subclass_with_field(&self, ty: Ty, label: &Label) -> Option<&Name> {
        let (class, name) = (self.tables.class_of(ty)?, label.to_string());
        let mut holders = self
            .tables
            .fields
            .values()
            .filter(|it| it.name == name)
            .filter_map(|it| Some(&self.tables.classes[it.class?]));
        let is_below = |holder| holder != class && self.tables.is_subclass(holder, class);
        holders
            .find(|it| is_below(it.identity) && !it.is_hidden && !it.is_formal)
            .map(|it| &it.name)
    }
}
