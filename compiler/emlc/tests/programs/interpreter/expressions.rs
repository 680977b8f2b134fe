//! Expressions and calls.

use std::rc::Rc;

use emlc_core::{ExnId, Exp, ExpKind, FieldId};

use super::conformance::conforms;
use super::environment::{Env, Key, Meaning};
use super::value::{Function, Object, Value};
use super::{Evaluated, Interpreter, Stop};

/// How far one step gets. What is in tail position comes back unevaluated, so it takes no stack.
pub enum Next<'p> {
    Done(Value<'p>),
    Evaluate(&'p Exp, Env<'p>),
}

impl<'p> Interpreter<'p> {
    pub fn evaluate(&mut self, exp: &'p Exp, env: &Env<'p>) -> Evaluated<'p> {
        self.depth += 1;
        let value = self.step(exp, env).and_then(|next| self.finish(next));
        self.depth -= 1;
        let is_wrong = value.as_ref().is_ok_and(|value| !conforms(self.tables, value, exp.ty));
        assert!(!is_wrong, "a value does not have its expression's type");
        value
    }

    pub fn apply(&mut self, function: Value<'p>, argument: Value<'p>) -> Evaluated<'p> {
        self.call(function, argument).and_then(|next| self.finish(next))
    }

    fn finish(&mut self, mut next: Next<'p>) -> Evaluated<'p> {
        loop {
            match next {
                Next::Done(value) => return Ok(value),
                Next::Evaluate(exp, env) => next = self.step(exp, &env)?,
            }
        }
    }

    fn step(&mut self, exp: &'p Exp, env: &Env<'p>) -> Evaluated<'p, Next<'p>> {
        self.spend(1)?;
        match &exp.kind {
            ExpKind::Apply(function, argument) => {
                let (function, argument) =
                    (self.evaluate(function, env)?, self.evaluate(argument, env)?);
                self.call(function, argument)
            }
            ExpKind::Case(scrutinee, rules) => {
                let value = self.evaluate(scrutinee, env)?;
                self.first_match(rules, &[value], env).ok_or_else(|| self.raise(ExnId::MATCH))
            }
            ExpKind::TypeCase(subject, rules) => self.typecase(subject, rules, env),
            ExpKind::If(condition, yes, no) => {
                let arm = if self.evaluate(condition, env)?.is_true() { yes } else { no };
                Ok(Next::Evaluate(arm, env.clone()))
            }
            ExpKind::Sequence(steps) => {
                let (last, earlier) = steps.split_last().expect("a sequence is not empty");
                earlier.iter().try_for_each(|step| self.evaluate(step, env).map(drop))?;
                Ok(Next::Evaluate(last, env.clone()))
            }
            ExpKind::Let(decs, body) => {
                let mut env = env.clone();
                decs.iter().try_for_each(|dec| self.declare(dec, &mut env))?;
                Ok(Next::Evaluate(body, env))
            }
            ExpKind::Handle(body, rules) => match self.evaluate(body, env) {
                Err(Stop::Raised(exception)) => {
                    let handled = self.first_match(rules, std::slice::from_ref(&exception), env);
                    handled.ok_or(Stop::Raised(exception))
                }
                result => result.map(Next::Done),
            },
            _ => self.without_tail(exp, env).map(Next::Done),
        }
    }

    fn without_tail(&mut self, exp: &'p Exp, env: &Env<'p>) -> Evaluated<'p> {
        let tables = self.tables;
        Ok(match &exp.kind {
            ExpKind::Const(constant) => constant.into(),
            ExpKind::Var(var, args) => self.variable(*var, args, env)?,
            ExpKind::Overloaded(id) => self.variable(tables.overloads[*id].unwrap(), &[], env)?,
            ExpKind::Con(con) if tables.cons[*con].argument.is_none() => Value::Data(*con, None),
            ExpKind::Con(con) => Function::Constructor(*con).into(),
            ExpKind::Exn(exn) if tables.exns[*exn].argument.is_none() => {
                Value::Exception(self.tag(*exn, env), None)
            }
            ExpKind::Exn(exn) => Function::Exception(self.tag(*exn, env)).into(),
            ExpKind::New(class, args) => {
                let types = Env::EMPTY.with_types(&tables.classes[*class].params, args, env);
                Function::Class(*class, types).into()
            }
            ExpKind::With(base, fields) => self.with(base, fields, env)?,
            ExpKind::Function(id, args) => {
                let types = Env::EMPTY.with_types(&tables.functions[*id].params, args, env);
                Function::Extensible(*id, types, Vec::new()).into()
            }
            ExpKind::Super => match env.get(Key::Super) {
                Some(Meaning::Value(overridden)) => overridden.clone(),
                _ => unreachable!("`super` stands in a case"),
            },
            ExpKind::Primitive(primitive) => Function::Primitive(*primitive).into(),
            ExpKind::Import(symbol) => Function::Import(symbol).into(),
            ExpKind::Fn(rules) => Function::Closure(rules, env.clone(), Vec::new()).into(),
            ExpKind::Record(fields) => {
                let values =
                    fields.iter().map(|(label, exp)| Ok((label, self.evaluate(exp, env)?)));
                let mut values = values.collect::<Evaluated<Vec<_>>>()?;
                values.sort_by_key(|field| field.0);
                Value::Record(values.into())
            }
            ExpKind::List(elements) => {
                let values = elements.iter().map(|element| self.evaluate(element, env));
                Value::list(values.collect::<Evaluated<_>>()?)
            }
            ExpKind::Select(exp, label, id) => match self.evaluate(exp, env)? {
                Value::Object(it) => self.read_field(&it, tables.selections[*id].unwrap()).clone(),
                record => record.field(label).clone(),
            },
            ExpKind::While(condition, body) => {
                while self.evaluate(condition, env)?.is_true() {
                    self.evaluate(body, env)?;
                }
                Value::unit()
            }
            ExpKind::Raise(exception) => return Err(Stop::Raised(self.evaluate(exception, env)?)),
            _ => unreachable!("`step` takes the others, and the program has no errors"),
        })
    }

    fn with(&mut self, base: &'p Exp, more: &'p [(FieldId, Exp)], env: &Env<'p>) -> Evaluated<'p> {
        let Value::Object(base) = self.evaluate(base, env)? else { panic!("it is no object") };
        let mut object = Object::clone(&base);
        for (field, exp) in more {
            let value = self.evaluate(exp, env)?;
            self.set_field(&mut object, *field, value);
        }
        Ok(Value::Object(Rc::new(object)))
    }

    fn call(&mut self, function: Value<'p>, argument: Value<'p>) -> Evaluated<'p, Next<'p>> {
        let Value::Function(function) = function else { panic!("a function is expected") };
        let after = |earlier: &[Value<'p>]| [earlier, std::slice::from_ref(&argument)].concat();
        Ok(Next::Done(match &*function {
            Function::Closure(rules, env, earlier) if earlier.len() + 1 < rules[0].pats.len() => {
                Function::Closure(rules, env.clone(), after(earlier)).into()
            }
            Function::Closure(rules, env, earlier) => {
                let body = self.first_match(rules, &after(earlier), env);
                return body.ok_or_else(|| self.raise(ExnId::MATCH));
            }
            Function::Extensible(id, types, earlier)
                if earlier.len() + 1 < self.tables.functions[*id].arguments.len() =>
            {
                Function::Extensible(*id, types.clone(), after(earlier)).into()
            }
            Function::Extensible(id, types, earlier) => {
                return Ok(self.dispatch(*id, types, after(earlier)));
            }
            Function::Super(case, types, arguments) => {
                return Ok(self.run_overridden(*case, types, arguments.clone()));
            }
            Function::Constructor(con) => Value::Data(*con, Some(Rc::new(argument))),
            Function::Exception(tag) => Value::Exception(tag.clone(), Some(Rc::new(argument))),
            Function::Class(class, types) => {
                Value::Object(Rc::new(self.instance(*class, types, argument)?))
            }
            Function::Primitive(primitive) => self.primitive(*primitive, &argument)?,
            Function::Import(symbol) => self.import(symbol, &argument)?,
        }))
    }
}
