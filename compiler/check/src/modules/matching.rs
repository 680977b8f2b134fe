//! Matching a structure against a signature.
//!
//! First each specified type and class is realised by the structure's. Then everything is checked
//! under that realisation, and the result is built: the signature's names, with the structure's
//! values behind them.

use std::rc::Rc;

use emlc_syntax::ast::Ident;
use emlc_syntax::{Code, Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::realise::{Realisation, renamed_tycon};
use super::signature::Elaborated;
use crate::checker::Checker;
use crate::classes::{CaseId, ClassId, FunctionId};
use crate::env::{Entry, Env, Scheme, Status, Structure, Target, TypeName, Value};
use crate::infer::Mismatch;
use crate::lookup::closest;
use crate::show::{self, count};
use crate::tables::{ConId, Equality, TyConDef, TyConId, TyParamId};
use crate::types::{Ty, Types};

#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    Transparent,
    Opaque,
    /// The argument of this functor.
    Argument(&'a Ident),
}

pub(super) struct Matched<'a> {
    pub env: Rc<Env<'a>>,
    /// Each class that the signature shows, and the structure's class behind it.
    pub views: Vec<(ClassId, ClassId)>,
    pub functions: Vec<FunctionId>,
    pub cases: Vec<CaseId>,
}

pub(super) struct Matcher<'c, 'a> {
    pub checker: &'c mut Checker<'a>,
    pub purpose: Purpose<'a>,
    /// Where faults are reported.
    pub span: Span,
    flexible: TyConId,
    /// The substructures that lead to the specification at hand: `A.B.`.
    pub path: String,
    pub realisation: Realisation,
    /// From the structure's classes to the signature's views of them.
    pub views: Realisation,
    pub functions: FxHashMap<FunctionId, FunctionId>,
    pub constructors: FxHashMap<ConId, ConId>,
}

impl<'a> Checker<'a> {
    /// The views of an ascription lack their hidden ancestors until `complete_views`.
    pub(super) fn match_signature(
        &mut self,
        actual: &Env<'a>,
        signature: Elaborated<'a>,
        purpose: Purpose<'a>,
        span: Span,
    ) -> Matched<'a> {
        let Elaborated { env: spec, flexible, specified } = signature;
        let (path, realisation, views, functions, constructors) = Default::default();
        let mut matcher = Matcher {
            checker: self,
            purpose,
            span,
            flexible,
            path,
            realisation,
            views,
            functions,
            constructors,
        };
        matcher.realise(&spec, actual);
        let env = Rc::new(matcher.env(&spec, actual));
        let views = matcher.make_views(&specified);
        let cases = matcher.cases(specified.cases);
        let Matcher { realisation, functions, .. } = matcher;
        match purpose {
            Purpose::Opaque => self.hide_types(&realisation),
            Purpose::Argument(_) => self.complete_views(&views),
            Purpose::Transparent => {}
        }
        self.end_core_run();
        Matched { env, views, functions: functions.into_values().collect(), cases }
    }

    fn hide_types(&mut self, realisation: &Realisation) {
        for (&tycon, definition) in &realisation.tycons {
            let args = self.tables.param_types(&self.tables.tycons[tycon].params);
            let hides = Some(definition.apply(&mut self.tables.types, &args));
            self.tables.tycons[tycon].def = TyConDef::Abstract { hides };
        }
    }
}

