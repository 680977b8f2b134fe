//! Matching a value against a pattern.

use std::rc::Rc;

use emlc_core::{ClassId, Pat, PatKind, Rule, Ty, TyKind, TyParamId};

use super::Interpreter;
use super::environment::{Env, Key, Meaning, Type};
use super::expressions::Next;
use super::value::{Object, Value};

impl<'p> Interpreter<'p> {
    pub fn first_match(
        &self,
        rules: &'p [Rule],
        values: &[Value<'p>],
        env: &Env<'p>,
    ) -> Option<Next<'p>> {
        let body = |rule: &'p Rule| {
            Some(Next::Evaluate(&rule.body, self.match_all(&rule.pats, values, env)?))
        };
        rules.iter().find_map(body)
    }

    pub fn match_all(&self, pats: &[Pat], values: &[Value<'p>], env: &Env<'p>) -> Option<Env<'p>> {
        let mut env = env.clone();
        let mut pairs = pats.iter().zip(values);
        pairs.all(|(pat, value)| self.matches(pat, value, &mut env)).then_some(env)
    }

    /// Binds those of a pattern's `args` that are `binders` to the instance's own type arguments.
    pub fn capture(
        &self,
        object: &Object<'p>,
        class: ClassId,
        args: &[Ty],
        binders: &[TyParamId],
        env: &mut Env<'p>,
    ) {
        if binders.is_empty() {
            return;
        }
        for (&arg, own) in args.iter().zip(self.class_arguments(object.class, class)) {
            if let TyKind::Param(param) = self.tables.types.kind(arg)
                && binders.contains(param)
            {
                env.bind(Key::Type(*param), Meaning::Type(Type(own, object.types.clone())));
            }
        }
    }

    /// Adds the pattern's variables to `env`.
    pub fn matches(&self, pat: &Pat, value: &Value<'p>, env: &mut Env<'p>) -> bool {
        let inside = |pat: &Option<Box<Pat>>, value: &Option<Rc<Value<'p>>>, env: &mut Env<'p>| {
            pat.iter().zip(value).all(|(pat, value)| self.matches(pat, value, env))
        };
        match (&pat.kind, value) {
            (PatKind::Wild, _) => true,
            (PatKind::Bind(var, pat), _) => {
                env.bind(Key::Variable(*var), Meaning::Value(value.clone()));
                self.matches(pat, value, env)
            }
            (PatKind::Const(constant), _) => value.equals(&constant.into()),
            (PatKind::Record(fields), _) => {
                fields.iter().all(|(label, pat)| self.matches(pat, value.field(label), env))
            }
            (PatKind::Con(wanted, pat), Value::Data(con, argument)) => {
                wanted == con && inside(pat, argument, env)
            }
            (PatKind::Exn(wanted, pat), Value::Exception(tag, argument)) => {
                Rc::ptr_eq(&self.tag(*wanted, env), tag) && inside(pat, argument, env)
            }
            (PatKind::Ref(pat), _) => self.matches(pat, &value.cells().borrow()[0], env),
            (PatKind::Class(test), Value::Object(object)) => {
                let mut fields = test.fields.iter();
                let is_instance = self.tables.is_subclass(object.class, test.class);
                if is_instance {
                    self.capture(object, test.class, &test.args, &test.captures, env);
                }
                is_instance
                    && fields.all(|(id, pat)| self.matches(pat, self.read_field(object, *id), env))
            }
            _ => panic!("the value does not have the pattern's type"),
        }
    }
}
