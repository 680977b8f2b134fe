//! Declarations of types, datatypes and exceptions. Each gives the names that it binds.

use std::rc::Rc;

use emlc_core::{
    ConInfo, Dec, Equality, ExnId, ExnInfo, TyConDef, TyConId, TyConInfo, TyParamId, Types,
    Variance,
};
use emlc_syntax::ast::{self, DataBind, ExnBind, Ident, Path, TypeBind};
use emlc_syntax::{Code, Diagnostic, Name};

use super::Unguarded;
use crate::checker::Checker;
use crate::env::{Env, Scheme, Status, Target, TypeName, Value};

impl<'a> Checker<'a> {
    pub(crate) fn type_function(&mut self, params: &[Ident], ty: &ast::Ty) -> Scheme {
        self.with_new_type_variables(params, Unguarded::default(), |checker, params| {
            Scheme::new(params, checker.ty(ty))
        })
    }

    pub(crate) fn abbreviation(
        &mut self,
        name: &Ident,
        params: &[Ident],
        bound: Option<&ast::Ty>,
        ty: &ast::Ty,
    ) -> TypeName {
        let scheme = self.type_function(params, ty);
        let bound =
            bound.map(|bound| self.with_type_variables(params, &scheme.params, |it| it.ty(bound)));
        self.bounded_bodies.extend(bound.map(|bound| (scheme.ty, bound, ty.span)));
        TypeName::new(scheme, name.span)
    }

    pub(crate) fn abbreviations(&mut self, binds: &[TypeBind]) -> Env<'a> {
        self.require_distinct("type", "this declaration", binds.iter().map(|bind| &bind.name));
        let mut env = Env::default();
        for (bind, matched) in binds.iter().zip(self.match_types(binds)) {
            let name = matched.unwrap_or_else(|| {
                self.abbreviation(&bind.name, &bind.params, bind.bound.as_ref(), &bind.ty)
            });
            env.insert(bind.name.name.clone(), name);
        }
        env
    }

    /// A new invariant type constructor, and its name's meaning.
    pub(crate) fn new_tycon(
        &mut self,
        name: &Ident,
        params: &[Ident],
        equality: Equality,
        def: TyConDef,
    ) -> (TyConId, TypeName) {
        let params =
            self.with_new_type_variables(params, Unguarded::default(), |_, it| it.to_vec());
        let args = self.tables.param_types(&params);
        let ty = self.tables.types.con(self.tables.tycons.next_key(), &args);
        let type_name = TypeName::new(Scheme::new(&params, ty), name.span);
        let variances = vec![Variance::Invariant; params.len()];
        let (name, span) = (self.qualified(&name.name), name.span);
        let info = TyConInfo { name, params, variances, equality, def, bound: None, span };
        (self.tables.tycons.push(info), type_name)
    }

    pub(crate) fn datatypes(&mut self, binds: &[DataBind], with: &[TypeBind]) -> Env<'a> {
        let names = binds.iter().map(|bind| &bind.name);
        self.require_distinct(
            "type",
            "this declaration",
            names.chain(with.iter().map(|it| &it.name)),
        );
        let constructors = binds.iter().flat_map(|bind| &bind.constructors).map(|it| &it.0);
        self.require_distinct("constructor", "this declaration", constructors);

        self.scopes.push();
        let mut tycons = Vec::new();
        for bind in binds {
            let def = TyConDef::Data { constructors: Vec::new(), captured: Vec::new() };
            let (tycon, name) =
                self.new_tycon(&bind.name, &bind.params, Equality::IfArguments, def);
            self.scopes.bind(bind.name.name.clone(), name);
            tycons.push(tycon);
            let recursion = "datatypes that mention each other are joined by `and`";
            self.explain_uses_above(&bind.name.name, bind.name.span, recursion);
        }
        // One at a time, so that a repeated name is reported once.
        let abbreviations = with.chunks(1).map(|bind| self.abbreviations(bind));
        abbreviations.collect::<Vec<_>>().iter().for_each(|env| self.scopes.open(env));
        let constructors = binds.iter().zip(&tycons).map(|(bind, &it)| self.constructors(bind, it));
        let constructors: Vec<_> = constructors.collect();
        let mut env = Rc::unwrap_or_clone(self.scopes.pop());
        for (bind, constructors) in binds.iter().zip(constructors) {
            env.values.extend(constructors.iter().cloned());
            env.types[&bind.name.name].constructors = constructors.into();
        }
        self.settle_datatypes(&tycons);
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
                self.with_type_variables(&bind.params, &params, |checker| checker.ty(argument))
            });
            let info = ConInfo { name: name.name.clone(), tycon, index, argument };
            let con = self.tables.cons.push(info);
            if let TyConDef::Data { constructors, .. } = &mut self.tables.tycons[tycon].def {
                constructors.push(con);
            }
            let ty = argument.map_or(result, |argument| self.tables.types.arrow(argument, result));
            let scheme = Scheme { params: params.clone(), ty };
            let value = Value::new(scheme, Status::Constructor, Target::Con(con), name.span);
            values.push((name.name.clone(), value));
        }
        values
    }

    pub(crate) fn replication(&mut self, name: &Ident, original: &Path) -> Env<'a> {
        let mut env = Env::default();
        let found = self.lookup::<TypeName>(original).unwrap_or_else(|| {
            env.is_broken = true;
            TypeName::new(Scheme::new(&[], Types::ERROR), name.span)
        });
        env.values.extend(found.constructors.iter().cloned());
        env.insert(name.name.clone(), TypeName { class: None, span: name.span, ..found });
        env
    }

    pub(crate) fn exceptions(&mut self, binds: &[ExnBind], out: &mut Vec<Dec>) -> Env<'a> {
        let names = binds.iter().map(|(ExnBind::New(name, _) | ExnBind::Alias(name, _))| name);
        self.require_distinct("exception", "this declaration", names.clone());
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
            env.insert(name.name.clone(), value);
        }
        env
    }

    pub(crate) fn new_exception(
        &mut self,
        name: &Ident,
        argument: Option<&ast::Ty>,
    ) -> (ExnId, Value) {
        self.require_bindable(name, true);
        let argument = argument.map(|ty| self.ty(ty));
        let exn = self.tables.exns.push(ExnInfo { name: name.name.clone(), argument });
        let ty =
            argument.map_or(self.builtins.exn, |ty| self.tables.types.arrow(ty, self.builtins.exn));
        (exn, Value::new(Scheme::new(&[], ty), Status::Exception, Target::Exn(exn), name.span))
    }

    fn exception_alias(&mut self, name: &Ident, path: &Path) -> Value {
        self.require_bindable(name, true);
        match self.lookup::<Value>(path) {
            Some(value) if value.status == Status::Exception => {
                return Value { span: name.span, ..value };
            }
            Some(value) if value.target != Target::Error => {
                let message = format!("`{path}` is not an exception constructor");
                let error = Diagnostic::new(Code::TypeMismatch, path.span(), message);
                self.report(self.with_declaration(error, value.span, &format!("`{path}`")));
            }
            _ => {}
        }
        Value { status: Status::Exception, ..Value::error(name.span) }
    }
}
