//! Minimal classes. No type is below a sealed class without subclasses, so a variable with such
//! an instance is above that class.

use emlc_core::{ClassId, Ty, TyKind, TyParamId};
use emlc_syntax::{Code, Diagnostic, Span};

use super::pat::{Matching, Role};
use crate::checker::Checker;

impl<'a> Checker<'a> {
    /// The variables in `subject` that a pattern for `class` shows to be above it.
    pub(super) fn variables_above_minimal(
        &mut self,
        class: ClassId,
        subject: Ty,
        matching: &Matching<'a>,
    ) -> Vec<TyParamId> {
        let variable = |atom| match *self.tables.types.kind(atom) {
            TyKind::Param(param) if matching.role != Role::Val => Some(param),
            _ => None,
        };
        let variables: Vec<_> =
            self.tables.upper_closure(subject).into_iter().filter_map(variable).collect();
        if !variables.is_empty() && self.is_minimal(class) { variables } else { Vec::new() }
    }

    /// The bound of a variable that is a class with variance.
    fn varying_bound(&mut self, variable: TyParamId) -> Option<Ty> {
        let solver = self.solver();
        let parts = solver.parts(solver.tables.ty_params[variable].ty);
        parts.into_iter().find(|part| !solver.is_invariant(part.0)).map(|part| part.1)
    }

    /// Names a variable's own type arguments, if `class` passes its own on unchanged to all that
    /// the variable could be. Says whether it did.
    pub(super) fn open_variables(
        &mut self,
        class: ClassId,
        variables: &[TyParamId],
        matching: &mut Matching<'a>,
    ) -> bool {
        let Some((&variable, bound)) = variables
            .first()
            .zip(self.varying_bound(variables[0]))
            .filter(|_| variables.len() == 1)
        else {
            return false;
        };
        let own = self.own_type(class);
        let mut solver = self.solver();
        let between: Vec<_> =
            solver.supertypes(own).into_iter().filter(|it| solver.is_below(it.1, bound)).collect();
        let tables = &self.tables;
        let is_alike = |&(ancestor, ty): &(ClassId, Ty)| {
            tables.classes[ancestor].variances == tables.classes[class].variances
                && tables.types.children(ty) == tables.types.children(own)
        };
        let is_uniform = between.iter().all(is_alike)
            && tables.inequalities(&tables.classes[class].params).is_empty();
        let level = matching.rule_level(self.inference.level);
        is_uniform
            && self.solver().open_variable(variable, bound, level, &mut matching.given).is_ok()
    }

    /// A variable that a case may open must stand for one class, at one list of type arguments.
    pub(super) fn note_openable(&mut self, params: &[TyParamId], args: &[Ty], span: Span) {
        for (&param, &arg) in params.iter().zip(args) {
            if self.varying_bound(param).is_some() {
                self.openable.push((arg, span));
            }
        }
    }

    pub(super) fn check_openable(&mut self) {
        for (ty, span) in std::mem::take(&mut self.openable) {
            let atoms = self.solver().atoms(ty).into_iter();
            let is_plain = |&atom: &Ty| {
                self.tables.class_of(atom).is_some() && self.tables.types.children(atom).is_empty()
            };
            if atoms.filter(|atom| !is_plain(atom)).count() > 1 {
                let message =
                    format!("a variable whose bound varies cannot stand for `{}`", self.show(ty));
                let error = Diagnostic::new(Code::BadBounds, span, message)
                    .label("the variable must be one class here, with no further fields")
                    .note("a case may build a new instance of the variable's class, from parts of any of its arguments")
                    .help("annotate the argument with its class");
                self.report(error);
            }
        }
    }
}
