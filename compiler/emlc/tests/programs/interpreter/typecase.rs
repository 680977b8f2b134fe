//! `typecase`, for types that need neither reduction nor subtyping.

use emlc_core::{ExnId, Exp, TyConDef, TyKind, TyParamId, TypeRule, Types};

use super::environment::{Env, Key, Meaning, Type};
use super::expressions::Next;
use super::value::Value;
use super::{Evaluated, Interpreter, unsupported};

impl<'p> Interpreter<'p> {
    pub fn typecase(
        &mut self,
        subject: &'p Exp,
        rules: &'p [TypeRule],
        env: &Env<'p>,
    ) -> Evaluated<'p, Next<'p>> {
        let value = self.evaluate(subject, env)?;
        for rule in rules {
            let mut inner = env.clone();
            let fits = match (self.tables.class_of(rule.pattern), &value) {
                (Some(class), Value::Object(it)) => self.tables.is_subclass(it.class, class),
                _ => {
                    let [ty, pattern] = [subject.ty, rule.pattern].map(|ty| Type(ty, env.clone()));
                    self.fits(ty, pattern, &rule.binders, &mut inner)?
                }
            };
            if fits {
                rule.var.iter().for_each(|&var| {
                    inner.bind(Key::Variable(var), Meaning::Value(value.clone()));
                });
                return Ok(Next::Evaluate(&rule.body, inner));
            }
        }
        Err(self.raise(ExnId::MATCH))
    }

    /// Adds the types that `binders` stand for to `env`.
    fn fits(
        &self,
        ty: Type<'p>,
        pattern: Type<'p>,
        binders: &[TyParamId],
        env: &mut Env<'p>,
    ) -> Evaluated<'p, bool> {
        let types = &self.tables.types;
        if let TyKind::Param(param) = types.kind(pattern.0)
            && binders.contains(param)
        {
            env.bind(Key::Type(*param), Meaning::Type(ty));
            return Ok(true);
        }
        let (ty, pattern) = (self.reveal(ty)?, self.reveal(pattern)?);
        if types.is_class(ty.0) && types.is_class(pattern.0) {
            return unsupported();
        }
        let mut fits = self.tables.same_head(ty.0, pattern.0);
        for (part, wanted) in types.children(ty.0).into_iter().zip(types.children(pattern.0)) {
            let (part, wanted) = (Type(part, ty.1.clone()), Type(wanted, pattern.1.clone()));
            fits = fits && self.fits(part, wanted, binders, env)?;
        }
        Ok(fits)
    }

    /// What a parameter or an abstract type stands for.
    fn reveal(&self, Type(ty, env): Type<'p>) -> Evaluated<'p, Type<'p>> {
        match (self.tables.types.kind(ty), self.tables.def(ty)) {
            (TyKind::Unknown(_), _) => Ok(Type(Types::UNIT, env)),
            (TyKind::Param(param), _) => match env.get(Key::Type(*param)) {
                Some(Meaning::Type(meant)) => self.reveal(meant.clone()),
                _ => unsupported(),
            },
            (TyKind::Con(tycon, args), Some(TyConDef::Abstract { hides: Some(hidden) })) => {
                let inner = env.clone().with_types(&self.tables.tycons[*tycon].params, args, &env);
                self.reveal(Type(*hidden, inner))
            }
            (_, None | Some(TyConDef::Primitive(_) | TyConDef::Data { .. })) => Ok(Type(ty, env)),
            _ => unsupported(),
        }
    }
}
