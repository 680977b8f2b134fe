//! Fields that a record or an instance lacks, or may lack.

use emlc_core::{Ty, TyKind, is_tuple, show};
use emlc_syntax::{Code, Diagnostic, Label, Name, Span};

use super::voice::Wording;
use crate::spelling::closest;

impl Wording<'_> {
    pub fn no_field(&mut self, ty: Ty, label: &Label, span: Span) -> Diagnostic {
        let names = match self.tables.types.kind(ty) {
            TyKind::Record(fields) if is_tuple(fields) => Vec::new(),
            TyKind::Record(fields) => {
                fields.iter().map(|field| field.0.to_string().into()).collect()
            }
            _ => self.solver().field_names(ty),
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
        error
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

    pub fn no_record(&mut self, ty: Ty, span: Span) -> Diagnostic {
        let shown = self.show(ty);
        let message = format!("a record pattern cannot match a value of type `{shown}`");
        let mut error =
            Diagnostic::new(Code::TypeMismatch, span, message).label("this matches a record");
        if let Some((class, _)) = self.solver().class_part(ty) {
            error = error.help(format!(
                "name the class first: `{} {{...}}`",
                self.tables.classes[class].name
            ));
        }
        error
    }

    pub fn annotation_hint(&self, selected: Option<&Label>) -> String {
        let label = selected.map(Label::to_string);
        let named = self.tables.fields.values().filter(|it| Some(&*it.name) == label.as_deref());
        let holders = named.filter_map(|field| Some(&self.tables.classes[field.class?]));
        let mut holders = holders.filter(|it| !it.is_hidden && !it.is_formal).map(|it| &it.name);
        match holders.next() {
            Some(first) if holders.all(|other| other == first) => {
                format!("annotate the variable with its class, as in `(x : {first})`")
            }
            _ => {
                "annotate the variable with its whole type, as in `(p : {x : int, y : int})`".into()
            }
        }
    }
}
