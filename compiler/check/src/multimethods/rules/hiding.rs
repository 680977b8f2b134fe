//! Clients stay safe without knowing what is hidden from them: `unsafe-hiding`.

use emlc_core::patterns::{Pattern, fits_owner_position, is_concrete, owned_by, subclasses};
use emlc_core::{CaseId, ClassId, FunctionId, Tables};
use emlc_syntax::Span;
use rustc_hash::FxHashSet;

use super::case_index::{CaseIndex, internal_owner};
use super::gaps::find_gap;
use super::known::Known;
use crate::errors::rules::{Hider, HidingCause, RuleError};

/// What an ascription, a `local`, shadowing or an `.mlb` filter takes out of its clients' sight.
/// The units of all these have been checked.
pub struct Hiding {
    pub cause: HidingCause,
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
    cases: &'a CaseIndex,
    known: Known<'a>,
    by: Hider,
    hidden_classes: FxHashSet<ClassId>,
    hidden_functions: FxHashSet<FunctionId>,
    hidden_cases: FxHashSet<CaseId>,
    /// The classes that clients see as sealed.
    sealed: FxHashSet<ClassId>,
}

pub(super) fn check(known: Known, hiding: &Hiding) -> Vec<RuleError> {
    let Known { tables, cases, .. } = known;
    // No client can write the header of a case that names a hidden class.
    let unwritable = hiding.classes.iter().flat_map(|&class| cases.naming(class));
    let mut hidden_cases: Vec<_> = hiding.cases.iter().chain(unwritable).copied().collect();
    hidden_cases.sort_unstable();
    hidden_cases.dedup();
    let views = hiding.visible.iter().map(|&view| &tables.classes[view]);
    let check = HidingCheck {
        tables,
        cases,
        known,
        by: Hider { cause: hiding.cause, span: hiding.span },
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
    fn is_hidden(&self, class: ClassId) -> bool {
        self.tables.classes[class].is_hidden || self.hidden_classes.contains(&class)
    }

    fn superclass(&self, view: ClassId) -> Option<RuleError> {
        let class = self.tables.classes[view].identity;
        let parent = self.tables.superclass_of(class)?;
        if self.tables.superclass_of(view) == Some(parent) && !self.hidden_classes.contains(&parent)
        {
            return None;
        }
        Some(RuleError::HiddenSuperclass { by: self.by, class, superclass: parent })
    }

    fn interfaces(&self, view: ClassId) -> Option<RuleError> {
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
        Some(RuleError::HiddenInterface { by: self.by, class, interface: lost })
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

    fn function(&self, function: FunctionId) -> Option<RuleError> {
        let tables = self.tables;
        let owner = internal_owner(tables, function)?;
        // A concrete class has been checked already, and its subclasses inherit its cases.
        let is_checked =
            |class| is_concrete(tables, class) && fits_owner_position(tables, function, class);
        let (open, gap) = self
            .extensible(owner)
            .into_iter()
            .filter(|&class| !is_checked(class) && !self.known.may_lack_case_for(function, class))
            .find_map(|class| Some((class, find_gap(self.known, (function, class), |_| true)?)))?;
        let namesake = self.known.namesakes.find(tables, tables.functions[function].unit, function);
        Some(RuleError::HiddenFunction { by: self.by, gap, open, namesake })
    }

    fn case(&self, case: CaseId) -> Option<RuleError> {
        let tables = self.tables;
        let function = tables.cases[case].function;
        let is_function_hidden =
            tables.functions[function].is_hidden || self.hidden_functions.contains(&function);
        let entry = self.cases.get(case).filter(|_| self.cases.is_regular(case))?;
        if is_function_hidden || tables.cases[case].is_hidden {
            return None;
        }
        let (open, both) = self
            .extensible(entry.owner)
            .into_iter()
            .find_map(|class| Some((class, self.clash_below(function, &entry.pattern, class)?)))?;
        Some(RuleError::HiddenCase { by: self.by, case: self.cases.case(case), open, both })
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
        let has_stand_in = self.known.generalising(function, &both).into_iter().any(|case| {
            let is_visible = !tables.cases[case].is_hidden && !self.hidden_cases.contains(&case);
            is_visible && self.cases.pattern(case).meet(&general, tables).as_ref() == Some(&both)
        });
        (!has_stand_in && !self.known.may_lack_case_for(function, class)).then_some(both)
    }
}
