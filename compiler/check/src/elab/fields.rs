//! Finding the fields of classes.

use emlc_core::{Ty, TyKind, is_tuple, show};
use emlc_infer::FoundField;
use emlc_syntax::{Code, Diagnostic, Label, Name, Span};

use crate::checker::Checker;
use crate::lookup::closest;

impl Checker<'_> {
    pub(crate) fn class_field(&mut self, ty: Ty, label: &Label) -> Option<FoundField> {
        let Label::Name(name) = label else { return None };
        self.solver().field(ty, name)
    }

    /// As `class_field`, for a field that the program reads at `span`.
    pub(super) fn read_field(&mut self, ty: Ty, label: &Label, span: Span) -> Option<FoundField> {
        let found = self.class_field(ty, label)?;
        self.structural.reads.extend(found.class.is_none().then_some((found.field, span)));
        Some(found)
    }

    /// The fields that a class type shows, inherited ones first.
    pub(crate) fn field_names(&mut self, ty: Ty) -> Vec<Name> {
        let labels = self
            .tables
            .upper_closure(ty)
            .into_iter()
            .filter_map(|atom| self.solver().label(atom))
            .collect::<Vec<_>>();
        let labels: Vec<Name> =
            labels.into_iter().map(|it| self.tables.fields[it].name.clone()).collect();
        let Some((class, _)) = self.solver().class_part(ty) else { return labels };
        let info = &self.tables.classes[class];
        let own: Vec<Name> =
            info.fields.iter().map(|&it| self.tables.fields[it].name.clone()).collect();
        let mut names = info.superclass.map_or(Vec::new(), |it| self.field_names(it));
        for name in own.into_iter().chain(labels) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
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
