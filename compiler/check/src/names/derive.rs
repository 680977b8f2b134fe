//! Working out the entries of derived environments, each once and only when it is needed.

use std::rc::Rc;

use emlc_core::{ExnId, ExnInfo, Memo, Tables, Ty, TyConId, VarId, VarInfo};
use emlc_syntax::ast::Ident;
use emlc_syntax::{Name, Span, abort};

use super::entries::{Scheme, Target, TypeName, Value};
use super::env::{
    Basis, Derivation, Entry, Env, Functor, Instance, Module, Origin, Signature, Slot, Structure,
};
use super::realise::{Realisation, constructor_at, qualify};
use super::shared::Shared;

/// A variable or an exception: what each instance of a functor has a copy of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Local {
    Var(VarId),
    Exn(ExnId),
}

impl Local {
    pub fn of(target: Target) -> Option<Local> {
        match target {
            Target::Var(var) => Some(Local::Var(var)),
            Target::Exn(exn) => Some(Local::Exn(exn)),
            _ => None,
        }
    }

    pub fn target(self) -> Target {
        match self {
            Local::Var(var) => Target::Var(var),
            Local::Exn(exn) => Target::Exn(exn),
        }
    }
}

/// What has been worked out so far.
#[derive(Default)]
pub struct Derived {
    values: Memo<(Module, Name), Value>,
    types: Memo<(Module, Name), TypeName>,
    structures: Memo<(Module, Name), Structure>,
    /// What `open` adds for each.
    opened: Memo<Module, Module>,
    /// The path in a functor's parameter that each stands for.
    formals: Memo<Local, Rc<[Name]>>,
    pub copies: Memo<(Shared<Instance>, Local), Local>,
    /// For each of those copies, whether its instance stands in a functor's body.
    nested: Memo<Local, bool>,
    /// Structures that stand in no functor's body, and so are the same in each instance.
    pub fixed: Memo<Module, ()>,
    pub shapes: Memo<Module, Rc<Shape>>,
    pub arguments: Memo<Module, Rc<[Scheme]>>,
}

emlc_core::journal!(Derived: values, types, structures, opened, formals, copies, nested, fixed, shapes, arguments);

/// The type constructors that a written signature mentions, however deep.
#[derive(Default)]
pub struct Shape {
    /// Each with whether some type of the signature is a name for it.
    pub tycons: Vec<(TyConId, bool)>,
    pub has_class: bool,
}

/// An entry that a derived environment can hold. The others stand only at the top level.
pub trait Derivable: Entry {
    fn memo(_derived: &mut Derived) -> Option<&mut Memo<(Module, Name), Self>> {
        None
    }

    fn derive(self, _deriver: &mut Deriver, _name: &Name, _how: &Derivation) -> Self {
        self
    }
}

impl Derivable for Signature {}
impl Derivable for Functor {}
impl Derivable for Basis {}

impl Derivable for Value {
    fn memo(derived: &mut Derived) -> Option<&mut Memo<(Module, Name), Value>> {
        Some(&mut derived.values)
    }

    fn derive(self, deriver: &mut Deriver, name: &Name, how: &Derivation) -> Value {
        match how {
            Derivation::Realised(realisation) => realisation.value(&mut deriver.tables.types, self),
            Derivation::Sealed(actual) => match deriver.get::<Value>(actual, name) {
                Some(Value { target, target_args, .. }) => Value { target, target_args, ..self },
                None => Value { target: Target::Error, ..self },
            },
            Derivation::Formal(path) => deriver.formal(self, path, name),
            Derivation::Instance(instance) => deriver.instance_value(instance, self),
        }
    }
}

impl Derivable for TypeName {
    fn memo(derived: &mut Derived) -> Option<&mut Memo<(Module, Name), TypeName>> {
        Some(&mut derived.types)
    }

    fn derive(mut self, deriver: &mut Deriver, _: &Name, how: &Derivation) -> TypeName {
        if let Some(realisation) = how.realisation() {
            self.scheme = realisation.scheme(&mut deriver.tables.types, &self.scheme);
        }
        if !self.constructors.is_empty() {
            let derive = |(name, value): &(Name, Value)| {
                (name.clone(), value.clone().derive(deriver, name, how))
            };
            self.constructors = self.constructors.iter().map(derive).collect();
        }
        self
    }
}

