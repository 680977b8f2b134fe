//! `interface-test` and `orphan-case`.

use emlc_core::{CaseId, ClassId, UnitId};
use emlc_syntax::Diagnostic;

use super::writer::Writer;
use crate::errors::rules::{Home, Orphan, OrphanMend};

impl Writer<'_> {
    pub fn interface_test(&self, case: CaseId, interface: ClassId) -> Diagnostic {
        let function = self.printer.function(self.tables.cases[case].function);
        let name = self.printer.class(interface);
        self.start(format!("a case of `{function}` may not test for the interface `{name}`"))
            .label("an interface test")
            .note(format!(
                "a class in another unit could implement both `{name}` and an interface that \
                 another case tests for, and then neither case would be the best"
            ))
            .help(format!(
                "write a case for each class that implements `{name}`, or test in the body: \
                 `case x of {name} _ => ... | _ => ...`"
            ))
    }

    pub fn orphan(&self, orphan: &Orphan) -> Diagnostic {
        let Writer { tables, printer, .. } = self;
        let info = &tables.cases[orphan.case.id];
        let (function, owner) = (printer.function(info.function), printer.class(orphan.owner));
        let home = orphan.home.unit(tables, info.function, orphan.owner);
        let message = format!(
            "this case stands in neither the unit of its function `{function}` nor that of its \
             owner `{owner}`"
        );
        let argument = printer.pattern(&orphan.case.pattern);
        let error = self
            .start(message)
            .label(format!("has `{owner}` at the owner position"))
            .related(tables.functions[info.function].span, format!("`{function}` is declared here"))
            .related(tables.classes[orphan.owner].span, format!("`{owner}` is declared here"))
            .note(format!(
                "a unit that knows nothing of this one could also give a case for `{argument}`, \
                 and the two would clash when linked"
            ))
            .help(self.mend_orphan(orphan, home))
            .note("`extend glue fun` is exempt from this rule, and is checked when the program is linked");
        let at_home = match orphan.home {
            Home::Function => function,
            Home::Owner => owner,
        };
        self.blame_cut_between(error, home, info.unit, at_home)
    }

    fn mend_orphan(&self, orphan: &Orphan, home: UnitId) -> String {
        let function = self.tables.cases[orphan.case.id].function;
        let header = self.header(&orphan.case);
        match &orphan.mend {
            OrphanMend::MoveAboveCut => format!("move `{header}` above the cut"),
            OrphanMend::Narrow(pattern) => {
                let header = self.printer.header(function, pattern);
                format!("put a class of this unit at the owner position: `{header}`")
            }
            OrphanMend::NewFunction(unseen) => format!(
                "only a function of this unit can dispatch on `{}` there: declare one, and call \
                 `{}` in its default case",
                self.printer.class(*unseen),
                self.printer.function(function)
            ),
            OrphanMend::MoveHome => {
                format!("move `{header}` to {}", self.tables.units[home].description)
            }
        }
    }
}
