//! Functors. The body is checked once against the parameter's signature. Each application
//! elaborates it again, which makes new types and classes, and checks the modular rules in place.

use std::rc::Rc;

use emlc_core::{CaseId, ClassId, Dec, VarId};
use emlc_syntax::ast::{FunctorBind, Ident, StrExp};
use emlc_syntax::{Code, Diagnostic, Span};

use super::Units;
use super::matching::Purpose;
use super::signature::Elaborated;
use super::units::Held;
use crate::checker::Checker;
use crate::env::{Env, Functor, Structure};
use crate::rules::Application;

/// What is set aside while a functor's body is checked against its parameter.
pub(crate) struct Trial<'a> {
    first_class: ClassId,
    first_case: CaseId,
    decs: Vec<Dec>,
    units: Units<'a>,
    monomorphic: Vec<VarId>,
}

impl<'a> Checker<'a> {
    pub(super) fn functor_binds(&mut self, binds: &'a [FunctorBind]) {
        self.require_distinct("functor", "this declaration", binds.iter().map(|bind| &bind.name));
        let functors: Vec<Functor> = binds.iter().map(|bind| self.functor(bind)).collect();
        binds
            .iter()
            .zip(functors)
            .for_each(|(bind, it)| self.scopes.bind(bind.name.name.clone(), it));
    }

    fn functor(&mut self, bind: &'a FunctorBind) -> Functor<'a> {
        if self.is_trusted(bind.name.span) {
            return Functor {
                source: bind,
                env: self.scopes.snapshot(),
                has_errors: false,
                is_unit: false,
            };
        }
        let (errors_before, reported) = (self.error_count, self.diagnostics.len());
        self.scopes.start_capture();
        let (trial, parameter) = self.start_trial(bind);
        let first_unit = self.tables.units.len();
        self.try_body(bind, Rc::new(parameter.env));
        let mut units = self.tables.units.values().skip(first_unit);
        let is_unit = units
            .any(|it| !(it.classes.is_empty() && it.functions.is_empty() && it.cases.is_empty()));
        self.end_trial(trial);
        self.hold_local_defaults(reported, first_unit);
        let env = self.scopes.finish_capture();
        Functor { source: bind, env, has_errors: self.error_count > errors_before, is_unit }
    }

    /// Declares a functor's parameter. Nothing until `end_trial` is part of the program.
    pub(crate) fn start_trial(&mut self, bind: &'a FunctorBind) -> (Trial<'a>, Elaborated<'a>) {
        let trial = Trial {
            first_class: self.tables.classes.next_key(),
            first_case: self.tables.cases.next_key(),
            decs: std::mem::take(&mut self.decs),
            units: std::mem::take(&mut self.units),
            monomorphic: std::mem::take(&mut self.monomorphic),
        };
        let parameter = self.parameter_signature(bind);
        let specified = &parameter.specified;
        if let Some(unit) = specified.unit {
            self.tables.units[unit].description = format!("the parameter of `{}`", bind.name.name);
            for &class in &specified.classes {
                if self.tables.classes[class].identity == class {
                    self.register_class(class);
                }
            }
            self.tables.units[unit].functions.clone_from(&specified.functions);
            specified.cases.iter().for_each(|header| _ = self.register_case(header.clone(), unit));
        }
        (trial, parameter)
    }

    pub(crate) fn try_body(
        &mut self,
        bind: &'a FunctorBind,
        parameter: Rc<Env<'a>>,
    ) -> Rc<Env<'a>> {
        let errors_before = self.error_count;
        self.open_unit(self.describe_structure(), bind.body.span);
        let result = self.functor_body(bind, parameter);
        self.fix_monomorphic(self.error_count == errors_before);
        result
    }

    pub(crate) fn end_trial(&mut self, trial: Trial<'a>) {
        (self.decs, self.units, self.monomorphic) = (trial.decs, trial.units, trial.monomorphic);
        self.forget_objects(trial.first_class, trial.first_case);
    }

