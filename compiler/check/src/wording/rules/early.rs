//! `used-too-early`.

use emlc_core::patterns::Pattern;
use emlc_syntax::Diagnostic;

use super::writer::Writer;
use crate::errors::rules::{Mentioned, TooEarly};

impl Writer<'_> {
    pub fn too_early(&self, early: &TooEarly) -> Diagnostic {
        let Writer { tables, printer, .. } = self;
        let info = &tables.cases[early.case];
        let show = |name| match name {
            Mentioned::Var(var) => printer.name(&tables.vars[var].name),
            Mentioned::Function(function) => printer.function(function),
            Mentioned::Class(class) => printer.class(class),
        };
        let call = printer.call(info.function, &Pattern::as_written(tables, &info.pats));
        let keywords = if info.is_glue { "extend glue fun" } else { "extend fun" };
        let pending = early.chain.last().map_or("", |last| show(last.0));
        let message =
            format!("this runs code that uses `{pending}` before the case `{call}` is declared");
        let mut error = self.start(message).label("runs too early");
        for pair in early.chain.windows(2) {
            let [(outer, _), (inner, at)] = *pair else { continue };
            error = error.related(at, format!("`{}` leads to `{}` here", show(outer), show(inner)));
        }
        error = error.related(info.span, "this case is still to come");
        if early.application.is_some() {
            error = error.related(early.span, "the functor's body runs this");
        }
        error
            .note(format!("a call such as `{call}` would not find the case that is meant for it"))
            .help(format!("move this declaration below `{keywords} {call}`, or that case above it"))
    }
}
