//! Minimal classes. No type is below a sealed class without subclasses, so a variable with such
//! an instance is above that class.

use emlc_core::{ClassId, Ty, TyKind, TyParamId};

use crate::context::Context;
use crate::elaborate::patterns::{Patterns, Role};

impl Patterns<'_, '_> {
    /// The variables in `subject` that a pattern for `class` shows to be above it.
    pub fn variables_above_minimal(&mut self, class: ClassId, subject: Ty) -> Vec<TyParamId> {
        let variable = |atom| match *self.terms.tables.types.kind(atom) {
            TyKind::Param(param) if self.matching.role != Role::Val => Some(param),
            _ => None,
        };
        let variables: Vec<_> =
            self.terms.tables.upper_closure(subject).into_iter().filter_map(variable).collect();
        if !variables.is_empty() && self.solver().is_minimal(class) {
            variables
        } else {
            Vec::new()
        }
    }

    /// Names a variable's own type arguments, if `class` passes its own on unchanged to all that
    /// the variable could be. Says whether it did.
    pub fn open_variables(&mut self, class: ClassId, variables: &[TyParamId]) -> bool {
        // An existential's class mentions its binders, and a capture may hide further fields.
        let own = self.terms.tables.ty_params[variables[0]].ty;
        let is_packed = self.solver().existential(own).is_some() || self.solver().is_hidden(own);
        let Some((&variable, bound)) = variables
            .first()
            .zip(self.solver().varying_bound(variables[0]))
            .filter(|_| variables.len() == 1 && !is_packed)
        else {
            return false;
        };
        let own = self.terms.tables.own_type(class);
        let mut solver = self.solver();
        let between: Vec<_> =
            solver.supertypes(own).into_iter().filter(|it| solver.is_below(it.1, bound)).collect();
        let tables = &self.terms.tables;
        let is_alike = |&(ancestor, ty): &(ClassId, Ty)| {
            tables.classes[ancestor].variances == tables.classes[class].variances
                && tables.types.children(ty) == tables.types.children(own)
        };
        let is_uniform = between.iter().all(is_alike)
            && tables.inequalities(&tables.classes[class].params).is_empty();
        let level = self.matching.rule_level(self.terms.inference.level);
        is_uniform
            && self
                .terms
                .solver()
                .open_variable(variable, bound, level, &mut self.matching.given)
                .is_ok()
    }
}
