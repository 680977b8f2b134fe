//! Clients stay safe without knowing what is hidden from them: `unsafe-hiding`.

use emlc_core::patterns::{
    Pattern, Printer, fits_owner_position, is_concrete, owned_by, subclasses,
};
use emlc_core::{CaseId, ClassId, FunctionId, Tables};
use emlc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::cases::{Cases, internal_owner};
use super::defaults::Gap;

/// What an ascription, a `local`, shadowing or an `.mlb` filter takes out of its clients' sight.
/// The units of all these have been checked.
pub struct Hiding {
    /// How messages speak of the cause: "this signature", "this `local`".
    pub cause: String,
    pub span: Span,
    /// The classes and interfaces that clients can still name, as they see them.
    pub visible: Vec<ClassId>,
    pub classes: Vec<ClassId>,
    /// Functions that clients can no longer extend.
    pub functions: Vec<FunctionId>,
    /// Cases that a signature leaves out.
    pub cases: Vec<CaseId>,
}

struct HidingCheck<'a> {
    tables: &'a Tables,
    cases: &'a Cases,
    hiding: &'a Hiding,
    hidden_classes: FxHashSet<ClassId>,
    hidden_functions: FxHashSet<FunctionId>,
    hidden_cases: FxHashSet<CaseId>,
    /// The classes that clients see as sealed.
    sealed: FxHashSet<ClassId>,
}

pub(super) fn check(tables: &Tables, cases: &Cases, hiding: &Hiding) -> Vec<Diagnostic> {
    // No client can write the header of a case that names a hidden class.
    let unwritable = hiding.classes.iter().flat_map(|&class| cases.naming(class));
    let mut hidden_cases: Vec<_> = hiding.cases.iter().chain(unwritable).copied().collect();
    hidden_cases.sort_unstable();
    hidden_cases.dedup();
    let views = hiding.visible.iter().map(|&view| &tables.classes[view]);
    let check = HidingCheck {
        tables,
        cases,
        hiding,
        hidden_classes: hiding.classes.iter().copied().collect(),
        hidden_functions: hiding.functions.iter().copied().collect(),
        hidden_cases: hidden_cases.iter().copied().collect(),
        sealed: views.filter(|view| view.is_sealed).map(|view| view.identity).collect(),
    };
    let views = hiding.visible.iter();
    let classes =
        views.filter_map(|&view| check.superclass(view).or_else(|| check.interfaces(view)));
    let functions = hiding.functions.iter().filter_map(|&function| check.function(function));
    classes
        .chain(functions)
        .chain(hidden_cases.iter().filter_map(|&case| check.case(case)))
        .collect()
}

