//! Matching values, and their `where` clauses, against their specifications.

use emlc_core::{Ty, TyParamId};
use emlc_infer::Mismatch;
use emlc_syntax::Name;
use emlc_syntax::ast::Ident;

use super::matcher::Matcher;
use crate::context::Context;
use crate::errors::modules::{MatchFault, ValueMisfit};
use crate::names::entries::{Scheme, Status, Target, Value};
use crate::names::env::Module;

impl Matcher<'_> {
    pub fn value(&mut self, name: &Name, wanted: &Value, actual: &Module) -> Option<Value> {
        if let Some(class) = wanted.class() {
            return self.class(name, class, wanted, actual);
        }
        let mut given = self.require::<Value>(actual, name, wanted.span)?;
        if given.target == Target::Error {
            return None;
        }
        self.require_status(name, wanted, &given)?;
        if let Target::Overloaded(_) = given.target {
            let var = self.typer.as_variable(
                &given,
                &Ident { name: name.clone(), span: self.span },
                &mut self.decs,
            );
            given = Value::new(
                Scheme::new(&[], self.typer.tables.vars[var].ty),
                given.status,
                Target::Var(var),
                given.span,
            );
        }
        let args = self.with_real_bounds(&wanted.scheme.params, |matcher| {
            matcher.instance(name, wanted, &given)
        })?;
        let scheme = Scheme { ty: self.shown(wanted.scheme.ty), ..wanted.scheme.clone() };

        if wanted.status == Status::Extensible {
            return self.function(name, (wanted, scheme), &given, &args);
        }
        let args = given.target_arguments(&mut self.typer.tables.types, args);
        let target_args = (!args.is_empty() || !scheme.params.is_empty()).then(|| args.into());
        Some(Value {
            scheme,
            status: wanted.status,
            target: given.target,
            target_args,
            span: wanted.span,
        })
    }

    fn require_status(&mut self, name: &Name, wanted: &Value, given: &Value) -> Option<()> {
        let is_abstract =
            given.class().is_some_and(|class| self.typer.tables.classes[class].is_abstract);
        let fault = match wanted.status {
            _ if is_abstract => MatchFault::AbstractConstructor,
            status if status == given.status => return Some(()),
            Status::Plain | Status::Class => return Some(()),
            Status::Constructor => MatchFault::NoConstructor,
            Status::Exception => MatchFault::NoException,
            Status::Extensible => MatchFault::NotExtensible,
        };
        self.complain(name, fault, wanted.span, given.span);
        None
    }

    /// Runs `check` while the bounds of a specification's parameters speak of the structure's types.
    pub fn with_real_bounds<T>(
        &mut self,
        params: &[TyParamId],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut written = Vec::new();
        self.typer.tables.edit_bounds(params, |types, ty| {
            written.push(ty);
            self.realisation.ty(types, ty)
        });
        let result = check(self);
        let mut shown =
            written.into_iter().map(|ty| self.shown(ty)).collect::<Vec<_>>().into_iter();
        self.typer.tables.edit_bounds(params, |_, ty| shown.next().unwrap_or(ty));
        result
    }

    pub fn report_bounds(&mut self, name: &Name, wanted: &Value, given: &Value) {
        let needs = self.realised(wanted.scheme.ty);
        let sides = [
            (given.scheme.ty, given.scheme.params.to_vec()),
            (needs, wanted.scheme.params.to_vec()),
        ];
        let fault = MatchFault::Bounds { sides, is_extensible: wanted.status != Status::Plain };
        self.complain(name, fault, wanted.span, given.span);
    }

    /// Whether the specification's bounds follow from those of `given`, whose parameters `args` rename.
    pub fn implies_bounds(
        &mut self,
        name: &Name,
        wanted: &Value,
        given: &Value,
        args: &[Ty],
    ) -> bool {
        let tables = &self.typer.tables;
        let own = |&param: &TyParamId| {
            args.iter().position(|&it| tables.types.resolve(it) == tables.ty_params[param].ty)
        };
        let back: Option<Vec<TyParamId>> =
            wanted.scheme.params.iter().map(|it| Some(given.scheme.params[own(it)?])).collect();
        let Some(back) = back.map(|back| tables.param_types(&back)) else { return true };
        let is_implied = self.typer.satisfy(&wanted.scheme.params, &back, self.span).is_ok();
        if !is_implied {
            self.report_bounds(name, wanted, given);
        }
        is_implied
    }

    /// The type arguments at which the structure's value has the specified type.
    fn instance(&mut self, name: &Name, wanted: &Value, given: &Value) -> Option<Vec<Ty>> {
        let needed = self.realised(wanted.scheme.ty);
        let mark = self.typer.mark();
        let depth = u32::from(!given.scheme.params.is_empty());
        self.typer.inference.level += depth;
        self.typer.inference.span = self.span;
        let mut solver = self.solver();
        let args = solver.fresh_for(&given.scheme.params);
        let ty = given.scheme.apply(&mut solver.tables.types, &args);
        // What clients can match on or extend, they also supply, so its type may not be weakened.
        let fit = if wanted.status == Status::Plain {
            solver.subtype(ty, needed)
        } else {
            solver.unify(ty, needed)
        };
        let bounds = fit.map(|()| self.typer.satisfy(&given.scheme.params, &args, self.span));
        self.typer.note_bounded_arguments(&given.scheme.params, &args, given.scheme.ty, self.span);
        self.typer.inference.level -= depth;
        let has_clash = !std::mem::take(&mut self.typer.inference.clashes).is_empty();
        let (_, faults) = self.typer.withholding(|typer| typer.solve_all(mark, &[]));
        let mismatch = match bounds {
            Ok(Ok(())) if faults.is_empty() && !has_clash => {
                return (wanted.status == Status::Plain
                    || self.implies_bounds(name, wanted, given, &args))
                .then_some(args);
            }
            Ok(Ok(())) if self.typer.tables.inequalities(&given.scheme.params).is_empty() => {
                Mismatch::Differ(ty, needed)
            }
            Ok(_) => {
                self.report_bounds(name, wanted, given);
                return None;
            }
            Err(mismatch) => mismatch,
        };

        let args = self.solver().fresh_for(&given.scheme.params);
        let untouched = given.scheme.apply(&mut self.typer.tables.types, &args);
        let misfit = ValueMisfit {
            declared: given.scheme.ty,
            attempted: ty,
            untouched,
            needs: needed,
            mismatch,
        };
        self.complain(name, MatchFault::ValueType(misfit), wanted.span, given.span);
        None
    }
}