impl Derivable for Structure {
    fn memo(derived: &mut Derived) -> Option<&mut Memo<(Module, Name), Structure>> {
        Some(&mut derived.structures)
    }

    fn derive(self, deriver: &mut Deriver, name: &Name, how: &Derivation) -> Structure {
        let module = match how {
            Derivation::Sealed(actual) => sealed(&self.module, &deriver.substructure(actual, name)),
            Derivation::Formal(path) => {
                Env::derived(&self.module, Derivation::Formal(extended(path, name)))
            }
            Derivation::Instance(_) if deriver.derived.fixed.contains_key(&self.module) => {
                return self;
            }
            _ => Env::derived(&self.module, how.clone()),
        };
        Structure { module, ..self }
    }
}

impl Derivation {
    pub fn realisation(&self) -> Option<&Realisation> {
        match self {
            Derivation::Realised(realisation) => Some(realisation),
            Derivation::Instance(instance) => Some(&instance.realisation),
            Derivation::Sealed(_) | Derivation::Formal(_) => None,
        }
    }
}

/// The names and types of `specified`, with the values of `actual`, which has the same shape.
pub fn sealed(specified: &Module, actual: &Module) -> Module {
    let origin = Origin::Derived(specified.clone(), Derivation::Sealed(actual.clone()));
    Module::new(Env { origin, units: actual.units.clone(), ..Env::clone(specified) })
}

fn extended(path: &[Name], name: &Name) -> Rc<[Name]> {
    path.iter().chain([name]).cloned().collect()
}

pub struct Deriver<'d> {
    pub tables: &'d mut Tables,
    pub derived: &'d mut Derived,
}

