//! The type variables that the user writes.

use emlc_core::{Ty, TyParamId, Types};
use emlc_syntax::ast::{self, Ident};

use crate::context::Context;
use crate::elaborate::reader::{Reader, Reading};
use crate::elaborate::unguarded::Unguarded;
use crate::errors::names::{Among, NameError, Namespace};
use crate::log::Occurrence;
use crate::names::entries::Scheme;
use crate::state::declaration::TypeVariable;

impl Reader<'_> {
    pub fn type_variable(&mut self, name: &Ident) -> Ty {
        if let Some(variable) = self.lexical.find_type_variable(name) {
            if self.site.options.index_names && !self.inference.is_repeat {
                let (definition, ty) = (variable.name.span, Some(variable.ty));
                self.log.occurrences.push(Occurrence {
                    span: name.span,
                    namespace: Namespace::TypeVariable,
                    definition,
                    ty,
                });
            }
            return variable.ty;
        }
        match self.log.last_unbound_variable(&name.name) {
            Some(earlier) if earlier.shares_line(name.span, self.site.sources) => {
                self.note_silent_error()
            }
            _ => self.report(NameError::UnboundTypeVariable(name.clone())),
        }
        Types::ERROR
    }

    /// Brings new parameters into scope. They cannot leave declarations of the next level.
    pub fn declare_type_variables<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n Ident> + Clone,
    ) -> Vec<TyParamId> {
        self.require_distinct(Among::TypeVariables, names.clone());
        let declare = |name: &Ident| {
            let param = self.tables.new_param(name.name.clone(), name.name.starts_with("''"));
            self.inference.param_levels[param] = self.inference.level + 1;
            let ty = self.tables.ty_params[param].ty;
            self.lexical.variables.push(TypeVariable { name: name.clone(), ty });
            param
        };
        names.into_iter().map(declare).collect()
    }

    /// The scheme of a specified value or an extensible function.
    pub fn written_scheme(
        &mut self,
        listed: &[Ident],
        ty: &ast::Ty,
        constraints: &[ast::Constraint],
    ) -> Scheme {
        self.with_new_type_variables(listed, Unguarded::of_type(ty, constraints), |it, params| {
            let ty = it.ty(ty);
            Scheme::new(&it.constrain(params, constraints, false), ty)
        })
    }

    /// A `val` or a `fun` may not list a type variable that is in scope already.
    pub fn require_unscoped(&mut self, listed: &[Ident]) {
        for name in listed {
            if let Some(outer) = self.lexical.find_type_variable(name) {
                self.report(NameError::TypeVariableInScope {
                    name: name.clone(),
                    outer: outer.name.span,
                });
            }
        }
    }
}
