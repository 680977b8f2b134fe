//! Signatures and their specifications.

use std::rc::Rc;

use emlc_core::{Equality, TyConDef, TyConId};
use emlc_syntax::ast::{Ident, SigExp, SigExpKind, Spec, SpecKind, TypeSpec, ValSpec};
use emlc_syntax::{Code, Diagnostic, Span, abort};

use crate::checker::Checker;
use crate::elab::Specified;
use crate::env::{Entry, Env, Map, Signature, Status, Structure, Target, Value};

/// One use of a signature. Its types, classes and functions are its own.
pub(crate) struct Elaborated<'a> {
    pub env: Env<'a>,
    /// The type constructors from this one on are those that it specifies.
    pub flexible: TyConId,
    pub specified: Specified,
}

impl<'a> Checker<'a> {
    pub(super) fn signature_binds(&mut self, binds: &'a [(Ident, SigExp)]) {
        self.require_distinct("signature", "this declaration", binds.iter().map(|bind| &bind.0));
        let signatures = binds.iter().map(|(_, source)| {
            if self.is_trusted(source.span) {
                return Signature { source, env: self.scopes.snapshot() };
            }
            self.scopes.start_capture();
            self.signature(source);
            Signature { source, env: self.scopes.finish_capture() }
        });
        for ((name, _), signature) in binds.iter().zip(signatures.collect::<Vec<_>>()) {
            self.scopes.bind(name.name.clone(), signature);
        }
    }