impl Deriver<'_> {
    pub fn get<T: Derivable>(&mut self, module: &Module, name: &Name) -> Option<T> {
        let slot = T::map(module).get(name)?;
        let Origin::Derived(base, how) = &module.origin else { return self.fill(slot, name) };
        let key = (module.clone(), name.clone());
        if let Some(known) = T::memo(self.derived)?.get(&key) {
            return Some(known.clone());
        }
        abort::check_stack();
        self.tables.types.budget.spend_entries(1);
        let entry = self.get::<T>(base, name)?.derive(self, name, how);
        T::memo(self.derived)?.insert(key, entry.clone());
        Some(entry)
    }

    pub fn fill<T: Derivable>(&mut self, slot: &Slot<T>, name: &Name) -> Option<T> {
        match slot {
            Slot::Known(entry) => Some(entry.clone()),
            Slot::In(module) => self.get(module, name),
        }
    }

    /// If there is none, one in which nothing is unbound.
    pub fn substructure(&mut self, module: &Module, name: &Name) -> Module {
        self.get::<Structure>(module, name)
            .map_or_else(|| Module::new(Env::broken()), |it| it.module)
    }

    /// Every entry of one namespace, in order.
    pub fn all<T: Derivable>(&mut self, module: &Module) -> Vec<(Name, T)> {
        T::map(module)
            .names()
            .filter_map(|name| Some((name.clone(), self.get(module, name)?)))
            .collect()
    }

    /// An environment with the same entries that is not derived itself, so that others can take it in.
    pub fn opened(&mut self, module: &Module) -> Module {
        if !matches!(module.origin, Origin::Derived(..)) {
            return module.clone();
        } else if let Some(known) = self.derived.opened.get(module) {
            return known.clone();
        }
        let mut env = Env { is_broken: module.is_broken, ..Env::default() };
        self.open_each::<Value>(module, &mut env);
        self.open_each::<TypeName>(module, &mut env);
        self.open_each::<Structure>(module, &mut env);
        let opened = Module::new(env);
        self.derived.opened.insert(module.clone(), opened.clone());
        opened
    }

    fn open_each<T: Derivable>(&mut self, module: &Module, env: &mut Env) {
        for (name, slot) in T::map(module).in_order() {
            self.tables.types.budget.spend_entries(1);
            // Classes and extensible functions must be in plain sight, to be missed when shadowed.
            let has_objects = slot.known().is_some_and(|entry| entry.objects().any);
            match has_objects.then(|| self.get::<T>(module, name)).flatten() {
                Some(entry) => env.insert(name.clone(), entry),
                None => T::map_mut(env).insert(name.clone(), Slot::In(module.clone())),
            };
        }
    }

    /// Gives a value of a functor's parameter an identity, by which the body's code can name it.
    fn formal(&mut self, value: Value, path: &[Name], name: &Name) -> Value {
        let local = match value.target {
            Target::Var(_) => {
                let name = Ident { name: name.clone(), span: value.span };
                Local::Var(self.tables.new_var(&name, value.scheme.ty))
            }
            Target::Exn(exn) => Local::Exn(self.tables.exns.push(self.tables.exns[exn].clone())),
            _ => return value,
        };
        self.derived.formals.insert(local, extended(path, name));
        Value { target: local.target(), ..value }
    }

    /// The value in the argument that `local` stands for, if it belongs to the parameter.
    pub fn actual(&mut self, instance: &Instance, local: Local) -> Option<Value> {
        let path = self.derived.formals.get(&local)?.clone();
        let (name, structures) = path.split_last()?;
        let holder = structures
            .iter()
            .fold(instance.argument.clone(), |outer, step| self.substructure(&outer, step));
        Some(self.get(&holder, name).unwrap_or(Value::error(Span::BUILTIN)))
    }

    fn instance_value(&mut self, instance: &Shared<Instance>, value: Value) -> Value {
        let value = instance.realisation.value(&mut self.tables.types, value);
        if let Target::Con(con) = value.target {
            return Value {
                target: Target::Con(constructor_at(self.tables, con, value.scheme.ty)),
                ..value
            };
        }
        let Some(local) = Local::of(value.target) else { return value };
        let Some(actual) = self.actual(instance, local) else {
            return Value { target: self.copy(instance, local).target(), ..value };
        };
        let own = self.tables.param_types(&value.scheme.params);
        let args = value.target_args.as_deref().map_or(own, <[Ty]>::to_vec);
        let args = actual.target_arguments(&mut self.tables.types, args);
        let target_args =
            (!args.is_empty() || !value.scheme.params.is_empty()).then(|| args.into());
        Value { target: actual.target, target_args, ..value }
    }

    /// The instance's own copy of `local`, if the functor's body declares that.
    pub fn copy(&mut self, instance: &Shared<Instance>, local: Local) -> Local {
        let is_recent = match local {
            Local::Var(var) => instance.body.vars.contains(&var),
            Local::Exn(exn) => instance.body.exns.contains(&exn),
        };
        // A copy is made when it is first needed, so its age does not say whose it is.
        if !self.derived.nested.get(&local).copied().unwrap_or(is_recent) {
            return local;
        }
        let key = (instance.clone(), local);
        if let Some(&known) = self.derived.copies.get(&key) {
            return known;
        }
        let Tables { vars, exns, types, .. } = self.tables;
        let mut realised = |ty| instance.realisation.ty(types, ty);
        let copy = match local {
            Local::Var(var) => {
                let info = &vars[var];
                let name =
                    qualify(if info.is_qualified { &instance.prefix } else { "" }, &info.name);
                Local::Var(vars.push(VarInfo { name, ty: realised(info.ty), ..*info }))
            }
            Local::Exn(exn) => {
                let ExnInfo { name, argument } = exns[exn].clone();
                Local::Exn(exns.push(ExnInfo { name, argument: argument.map(realised) }))
            }
        };
        self.derived.copies.insert(key, copy);
        self.derived.nested.insert(copy, instance.is_nested);
        copy
    }
}

/// `module` with other types in the place of some.
pub fn realised(module: &Module, realisation: &Rc<Realisation>) -> Module {
    if realisation.tycons.is_empty() && realisation.classes.is_empty() {
        return module.clone();
    }
    Env::derived(module, Derivation::Realised(realisation.clone()))
}
