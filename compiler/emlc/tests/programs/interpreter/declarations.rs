//! Declarations, the names that they bind, and the making of objects.

use std::rc::Rc;

use emlc_core::visit::each_pat;
use emlc_core::{ClassId, Dec, ExnId, FieldId, PatKind, Ty, VarId};

use super::environment::{Env, Key, Meaning};
use super::value::{Object, Tag, Value};
use super::{Evaluated, Interpreter};

impl<'p> Interpreter<'p> {
    /// Classes and cases count from the start, wherever they stand.
    pub fn link(&mut self, dec: &'p Dec) {
        match dec {
            Dec::Class(body) => _ = self.classes.insert(body.class, body),
            Dec::Case(case, body) => self.cases.push((*case, body)),
            _ => {}
        }
    }

    pub fn top_level(&mut self, dec: &'p Dec) -> Evaluated<'p, ()> {
        let mut env = Env::EMPTY;
        self.declare(dec, &mut env)?;
        self.globals.extend(env.bindings().map(|(key, _)| (key, env.clone())));
        Ok(())
    }

    pub fn declare(&mut self, dec: &'p Dec, env: &mut Env<'p>) -> Evaluated<'p, ()> {
        let outer = env.clone();
        let deferred = || Meaning::Deferred(dec, outer.clone());
        match dec {
            Dec::Val { params, pat, exp, .. } => {
                // A cell must be read now, not at each use.
                let mut is_deferred = !params.is_empty();
                each_pat(pat, &mut |pat| is_deferred &= !matches!(pat.kind, PatKind::Ref(_)));
                let (value, mut bound) = (self.evaluate(exp, env)?, Env::EMPTY);
                if !self.matches(pat, &value, if is_deferred { &mut bound } else { env }) {
                    return Err(self.raise(ExnId::BIND));
                }
                bound.bindings().for_each(|(key, _)| env.bind(key, deferred()));
            }
            Dec::Rec { binds, .. } => {
                binds.iter().for_each(|(var, _)| env.bind(Key::Variable(*var), deferred()));
            }
            Dec::Exception(id) => env.bind(Key::Exception(*id), Meaning::Exception(Rc::new(*id))),
            Dec::Class(_) | Dec::Function(_) | Dec::Case(..) => {}
        }
        Ok(())
    }

    fn meaning<'e>(&'e self, key: Key, env: &'e Env<'p>) -> &'e Meaning<'p> {
        env.get(key).or_else(|| self.globals.get(&key)?.get(key)).expect("it has been declared")
    }

    pub fn tag(&self, exception: ExnId, env: &Env<'p>) -> Tag {
        match self.meaning(Key::Exception(exception), env) {
            Meaning::Exception(tag) => tag.clone(),
            _ => unreachable!("an exception's name means an exception"),
        }
    }

    pub fn variable(&mut self, var: VarId, args: &[Ty], env: &Env<'p>) -> Evaluated<'p> {
        let (dec, home) = match self.meaning(Key::Variable(var), env) {
            Meaning::Value(value) => return Ok(value.clone()),
            Meaning::Deferred(dec, home) => (*dec, home.clone()),
            _ => unreachable!("a variable means a value"),
        };
        match dec {
            Dec::Val { params, pat, exp, .. } => {
                let mut home = home.with_types(params, args, env);
                let value = self.evaluate(exp, &home)?;
                assert!(self.matches(pat, &value, &mut home));
                self.variable(var, &[], &home)
            }
            Dec::Rec { params, binds } => {
                let mut home = home.with_types(params, args, env);
                self.declare(dec, &mut home)?;
                let (_, function) = binds.iter().find(|bind| bind.0 == var).expect("it is bound");
                self.evaluate(function, &home)
            }
            _ => unreachable!("only values are deferred"),
        }
    }

    pub fn instance(
        &mut self,
        class: ClassId,
        types: &Env<'p>,
        argument: Value<'p>,
    ) -> Evaluated<'p, Object<'p>> {
        let (body, mut env) = (self.classes[&class], types.clone());
        for (index, &param) in body.params.iter().enumerate() {
            let value = if body.params.len() == 1 { &argument } else { argument.part(index) };
            env.bind(Key::Variable(param), Meaning::Value(value.clone()));
        }
        let mut object = Object { class, types: types.clone(), fields: Vec::new() };
        if let Some((superclass, exp)) =
            self.tables.superclass_of(class).zip(body.super_argument.as_ref())
        {
            let argument = self.evaluate(exp, &env)?;
            let (params, args) =
                (&self.tables.classes[superclass].params, self.class_arguments(class, superclass));
            let above = Env::EMPTY.with_types(params, &args, types);
            object.fields = self.instance(superclass, &above, argument)?.fields;
        }
        for (&field, exp) in self.tables.classes[class].fields.iter().zip(&body.initialisers) {
            let value = self.evaluate(exp, &env)?;
            self.set_field(&mut object, field, value);
        }
        Ok(object)
    }

    /// The arguments that `class` gives to itself or to an ancestor, over its own parameters.
    pub fn class_arguments(&self, class: ClassId, ancestor: ClassId) -> Vec<Ty> {
        let (info, ancestor) =
            (&self.tables.classes[class], self.tables.classes[ancestor].identity);
        match info.ancestors.iter().find(|entry| entry.0 == ancestor) {
            Some(entry) => self.tables.types.children(entry.1).to_vec(),
            None => self.tables.param_types(&info.params),
        }
    }

    pub fn set_field(&self, object: &mut Object<'p>, field: FieldId, value: Value<'p>) {
        let field = self.tables.fields[field].identity;
        object.fields.retain(|old| old.0 != field);
        object.fields.push((field, value));
    }

    /// A structural label means the field of its name; of several, the one that upcasts chose.
    pub fn read_field<'v>(&self, object: &'v Object<'p>, field: FieldId) -> &'v Value<'p> {
        let info = &self.tables.fields[field];
        let mut meant = Some(field);
        if info.class.is_none() {
            let fields = object.fields.iter().map(|field| field.0);
            let namesakes = fields.filter(|&field| self.tables.fields[field].name == info.name);
            meant = self.tables.meant_field(field, &namesakes.collect::<Vec<_>>());
        }
        &object.fields.iter().find(|field| Some(field.0) == meant).expect("it has the field").1
    }
}
