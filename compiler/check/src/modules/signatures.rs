//! Signatures and their specifications.

use std::rc::Rc;

use emlc_core::{Equality, TyConDef, TyParamId, UnitId};
use emlc_syntax::ast::{Ident, ObjectDec, SigExp, SigExpKind, Spec, SpecKind, TypeSpec, ValSpec};
use emlc_syntax::{Name, Span, abort};

use super::elaborator::Modules;
use super::marks::Marks;
use super::shared_types::Sharing;
use super::specified::{Elaborated, Specified};
use crate::classes::runs::new_unit;
use crate::context::{Context, Reporter};
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::modules::UnitKind;
use crate::errors::names::{Among, NameError, Namespace};
use crate::names::derive::realised;
use crate::names::entries::{Status, Target, TypeName, Value};
use crate::names::env::{Entry, Env, Module, Signature, Structure, Template};
use crate::names::realise::Realisation;
use crate::names::resolve::Bindable;

/// What it takes to elaborate one signature, with those that it names.
pub struct Specifier<'s, 'c> {
    pub terms: &'s mut Terms<'c>,
    pub specified: Specified,
    /// The first of its type parameters.
    pub first_param: TyParamId,
    size: usize,
}

impl Context for Specifier<'_, '_> {
    fn reporter(&mut self) -> Reporter<'_> {
        self.terms.reporter()
    }
}

impl Modules<'_> {
    pub fn signature_binds(&mut self, binds: &[(Ident, Rc<SigExp>)]) {
        self.require_distinct(
            Among::Declared(Namespace::Signature),
            binds.iter().map(|bind| &bind.0),
        );
        let signatures: Vec<_> =
            binds.iter().map(|(name, source)| self.signature(name.span, source.clone())).collect();
        binds.iter().zip(signatures).for_each(|(bind, it)| self.names().bind(&bind.0, it));
    }

    fn signature(&mut self, span: Span, source: Rc<SigExp>) -> Signature {
        if self.site.is_trusted(source.span) {
            return Signature { source, env: self.world.scopes.snapshot(), template: None, span };
        }
        let (marks, errors_before) = (Marks::of(&self.world.tables), self.world.log.error_count());
        self.world.scopes.start_capture();
        let Elaborated { module, size, .. } =
            self.with_terms(|terms| Specifier::new(terms).signature(None, &source));
        let (tables, has_errors) =
            (&self.world.tables, self.world.log.error_count() > errors_before);
        let template = marks.is_plain(tables).then(|| {
            Rc::new(Template { module, tycons: marks.own_tycons(tables), has_errors, size })
        });
        Signature { source, env: self.world.scopes.finish_capture(), template, span }
    }
}

impl<'s, 'c> Specifier<'s, 'c> {
    pub fn new(terms: &'s mut Terms<'c>) -> Self {
        let first_param = terms.tables.ty_params.next_key();
        Specifier { terms, specified: Specified::default(), first_param, size: 0 }
    }

    /// The signature of the structure `name`, or of the one at hand.
    pub fn signature(mut self, name: Option<&Ident>, exp: &SigExp) -> Elaborated {
        let first = self.terms.tables.tycons.next_key();
        let module = match name {
            Some(name) => self.within(name, |it| it.signature_module(exp)),
            None => self.signature_module(exp),
        };
        let flexible = first..self.terms.tables.tycons.next_key();
        Elaborated { module, flexible, specified: self.specified, size: self.size }
    }

    fn within<T>(&mut self, name: &Ident, body: impl FnOnce(&mut Self) -> T) -> T {
        let inner = Name::from_iter([&self.terms.lexical.prefix, &name.name, "."]);
        let outer = std::mem::replace(&mut self.terms.lexical.prefix, inner);
        let result = body(self);
        self.terms.lexical.prefix = outer;
        result
    }

    fn signature_module(&mut self, exp: &SigExp) -> Module {
        abort::check_stack();
        let flexible = self.terms.tables.tycons.next_key();
        match &exp.kind {
            SigExpKind::Sig(specs) => {
                self.terms.scopes.push();
                self.specs(specs);
                Module::new(self.terms.scopes.pop())
            }
            SigExpKind::Name(name) => match self.terms.names().lookup_name::<Signature>(name) {
                Some(signature) => self.named_signature(&signature),
                None => Module::new(Env::broken()),
            },
            SigExpKind::Where { signature, params, path, ty } => {
                let module = self.signature_module(signature);
                let definition = self.terms.reader().type_function(params, ty);
                self.where_type(module, flexible, path, definition)
            }
        }
    }

