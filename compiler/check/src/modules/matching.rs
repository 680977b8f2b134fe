//! Matching a structure against a signature.
//!
//! First each specified type and class is realised by the structure's. Then everything is checked
//! under that realisation, and the result is built: the signature's names, with the structure's
//! values behind them.

use std::rc::Rc;

use emlc_core::show::{self, count};
use emlc_core::{CaseId, ClassId, ConId, Equality, FunctionId, Ty, TyConDef, TyConId, Types};
use emlc_syntax::ast::Ident;
use emlc_syntax::{Code, Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::realise::{Realisation, renamed_tycon};
use super::signature::Elaborated;
use crate::checker::Checker;
use crate::env::{Entry, Env, Scheme, Structure, Target, TypeName, Value};
use crate::lookup::closest;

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
    /// The structure's classes that have been reported as not what is specified.
    pub faulty: FxHashSet<ClassId>,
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
            faulty: FxHashSet::default(),
        };
        matcher.realise(&spec, actual);
        let written = matcher.realisation.definitions(&mut matcher.checker.tables, flexible);
        let env = Rc::new(matcher.env(&spec, actual));
        let views = matcher.make_views(&specified);
        let cases = matcher.cases(specified.cases);
        let Matcher { realisation, functions, .. } = matcher;
        match purpose {
            Purpose::Opaque => {
                self.hide_types(&realisation);
                written.into_iter().for_each(|definition| definition.restore(&mut self.tables));
            }
            Purpose::Argument(_) => self.complete_views(&views),
            Purpose::Transparent => {}
        }
        self.end_core_run();
        Matched { env, views, functions: functions.into_values().collect(), cases }
    }

    /// How `given` falls short of the rules or the bound that are specified for `tycon`, if it does.
    pub(super) fn unmet_definition(&mut self, tycon: TyConId, given: &Scheme) -> Option<String> {
        let info = &self.tables.tycons[tycon];
        let (is_match, bound) = (matches!(info.def, TyConDef::Match(_)), info.bound);
        if !is_match && bound.is_none() || self.tables.types.has_error(given.ty) {
            return None;
        }
        let args = self.tables.param_types(&info.params);
        let (specified, ty) =
            (self.tables.types.con(tycon, &args), given.apply(&mut self.tables.types, &args));
        if is_match && !self.solver().same_definition(specified, ty) {
            return Some("is not defined by the same rules as in the signature".into());
        }
        let bound = bound.filter(|&bound| self.solver().subtype(ty, bound).is_err())?;
        Some(format!("must be below `{}`", self.show(bound)))
    }

    /// Whether two type functions of the same arity are equal.
    fn same_function(&mut self, a: &Scheme, b: &Scheme) -> bool {
        let args = self.tables.param_types(&a.params);
        let of_b = b.apply(&mut self.tables.types, &args);
        self.solver().unify(a.ty, of_b).is_ok()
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

    pub fn require<'e, T: Entry<'a>>(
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
        let unmet =
            spec.types.iter().filter(|(name, wanted)| !self.require_type(name, wanted, actual));
        let unmet_constructors: Vec<&Name> =
            unmet.flat_map(|(_, wanted)| wanted.constructors.iter().map(|it| &it.0)).collect();
        result.values.reserve(spec.values.len());
        for (name, wanted) in &spec.values {
            let is_reported = unmet_constructors.contains(&name);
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
    fn require_type(&mut self, name: &Name, wanted: &TypeName, actual: &Env<'a>) -> bool {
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
            let has: FxHashSet<&Name> = from.constructors.iter().map(|it| &it.0).collect();
            show::list(of.constructors.iter().map(|it| &it.0).filter(|name| !has.contains(name)))
        };
        let is_datatype =
            !wanted.constructors.is_empty() && !tables.types.is_error(given.scheme.ty);
        let problem = if !self.checker.same_function(&realised, &given.scheme) {
            let [has, needs] = self.checker.show_all([given.scheme.ty, realised.ty]);
            format!("is `{has}`, but the signature needs it to be `{needs}`")
        } else if let Some(problem) =
            own.and_then(|own| self.checker.unmet_definition(own, &given.scheme))
        {
            problem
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
}
