//! Matching classes, extensible functions and cases against their specifications.
//!
//! A specified class becomes the view through which clients see the structure's class.

use std::rc::Rc;

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, ClassId, Editor, FunctionId, Pat, PatKind, Ty, TyKind, TyParamId};
use emlc_syntax::{Label, Name, Span};
use rustc_hash::FxHashMap;

use super::matcher::{Matcher, Purpose};
use super::specified::{Specified, edit_class_types, identify, identify_ancestors};
use crate::context::Context;
use crate::errors::modules::MatchFault;
use crate::multimethods::cases::CaseHeader;
use crate::names::entries::{Scheme, Target, TypeName, Value};
use crate::names::env::Module;
use crate::names::realise::constructor_at;

impl Matcher<'_> {
    pub fn realise_class(&mut self, name: &Name, spec: ClassId, given: Option<&TypeName>) {
        let classes = &self.typer.tables.classes;
        let is_interface = classes[spec].is_interface;
        match given.map(|given| (given.class, given.span)) {
            Some((Some(class), _)) if classes[class].is_interface == is_interface => {
                Rc::make_mut(&mut self.realisation).classes.insert(spec, class);
                let views = &mut Rc::make_mut(&mut self.views).classes;
                views.entry(classes[class].identity).or_insert(spec);
                views.entry(class).or_insert(spec);
                return;
            }
            Some((_, span)) => {
                self.complain(name, MatchFault::NoClass { is_interface }, classes[spec].span, span)
            }
            None => {}
        }
        self.typer.tables.classes[spec].is_broken = true;
    }

    /// The constructor that the result shows.
    pub fn class(
        &mut self,
        name: &Name,
        spec: ClassId,
        wanted: &Value,
        actual: &Module,
    ) -> Option<Value> {
        let class = *self.realisation.classes.get(&spec)?;
        let fault = match self.deriver().get::<Value>(actual, name).and_then(|it| it.class()) {
            Some(constructor) if constructor == class => {
                self.sharing_fault(spec, class).or_else(|| self.class_fault(spec, class))
            }
            _ => Some(MatchFault::ConstructorShadowed),
        };
        if let Some(fault) = fault {
            self.faulty.insert(self.typer.tables.classes[class].identity);
            self.complain(name, fault, wanted.span, self.typer.tables.classes[class].span);
        }
        self.with_real_bounds(&wanted.scheme.params, |matcher| {
            let given = Value::of_class(matcher.typer.tables, class);
            let args = matcher.typer.tables.param_types(&wanted.scheme.params);
            match matcher.typer.satisfy(&given.scheme.params, &args, matcher.span) {
                Ok(()) => _ = matcher.implies_bounds(name, wanted, &given, &args),
                Err(_) => matcher.report_bounds(name, wanted, &given),
            }
        });
        let argument = self.shown(self.typer.tables.classes[spec].argument);
        let result = self.typer.tables.own_type(spec);
        let scheme =
            Scheme { ty: self.typer.tables.types.arrow(argument, result), ..wanted.scheme.clone() };
        Some(Value { scheme, ..wanted.clone() })
    }

    /// What is wrong with `class` for `spec`, if a constraint has said which class that is.
    fn sharing_fault(&self, spec: ClassId, class: ClassId) -> Option<MatchFault> {
        let classes = &self.typer.tables.classes;
        let other = classes[spec].identity;
        let needs = *self.realisation.classes.get(&other).unwrap_or(&other);
        let is_wrong =
            classes[needs].identity != classes[class].identity && !classes[other].is_broken;
        is_wrong.then_some(MatchFault::OtherClass { has: class, needs })
    }

    fn class_fault(&mut self, spec: ClassId, class: ClassId) -> Option<MatchFault> {
        let tables = &self.typer.tables;
        let (wanted, given) = (tables.classes[spec].clone(), tables.classes[class].clone());
        let is_sealed = given.is_sealed || tables.classes[given.identity].is_sealed;
        let mut params = wanted.params.iter().zip(&given.params);
        if given.is_abstract && !wanted.is_abstract {
            return Some(MatchFault::Abstract);
        } else if is_sealed && !wanted.is_sealed {
            return Some(MatchFault::Sealed);
        } else if wanted.is_sealed && !is_sealed && matches!(self.purpose, Purpose::Argument(_)) {
            return Some(MatchFault::Open);
        } else if wanted.variances != given.variances {
            return Some(MatchFault::Variances);
        } else if let Some((_, &its)) =
            params.find(|it| tables.ty_params[*it.0].equality != tables.ty_params[*it.1].equality)
        {
            // A client's pattern takes the specification's word for what instances hold.
            return Some(match tables.ty_params[its].equality {
                true => MatchFault::EqualityParameter,
                false => MatchFault::TooGeneral,
            });
        }
        let args = tables.param_types(&wanted.params);
        let ty = self.typer.tables.types.class(class, &args);
        let (needs, has) = (
            self.realised(wanted.argument),
            self.typer.tables.types.substitute(given.argument, &given.params, &args),
        );
        // No client can apply the constructor of a class that is both abstract and sealed.
        if !(wanted.is_abstract && wanted.is_sealed) && self.solver().subtype(needs, has).is_err() {
            return Some(MatchFault::ConstructedFrom { has, needs });
        }
        for &parent in wanted.superclass.iter().chain(&wanted.interfaces) {
            let parent = self.realised(parent);
            let is_proper = self.typer.tables.class_of(parent) != Some(given.identity);
            let is_below = is_proper && self.solver().subtype(ty, parent).is_ok();
            if !is_below && !self.solver().has_broken_ancestry(parent) {
                return Some(MatchFault::NotBelow(parent));
            }
            // A pattern learns from the arguments that are specified, so wider ones will not do.
            let has = self
                .typer
                .tables
                .class_of(parent)
                .and_then(|it| self.typer.tables.as_ancestor(ty, it));
            if let Some(has) =
                has.filter(|&has| is_below && self.solver().unify(has, parent).is_err())
            {
                return Some(MatchFault::OtherAncestor { has, needs: parent });
            }
        }
        // A client that did not know of a restated field could restate it at another type.
        let seen = self.typer.tables.own_type(spec);
        for name in self
            .solver()
            .field_names(seen)
            .into_iter()
            .filter(|name| {
                wanted.fields.iter().all(|&it| self.typer.tables.fields[it].name != *name)
            })
            .collect::<Vec<_>>()
        {
            let [Some(shown), Some(real)] =
                [seen, ty].map(|ty| self.solver().declared_field(ty, &name))
            else {
                continue;
            };
            let needs = self.realised(shown.ty);
            let is_restated = self.typer.tables.fields[shown.field].identity == real.field;
            if is_restated && self.solver().unify(real.ty, needs).is_err() {
                return Some(MatchFault::Restates(name, real.ty));
            }
        }
        wanted.fields.iter().find_map(|&field| {
            let name = self.typer.tables.fields[field].name.clone();
            let Some(found) = self.solver().class_field(ty, &Label::Name(name.clone())) else {
                return Some(MatchFault::NoField(name));
            };
            self.typer.tables.fields[field].identity = found.field;
            let needs = self.realised(self.typer.tables.fields[field].ty);
            self.solver().unify(found.ty, needs).err()?;
            Some(MatchFault::FieldType { name, has: found.ty, needs })
        })
    }

    /// `args` are the arguments at which `given` has the specified type, shown as `scheme`.
    pub fn function(
        &mut self,
        name: &Name,
        (wanted, scheme): (&Value, Scheme),
        given: &Value,
        args: &[Ty],
    ) -> Option<Value> {
        let (spec, function) = wanted.function().zip(given.function())?;
        let tables = &mut self.typer.tables;
        // The view's parameters are put in the order of the function's own.
        let own = |&arg: &Ty| match *tables.types.kind(arg) {
            TyKind::Param(param) if scheme.params.contains(&param) => Some(param),
            _ => None,
        };
        let renaming: Option<Vec<_>> = args.iter().map(own).collect();
        let [of_spec, of_function] = [spec, function].map(|it| &tables.functions[it]);
        // A client's case may compare what the structure's own calls pass.
        let same_equality = |own: &[TyParamId]| {
            let equality = |&param: &TyParamId| tables.ty_params[param].equality;
            own.iter().map(equality).eq(given.scheme.params.iter().map(equality))
        };
        let is_owner_known = of_spec.owner.is_some() && of_function.owner.is_some();
        let fault = match renaming.filter(|it| {
            same_equality(it)
                && it.len() == scheme.params.len()
                && scheme.params.iter().all(|own| it.contains(own))
        }) {
            None => MatchFault::TooGeneral,
            Some(_)
                if is_owner_known
                    && (of_spec.arguments.len(), &of_spec.owner_path)
                        != (of_function.arguments.len(), &of_function.owner_path) =>
            {
                MatchFault::OtherOwner
            }
            Some(renaming) => {
                self.functions.insert(spec, function);
                let scheme = Scheme::new(&renaming, scheme.ty);
                return Some(Value::new(
                    scheme,
                    wanted.status,
                    Target::Function(function),
                    wanted.span,
                ));
            }
        };
        self.complain(name, fault, wanted.span, given.span);
        None
    }

    /// Turns each specified class into a view. Gives each with the structure's class.
    pub fn make_views(&mut self, specified: &Specified) -> Vec<(ClassId, ClassId)> {
        let views = specified
            .classes
            .iter()
            .filter_map(|&spec| Some((spec, *self.realisation.classes.get(&spec)?)));
        let views: Vec<(ClassId, ClassId)> = views.collect();
        for &(view, class) in &views {
            let tables = &mut self.typer.tables;
            if !matches!(self.purpose, Purpose::Opaque) {
                edit_class_types(tables, view, |types, ty| {
                    let realised = self.realisation.ty(types, ty);
                    self.views.ty(types, realised)
                });
            }
            let given = &tables.classes[class];
            let (identity, unit, name) = (given.identity, given.unit, given.name.clone());
            let info = &mut tables.classes[view];
            (info.identity, info.unit) = (identity, unit);
            if matches!(self.purpose, Purpose::Argument(_)) {
                info.name = name;
            }
            tables.classes[view].is_formal = tables.classes[identity].is_formal;
        }
        identify_ancestors(self.typer.tables, &specified.classes);
        for function in specified.functions.iter().filter(|spec| !self.functions.contains_key(spec))
        {
            self.typer.tables.functions[*function].owner = None;
        }
        views
    }

    /// The case that each header names.
    pub fn cases(&mut self, headers: Vec<CaseHeader>) -> Vec<CaseId> {
        let mut declared: FxHashMap<FunctionId, FxHashMap<Pattern, CaseId>> = FxHashMap::default();
        let mut found = Vec::new();
        for CaseHeader { function, mut pats, is_glue, span } in headers {
            let function = self.functions.get(&function).copied().unwrap_or(function);
            pats.iter_mut().for_each(|pat| self.pat(pat));
            let tables = &self.typer.tables;
            let info = &tables.functions[function];
            let cases = declared.entry(function).or_insert_with(|| {
                let visible = info.cases.iter().filter(|&&case| !tables.cases[case].is_hidden);
                visible.filter_map(|&case| Some((Pattern::of_case(tables, case)?, case))).collect()
            });
            let Some(pattern) = Pattern::of_row(tables, &pats) else { continue };
            let is_broken =
                |class: &ClassId| self.faulty.contains(class) || tables.classes[*class].is_broken;
            match cases.get(&pattern) {
                Some(&case) if tables.cases[case].is_glue == is_glue => found.push(case),
                _ if info.has_broken_case
                    || info.owner.is_none()
                    || pattern.classes().iter().any(is_broken) => {}
                _ => {
                    self.complain(&info.name.clone(), MatchFault::MissingCase, span, Span::BUILTIN)
                }
            }
        }
        found
    }
}

/// Makes a specified case's patterns speak of what the structure declares.
impl Editor for Matcher<'_> {
    fn edit_pat(&mut self, pat: &mut Pat) {
        pat.ty = self.realised(pat.ty);
        identify(self.typer.tables, pat);
        if let PatKind::Con(con, _) = &mut pat.kind {
            *con = constructor_at(self.typer.tables, *con, pat.ty);
        }
    }
}