    fn named_signature(&mut self, signature: &Signature) -> Module {
        self.size += 1 + signature.template.as_ref().map_or(0, |template| template.size);
        self.terms.tables.types.budget.allow_modules(self.size);
        let Some(template) = &signature.template else {
            self.terms.scopes.enter(&signature.env);
            let (module, _) = self.withholding(|it| it.signature_module(&signature.source));
            self.terms.scopes.pop();
            return module;
        };
        if template.has_errors {
            self.note_silent_error();
        }
        let mut realisation = Realisation::default();
        for &tycon in &template.tycons {
            let new = realisation.renew(self.terms.tables, tycon, &self.terms.lexical.prefix);
            self.terms.tables.tycons[new].inferred_from = None;
        }
        realised(&template.module, &Rc::new(realisation))
    }

    /// Binds what `specs` specify in the scope at hand.
    pub fn specs(&mut self, specs: &[Spec]) {
        let mut sharing = Sharing::new(self.terms.tables.tycons.next_key());
        for spec in specs {
            match &spec.kind {
                SpecKind::SharingTypes(paths) => self.share_types(paths, &mut sharing),
                SpecKind::SharingStructures(paths) => self.share_structures(paths, &mut sharing),
                _ => {
                    // Applying constraints costs a look at every name so far, so it is put off.
                    if self.may_compare_types(spec) {
                        self.apply_sharing(&mut sharing);
                    }
                    self.spec(spec);
                }
            }
        }
        self.apply_sharing(&mut sharing);
    }

    /// Whether it can matter to `spec` which of the types before it are the same.
    fn may_compare_types(&self, spec: &Spec) -> bool {
        match &spec.kind {
            SpecKind::Structure(all) => {
                all.iter().any(|it| !matches!(it.1.kind, SigExpKind::Name(_)))
            }
            SpecKind::Type(all) => {
                all.iter().any(|it| it.definition.is_some() || it.bound.is_some())
            }
            SpecKind::Val(all) => {
                self.terms.inference.has_subtyping
                    || all.iter().any(|it| !it.constraints.is_empty())
            }
            _ => true,
        }
    }

    /// In an interface, each structure has units of its own.
    fn structure_spec(&mut self, exp: &SigExp) -> Module {
        if !self.specified.is_real {
            return self.signature_module(exp);
        }
        let (first_unit, outer) = (self.terms.tables.units.len(), self.specified.unit.take());
        let module = self.signature_module(exp);
        self.specified.unit = outer;
        Module::new(Env { units: first_unit..self.terms.tables.units.len(), ..Env::clone(&module) })
    }

    fn spec(&mut self, spec: &Spec) {
        let declared = match &spec.kind {
            SpecKind::Val(values) => return values.iter().for_each(|spec| self.value_spec(spec)),
            SpecKind::Type(types) => return self.type_specs(types),
            SpecKind::Datatype(binds, with) => {
                let first = self.terms.tables.tycons.next_key();
                let declared = self.terms.reader().datatypes(binds, with);
                let tycons = &mut self.terms.tables.tycons;
                tycons
                    .keys_from(first)
                    .for_each(|it| tycons[it].is_formal = !self.specified.is_real);
                declared
            }
            SpecKind::Replication(name, original) => {
                self.terms.reader().replication(name, original)
            }
            SpecKind::Exception(exceptions) => {
                for (name, argument) in exceptions {
                    let value = self.terms.reader().new_exception(name, argument.as_ref()).1;
                    self.specify(name, value);
                }
                return;
            }
            SpecKind::Structure(structures) => {
                let modules = structures
                    .iter()
                    .map(|(name, exp)| self.within(name, |it| it.structure_spec(exp)));
                for ((name, _), module) in structures.iter().zip(modules.collect::<Vec<_>>()) {
                    self.specify(name, Structure { module, span: name.span });
                }
                return;
            }
            SpecKind::Include(signatures) => {
                for exp in signatures {
                    let module = self.signature_module(exp);
                    let opened = self.terms.names().deriver().opened(&module);
                    self.specify_all(&opened, exp.span);
                }
                return;
            }
            SpecKind::SharingTypes(_) | SpecKind::SharingStructures(_) => {
                unreachable!("`specs` takes these itself")
            }
            SpecKind::Objects(run) => {
                self.terms.scopes.push();
                if self.specified.is_real {
                    self.described_objects(run)
                } else {
                    self.object_specs(run)
                }
                self.terms.scopes.shadowed.clear();
                self.terms.scopes.pop()
            }
            SpecKind::Alias(kind, name, path) => self.alias_spec(*kind, name, path),
            SpecKind::Startup { used, later } => return self.startup(used, later, spec.span),
            SpecKind::Local(hidden, shown) => {
                for specs in [hidden, shown] {
                    self.terms.scopes.push();
                    self.specs(specs);
                }
                let shown = self.terms.scopes.pop();
                self.terms.scopes.pop();
                shown
            }
            SpecKind::Error => {
                self.note_silent_error();
                Env::broken()
            }
        };
        self.specify_all(&declared, spec.span);
    }