impl<'a> Matcher<'_, 'a> {
    /// A fault of the structure's `name`, which is declared at `actual` and specified at `spec`.
    pub fn mismatch(&self, name: &str, problem: &str, spec: Span, actual: Span) -> Diagnostic {
        let message = format!("`{}{name}` {problem}", self.path);
        let error =
            Diagnostic::new(Code::SignatureMismatch, self.span, message).label(self.label());
        let sides = [(spec, "the signature's"), (actual, "the structure's")];
        let shown = sides
            .into_iter()
            .filter(|side| !self.checker.is_library(side.0) || self.checker.is_library(self.span));
        shown.fold(error, |error, (span, whose)| error.related(span, format!("{whose} `{name}`")))
    }

    pub fn label(&self) -> String {
        match self.purpose {
            Purpose::Argument(functor) => {
                format!("this does not match the parameter of `{}`", functor.name)
            }
            _ => "the structure does not match this signature".into(),
        }
    }

    pub fn report(&mut self, name: &str, problem: &str, spec: Span, actual: Span) {
        self.checker.report(self.mismatch(name, problem, spec, actual));
    }

    fn require<'e, T: Entry<'a>>(
        &mut self,
        actual: &'e Env<'a>,
        name: &Name,
        spec: Span,
    ) -> Option<&'e T> {
        let found = actual.get::<T>(name);
        if found.is_none() && (actual.is_broken || self.checker.dropped_names.contains(name)) {
            self.checker.note_silent_error();
        } else if found.is_none() {
            let mut error = self.mismatch(name, "", spec, Span::BUILTIN);
            error.message = format!("the structure lacks the {} `{}{name}`", T::NOUN, self.path);
            error.help = closest(name, T::map(actual).keys())
                .map(|near| format!("it has `{near}`; is that misspelt?"));
            self.checker.report(error);
        }
        found
    }

    fn inside<T>(&mut self, name: &Name, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.path.len();
        self.path.extend([name, "."]);
        let result = body(self);
        self.path.truncate(outer);
        result
    }

    /// Reports each type and structure that is missing.
    fn realise(&mut self, spec: &Env<'a>, actual: &Env<'a>) {
        for (name, wanted) in &spec.types {
            let mut found = self.require::<TypeName>(actual, name, wanted.span);
            let arity = wanted.scheme.params.len();
            if let Some(given) = found.take_if(|given| given.scheme.params.len() != arity)
                && !self.checker.tables.types.is_error(given.scheme.ty)
            {
                let takes = count(given.scheme.params.len(), "type argument");
                self.report(
                    name,
                    &format!("takes {takes}, but the signature gives it {arity}"),
                    wanted.span,
                    given.span,
                );
            }
            if let Some(class) = wanted.class {
                self.realise_class(name, class, found);
            } else if let Some(tycon) = renamed_tycon(&self.checker.tables, &wanted.scheme)
                && tycon >= self.flexible
            {
                let definition =
                    found.map_or(Scheme::new(&[], Types::ERROR), |given| given.scheme.clone());
                self.realisation.tycons.entry(tycon).or_insert(definition);
            }
        }
        for (name, wanted) in &spec.structures {
            let found = self.require::<Structure>(actual, name, Span::BUILTIN);
            self.inside(name, |matcher| {
                matcher.realise(&wanted.0, found.map_or(&Env::broken(), |it| &it.0))
            });
        }
    }

    /// A specified type as the structure has it.
    pub fn realised(&mut self, ty: Ty) -> Ty {
        self.realisation.ty(&mut self.checker.tables.types, ty)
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

    /// A specified type as the result shows it.
    pub fn shown(&mut self, ty: Ty) -> Ty {
        if matches!(self.purpose, Purpose::Opaque) {
            return ty;
        }
        let realised = self.realised(ty);
        self.views.ty(&mut self.checker.tables.types, realised)
    }

    fn env(&mut self, spec: &Env<'a>, actual: &Env<'a>) -> Env<'a> {
        let mut result =
            Env { units: actual.units.clone(), is_broken: spec.is_broken, ..Env::default() };
        let sound =
            spec.types.iter().filter(|(name, wanted)| !self.type_name(name, wanted, actual));
        let unsound: Vec<&Name> =
            sound.flat_map(|(_, wanted)| wanted.constructors.iter().map(|it| &it.0)).collect();
        result.values.reserve(spec.values.len());
        for (name, wanted) in &spec.values {
            let is_reported = unsound.contains(&name);
            let value = (!is_reported).then(|| self.value(name, wanted, actual)).flatten();
            let value = value.unwrap_or_else(|| self.unmatched(wanted));
            result.insert(name.clone(), value);
        }
        for (name, wanted) in &spec.types {
            let ty = if wanted.class.is_some() {
                wanted.scheme.ty
            } else {
                self.shown(wanted.scheme.ty)
            };
            let constructors =
                wanted.constructors.iter().map(|it| (it.0.clone(), result.values[&it.0].clone()));
            let scheme = Scheme { ty, params: wanted.scheme.params.clone() };
            result.insert(
                name.clone(),
                TypeName { scheme, constructors: constructors.collect(), ..*wanted },
            );
        }
        for (name, wanted) in &spec.structures {
            let found = actual.get::<Structure>(name);
            let inner =
                self.inside(name, |it| it.env(&wanted.0, found.map_or(&Env::broken(), |it| &it.0)));
            result.insert(name.clone(), Structure(Rc::new(inner)));
        }
        result
    }

    /// After an error, clients still see what the signature promises.
    fn unmatched(&mut self, wanted: &Value) -> Value {
        let scheme = Scheme { ty: self.shown(wanted.scheme.ty), ..wanted.scheme.clone() };
        Value { scheme, target: Target::Error, ..wanted.clone() }
    }

    /// Says whether the structure's type is what is specified.
    fn type_name(&mut self, name: &Name, wanted: &TypeName, actual: &Env<'a>) -> bool {
        let given = actual
            .get::<TypeName>(name)
            .filter(|it| it.scheme.params.len() == wanted.scheme.params.len());
        let Some(given) = given.filter(|_| wanted.class.is_none()) else { return false };
        let realised = Scheme { ty: self.realised(wanted.scheme.ty), ..wanted.scheme.clone() };
        let tables = &self.checker.tables;
        let own = renamed_tycon(tables, &wanted.scheme).filter(|&tycon| tycon >= self.flexible);
        let lacks_equality = own
            .is_some_and(|tycon| tables.tycons[tycon].equality != Equality::Never)
            && !tables.admits_equality(given.scheme.ty, &|_| true);
        let lacking = |of: &TypeName, from: &TypeName| {
            let has: rustc_hash::FxHashSet<&Name> =
                from.constructors.iter().map(|it| &it.0).collect();
            show::list(of.constructors.iter().map(|it| &it.0).filter(|name| !has.contains(name)))
        };
        let is_datatype =
            !wanted.constructors.is_empty() && !tables.types.is_error(given.scheme.ty);
        let problem = if !self.checker.same_function(&realised, &given.scheme) {
            let [has, needs] = self.checker.show_all([given.scheme.ty, realised.ty]);
            format!("is `{has}`, but the signature needs it to be `{needs}`")
        } else if is_datatype && given.constructors.is_empty() {
            "is specified as a datatype, but has no constructors in the structure".into()
        } else if is_datatype && !lacking(wanted, given).is_empty() {
            format!("lacks the specified {}", lacking(wanted, given))
        } else if is_datatype && !lacking(given, wanted).is_empty() {
            format!("has constructors that the signature leaves out: {}", lacking(given, wanted))
        } else if lacks_equality && !is_datatype {
            format!("must admit equality, but is `{}`", self.checker.show(given.scheme.ty))
        } else {
            return true;
        };
        self.report(name, &problem, wanted.span, given.span);
        false
    }

    fn value(&mut self, name: &Name, wanted: &Value, actual: &Env<'a>) -> Option<Value> {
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

    pub fn report_bounds<T>(&mut self, name: &Name, wanted: &Value, given: &Value) -> Option<T> {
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
        None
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
        self.checker.satisfy(&wanted.scheme.params, &back, self.span).is_ok()
            || self.report_bounds(name, wanted, given).unwrap_or(false)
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
            Ok(Err(_)) => return self.report_bounds(name, wanted, given),
            Ok(Ok(())) if !self.checker.tables.inequalities(&given.scheme.params).is_empty() => {
                return self.report_bounds(name, wanted, given);
            }
            Ok(Ok(())) => Mismatch::Differ(ty, needed),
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
