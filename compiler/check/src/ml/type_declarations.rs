//! Declarations of types, datatypes and exceptions. Each gives the names that it binds.

use std::rc::Rc;

use emlc_core::{ConInfo, Dec, Equality, ExnId, ExnInfo, TyConDef, TyConId, TyConInfo, TyParamId};
use emlc_syntax::Name;
use emlc_syntax::ast::{self, DataBind, ExnBind, Ident, Path, TypeBind};

use super::datatype_group::settle_datatypes;
use crate::context::Context;
use crate::elaborate::reader::{Reader, Reading};
use crate::elaborate::unguarded::Unguarded;
use crate::errors::hints::Recursion;
use crate::errors::names::{Among, Namespace};
use crate::errors::terms::TermError;
use crate::names::entries::{Scheme, Status, Target, TypeName, Value};
use crate::names::env::Env;
use crate::names::resolve::Bindable;

impl Reader<'_> {
    /// Adds a binding to those that a declaration makes.
    pub fn declare<T: Bindable>(&mut self, env: &mut Env, name: &Ident, entry: T) {
        self.names().record(name.span, &entry);
        env.insert(name.name.clone(), entry);
    }

    pub fn type_function(&mut self, params: &[Ident], ty: &ast::Ty) -> Scheme {
        self.with_new_type_variables(params, Unguarded::default(), |it, params| {
            Scheme::new(params, it.ty(ty))
        })
    }

    pub fn abbreviation(
        &mut self,
        name: &Ident,
        params: &[Ident],
        bound: Option<&ast::Ty>,
        ty: &ast::Ty,
    ) -> TypeName {
        let scheme = self.type_function(params, ty);
        let bound =
            bound.map(|bound| self.with_type_variables(params, &scheme.params, |it| it.ty(bound)));
        self.written.bounded_bodies.extend(bound.map(|bound| (scheme.ty, bound, ty.span)));
        TypeName::new(scheme, name.span)
    }

    pub fn abbreviations(&mut self, binds: &[TypeBind]) -> Env {
        self.require_distinct(
            Among::Declared(Namespace::Type),
            binds.iter().map(|bind| &bind.name),
        );
        let mut env = Env::default();
        for (bind, matched) in binds.iter().zip(self.match_types(binds)) {
            let name = matched.unwrap_or_else(|| {
                self.abbreviation(&bind.name, &bind.params, bind.bound.as_ref(), &bind.ty)
            });
            self.declare(&mut env, &bind.name, name);
        }
        env
    }

    /// A new invariant type constructor, and its name's meaning.
    pub fn new_tycon(
        &mut self,
        name: &Ident,
        params: &[Ident],
        equality: Equality,
        def: TyConDef,
    ) -> (TyConId, TypeName) {
        let params =
            self.with_new_type_variables(params, Unguarded::default(), |_, it| it.to_vec());
        let info =
            TyConInfo::new(self.lexical.qualified(&name.name), params, equality, def, name.span);
        let tycon = self.tables.tycons.push(info);
        (tycon, TypeName::new(Scheme::of_tycon(self.tables, tycon), name.span))
    }

    pub fn datatypes(&mut self, binds: &[DataBind], with: &[TypeBind]) -> Env {
        let names = binds.iter().map(|bind| &bind.name);
        self.require_distinct(
            Among::Declared(Namespace::Type),
            names.chain(with.iter().map(|it| &it.name)),
        );
        let constructors = binds.iter().flat_map(|bind| &bind.constructors).map(|it| &it.0);
        self.require_distinct(Among::Declared(Namespace::Constructor), constructors);

        self.scopes.push();
        let (mut tycons, mut declared) = (Vec::new(), Vec::new());
        for bind in binds {
            let def = TyConDef::Data { constructors: Vec::new(), captured: Vec::new() };
            let (tycon, name) =
                self.new_tycon(&bind.name, &bind.params, Equality::IfArguments, def);
            self.names().bind(&bind.name, name.clone());
            tycons.push(tycon);
            declared.push(name);
            self.log.explain_uses_above(&bind.name, Recursion::Datatypes);
        }
        // One at a time, so that a repeated name is reported once.
        let abbreviations = with.chunks(1).map(|bind| self.abbreviations(bind));
        abbreviations.collect::<Vec<_>>().iter().for_each(|env| self.scopes.open(env));
        let constructors = binds.iter().zip(&tycons).map(|(bind, &it)| self.constructors(bind, it));
        let constructors: Vec<_> = constructors.collect();
        let mut env = self.scopes.pop();
        for ((bind, name), constructors) in binds.iter().zip(declared).zip(constructors) {
            constructors.iter().for_each(|it| _ = env.insert(it.0.clone(), it.1.clone()));
            env.insert(
                bind.name.name.clone(),
                TypeName { constructors: constructors.into(), ..name },
            );
        }
        settle_datatypes(self.tables, &tycons, !self.lexical.variables.is_empty());
        env
    }

    fn constructors(&mut self, bind: &DataBind, tycon: TyConId) -> Vec<(Name, Value)> {
        let params: Rc<[TyParamId]> = self.tables.tycons[tycon].params[..].into();
        let args = self.tables.param_types(&params);
        let result = self.tables.types.con(tycon, &args);
        let mut values = Vec::new();
        for ((name, argument), index) in bind.constructors.iter().zip(0..) {
            self.require_bindable(name, true);
            let argument = argument.as_ref().map(|argument| {
                let ty = self.with_type_variables(&bind.params, &params, |it| it.ty(argument));
                // Equality and variance are read off the normal form.
                self.solver().normalise(ty).unwrap_or(ty)
            });
            let info = ConInfo { name: name.name.clone(), tycon, index, argument };
            let con = self.tables.cons.push(info);
            if let TyConDef::Data { constructors, .. } = &mut self.tables.tycons[tycon].def {
                constructors.push(con);
            }
            let ty = argument.map_or(result, |argument| self.tables.types.arrow(argument, result));
            let scheme = Scheme { params: params.clone(), ty };
            let value = Value::new(scheme, Status::Constructor, Target::Con(con), name.span);
            self.names().record(name.span, &value);
            values.push((name.name.clone(), value));
        }
        values
    }

    pub fn replication(&mut self, name: &Ident, original: &Path) -> Env {
        let mut env = Env::default();
        let found = self.names().lookup::<TypeName>(original).unwrap_or_else(|| {
            env.is_broken = true;
            TypeName::error(name.span)
        });
        found.constructors.iter().for_each(|it| _ = env.insert(it.0.clone(), it.1.clone()));
        self.declare(&mut env, name, TypeName { class: None, span: name.span, ..found });
        env
    }

    pub fn exceptions(&mut self, binds: &[ExnBind], out: &mut Vec<Dec>) -> Env {
        let names = binds.iter().map(|(ExnBind::New(name, _) | ExnBind::Alias(name, _))| name);
        self.require_distinct(Among::Exceptions, names.clone());
        let mut env = Env::default();
        for (bind, name) in binds.iter().zip(names) {
            let value = match bind {
                ExnBind::New(_, argument) => {
                    let (exn, value) = self.new_exception(name, argument.as_ref());
                    out.push(Dec::Exception(exn));
                    value
                }
                ExnBind::Alias(_, path) => self.exception_alias(name, path),
            };
            self.declare(&mut env, name, value);
        }
        env
    }

    pub fn new_exception(&mut self, name: &Ident, argument: Option<&ast::Ty>) -> (ExnId, Value) {
        self.require_bindable(name, true);
        let argument = argument.map(|ty| self.ty(ty));
        let exn = self.tables.exns.push(ExnInfo { name: name.name.clone(), argument });
        let ty = argument.map_or(self.site.builtins.exn, |ty| {
            self.tables.types.arrow(ty, self.site.builtins.exn)
        });
        (exn, Value::new(Scheme::new(&[], ty), Status::Exception, Target::Exn(exn), name.span))
    }

    fn exception_alias(&mut self, name: &Ident, path: &Path) -> Value {
        self.require_bindable(name, true);
        match self.names().lookup::<Value>(path) {
            Some(value) if value.status == Status::Exception => {
                return Value { span: name.span, ..value };
            }
            Some(value) if value.target != Target::Error => {
                self.report(TermError::NoException { path: path.clone(), declared: value.span });
            }
            _ => {}
        }
        Value { status: Status::Exception, ..Value::error(name.span) }
    }
}