impl HidingCheck<'_> {
    fn error(&self, what: String) -> Diagnostic {
        let message = format!("{} hides {what}", self.hiding.cause);
        Diagnostic::new(Code::UnsafeHiding, self.hiding.span, message)
    }

    /// Speaks as the unit of `class` would.
    fn printer(&self, class: ClassId) -> Printer<'_> {
        Printer::new(self.tables, &self.tables.units[self.tables.classes[class].unit].prefix)
    }

    fn is_hidden(&self, class: ClassId) -> bool {
        self.tables.classes[class].is_hidden || self.hidden_classes.contains(&class)
    }

    fn superclass(&self, view: ClassId) -> Option<Diagnostic> {
        let class = self.tables.classes[view].identity;
        let parent = self.tables.superclass_of(class)?;
        if self.tables.superclass_of(view) == Some(parent) && !self.hidden_classes.contains(&parent)
        {
            return None;
        }
        let printer = self.printer(class);
        let (name, parent_name) = (printer.class(class), printer.class(parent));
        let error = self
            .error(format!("that `{name}` extends `{parent_name}`"))
            .label(format!("`{name}` stays visible, without its direct superclass"))
            .related(self.tables.classes[class].span, format!("`{name}` is declared here"))
            .note(format!(
                "a client could not tell which cases apply to `{name} _`, or which of them overlap"
            ));
        Some(error.help(format!(
            "show `{parent_name}` and that `{name}` extends it, or hide `{name}` too"
        )))
    }

    fn interfaces(&self, view: ClassId) -> Option<Diagnostic> {
        let tables = self.tables;
        let class = tables.classes[view].identity;
        // An interface that comes by way of the superclass is that class's to show.
        let is_inherited = |interface| {
            tables.superclass_of(class).is_some_and(|up| tables.is_subclass(up, interface))
        };
        let lost =
            tables.classes[class].ancestors.iter().map(|entry| entry.0).find(|&ancestor| {
                !tables.is_subclass(view, ancestor)
                    && !self.is_hidden(ancestor)
                    && !is_inherited(ancestor)
            })?;
        let printer = self.printer(class);
        let (name, interface) = (printer.class(class), printer.class(lost));
        let verb = if tables.classes[class].is_interface { "extends" } else { "implements" };
        let error = self
            .error(format!("that `{name}` {verb} `{interface}`"))
            .label(format!("`{name}` and `{interface}` both stay visible"))
            .related(tables.classes[class].span, format!("`{name}` is declared here"))
            .note(format!("a client's class below `{name}` would not know that it needs cases for `{interface}`"));
        Some(error.help(format!("add `{verb} {interface}` to the specification of `{name}`")))
    }

    /// The highest classes and interfaces at or below `root` that a client can extend.
    fn extensible(&self, root: ClassId) -> Vec<ClassId> {
        let (mut found, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(class) = stack.pop() {
            if self.is_hidden(class)
                || self.tables.classes[class].is_sealed
                || self.sealed.contains(&class)
            {
                stack.extend(subclasses(self.tables, class).filter(|&child| seen.insert(child)));
            } else {
                found.push(class);
            }
        }
        found.sort_unstable();
        found
    }

    fn function(&self, function: FunctionId) -> Option<Diagnostic> {
        let tables = self.tables;
        let owner =
            internal_owner(tables, function).filter(|_| !self.cases.is_broken(tables, function))?;
        // A concrete class has been checked already, and its subclasses inherit its cases.
        let is_checked =
            |class| is_concrete(tables, class) && fits_owner_position(tables, function, class);
        let mut open = self.extensible(owner).into_iter().filter(|&class| !is_checked(class));
        let (class, gap) = open.find_map(|class| {
            Some((class, Gap::find(tables, self.cases, (function, class), |_| true)?))
        })?;
        let printer = self.printer(owner);
        let (name, class_name) = (printer.function(function), printer.class(class));
        let argument = printer.witness(&gap.witness);
        let error = self
            .error(format!("the function `{name}`, which has no case for {argument}"))
            .label(format!(
                "a client can add a class below `{class_name}`, but no case of `{name}` for it"
            ))
            .related(tables.functions[function].span, format!("`{name}` is declared here"));
        let mut error = gap.explain(tables, &printer, error);
        let others =
            format!(", or keep `{name}` visible as an extensible function, or seal `{class_name}`");
        error.help = error.help.map(|help| help + &others);
        Some(self.cases.namesakes.advise(error, tables, tables.functions[function].unit, function))
    }

    fn case(&self, case: CaseId) -> Option<Diagnostic> {
        let tables = self.tables;
        let function = tables.cases[case].function;
        let is_function_hidden =
            tables.functions[function].is_hidden || self.hidden_functions.contains(&function);
        let entry = self.cases.get(case).filter(|_| self.cases.is_regular(case))?;
        if is_function_hidden || tables.cases[case].is_hidden {
            return None;
        }
        let (class, clash) = self
            .extensible(entry.owner)
            .into_iter()
            .find_map(|class| Some((class, self.clash_below(function, &entry.pattern, class)?)))?;
        let printer = Printer::new(tables, &tables.units[tables.cases[case].unit].prefix);
        let (header, name) = (printer.header(function, &entry.pattern), printer.class(class));
        let clients = printer.header(function, &owned_by(tables, function, class));
        let error = self
            .error(format!(
                "the case `{}`, which a client's case could clash with",
                printer.call(function, &entry.pattern)
            ))
            .label(format!("a client can still add a class below `{name}`, with cases of its own"))
            .related(tables.cases[case].span, "the hidden case")
            .note(format!(
                "with such a class in place of `{name}`, both this case and a client's `{clients}` \
                 would match `{}`, and neither would be more specific",
                printer.pattern(&clash)
            ));
        Some(
            error.help(format!(
                "keep `{header}` in sight, or hide the function too, or seal `{name}`"
            )),
        )
    }

    /// The arguments on which `hidden` could be ambiguous with a case for a new subclass of `class`.
    fn clash_below(
        &self,
        function: FunctionId,
        hidden: &Pattern,
        class: ClassId,
    ) -> Option<Pattern> {
        let tables = self.tables;
        let general = owned_by(tables, function, class).normalised(tables);
        let both = hidden.meet(&general, tables).filter(|both| *both != general)?;
        // A visible case that tests the same things makes the client resolve both at once.
        let has_stand_in =
            self.cases.generalising(tables, function, &both).into_iter().any(|case| {
                let is_visible =
                    !tables.cases[case].is_hidden && !self.hidden_cases.contains(&case);
                is_visible
                    && self.cases.pattern(case).meet(&general, tables).as_ref() == Some(&both)
            });
        (!has_stand_in).then_some(both)
    }
}
