//! Matching values, and their `where` clauses, against their specifications.

use emlc_core::{Ty, TyParamId, show};
use emlc_infer::Mismatch;
use emlc_syntax::Name;
use emlc_syntax::ast::Ident;

use super::matching::Matcher;
use crate::env::{Env, Scheme, Status, Target, Value};

impl<'a> Matcher<'_, 'a> {
    pub fn value(&mut self, name: &Name, wanted: &Value, actual: &Env<'a>) -> Option<Value> {
        if let Some(class) = wanted.class() {
            return self.class(name, class, wanted, actual);
        }
        let mut given = self.require::<Value>(actual, name, wanted.span)?.clone();
        if given.target == Target::Error {
            return None;
        }
        self.require_status(name, wanted, &given)?;
        if let Target::Overloaded(_) = given.target {
            let mut wrapper = Vec::new();
            let var = self.checker.as_variable(
                &given,
                &Ident { name: name.clone(), span: self.span },
                &mut wrapper,
            );
            self.checker.decs.append(&mut wrapper);
            given = Value::new(
                Scheme::new(&[], self.checker.tables.vars[var].ty),
                given.status,
                Target::Var(var),
                given.span,
            );
        }
        let args = self.with_real_bounds(&wanted.scheme.params, |matcher| {
            matcher.instance(name, wanted, &given)
        })?;
        let scheme = Scheme { ty: self.shown(wanted.scheme.ty), ..wanted.scheme.clone() };
        if let (Target::Con(spec), Target::Con(con)) = (wanted.target, given.target) {
            self.constructors.insert(spec, con);
        }
        if wanted.status == Status::Extensible {
            return self.function(name, (wanted, scheme), &given, &args);
        }
        let args = self.checker.target_arguments(&given, args);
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
            given.class().is_some_and(|class| self.checker.tables.classes[class].is_abstract);
        let problem = match wanted.status {
            _ if is_abstract => "is abstract, so its constructor cannot be shown as a value",
            status if status == given.status => return Some(()),
            Status::Plain | Status::Class => return Some(()),
            Status::Constructor => "is specified as a constructor, but is not one",
            Status::Exception => "is specified as an exception, but is not one",
            Status::Extensible => "is specified as an extensible function, but is not one",
        };
        self.report(name, problem, wanted.span, given.span);
        None
    }

    /// Runs `check` while the bounds of a specification's parameters speak of the structure's types.
    pub fn with_real_bounds<T>(
        &mut self,
        params: &[TyParamId],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut written = Vec::new();
        self.checker.tables.edit_bounds(params, |types, ty| {
            written.push(ty);
            self.realisation.ty(types, ty)
        });
        let result = check(self);
        let mut shown =
            written.into_iter().map(|ty| self.shown(ty)).collect::<Vec<_>>().into_iter();
        self.checker.tables.edit_bounds(params, |_, ty| shown.next().unwrap_or(ty));
        result
    }

    /// A value's type with its `where` clause.
    fn constrained_type(&mut self, ty: Ty, params: &[TyParamId]) -> String {
        let tables = &self.checker.tables;
        let mut printer =
            show::Printer::new(tables, &[&tables.param_types(params)[..], &[ty]].concat());
        let ty = printer.print(ty);
        let bounds = tables.inequalities(params).into_iter();
        let bounds: Vec<String> = bounds
            .map(|it| format!("{} <: {}", printer.print(it.sub), printer.print(it.sup)))
            .collect();
        if bounds.is_empty() { ty } else { format!("{ty} where {}", bounds.join(", ")) }
    }

    pub fn report_bounds(&mut self, name: &Name, wanted: &Value, given: &Value) {
        let needed = self.realised(wanted.scheme.ty);
        let has = self.constrained_type(given.scheme.ty, &given.scheme.params);
        let needs = self.constrained_type(needed, &wanted.scheme.params);
        let error = self.mismatch(
            name,
            &format!("has type `{has}`, but the signature specifies `{needs}`"),
            wanted.span,
            given.span,
        );
        let note = match wanted.status {
            Status::Plain => {
                "the signature's constraints must imply the structure's, whatever classes are added later"
            }
            _ => "what clients can extend must be specified with the same constraints",
        };
        self.checker.report(error.note(note));
    }

    /// Whether the specification's bounds follow from those of `given`, whose parameters `args` rename.
    pub fn implies_bounds(
        &mut self,
        name: &Name,
        wanted: &Value,
        given: &Value,
        args: &[Ty],
    ) -> bool {
        let tables = &self.checker.tables;
        let own = |&param: &TyParamId| {
            args.iter().position(|&it| tables.types.resolve(it) == tables.ty_params[param].ty)
        };
        let back: Option<Vec<TyParamId>> =
            wanted.scheme.params.iter().map(|it| Some(given.scheme.params[own(it)?])).collect();
        let Some(back) = back.map(|back| tables.param_types(&back)) else { return true };
        let is_implied = self.checker.satisfy(&wanted.scheme.params, &back, self.span).is_ok();
        if !is_implied {
            self.report_bounds(name, wanted, given);
        }
        is_implied
    }

    /// The type arguments at which the structure's value has the specified type.
    fn instance(&mut self, name: &Name, wanted: &Value, given: &Value) -> Option<Vec<Ty>> {
        let needed = self.realised(wanted.scheme.ty);
        let mark = self.checker.mark();
        let depth = u32::from(!given.scheme.params.is_empty());
        self.checker.inference.level += depth;
        self.checker.inference.span = self.span;
        let mut solver = self.checker.solver();
        let args = solver.fresh_for(&given.scheme.params);
        let ty = given.scheme.apply(&mut solver.tables.types, &args);
        // What clients can match on or extend, they also supply, so its type may not be weakened.
        let fit = if wanted.status == Status::Plain {
            solver.subtype(ty, needed)
        } else {
            solver.unify(ty, needed)
        };
        let bounds = fit.map(|()| self.checker.satisfy(&given.scheme.params, &args, self.span));
        self.checker.inference.level -= depth;
        let has_clash = !std::mem::take(&mut self.checker.inference.clashes).is_empty();
        let (_, faults) = self.checker.withholding(|checker| checker.solve_all(mark, &[]));
        let mismatch = match bounds {
            Ok(Ok(())) if faults.is_empty() && !has_clash => {
                return (wanted.status == Status::Plain
                    || self.implies_bounds(name, wanted, given, &args))
                .then_some(args);
            }
            Ok(Ok(())) if self.checker.tables.inequalities(&given.scheme.params).is_empty() => {
                Mismatch::Differ(ty, needed)
            }
            Ok(_) => {
                self.report_bounds(name, wanted, given);
                return None;
            }
            Err(mismatch) => mismatch,
        };

        let [has, needs] = self.checker.show_all([given.scheme.ty, needed]);
        let error = self.mismatch(name, "", wanted.span, given.span);
        // The failed attempt has solved some of `ty`, so it is shown only if no shape differs.
        let mut solver = self.checker.solver();
        let args = solver.fresh_for(&given.scheme.params);
        let untouched = given.scheme.apply(&mut solver.tables.types, &args);
        let ty = if solver.may_unify(untouched, needed) { ty } else { untouched };
        let mut error = self.checker.compare(error, ty, needed, mismatch, false);
        error.help = self.checker.currying_of_function(untouched, needed);
        error.message = format!(
            "`{}{name}` has type `{has}`, but the signature specifies `{needs}`",
            self.path
        );
        match mismatch {
            Mismatch::Escapes(_) => {
                error = error.note("its expression runs code, so its type was not generalised")
            }
            Mismatch::NoEquality(part) => {
                error = error.note(format!("`{}` does not admit equality", self.checker.show(part)))
            }
            _ => {}
        }
        self.checker.report(error);
        None
    }
}
