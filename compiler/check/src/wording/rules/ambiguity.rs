//! `ambiguous-cases`.

use emlc_core::CaseId;
use emlc_core::patterns::Pattern;
use emlc_syntax::Diagnostic;

use super::writer::Writer;
use crate::errors::rules::{Case, Stage};

impl Writer<'_> {
    pub fn same_pattern(&self, case: &Case, twin: CaseId, stage: Stage) -> Diagnostic {
        let name = self.printer.function(self.tables.cases[case.id].function);
        let argument = self.printer.pattern(&case.pattern);
        let error = self
            .start(format!("two cases of `{name}` have the same pattern, `{argument}`"))
            .label("matches the same arguments as the other case")
            .related(self.tables.cases[twin].span, "the other case")
            .note("the order of cases does not matter, and a test that the type implies is no test")
            .help("remove one of the two, or make one more specific");
        match stage {
            Stage::Unit => error,
            Stage::Link => self.mention_linking(error, twin, case.id),
        }
    }

    pub fn ambiguous(
        &self,
        case: CaseId,
        rival: CaseId,
        both: &Pattern,
        stage: Stage,
    ) -> Diagnostic {
        let info = &self.tables.cases[case];
        let (name, argument) = (self.printer.function(info.function), self.printer.pattern(both));
        let error = self
            .start(format!(
                "two cases of `{name}` match `{argument}`, and neither is more specific"
            ))
            .label("the later case matches it")
            .related(self.tables.cases[rival].span, "the earlier case matches it");
        let (error, keywords) = match stage {
            Stage::Unit => (self.blame_next_cut(error, info.unit), "extend fun"),
            Stage::Link => (self.mention_linking(error, rival, case), "extend glue fun"),
        };
        let call = self.printer.call(info.function, both);
        error.help(format!("add a case for both: `{keywords} {call} = ...`"))
    }

    fn mention_linking(&self, mut error: Diagnostic, earlier: CaseId, later: CaseId) -> Diagnostic {
        let unit = |case: CaseId| &self.tables.units[self.tables.cases[case].unit].description;
        error.message += &match (unit(earlier), unit(later)) {
            (a, b) if a == b => format!(" (both in {a})"),
            (a, b) => format!(" (one in {a}, one in {b})"),
        };
        error.note("a function with glue cases is checked whole, when the program is linked")
    }

    pub fn possibly_ambiguous(
        &self,
        case: &Case,
        rival: &Case,
        both: &Pattern,
        is_resolvable: bool,
    ) -> Diagnostic {
        let message = format!(
            "the cases `{}` and `{}` may be ambiguous, depending on the functor's argument",
            self.call(rival),
            self.call(case)
        );
        let help = if is_resolvable {
            let header = self.printer.header(self.tables.cases[case.id].function, both);
            format!("add a case for both: `{header} = ...`")
        } else {
            "keep one of the two, and test for the other class in its body with `case`".into()
        };
        let argument = self.printer.pattern(both);
        self.start(message)
            .label("and so may this one")
            .related(self.tables.cases[rival.id].span, format!("this case may match `{argument}`"))
            .note("a class in a functor's parameter may stand for any class below its stated superclass")
            .help(help)
    }
}
