//! The scopes of the type variables that the user writes.

use emlc_core::{Ty, TyParamId, Types};
use emlc_syntax::ast::{self, Ident};
use emlc_syntax::{Code, Diagnostic};

use super::Unguarded;
use crate::checker::Checker;
use crate::env::Scheme;

pub(crate) struct TypeVariable {
    pub name: Ident,
    pub ty: Ty,
}

impl Checker<'_> {
    pub(crate) fn find_type_variable(&self, name: &Ident) -> Option<&TypeVariable> {
        self.type_variables.iter().rfind(|variable| variable.name.name == name.name)
    }

    pub(crate) fn type_variable(&mut self, name: &Ident) -> Ty {
        if let Some(variable) = self.find_type_variable(name) {
            return variable.ty;
        }
        let message = format!("unbound type variable `{}`", name.name);
        let mut recent = self.diagnostics.iter().rev();
        let earlier = recent.find(|error| error.message == message);
        if earlier.is_some_and(|error| self.share_line(error.span, name.span)) {
            self.note_silent_error();
            return Types::ERROR;
        }
        let error = Diagnostic::new(Code::TypeVariable, name.span, message)
            .label("no declaration around this has it as a parameter")
            .help(format!(
                "a type or a class lists its parameters before its name: `{} t`",
                name.name
            ));
        self.report(error);
        Types::ERROR
    }

    /// Brings new parameters into scope. They cannot leave declarations of the next level.
    pub(crate) fn declare_type_variables<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n Ident> + Clone,
    ) -> Vec<TyParamId> {
        self.require_distinct("type variable", "this list", names.clone());
        let declare = |name: &Ident| {
            let param = self.tables.new_param(name.name.clone(), name.name.starts_with("''"));
            self.inference.param_levels[param] = self.inference.level + 1;
            let ty = self.tables.ty_params[param].ty;
            self.type_variables.push(TypeVariable { name: name.clone(), ty });
            param
        };
        names.into_iter().map(declare).collect()
    }

    /// Runs `body` with existing parameters in scope under these names.
    pub(crate) fn with_type_variables<T>(
        &mut self,
        names: &[Ident],
        params: &[TyParamId],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.type_variables.len();
        let types = self.tables.param_types(params);
        let variables =
            names.iter().zip(types).map(|(name, ty)| TypeVariable { name: name.clone(), ty });
        self.type_variables.extend(variables);
        let result = body(self);
        self.type_variables.truncate(outer);
        result
    }

    /// Runs `body` with new parameters in scope: those `listed`, then those `used` that are not
    /// in scope yet.
    pub(crate) fn with_new_type_variables<T>(
        &mut self,
        listed: &[Ident],
        used: Unguarded<'_>,
        body: impl FnOnce(&mut Self, &[TyParamId]) -> T,
    ) -> T {
        let outer = self.type_variables.len();
        let mut params = self.declare_type_variables(listed);
        let implicit =
            used.found.into_iter().filter(|name| self.find_type_variable(name).is_none());
        params.extend(self.declare_type_variables(implicit.collect::<Vec<_>>()));
        let result = body(self, &params);
        self.type_variables.truncate(outer);
        result
    }

    /// The scheme of a specified value or an extensible function.
    pub(crate) fn written_scheme(
        &mut self,
        listed: &[Ident],
        ty: &ast::Ty,
        constraints: &[ast::Constraint],
    ) -> Scheme {
        self.with_new_type_variables(
            listed,
            Unguarded::of_type(ty, constraints),
            |checker, params| {
                let ty = checker.ty(ty);
                Scheme::new(&checker.constrain(params, constraints, false), ty)
            },
        )
    }

    /// A `val` or a `fun` may not list a type variable that is in scope already.
    pub(crate) fn require_unscoped(&mut self, listed: &[Ident]) {
        for name in listed {
            if let Some(outer) = self.find_type_variable(name) {
                let message = format!("the type variable `{}` is already in scope", name.name);
                let error = Diagnostic::new(Code::TypeVariable, name.span, message)
                    .label("bound again here")
                    .related(outer.name.span, "an outer declaration binds it, because of this")
                    .help("rename one of them");
                self.report(error);
            }
        }
    }
}
