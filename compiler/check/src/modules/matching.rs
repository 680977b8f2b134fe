//! Matching a structure against a signature.
//!
//! First each specified type and class is realised by the structure's. Then everything is checked
//! under that realisation, and the result is built: the signature's names, with the structure's
//! values behind them. Where the two sides come from one signature, only their types are compared.

use std::rc::Rc;

use emlc_core::{CaseId, ClassId, Dec, Equality, FunctionId, Tables, TyConDef, TyConId};
use emlc_syntax::{Name, Span};
use rustc_hash::FxHashSet;

use super::matcher::{Matcher, Purpose, unmet_definition};
use super::specified::{Elaborated, complete_views, realise_definitions};
use crate::context::Context;
use crate::elaborate::terms::Terms;
use crate::errors::modules::MatchFault;
use crate::names::derive::{realised, sealed};
use crate::names::entries::{Scheme, Target, TypeName, Value};
use crate::names::env::{Env, Module, Origin, Structure};
use crate::names::realise::Realisation;
use crate::names::shapes::root;
use crate::typing::typer::Typer;

pub struct Matched {
    pub module: Module,
    pub realisation: Rc<Realisation>,
    /// Each class that the signature shows, and the structure's class behind it.
    pub views: Vec<(ClassId, ClassId)>,
    pub functions: Vec<FunctionId>,
    pub cases: Vec<CaseId>,
    /// What must be declared before the result is used.
    pub decs: Vec<Dec>,
}

/// The views of an ascription lack their hidden ancestors until `complete_views`.
pub fn match_signature(
    terms: &mut Terms,
    actual: &Module,
    signature: Elaborated,
    purpose: Purpose,
    span: Span,
) -> Matched {
    let Elaborated { module: spec, flexible, specified, .. } = signature;
    let Terms {
        tables, inference, facts, derived, hindsight, deferred, lexical, log, site, ..
    } = terms;
    let typer = Typer { tables, inference, facts, hindsight, deferred, lexical, log, site: *site };
    let (path, realisation, views, functions, faulty, decs) = Default::default();
    let mut matcher = Matcher {
        typer,
        derived,
        purpose,
        span,
        flexible,
        path,
        realisation,
        views,
        functions,
        faulty,
        decs,
    };
    matcher.realise(&spec, actual);
    let written =
        realise_definitions(matcher.typer.tables, &matcher.realisation, matcher.flexible.clone());
    let module = matcher.module(&spec, actual);
    let views = matcher.make_views(&specified);
    let cases = matcher.cases(specified.cases);
    let Matcher { mut typer, purpose, realisation, functions, decs, .. } = matcher;
    match purpose {
        Purpose::Opaque => {
            hide_types(typer.tables, &realisation);
            written.into_iter().for_each(|definition| definition.restore(typer.tables));
        }
        Purpose::Argument(_) => complete_views(&mut typer.solver(), &views),
        Purpose::Transparent => {}
    }
    Matched {
        module,
        realisation,
        views,
        functions: functions.into_values().collect(),
        cases,
        decs,
    }
}

fn hide_types(tables: &mut Tables, realisation: &Realisation) {
    for (&tycon, definition) in &realisation.tycons {
        let args = tables.param_types(&tables.tycons[tycon].params);
        let hides = Some(definition.apply(&mut tables.types, &args));
        tables.tycons[tycon].def = TyConDef::Abstract { hides };
    }
}

/// Two sides' types for one type constructor of their common shape.
struct Argument {
    wanted: Scheme,
    given: Scheme,
    /// Whether the signature has a type of just this meaning.
    is_named: bool,
}

