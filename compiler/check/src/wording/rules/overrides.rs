//! `bad-super`.

use emlc_core::CaseId;
use emlc_core::patterns::Pattern;
use emlc_syntax::Diagnostic;

use super::writer::Writer;
use crate::errors::rules::Case;

impl Writer<'_> {
    pub fn overrides_nothing(&self, case: CaseId, hidden: Option<&Case>) -> Diagnostic {
        let info = &self.tables.cases[case];
        let call = self.printer.call(info.function, &Pattern::as_written(self.tables, &info.pats));
        let error = self
            .start(format!("`super` has no case to run: none is less specific than `{call}`"))
            .label("this case overrides nothing")
            .help("write the result here, or add a more general case");
        self.mention_hidden_case(error, hidden)
    }

    pub fn overrides_two(&self, rivals: &[Case; 2]) -> Diagnostic {
        let [first, second] = rivals.each_ref().map(|rival| self.call(rival));
        self.start(format!("`super` could mean `{first}` or `{second}`: neither is more specific"))
            .label("this case overrides both")
            .related(self.tables.cases[rivals[0].id].span, "one overridden case")
            .related(self.tables.cases[rivals[1].id].span, "the other")
            .help("move the body that you want into an ordinary function, and call it from both cases")
    }
}
