//! `missing-global-default` and `missing-local-default`.

use emlc_core::ClassId;
use emlc_syntax::{Diagnostic, Span};

use super::writer::Writer;
use crate::errors::rules::{Case, Gap};

impl Writer<'_> {
    pub fn missing_global_default(
        &self,
        gap: &Gap,
        owner: ClassId,
        namesake: Option<Span>,
    ) -> Diagnostic {
        let (name, owner_name) = (self.printer.function(gap.function), self.printer.class(owner));
        let argument = self.printer.witness(&gap.witness);
        let error = self
            .start(format!("`{name}` has no case for {argument}"))
            .label("needs a case for every argument, in its own unit")
            .note(format!(
                "`{name}` is external: its owner `{owner_name}` is declared in another unit"
            ));
        let error = self.mention_namesake(self.explain_gap(error, gap, ""), gap.function, namesake);
        let unit = self.tables.functions[gap.function].unit;
        let error =
            self.blame_cut_between(error, self.tables.classes[owner].unit, unit, owner_name);
        self.blame_next_cut(error, unit)
    }

    pub fn missing_local_default(
        &self,
        gap: &Gap,
        class: ClassId,
        hidden: Option<&Case>,
        namesake: Option<Span>,
    ) -> Diagnostic {
        let (name, class_name) = (self.printer.function(gap.function), self.printer.class(class));
        let argument = self.printer.witness(&gap.witness);
        let error = self
            .start(format!("class `{class_name}` has no case of `{name}` for {argument}"))
            .label(format!("must declare or inherit a case of `{name}` for all its instances"))
            .related(
                self.tables.functions[gap.function].span,
                format!("`{name}` is declared here"),
            );
        let error = self.explain_gap(self.mention_hidden_case(error, hidden), gap, "");
        let error = self.mention_namesake(error, gap.function, namesake);
        self.blame_next_cut(error, self.tables.classes[class].unit)
    }
}
