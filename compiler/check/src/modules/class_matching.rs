//! Matching classes, extensible functions and cases against their specifications.
//!
//! A specified class becomes the view through which clients see the structure's class.

use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, ClassId, Editor, FunctionId, Pat, PatKind, Ty, TyKind};
use emlc_syntax::{Code, Diagnostic, Label, Name};
use rustc_hash::FxHashMap;

use super::class_sharing::identify;
use super::matching::{Matcher, Purpose};
use super::realise::edit_class_types;
use crate::checker::Checker;
use crate::elab::{CaseHeader, Specified};
use crate::env::{Env, Scheme, Target, TypeName, Value};

impl<'a> Matcher<'_, 'a> {
    pub fn realise_class(&mut self, name: &Name, spec: ClassId, given: Option<&TypeName>) {
        let classes = &self.checker.tables.classes;
        let is_interface = classes[spec].is_interface;
        match given.map(|given| (given.class, given.span)) {
            Some((Some(class), _)) if classes[class].is_interface == is_interface => {
                self.realisation.classes.insert(spec, class);
                self.views.classes.entry(classes[class].identity).or_insert(spec);
                self.views.classes.entry(class).or_insert(spec);
                return;
            }
            Some((_, span)) => {
                let noun = if is_interface { "an interface" } else { "a class" };
                self.report(
                    name,
                    &format!("is specified as {noun}, but is not one"),
                    classes[spec].span,
                    span,
                );
            }
            None => {}
        }
        self.checker.broken_classes.insert(spec);
    }

    /// The constructor that the result shows.
    pub fn class(
        &mut self,
        name: &Name,
        spec: ClassId,
        wanted: &Value,
        actual: &Env<'a>,
    ) -> Option<Value> {
        let class = *self.realisation.classes.get(&spec)?;
        let problem = match actual.get::<Value>(name).and_then(Value::class) {
            Some(constructor) if constructor == class => {
                self.sharing_problem(spec, class).or_else(|| self.class_problem(spec, class))
            }
            _ => Some("has its constructor shadowed in the structure".into()),
        };
        if let Some(problem) = problem {
            self.faulty.insert(self.checker.tables.classes[class].identity);
            self.report(name, &problem, wanted.span, self.checker.tables.classes[class].span);
        }
        self.with_real_bounds(&wanted.scheme.params, |matcher| {
            let given = matcher.checker.class_value(class);
            let args = matcher.checker.tables.param_types(&wanted.scheme.params);
            match matcher.checker.satisfy(&given.scheme.params, &args, matcher.span) {
                Ok(()) => _ = matcher.implies_bounds(name, wanted, &given, &args),
                Err(_) => matcher.report_bounds(name, wanted, &given),
            }
        });
        let argument = self.shown(self.checker.tables.classes[spec].argument);
        let result = self.checker.own_type(spec);
        let scheme = Scheme {
            ty: self.checker.tables.types.arrow(argument, result),
            ..wanted.scheme.clone()
        };
        Some(Value { scheme, ..wanted.clone() })
    }

    fn class_problem(&mut self, spec: ClassId, class: ClassId) -> Option<String> {
        let tables = &self.checker.tables;
        let (wanted, given) = (tables.classes[spec].clone(), tables.classes[class].clone());
        let is_sealed = given.is_sealed || tables.classes[given.identity].is_sealed;
        let mut params = wanted.params.iter().zip(&given.params);
        if given.is_abstract && !wanted.is_abstract {
            return Some("is abstract, but the signature does not say so".into());
        } else if is_sealed && !wanted.is_sealed {
            return Some("is sealed, but the signature does not say so".into());
        } else if wanted.is_sealed && !is_sealed && matches!(self.purpose, Purpose::Argument(_)) {
            return Some("is specified as sealed, but is open".into());
        } else if wanted.variances != given.variances {
            return Some("has other variance marks than the signature gives it".into());
        } else if params
            .any(|(&own, &its)| tables.ty_params[its].equality && !tables.ty_params[own].equality)
        {
            return Some("needs a type argument that admits equality".into());
        }
        let args = tables.param_types(&wanted.params);
        let ty = self.checker.tables.types.class(class, &args);
        let (needs, has) = (
            self.realised(wanted.argument),
            self.checker.tables.types.substitute(given.argument, &given.params, &args),
        );
        // No client can apply the constructor of a class that is both abstract and sealed.
        if !(wanted.is_abstract && wanted.is_sealed)
            && self.checker.solver().subtype(needs, has).is_err()
        {
            let [has, needs] = self.checker.show_all([has, needs]);
            return Some(format!(
                "is constructed from `{has}`, but the signature specifies `{needs}`"
            ));
        }
        for &parent in wanted.superclass.iter().chain(&wanted.interfaces) {
            let parent = self.realised(parent);
            let is_proper = self.checker.tables.class_of(parent) != Some(given.identity);
            let is_below = is_proper && self.checker.solver().subtype(ty, parent).is_ok();
            if !is_below && !self.checker.has_broken_ancestry(parent) {
                return Some(format!(
                    "is specified to be below `{}`, but is not",
                    self.checker.show(parent)
                ));
            }
        }
        // A client that did not know of a restated field could restate it at another type.
        let seen = self.checker.own_type(spec);
        for name in self
            .checker
            .field_names(seen)
            .into_iter()
            .filter(|name| {
                wanted.fields.iter().all(|&it| self.checker.tables.fields[it].name != *name)
            })
            .collect::<Vec<_>>()
        {
            let [Some(shown), Some(real)] =
                [seen, ty].map(|ty| self.checker.solver().declared_field(ty, &name))
            else {
                continue;
            };
            let needs = self.realised(shown.ty);
            let is_restated = self.checker.tables.fields[shown.field].identity == real.field;
            if is_restated && self.checker.solver().unify(real.ty, needs).is_err() {
                return Some(format!(
                    "restates the field `{name}` at `{}`, but the signature does not say so",
                    self.checker.show(real.ty)
                ));
            }
        }
        wanted.fields.iter().find_map(|&field| {
            let name = self.checker.tables.fields[field].name.clone();
            let Some(found) = self.checker.class_field(ty, &Label::Name(name.clone())) else {
                return Some(format!("has no field `{name}`"));
            };
            self.checker.tables.fields[field].identity = found.field;
            let needs = self.realised(self.checker.tables.fields[field].ty);
            self.checker.solver().unify(found.ty, needs).err()?;
            let [has, needs] = self.checker.show_all([found.ty, needs]);
            Some(format!("has the field `{name} : {has}`, but the signature specifies `{needs}`"))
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
        let tables = &mut self.checker.tables;
        // The view's parameters are put in the order of the function's own.
        let own = |&arg: &Ty| match *tables.types.kind(arg) {
            TyKind::Param(param) if scheme.params.contains(&param) => Some(param),
            _ => None,
        };
        let renaming: Option<Vec<_>> = args.iter().map(own).collect();
        let [of_spec, of_function] = [spec, function].map(|it| &tables.functions[it]);
        let is_owner_known = of_spec.owner.is_some() && of_function.owner.is_some();
        let problem = match renaming.filter(|it| {
            it.len() == scheme.params.len() && scheme.params.iter().all(|own| it.contains(own))
        }) {
            None => "is more general than the signature says, which only a `val` may be",
            Some(_)
                if is_owner_known
                    && (of_spec.arguments.len(), &of_spec.owner_path)
                        != (of_function.arguments.len(), &of_function.owner_path) =>
            {
                "has its owner at another position than the signature marks"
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
        self.report(name, problem, wanted.span, given.span);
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
            let tables = &mut self.checker.tables;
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
        self.checker.identify_ancestors(&specified.classes);
        for function in specified.functions.iter().filter(|spec| !self.functions.contains_key(spec))
        {
            self.checker.tables.functions[*function].owner = None;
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
            let tables = &self.checker.tables;
            let info = &tables.functions[function];
            let cases = declared.entry(function).or_insert_with(|| {
                let visible = info.cases.iter().filter(|&&case| !tables.cases[case].is_hidden);
                visible.filter_map(|&case| Some((Pattern::of_case(tables, case)?, case))).collect()
            });
            let Some(pattern) = Pattern::of_row(tables, &pats) else { continue };
            let is_broken =
                |class| self.faulty.contains(class) || self.checker.broken_classes.contains(class);
            match cases.get(&pattern) {
                Some(&case) if tables.cases[case].is_glue == is_glue => found.push(case),
                _ if info.has_broken_case
                    || info.owner.is_none()
                    || pattern.classes().iter().any(is_broken) => {}
                _ => {
                    let text = self.checker.text(span);
                    let header = text.split_whitespace().collect::<Vec<_>>().join(" ");
                    let error = Diagnostic::new(
                        Code::SignatureMismatch,
                        self.span,
                        format!("the structure lacks the case `{header}`"),
                    )
                    .label(self.label())
                    .related(span, "the signature lists it");
                    self.checker.report(error);
                }
            }
        }
        found
    }
}

/// Makes a specified case's patterns speak of what the structure declares.
impl Editor for Matcher<'_, '_> {
    fn edit_pat(&mut self, pat: &mut Pat) {
        pat.ty = self.realised(pat.ty);
        identify(&self.checker.tables, pat);
        if let PatKind::Con(con, _) = &mut pat.kind {
            *con = self.constructors.get(con).copied().unwrap_or(*con);
        }
    }
}

impl Checker<'_> {
    /// After some of their ancestors have become views.
    pub(crate) fn identify_ancestors(&mut self, of: &[ClassId]) {
        let classes = &mut self.tables.classes;
        for &class in of {
            let mut ancestors = std::mem::take(&mut classes[class].ancestors);
            ancestors.iter_mut().for_each(|ancestor| ancestor.0 = classes[ancestor.0].identity);
            classes[class].ancestors = ancestors;
        }
    }

    /// Gives views the ancestors that their signature left out: their subclasses have those too.
    pub(crate) fn complete_views(&mut self, views: &[(ClassId, ClassId)]) {
        for &(view, class) in views {
            let args = self.tables.param_types(&self.tables.classes[view].params);
            let ty = self.tables.types.class(class, &args);
            let mut ancestors = self.solver().supertypes(ty).split_off(1);
            let shown: FxHashMap<ClassId, Ty> =
                self.tables.classes[view].ancestors.iter().copied().collect();
            ancestors
                .iter_mut()
                .for_each(|(ancestor, ty)| *ty = shown.get(ancestor).copied().unwrap_or(*ty));
            let info = &mut self.tables.classes[view];
            info.unshown = ancestors
                .iter()
                .map(|it| it.0)
                .filter(|it| !shown.contains_key(it) || info.unshown.contains(it))
                .collect();
            info.ancestors = ancestors;
        }
    }
}
