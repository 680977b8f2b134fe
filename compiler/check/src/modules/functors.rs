//! Functors. The body is checked once against the parameter's signature, in a *trial*.

use std::rc::Rc;

use emlc_core::Tables;
use emlc_syntax::Span;
use emlc_syntax::ast::{FunctorBind, Ident, StrExp};

use super::elaborator::Modules;
use super::marks::{Marks, has_plain_constructors};
use super::matcher::Purpose;
use super::matching::match_signature;
use super::signatures::Specifier;
use super::specified::{Elaborated, Specified, retire};
use crate::context::Context;
use crate::elaborate::terms::Terms;
use crate::errors::hints::Hint;
use crate::errors::modules::UnitKind;
use crate::errors::names::{Among, Namespace};
use crate::log::Reported;
use crate::names::env::{Application, Body, Derivation, Env, Functor, Item, Module, Structure};
use crate::names::scopes::Lost;
use crate::state::file::{Place, Trial};
use crate::wording::units::describe_unit;

/// What is set aside during a trial.
pub struct Suspended {
    marks: Marks,
    first_item: usize,
    place: Place,
    lost: Vec<Lost>,
    applications: usize,
}

impl Modules<'_> {
    pub fn functor_binds(&mut self, binds: &[Rc<FunctorBind>]) {
        self.require_distinct(
            Among::Declared(Namespace::Functor),
            binds.iter().map(|bind| &bind.name),
        );
        let functors: Vec<Functor> = binds.iter().map(|bind| self.functor(bind)).collect();
        binds.iter().zip(functors).for_each(|(bind, it)| self.names().bind(&bind.name, it));
    }

    fn functor(&mut self, source: &Rc<FunctorBind>) -> Functor {
        if self.site.is_trusted(source.name.span) {
            let application = Application::Repeat { has_errors: false, is_unit: false };
            return Functor {
                source: source.clone(),
                env: self.world.scopes.snapshot(),
                application,
            };
        }
        self.world.scopes.start_capture();
        let application = self.trial(source);
        Functor { source: source.clone(), env: self.world.scopes.finish_capture(), application }
    }

    fn trial(&mut self, source: &FunctorBind) -> Application {
        let (errors_before, reported) = (self.world.log.error_count(), self.world.log.next());
        let operators = self.world.facts.operators.len();
        let (suspended, parameter) = self.start_trial(source);
        let (whole, own) = (suspended.marks, Marks::of(&self.world.tables));
        let result = self.try_body(source, &formal(&parameter.module));
        let has_unknown_types = self.file.place.trial.is_some_and(|trial| trial.has_unknown_types);
        let size = self.world.spent.applications;
        let mut items = self.end_trial(suspended);
        self.units().hold_local_defaults(reported, own.unit);

        let (tables, has_errors) =
            (&self.world.tables, self.world.log.error_count() > errors_before);
        let is_general =
            has_errors || !has_unknown_types && has_plain_constructors(tables, &mut items);
        if !(whole.is_plain(tables) && is_general && self.world.facts.operators.len() == operators)
        {
            let mut units = tables.units.keys_from(own.unit).map(|it| &tables.units[it]);
            let is_unit = units.any(|it| {
                !(it.classes.is_empty() && it.functions.is_empty() && it.cases.is_empty())
            });
            return Application::Repeat { has_errors, is_unit };
        }
        Application::Instantiate(Rc::new(Body {
            parameter: parameter.module,
            flexible: parameter.flexible,
            items,
            result,
            tycons: own.own_tycons(tables),
            vars: own.var..tables.vars.next_key(),
            exns: own.exn..tables.exns.next_key(),
            size,
        }))
    }

    /// Declares a functor's parameter. Nothing until `end_trial` is part of the program.
    pub fn start_trial(&mut self, source: &FunctorBind) -> (Suspended, Elaborated) {
        let place = Place { trial: Some(Trial::default()), ..Place::default() };
        let suspended = Suspended {
            marks: Marks::of(&self.world.tables),
            first_item: self.world.items.len(),
            place: std::mem::replace(&mut self.file.place, place),
            lost: std::mem::take(&mut self.world.scopes.lost),
            applications: std::mem::take(&mut self.world.spent.applications),
        };
        let parameter = self.with_terms(|terms| {
            let parameter = parameter_signature(terms, source);
            declare_parameter(terms, &parameter.specified, &source.name);
            parameter
        });
        (suspended, parameter)
    }

    pub fn try_body(&mut self, source: &FunctorBind, parameter: &Module) -> Module {
        let (errors_before, monomorphic) =
            (self.world.log.error_count(), self.file.monomorphic.len());
        self.units().open(UnitKind::Structure, source.body.span);
        let result = self.functor_body(source, parameter);
        if self.fix_monomorphic(monomorphic, self.world.log.error_count() == errors_before) {
            self.note_unknown_types();
        }
        result
    }

    fn note_unknown_types(&mut self) {
        self.file.place.trial.iter_mut().for_each(|trial| trial.has_unknown_types = true);
    }

    /// Gives the body's declarations.
    pub fn end_trial(&mut self, suspended: Suspended) -> Vec<Item> {
        let Suspended { marks, first_item, place, lost, applications } = suspended;
        (*self.file.place, self.world.scopes.lost, self.world.spent.applications) =
            (place, lost, applications);
        forget_objects(&mut self.world.tables, marks);
        self.world.items.split_off(first_item)
    }

    /// Closes the unit that its caller has opened.
    fn functor_body(&mut self, source: &FunctorBind, argument: &Module) -> Module {
        self.world.scopes.push();
        match &source.param {
            Some(name) => {
                self.names().bind(name, Structure { module: argument.clone(), span: name.span })
            }
            None => self.names().open(argument),
        }
        let result = self.structure(&source.body);
        self.units().close_with(&result);
        self.world.scopes.pop();
        result
    }

    pub fn functor_application(&mut self, name: &Ident, argument: &StrExp, span: Span) -> Module {
        let functor = self.names().lookup_name::<Functor>(name);
        let actual = self.structure(argument);
        let Some(functor) = functor else { return Module::new(Env::broken()) };
        let (first_item, given) = (self.world.items.len(), (&actual, argument.span));
        let hindsight = &self.file.hindsight;
        let is_read_again = hindsight.is_literal
            && (self.world.inference.is_repeat || hindsight.class_instances.contains(&name.span));
        let application = match functor.application {
            Application::Instantiate(_) if is_read_again => {
                &Application::Repeat { has_errors: false, is_unit: false }
            }
            ref application => application,
        };
        let result = match *application {
            Application::Instantiate(ref body) => {
                self.instantiate_functor(body, [&functor.source.name, name], given)
            }
            Application::Repeat { has_errors, is_unit } => {
                let (result, faults) = self.repeat(&functor, is_unit, given, span);
                self.blame_application(
                    faults.filter(|_| !has_errors).unwrap_or_default(),
                    name,
                    span,
                );
                result
            }
            Application::Lost => {
                self.note_silent_error();
                Module::new(Env::broken())
            }
        };
        if !self.world.inference.is_repeat {
            self.world.items[first_item..]
                .iter_mut()
                .for_each(|item| item.application = Some(span));
        }
        result
    }

    pub fn count_applications(&mut self, count: usize) {
        self.world.spent.applications += count;
        self.world.tables.types.budget.allow_modules(self.world.spent.applications);
    }

    /// Elaborates the body again, against the argument as the parameter's signature shows it. That
    /// makes new classes, and checks the modular rules in place. Also gives the errors of the body,
    /// if the argument has none.
    fn repeat(
        &mut self,
        functor: &Functor,
        is_unit: bool,
        (actual, written): (&Module, Span),
        span: Span,
    ) -> (Module, Option<Vec<Reported>>) {
        let (source, errors_before) = (&*functor.source, self.world.log.error_count());
        self.count_applications(1);
        self.world.spent.repeats += 1;
        self.world.tables.types.budget.allow_modules(self.world.spent.repeats);
        self.world.scopes.enter(&functor.env);
        let matched = self.with_terms(|terms| {
            let (signature, _) = terms.withholding(|terms| parameter_signature(terms, source));
            let specified = signature.flexible.clone();
            let matched = match_signature(
                terms,
                actual,
                signature,
                Purpose::Argument(source.name.name.clone()),
                written,
            );
            retire(terms.tables, specified, |_| true);
            matched
        });
        self.emit(matched.decs);
        let is_sound = !actual.is_broken && self.world.log.error_count() == errors_before;

        // The units around it end first, so that their faults are not taken for its own.
        self.units().open(UnitKind::Structure, span);
        if is_unit {
            self.units().cut_outer_units();
        }
        let was_repeat = std::mem::replace(&mut self.world.inference.is_repeat, true);
        let monomorphic = self.file.monomorphic.len();
        let (result, faults) = self.withholding(|it| it.functor_body(source, &matched.module));
        self.world.inference.is_repeat = was_repeat;
        let (vars, tables) = (self.file.monomorphic.split_off(monomorphic), &self.world.tables);
        if self.file.place.trial.is_some()
            && vars.iter().any(|&var| tables.types.has_unknown(tables.vars[var].ty))
        {
            self.note_unknown_types();
        }
        self.world.scopes.pop();
        (result, is_sound.then_some(faults))
    }

    /// Moves the errors that only this application shows from the functor's body to the application.
    fn blame_application(&mut self, mut faults: Vec<Reported>, functor: &Ident, span: Span) {
        let log = &mut self.world.log;
        faults.retain(|Reported { diagnostic: fault, .. }| {
            fault.is_error()
                && !log.since(0).any(|it| (it.span, it.code) == (fault.span, fault.code))
        });
        let hint = Hint::InApplication { functor: functor.name.clone(), span };
        faults.into_iter().for_each(|fault| log.release(fault, &hint));
    }
}

