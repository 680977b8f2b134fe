//! What a case may test, and where it may stand: `interface-test` and `orphan-case`.

use emlc_core::patterns::{Pattern, owned_by};
use emlc_core::visit::each_pat;
use emlc_core::{CaseId, PatKind, UnitId};
use emlc_syntax::{Code, Diagnostic};

use super::UnitCheck;
use super::cases::{Entry, Standing};

impl UnitCheck<'_> {
    pub(super) fn placement(&mut self) {
        for &case in &self.tables.units[self.unit].cases {
            let Some(entry) = self.cases.get(case) else { continue };
            match entry.standing {
                Standing::Regular | Standing::Glue => {}
                Standing::Orphan => self.errors.push(self.orphan(case, entry)),
                Standing::TestsInterface => self.interface_tests(case),
            }
        }
    }

    fn interface_tests(&mut self, case: CaseId) {
        let tables = self.tables;
        let function = self.printer.function(tables.cases[case].function);
        for pat in &tables.cases[case].pats {
            each_pat(pat, &mut |pat| {
                let PatKind::Class(class) = &pat.kind else { return };
                if !tables.classes[class.class].is_interface
                    || Pattern::of(tables, pat) == Some(Pattern::Any)
                {
                    return;
                }
                let name = self.printer.class(class.class);
                let message =
                    format!("a case of `{function}` may not test for the interface `{name}`");
                let error = Diagnostic::new(Code::InterfaceTest, pat.span, message)
                    .label("an interface test")
                    .note(format!(
                        "a class in another unit could implement both `{name}` and an interface \
                         that another case tests for, and then neither case would be the best"
                    ))
                    .help(format!(
                        "write a case for each class that implements `{name}`, or test in the \
                         body: `case x of {name} _ => ... | _ => ...`"
                    ));
                self.errors.push(error);
            });
        }
    }

    fn orphan(&self, case: CaseId, entry: &Entry) -> Diagnostic {
        let info = &self.tables.cases[case];
        let (function, owner) =
            (&self.tables.functions[info.function], &self.tables.classes[entry.owner]);
        let (function_name, owner_name) =
            (self.printer.function(info.function), self.printer.class(entry.owner));
        let message = format!(
            "this case stands in neither the unit of its function `{function_name}` nor that of \
             its owner `{owner_name}`"
        );
        let argument = self.printer.pattern(&entry.pattern);
        let error = Diagnostic::new(Code::OrphanCase, info.span, message)
            .label(format!("has `{owner_name}` at the owner position"))
            .related(function.span, format!("`{function_name}` is declared here"))
            .related(owner.span, format!("`{owner_name}` is declared here"))
            .note(format!(
                "a unit that knows nothing of this one could also give a case for `{argument}`, \
                 and the two would clash when linked"
            ))
            .help(self.mend_orphan(case, entry))
            .note("`extend glue fun` is exempt from this rule, and is checked when the program is linked");
        let home = if owner.unit > function.unit { owner_name } else { function_name };
        self.blame_cut_since(error, self.home(case, entry), home)
    }

    /// Where an orphan belongs: only the later of the two units can name both function and owner.
    fn home(&self, case: CaseId, entry: &Entry) -> UnitId {
        let function = &self.tables.functions[self.tables.cases[case].function];
        function.unit.max(self.tables.classes[entry.owner].unit)
    }

    fn mend_orphan(&self, case: CaseId, entry: &Entry) -> String {
        let tables = self.tables;
        let function = tables.cases[case].function;
        let (home, header) =
            (self.home(case, entry), self.printer.header(function, &entry.pattern));
        if tables.cut_between(home, self.unit).is_some() {
            return format!("move `{header}` above the cut");
        }
        let named = entry.pattern.classes();
        let mut candidates = named.iter().chain(&tables.units[self.unit].classes).copied();
        let own_subclass = candidates.find(|&class| {
            let info = &tables.classes[class];
            info.unit == self.unit && !info.is_interface && tables.is_subclass(class, entry.owner)
        });
        let narrowed = own_subclass
            .and_then(|class| entry.pattern.meet(&owned_by(tables, function, class), tables));
        if let Some(pattern) = narrowed {
            let header = self.printer.header(function, &pattern);
            return format!("put a class of this unit at the owner position: `{header}`");
        }
        if let Some(&unseen) = named.iter().find(|&&class| tables.classes[class].unit > home) {
            let name = self.printer.class(unseen);
            return format!(
                "only a function of this unit can dispatch on `{name}` there: declare one, and call `{}` in its default case",
                self.printer.function(function)
            );
        }
        format!("move `{header}` to {}", tables.units[home].description)
    }
}