    pub(crate) fn signature(&mut self, exp: &'a SigExp) -> Elaborated<'a> {
        let (flexible, mut specified) = (self.tables.tycons.next_key(), Specified::default());
        let env = self.signature_env(exp, &mut specified);
        Elaborated { env, flexible, specified }
    }

    fn signature_env(&mut self, exp: &'a SigExp, specified: &mut Specified) -> Env<'a> {
        abort::check_stack();
        let flexible = self.tables.tycons.next_key();
        match &exp.kind {
            SigExpKind::Sig(specs) => {
                self.scopes.push();
                self.specs(specs, specified);
                Rc::unwrap_or_clone(self.scopes.pop())
            }
            SigExpKind::Name(name) => {
                let Some(signature) = self.lookup_name::<Signature>(name) else {
                    return Env::broken();
                };
                self.tables.types.budget.expand_module();
                let outer = self.scopes.enter(signature.env);
                let (env, _) =
                    self.withholding(|checker| checker.signature_env(signature.source, specified));
                self.scopes.leave(outer);
                env
            }
            SigExpKind::Where { signature, params, path, ty } => {
                let env = self.signature_env(signature, specified);
                let definition = self.type_function(params, ty);
                self.where_type((env, flexible), path, definition, specified)
            }
        }
    }

    /// Binds what `specs` specify in the scope at hand.
    pub(crate) fn specs(&mut self, specs: &'a [Spec], specified: &mut Specified) {
        let flexible = self.tables.tycons.next_key();
        specs.iter().for_each(|spec| self.spec(spec, flexible, specified));
    }

    /// In an interface, each structure has units of its own.
    fn structure_spec(&mut self, exp: &'a SigExp, specified: &mut Specified) -> Env<'a> {
        if !specified.is_real {
            return self.signature_env(exp, specified);
        }
        let (first_unit, outer) = (self.tables.units.len(), specified.unit.take());
        let env = self.signature_env(exp, specified);
        specified.unit = outer;
        Env { units: first_unit..self.tables.units.len(), ..env }
    }

    fn spec(&mut self, spec: &'a Spec, flexible: TyConId, specified: &mut Specified) {
        let declared = match &spec.kind {
            SpecKind::Val(values) => {
                return values.iter().for_each(|spec| self.value_spec(spec));
            }
            SpecKind::Type(types) => return self.type_specs(types),
            SpecKind::Datatype(binds, with) => self.datatypes(binds, with),
            SpecKind::Replication(name, original) => self.replication(name, original),
            SpecKind::Exception(exceptions) => {
                for (name, argument) in exceptions {
                    let value = self.new_exception(name, argument.as_ref()).1;
                    self.specify(name, value);
                }
                return;
            }
            SpecKind::Structure(structures) => {
                let envs = structures
                    .iter()
                    .map(|(name, exp)| self.within(name, |it| it.structure_spec(exp, specified)));
                for ((name, _), env) in structures.iter().zip(envs.collect::<Vec<_>>()) {
                    self.specify(name, Structure(Rc::new(env)));
                }
                return;
            }
            SpecKind::Include(signatures) => {
                for exp in signatures {
                    let env = self.signature_env(exp, specified);
                    self.specify_all(&env, exp.span);
                }
                return;
            }
            SpecKind::SharingTypes(paths) => return self.share_types(paths, flexible, specified),
            SpecKind::SharingStructures(paths) => {
                return self.share_structures(paths, flexible, specified);
            }
            SpecKind::Objects(run) => {
                self.scopes.push();
                if specified.is_real {
                    self.described_objects(run, specified);
                } else {
                    self.object_specs(run, specified);
                }
                self.scopes.shadowed.clear();
                Rc::unwrap_or_clone(self.scopes.pop())
            }
            SpecKind::Alias(kind, name, path) => self.alias_spec(*kind, name, path),
            SpecKind::Local(hidden, shown) => {
                for specs in [hidden, shown] {
                    self.scopes.push();
                    self.specs(specs, specified);
                }
                let shown = self.scopes.pop();
                self.scopes.pop();
                Rc::unwrap_or_clone(shown)
            }
            SpecKind::Error => {
                self.note_silent_error();
                Env::broken()
            }
        };
        self.specify_all(&declared, spec.span);
    }

    fn value_spec(&mut self, ValSpec { name, ty, constraints }: &ValSpec) {
        self.require_bindable(name, false);
        let scheme = self.written_scheme(&[], ty, constraints);
        self.specify(
            name,
            Value::new(scheme, Status::Plain, Target::Var(self.builtins.specified), name.span),
        );
    }

    /// The match types among them may mention one another.
    fn type_specs(&mut self, specs: &[TypeSpec]) {
        let defined = specs.iter().filter_map(|spec| Some((spec, spec.definition.as_ref()?)));
        let heads: Vec<_> = defined
            .clone()
            .map(|(spec, ty)| self.match_head(&spec.name, &spec.params, spec.bound.as_ref(), ty))
            .collect();
        self.define_matches(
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
            Some(ty) => self.abbreviation(&spec.name, &spec.params, spec.bound.as_ref(), ty),
            None => {
                let equality = if spec.equality { Equality::IfArguments } else { Equality::Never };
                let def = TyConDef::Abstract { hides: None };
                let (tycon, name) = self.new_tycon(&spec.name, &spec.params, equality, def);
                self.state_bound(tycon, &spec.params, spec.bound.as_ref());
                let variances = self.tables.tycons[tycon].variances.iter_mut();
                variances.zip(&spec.variances).for_each(|(variance, written)| *variance = *written);
                name
            }
        };
        self.specify(&spec.name, name);
    }

    fn specify<T: Entry<'a>>(&mut self, name: &Ident, entry: T) {
        // An interface may shadow, as its source did.
        let is_repeated = self.scopes.top().insert(name.name.clone(), entry).is_some();
        if is_repeated && !self.sources[name.span.file].path.ends_with(".emli") {
            let message = format!("the {} `{}` is specified twice", T::NOUN, name.name);
            let error = Diagnostic::new(Code::DuplicateName, name.span, message);
            self.report(error.label("an earlier part of the signature has it too"));
        }
    }

    fn specify_all(&mut self, env: &Env<'a>, span: Span) {
        self.specify_each(&env.types, span);
        self.specify_each(&env.values, span);
        self.specify_each(&env.structures, span);
        self.scopes.top().is_broken |= env.is_broken;
    }

    fn specify_each<T: Entry<'a>>(&mut self, map: &Map<T>, span: Span) {
        map.iter().for_each(|(name, entry)| {
            self.specify(&Ident { name: name.clone(), span }, entry.clone())
        });
    }
}
