//! Uses of values, at instances of their types.

use emlc_core::{Dec, Exp, ExpKind, Pat, Ty, TyKind, VarId};
use emlc_syntax::Span;
use emlc_syntax::ast::Ident;

use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::{Expected, Why};
use crate::names::entries::{Target, Value};

impl Typer<'_> {
    /// A use of a value, at fresh type arguments or at `written` ones.
    pub fn instantiate(
        &mut self,
        value: &Value,
        written: Option<Vec<Ty>>,
        span: Span,
    ) -> (ExpKind, Ty) {
        let args = match value.target {
            Target::Overloaded(operator) => {
                vec![self.solver().fresh_overloaded(operator.overloads())]
            }
            _ => self.solver().fresh_for(&value.scheme.params),
        };
        for (&arg, written) in args.iter().zip(written.unwrap_or_default()) {
            self.coerce(written, Expected::new(arg, Why::Unknown), span);
        }
        self.require_bounds(&value.scheme.params, &args, span);
        let ty = value.scheme.apply(&mut self.tables.types, &args);
        self.note_bounded_arguments(&value.scheme.params, &args, ty, span);
        let args = value.target_arguments(&mut self.tables.types, args);
        let kind = match value.target {
            Target::Overloaded(operator) => {
                ExpKind::Overloaded(self.use_operator(operator, args[0], span))
            }
            target => target.expression(self.tables, args),
        };
        (kind, ty)
    }

    /// A variable that holds `value` at one type. If one has to be declared, that goes in `out`.
    pub fn as_variable(&mut self, value: &Value, name: &Ident, out: &mut Vec<Dec>) -> VarId {
        if let (Target::Var(var), None) = (value.target, &value.target_args) {
            return var;
        }
        let span = name.span;
        let (kind, ty) = self.instantiate(value, None, span);
        let var = self.tables.new_var(name, ty);
        let pat = Pat::variable(var, ty, span);
        out.push(Dec::Val { params: Vec::new(), pat, exp: Exp { kind, ty, span }, span });
        var
    }

    /// `var` has just been declared by an expression that runs code.
    pub fn note_restricted(&mut self, var: VarId) {
        let (types, ty) = (&self.tables.types, self.tables.vars[var].ty);
        let is_free = |_, kind: &TyKind| matches!(kind, TyKind::Unknown(it) if self.inference.unknowns[*it].overloads.is_none());
        if types.as_arrow(ty).is_some() && types.any(ty, is_free) {
            self.facts.restricted.insert(var, ());
        }
    }
}
