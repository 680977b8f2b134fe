//! `typecase`, for types that need no reduction, and no subtyping of wildcards, intersections or fields.

use emlc_core::{Equality, ExnId, Exp, Ty, TyConDef, TyKind, TyParamId, TypeRule, Types, Variance};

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
            // A class with arguments other than the binders comes from a functor's argument.
            let has_only_binders =
                self.tables.types.children(rule.pattern).len() == rule.binders.len();
            let fits =
                match (self.tables.class_of(rule.pattern).filter(|_| has_only_binders), &value) {
                    (Some(class), Value::Object(it)) => {
                        let is_instance = self.tables.is_subclass(it.class, class);
                        if is_instance {
                            let args = self.tables.types.children(rule.pattern);
                            self.capture(it, class, &args, &rule.binders, &mut inner);
                        }
                        is_instance && self.meet_equality(&rule.binders, &inner)?
                    }
                    _ => {
                        let [ty, pattern] =
                            [subject.ty, rule.pattern].map(|ty| Type(ty, env.clone()));
                        self.fits(ty, pattern, Variance::Covariant, &rule.binders, &mut inner)?
                            && self.meet_class_bounds(rule, &inner)?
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
        variance: Variance,
        binders: &[TyParamId],
        env: &mut Env<'p>,
    ) -> Evaluated<'p, bool> {
        let types = &self.tables.types;
        if let TyKind::Param(param) = types.kind(pattern.0)
            && binders.contains(param)
        {
            let fits =
                !self.tables.ty_params[*param].equality || self.admits_equality(ty.clone())?;
            env.bind(Key::Type(*param), Meaning::Type(ty));
            return Ok(fits);
        }
        let (mut ty, mut pattern) = (self.reveal(ty)?, self.reveal(pattern)?);
        let is_plain = |ty| !types.is_class(ty) || self.tables.class_of(ty).is_some();
        if types.is_class(ty.0)
            && types.is_class(pattern.0)
            && !(is_plain(ty.0) && is_plain(pattern.0))
        {
            return unsupported();
        }
        match variance {
            Variance::Covariant => ty = self.raised(ty, pattern.0),
            Variance::Contravariant => pattern = self.raised(pattern, ty.0),
            Variance::Invariant => {}
        }
        let mut fits = self.tables.same_head(ty.0, pattern.0);
        let pairs = types.children(ty.0).into_iter().zip(types.children(pattern.0));
        for (index, (part, wanted)) in pairs.enumerate() {
            let (part, wanted) = (Type(part, ty.1.clone()), Type(wanted, pattern.1.clone()));
            let inner = match (variance, self.tables.variance(ty.0, index)) {
                (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
                (outer, inner) if outer == inner => Variance::Covariant,
                _ => Variance::Contravariant,
            };
            fits = fits && self.fits(part, wanted, inner, binders, env)?;
        }
        Ok(fits)
    }

    /// Whether the classes in a rule's pattern are within their bounds at what its binders stand for.
    fn meet_class_bounds(&self, rule: &TypeRule, env: &Env<'p>) -> Evaluated<'p, bool> {
        let (tables, mut classes) = (self.tables, Vec::new());
        tables.types.walk(rule.pattern, |part, _| {
            classes.extend(tables.class_of(part).map(|it| (it, part)))
        });
        for (class, ty) in classes
            .into_iter()
            .filter(|it| rule.binders.iter().any(|&binder| tables.mentions(it.1, binder)))
        {
            let params = &tables.classes[class].params;
            let mut own = Env::EMPTY.with_types(params, &tables.types.children(ty), env);
            for bound in tables.inequalities(params) {
                let [sub, sup] = [bound.sub, bound.sup].map(|it| Type(it, own.clone()));
                if !self.fits(sub, sup, Variance::Covariant, &[], &mut own)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether those of `binders` that ask for equality stand for types that admit it.
    fn meet_equality(&self, binders: &[TyParamId], env: &Env<'p>) -> Evaluated<'p, bool> {
        let params = binders.iter().map(|&binder| &self.tables.ty_params[binder]);
        let mut asking = params.filter(|param| param.equality);
        asking.try_fold(true, |all, it| Ok(all && self.admits_equality(Type(it.ty, env.clone()))?))
    }

    fn admits_equality(&self, ty: Type<'p>) -> Evaluated<'p, bool> {
        let (Type(ty, env), types) = (self.reveal(ty)?, &self.tables.types);
        let equality = match types.kind(ty) {
            TyKind::Con(tycon, _) => self.tables.tycons[*tycon].equality,
            TyKind::Record(_) => Equality::IfArguments,
            _ => Equality::Never,
        };
        if equality != Equality::IfArguments {
            return Ok(equality == Equality::Always);
        }
        let mut parts = types.children(ty).into_iter();
        parts.try_fold(true, |all, part| Ok(all && self.admits_equality(Type(part, env.clone()))?))
    }

    /// The supertype of `ty` that has the head of `goal`, or else `ty`.
    fn raised(&self, Type(ty, env): Type<'p>, goal: Ty) -> Type<'p> {
        let tables = self.tables;
        let above = match tables.types.kind(ty) {
            TyKind::Class(class, args) => {
                let info = &tables.classes[tables.classes[*class].identity];
                let found = info.ancestors.iter().find(|it| Some(it.0) == tables.class_of(goal));
                found.map(|it| Type(it.1, Env::EMPTY.with_types(&info.params, args, &env)))
            }
            TyKind::Con(tycon, _) => {
                let bound = tables.tycons[*tycon].bound.filter(|&it| tables.same_head(it, goal));
                bound.map(|bound| Type(bound, env.clone()))
            }
            _ => None,
        };
        above.unwrap_or(Type(ty, env))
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
            (
                _,
                None
                | Some(TyConDef::Primitive(_) | TyConDef::Data { .. } | TyConDef::Singleton(_)),
            ) => Ok(Type(ty, env)),
            _ => unsupported(),
        }
    }
}
