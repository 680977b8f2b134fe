//! `unsafe-hiding`.

use emlc_core::patterns::{Pattern, owned_by};
use emlc_core::{ClassId, FieldId};
use emlc_syntax::{Diagnostic, Span};

use super::writer::Writer;
use crate::errors::rules::{Case, Gap, HidingCause};

impl Writer<'_> {
    fn hides(&self, cause: HidingCause, what: String) -> Diagnostic {
        let subject = match cause {
            HidingCause::Signature => "this signature",
            HidingCause::Local => "this `local`",
            HidingCause::Let => "this `let`",
            HidingCause::Shadowing => "shadowing",
        };
        self.start(format!("{subject} hides {what}"))
    }

    pub fn hidden_superclass(
        &self,
        cause: HidingCause,
        class: ClassId,
        superclass: ClassId,
    ) -> Diagnostic {
        let (name, parent) = (self.printer.class(class), self.printer.class(superclass));
        self.hides(cause, format!("that `{name}` extends `{parent}`"))
            .label(format!("`{name}` stays visible, without its direct superclass"))
            .related(self.tables.classes[class].span, format!("`{name}` is declared here"))
            .note(format!(
                "a client could not tell which cases apply to `{name} _`, or which of them overlap"
            ))
            .help(format!("show `{parent}` and that `{name}` extends it, or hide `{name}` too"))
    }

    pub fn hidden_interface(
        &self,
        cause: HidingCause,
        class: ClassId,
        interface: ClassId,
    ) -> Diagnostic {
        let info = &self.tables.classes[class];
        let (name, interface) = (self.printer.class(class), self.printer.class(interface));
        let verb = if info.is_interface { "extends" } else { "implements" };
        self.hides(cause, format!("that `{name}` {verb} `{interface}`"))
            .label(format!("`{name}` and `{interface}` both stay visible"))
            .related(info.span, format!("`{name}` is declared here"))
            .note(format!(
                "a client's class below `{name}` would not know that it needs cases for \
                 `{interface}`"
            ))
            .help(format!("add `{verb} {interface}` to the specification of `{name}`"))
    }

    pub fn hidden_function(
        &self,
        cause: HidingCause,
        gap: &Gap,
        open: ClassId,
        namesake: Option<Span>,
    ) -> Diagnostic {
        let (name, class) = (self.printer.function(gap.function), self.printer.class(open));
        let argument = self.printer.witness(&gap.witness);
        let error = self
            .hides(cause, format!("the function `{name}`, which has no case for {argument}"))
            .label(format!(
                "a client can add a class below `{class}`, but no case of `{name}` for it"
            ))
            .related(
                self.tables.functions[gap.function].span,
                format!("`{name}` is declared here"),
            );
        let other_ways =
            format!(", or keep `{name}` visible as an extensible function, or seal `{class}`");
        self.mention_namesake(self.explain_gap(error, gap, &other_ways), gap.function, namesake)
    }

    pub fn hidden_case(
        &self,
        cause: HidingCause,
        case: &Case,
        open: ClassId,
        both: &Pattern,
    ) -> Diagnostic {
        let info = &self.tables.cases[case.id];
        let (call, header, name) = (self.call(case), self.header(case), self.printer.class(open));
        let clients =
            self.printer.header(info.function, &owned_by(self.tables, info.function, open));
        self.hides(cause, format!("the case `{call}`, which a client's case could clash with"))
            .label(format!("a client can still add a class below `{name}`, with cases of its own"))
            .related(info.span, "the hidden case")
            .note(format!(
                "with such a class in place of `{name}`, both this case and a client's `{clients}` \
                 would match `{}`, and neither would be more specific",
                self.printer.pattern(both)
            ))
            .help(format!("keep `{header}` in sight, or hide the function too, or seal `{name}`"))
    }

    pub fn reused_field(&self, hidden: FieldId, gap: &Gap) -> Diagnostic {
        let (field, name) = (&self.tables.fields[hidden], self.printer.function(gap.function));
        let message = format!(
            "this reuses the name of the hidden field `{}`, and then `{name}` has no case for {}",
            field.name,
            self.printer.witness(&gap.witness)
        );
        let error = self.start(message).label(format!("a second `{}`", field.name)).related(
            field.span,
            format!("`{name}` counts on this field's type to rule the class out"),
        );
        self.explain_gap(error, gap, ", or give this field another name")
    }
}