/// What a functor's body sees of the parameter that `specified` specifies.
pub fn formal(specified: &Module) -> Module {
    Env::derived(specified, Derivation::Formal(Rc::default()))
}

fn parameter_signature(terms: &mut Terms, source: &FunctorBind) -> Elaborated {
    Specifier::new(terms).signature(source.param.as_ref(), &source.param_signature)
}

fn declare_parameter(terms: &mut Terms, specified: &Specified, functor: &Ident) {
    let Some(unit) = specified.unit else { return };
    let kind = UnitKind::Parameter(functor.name.clone());
    terms.tables.units[unit].description = describe_unit(&kind, "", terms.site.sources);
    for &class in &specified.classes {
        if terms.tables.classes[class].identity == class {
            terms.register_class(class);
        }
    }
    terms.tables.units[unit].functions.clone_from(&specified.functions);
    specified.cases.iter().for_each(|header| _ = header.clone().register(terms.tables, unit));
}

/// Takes the classes and cases since `marks` out of the lists of earlier classes and functions.
fn forget_objects(tables: &mut Tables, marks: Marks) {
    for class in tables.classes.keys_from(marks.class) {
        for parent in tables.parents(class).into_iter().filter(|&parent| parent < marks.class) {
            let children = &mut tables.classes[parent].children;
            children.truncate(children.partition_point(|&child| child < marks.class));
        }
    }
    for case in tables.cases.keys_from(marks.case) {
        let cases = &mut tables.functions[tables.cases[case].function].cases;
        cases.truncate(cases.partition_point(|&case| case < marks.case));
    }
}