    /// A functor's declaration belongs to the unit around it, whose later cases may cover its classes.
    fn hold_local_defaults(&mut self, reported: usize, first_unit: usize) {
        let Some(held) = self.units.held() else { return };
        let errors =
            self.diagnostics.extract_if(reported.., |it| it.code == Code::MissingLocalDefault);
        let errors: Vec<_> = errors.collect();
        if !errors.is_empty() {
            self.error_count -= errors.len();
            held.push(Held { units: self.tables.units.keys().skip(first_unit).collect(), errors });
        }
    }

    fn parameter_signature(&mut self, bind: &'a FunctorBind) -> Elaborated<'a> {
        match &bind.param {
            Some(name) => self.within(name, |checker| checker.signature(&bind.param_signature)),
            None => self.signature(&bind.param_signature),
        }
    }

    /// Closes the unit that its caller has opened.
    fn functor_body(&mut self, bind: &'a FunctorBind, argument: Rc<Env<'a>>) -> Rc<Env<'a>> {
        self.scopes.push();
        match &bind.param {
            Some(name) => self.scopes.bind(name.name.clone(), Structure(argument)),
            None => self.scopes.open(&argument),
        }
        let result = self.structure(&bind.body);
        let outer = self.scopes.enter(result);
        self.close_unit();
        let result = self.scopes.leave(outer);
        self.scopes.pop();
        result
    }

    /// Takes the classes and cases from these on out of the lists of earlier classes and functions.
    fn forget_objects(&mut self, first_class: ClassId, first_case: CaseId) {
        for class in self.tables.classes.keys().skip(first_class.as_u32() as usize) {
            for parent in self.parents(class).into_iter().filter(|&parent| parent < first_class) {
                let children = &mut self.tables.classes[parent].children;
                children.truncate(children.partition_point(|&child| child < first_class));
            }
        }
        for case in self.tables.cases.values().skip(first_case.as_u32() as usize) {
            let cases = &mut self.tables.functions[case.function].cases;
            cases.truncate(cases.partition_point(|&case| case < first_case));
        }
    }

    pub(super) fn functor_application(
        &mut self,
        name: &Ident,
        argument: &'a StrExp,
        span: Span,
    ) -> Rc<Env<'a>> {
        let functor = self.lookup_name::<Functor>(name);
        let actual = self.structure(argument);
        let Some(functor) = functor else { return Rc::new(Env::broken()) };
        let errors_before = self.error_count;

        self.tables.types.budget.expand_module();
        let outer = self.scopes.enter(functor.env.clone());
        let (signature, _) =
            self.withholding(|checker| checker.parameter_signature(functor.source));
        let purpose = Purpose::Argument(&functor.source.name);
        let argument = self.match_signature(&actual, signature, purpose, argument.span).env;
        let is_sound =
            !functor.has_errors && !actual.is_broken && self.error_count == errors_before;

        // The units around it end first, so that their faults are not taken for its own.
        self.open_unit(self.describe_structure(), span);
        if functor.is_unit {
            self.cut_outer_units();
        }
        let (was_repeat, start) =
            (std::mem::replace(&mut self.inference.is_repeat, true), self.decs.len());
        let monomorphic = self.monomorphic.len();
        let (result, faults) =
            self.withholding(|checker| checker.functor_body(functor.source, argument));
        self.inference.is_repeat = was_repeat;
        self.monomorphic.truncate(monomorphic);
        if !was_repeat {
            self.units.repeats.push(Application { decs: start..self.decs.len(), span });
        }
        self.scopes.leave(outer);
        let is_news = |fault: &Diagnostic| {
            !self.diagnostics.iter().any(|it| (it.span, it.code) == (fault.span, fault.code))
        };
        let faults = faults.into_iter().filter(|it| is_sound && it.is_error() && is_news(it));
        let faults = faults.collect::<Vec<_>>().into_iter();
        self.diagnostics.extend(faults.map(|fault| blame_application(fault, name, span)));
        result
    }
}

/// Moves a fault that only this application shows from the functor's body to the application.
fn blame_application(fault: Diagnostic, functor: &Ident, span: Span) -> Diagnostic {
    let (inner_span, inner_label) = (fault.span, fault.label.clone());
    let moved =
        Diagnostic { span, ..fault }.label(format!("in this application of `{}`", functor.name));
    if inner_span == span {
        moved
    } else {
        moved.related(inner_span, inner_label.unwrap_or("in its body".into()))
    }
}