impl Matcher<'_> {
    /// Reports each type and structure that is missing.
    fn realise(&mut self, spec: &Module, actual: &Module) {
        if let Some(arguments) = self.common_arguments(spec, actual) {
            return arguments
                .into_iter()
                .filter(|it| it.is_named)
                .for_each(|it| self.realise_type(&it.wanted, it.given));
        }
        for (name, wanted) in self.deriver().all::<TypeName>(spec) {
            let mut found = self.require::<TypeName>(actual, &name, wanted.span);
            let needs = wanted.scheme.params.len();
            if let Some(given) = found.take_if(|given| given.scheme.params.len() != needs)
                && !self.typer.tables.types.is_error(given.scheme.ty)
            {
                self.complain(
                    &name,
                    MatchFault::Arity { has: given.scheme.params.len(), needs },
                    wanted.span,
                    given.span,
                );
            }
            match wanted.class {
                Some(class) => self.realise_class(&name, class, found.as_ref()),
                None => self.realise_type(
                    &wanted.scheme,
                    found.unwrap_or(TypeName::error(wanted.span)).scheme,
                ),
            }
        }
        for (name, wanted) in self.deriver().all::<Structure>(spec) {
            let found = self.require::<Structure>(actual, &name, Span::BUILTIN);
            let found = found.map_or_else(|| Module::new(Env::broken()), |it| it.module);
            self.inside(&name, |matcher| matcher.realise(&wanted.module, &found));
        }
    }

    fn realise_type(&mut self, wanted: &Scheme, given: Scheme) {
        if let Some(tycon) = self.flexible_tycon(wanted) {
            Rc::make_mut(&mut self.realisation).tycons.entry(tycon).or_insert(given);
        }
    }

    fn flexible_tycon(&self, wanted: &Scheme) -> Option<TyConId> {
        wanted.renamed_tycon(self.typer.tables).filter(|tycon| self.flexible.contains(tycon))
    }

    /// All that two sides can differ in, if they come from one signature.
    fn common_arguments(&mut self, spec: &Module, actual: &Module) -> Option<Vec<Argument>> {
        if root(spec) != root(actual) || spec.objects.any {
            return None;
        }
        let mut deriver = self.deriver();
        let (shape, wanted, given) =
            (deriver.shape(spec), deriver.arguments(spec), deriver.arguments(actual));
        let all = wanted.iter().cloned().zip(given.iter().cloned()).zip(&shape.tycons);
        Some(
            all.map(|((wanted, given), &(_, is_named))| Argument { wanted, given, is_named })
                .collect(),
        )
    }

    fn agrees(&mut self, Argument { wanted, given, .. }: &Argument) -> bool {
        wanted.params.len() == given.params.len()
            && self.is_realised_as(wanted, given)
            && !self.lacks_equality(wanted, given)
    }

    /// For two type functions of the same arity.
    fn is_realised_as(&mut self, wanted: &Scheme, given: &Scheme) -> bool {
        let (needs, args) =
            (self.realised(wanted.ty), self.typer.tables.param_types(&wanted.params));
        let has = given.apply(&mut self.typer.tables.types, &args);
        self.solver().unify(needs, has).is_ok()
    }

    fn lacks_equality(&mut self, wanted: &Scheme, given: &Scheme) -> bool {
        self.flexible_tycon(wanted)
            .is_some_and(|tycon| self.typer.tables.tycons[tycon].equality != Equality::Never)
            && !self.solver().admits_equality(given.ty)
    }

    /// Specifications as the result shows them.
    fn shown_module(&self, spec: &Module) -> Module {
        match self.purpose {
            Purpose::Opaque => spec.clone(),
            _ => realised(&realised(spec, &self.realisation), &self.views),
        }
    }

    fn module(&mut self, spec: &Module, actual: &Module) -> Module {
        if self
            .common_arguments(spec, actual)
            .is_some_and(|all| all.iter().all(|it| self.agrees(it)))
        {
            let is_unchanged =
                !matches!(self.purpose, Purpose::Opaque) && self.views.classes.is_empty();
            return if is_unchanged {
                actual.clone()
            } else {
                sealed(&self.shown_module(spec), actual)
            };
        }
        let origin = Origin::Matched(self.shown_module(spec));
        let mut result = Env {
            origin,
            units: actual.units.clone(),
            is_broken: spec.is_broken,
            ..Env::default()
        };
        let types = self.deriver().all::<TypeName>(spec);
        let unmet = types.iter().filter(|(name, wanted)| !self.require_type(name, wanted, actual));
        let unmet_constructors: FxHashSet<&Name> =
            unmet.flat_map(|(_, wanted)| wanted.constructors.iter().map(|it| &it.0)).collect();
        for (name, wanted) in self.deriver().all::<Value>(spec) {
            let is_reported = unmet_constructors.contains(&name);
            let value = (!is_reported).then(|| self.value(&name, &wanted, actual)).flatten();
            result.insert(name, value.unwrap_or_else(|| self.unmatched(&wanted)));
        }
        for (name, wanted) in types {
            let ty = if wanted.class.is_some() {
                wanted.scheme.ty
            } else {
                self.shown(wanted.scheme.ty)
            };
            let shown = |(name, _): &(Name, Value)| {
                Some((name.clone(), result.known::<Value>(name)?.clone()))
            };
            let constructors = wanted.constructors.iter().filter_map(shown).collect();
            result.insert(
                name,
                TypeName { scheme: Scheme { ty, ..wanted.scheme }, constructors, ..wanted },
            );
        }
        for (name, wanted) in self.deriver().all::<Structure>(spec) {
            let found = self.deriver().substructure(actual, &name);
            let module = self.inside(&name, |matcher| matcher.module(&wanted.module, &found));
            result.insert(name, Structure { module, ..wanted });
        }
        Module::new(result)
    }

    /// After an error, clients still see what the signature promises.
    fn unmatched(&mut self, wanted: &Value) -> Value {
        let scheme = Scheme { ty: self.shown(wanted.scheme.ty), ..wanted.scheme.clone() };
        Value { scheme, target: Target::Error, ..wanted.clone() }
    }

    /// Says whether the structure's type is what is specified.
    fn require_type(&mut self, name: &Name, wanted: &TypeName, actual: &Module) -> bool {
        let given = self.deriver().get::<TypeName>(actual, name);
        let given = given.filter(|it| {
            it.scheme.params.len() == wanted.scheme.params.len() && wanted.class.is_none()
        });
        let Some(given) = given else { return false };
        let Some(fault) = self.type_fault(wanted, &given) else {
            self.note_constructors(wanted);
            return true;
        };
        self.complain(name, fault, wanted.span, given.span);
        false
    }

    fn type_fault(&mut self, wanted: &TypeName, given: &TypeName) -> Option<MatchFault> {
        if !self.is_realised_as(&wanted.scheme, &given.scheme) {
            return Some(MatchFault::OtherType {
                has: given.scheme.ty,
                needs: self.realised(wanted.scheme.ty),
            });
        }
        let own = self.flexible_tycon(&wanted.scheme);
        if let Some(fault) =
            own.and_then(|own| unmet_definition(&mut self.solver(), own, &given.scheme))
        {
            return Some(MatchFault::Definition(fault));
        }
        if wanted.constructors.is_empty() || self.typer.tables.types.is_error(given.scheme.ty) {
            return self
                .lacks_equality(&wanted.scheme, &given.scheme)
                .then_some(MatchFault::NoEquality(given.scheme.ty));
        } else if given.constructors.is_empty() {
            return Some(MatchFault::NoDatatype);
        }
        let lacking = |of: &TypeName, from: &TypeName| {
            let has: FxHashSet<&Name> = from.constructors.iter().map(|it| &it.0).collect();
            let names = of.constructors.iter().map(|it| &it.0).filter(|name| !has.contains(name));
            Some(names.cloned().collect::<Vec<_>>()).filter(|names| !names.is_empty())
        };
        let lacks = lacking(wanted, given).map(MatchFault::LacksConstructors);
        lacks.or_else(|| lacking(given, wanted).map(MatchFault::ExtraConstructors))
    }

    /// An opaque datatype's equality and variance follow from its constructors as they are specified.
    fn note_constructors(&mut self, wanted: &TypeName) {
        let own =
            self.flexible_tycon(&wanted.scheme).filter(|_| matches!(self.purpose, Purpose::Opaque));
        let tables = &mut *self.typer.tables;
        if let Some(tycon) = own.filter(|&it| {
            !wanted.constructors.is_empty()
                && tables.tycons[it].params[..] == wanted.scheme.params[..]
        }) {
            let arguments =
                wanted.constructors.iter().filter_map(|it| tables.types.as_arrow(it.1.scheme.ty));
            tables.tycons[tycon].inferred_from = Some(arguments.map(|sides| sides.0).collect());
        }
    }
}