    /// The unit of its classes, functions and cases, which is made for the first of them.
    pub fn unit(&mut self, kind: &UnitKind) -> UnitId {
        let Terms { tables, lexical, site, .. } = self.terms;
        *self
            .specified
            .unit
            .get_or_insert_with(|| new_unit(tables, kind, &lexical.prefix, site.sources))
    }

    fn object_specs(&mut self, run: &[ObjectDec]) {
        let unit = self.unit(&UnitKind::Signature);
        let (classes, functions) = self.terms.declare_objects(run, unit, true);
        self.specified.classes.extend(classes);
        self.specified.functions.extend(functions);
        for dec in run {
            if let ObjectDec::Case(dec) = dec {
                self.specified.cases.extend(self.terms.case_spec(dec));
            }
        }
    }

    fn value_spec(&mut self, ValSpec { name, ty, constraints }: &ValSpec) {
        self.require_bindable(name, false);
        let scheme = self.terms.reader().written_scheme(&[], ty, constraints);
        self.specify(
            name,
            Value::new(
                scheme,
                Status::Plain,
                Target::Var(self.terms.site.builtins.specified),
                name.span,
            ),
        );
    }

    /// The match types among them may mention one another.
    fn type_specs(&mut self, specs: &[TypeSpec]) {
        let defined = specs.iter().filter_map(|spec| Some((spec, spec.definition.as_ref()?)));
        let heads: Vec<_> = defined
            .clone()
            .map(|(spec, ty)| {
                self.terms.reader().match_head(&spec.name, &spec.params, spec.bound.as_ref(), ty)
            })
            .collect();
        self.terms.reader().define_matches(
            defined.map(|(spec, ty)| (&spec.name, &spec.params[..], ty)).zip(&heads),
        );
        let mut heads = heads.into_iter();
        for spec in specs {
            match spec.definition.as_ref().and_then(|_| heads.next()?) {
                Some((_, name)) => self.specify(&spec.name, name),
                None => self.type_spec(spec),
            }
        }
    }

    fn type_spec(&mut self, spec: &TypeSpec) {
        let name = match &spec.definition {
            Some(ty) => {
                self.terms.reader().abbreviation(&spec.name, &spec.params, spec.bound.as_ref(), ty)
            }
            None => {
                let equality = if spec.equality { Equality::IfArguments } else { Equality::Never };
                let def = match spec.is_datatype {
                    true => TyConDef::Data { constructors: Vec::new() },
                    false => TyConDef::Abstract { hides: None },
                };
                let (tycon, name) =
                    self.terms.reader().new_tycon(&spec.name, &spec.params, equality, def);
                self.terms.reader().state_bound(tycon, &spec.params, spec.bound.as_ref());
                let variances = self.terms.tables.tycons[tycon].variances.iter_mut();
                variances.zip(&spec.variances).for_each(|(variance, written)| *variance = *written);
                name
            }
        };
        self.specify(&spec.name, name);
    }

    fn specify<T: Bindable>(&mut self, name: &Ident, entry: T) {
        self.terms.names().record(name.span, &entry);
        if self.terms.scopes.top().insert(name.name.clone(), entry).is_some() {
            self.report_repeated::<T>(name.clone());
        }
    }

    fn report_repeated<T: Entry>(&mut self, name: Ident) {
        // An interface may shadow, as its source did.
        if !self.terms.site.sources[name.span.file].path.ends_with(".emli") {
            self.report(NameError::SpecifiedTwice { namespace: T::NAMESPACE, name });
        }
    }

    fn specify_all(&mut self, env: &Env, span: Span) {
        self.require_new::<TypeName>(env, span);
        self.require_new::<Value>(env, span);
        self.require_new::<Structure>(env, span);
        let shadowed = self.terms.scopes.shadowed.len();
        self.terms.scopes.open(env);
        self.terms.scopes.shadowed.truncate(shadowed);
    }

    fn require_new<T: Entry>(&mut self, env: &Env, span: Span) {
        let earlier = T::map(self.terms.scopes.top());
        if !earlier.is_empty() {
            let repeated: Vec<Name> =
                T::map(env).names().filter(|it| earlier.get(it).is_some()).cloned().collect();
            repeated.into_iter().for_each(|name| self.report_repeated::<T>(Ident { name, span }));
        }
    }
}
