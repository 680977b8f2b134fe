//! Declarations of types, datatypes and exceptions. Each gives the names that it binds.

use std::rc::Rc;

use emlc_syntax::ast::{self, DataBind, ExnBind, Ident, Path, TypeBind};
use emlc_syntax::{Code, Diagnostic, Name};
use rustc_hash::FxHashSet;

use super::type_variables::Unguarded;
use crate::checker::Checker;
use crate::core::Dec;
use crate::env::{Env, Scheme, Status, Target, TypeName, Value};
use crate::tables::{
    ConInfo, Equality, ExnId, ExnInfo, TyConDef, TyConId, TyConInfo, TyParamId, Variance,
};
use crate::types::{Ty, TyKind, Types};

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
        self.settle_equality(&tycons);
        self.infer_variances(&tycons);
        self.note_captured(&tycons);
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

    fn constructor_arguments(&self, tycon: TyConId) -> Vec<Ty> {
        let TyConDef::Data { constructors, .. } = &self.tables.tycons[tycon].def else {
            return Vec::new();
        };
        constructors.iter().filter_map(|&con| self.tables.cons[con].argument).collect()
    }

    /// As many of the datatypes as can admit equality do.
    fn settle_equality(&mut self, tycons: &[TyConId]) {
        let mut admitting = tycons.to_vec();
        loop {
            let before = admitting.len();
            admitting.retain(|&tycon| {
                let mut arguments = self.constructor_arguments(tycon).into_iter();
                let admits = arguments.all(|ty| self.admits_equality_in(ty, tycon));
                if !admits {
                    self.tables.tycons[tycon].equality = Equality::Never;
                }
                admits
            });
            if admitting.len() == before {
                return;
            }
        }
    }

    /// A type variable of a declaration around the datatype admits equality only if it says so.
    fn admits_equality_in(&self, ty: Ty, datatype: TyConId) -> bool {
        let own = &self.tables.tycons[datatype].params;
        self.tables.admits_equality(ty, &|param| {
            own.contains(&param) || self.tables.ty_params[param].equality
        })
    }

    /// A parameter that is not used counts as covariant.
    fn infer_variances(&mut self, tycons: &[TyConId]) {
        let params = tycons.iter().map(|&tycon| &self.tables.tycons[tycon].params);
        let mut uses: Vec<Vec<Option<Variance>>> = params.map(|it| vec![None; it.len()]).collect();
        loop {
            let before = uses.clone();
            for (index, &tycon) in tycons.iter().enumerate().filter(|it| !before[it.0].is_empty()) {
                for argument in self.constructor_arguments(tycon) {
                    self.note_uses(argument, Variance::Covariant, (tycons, index), &mut uses);
                }
            }
            if uses == before {
                break;
            }
        }
        for (&tycon, uses) in tycons.iter().zip(uses) {
            let variances = uses.into_iter().map(|used| used.unwrap_or(Variance::Covariant));
            self.tables.tycons[tycon].variances = variances.collect();
        }
    }

    /// `ty` stands at `variance` in the datatype `group[current]`.
    fn note_uses(
        &self,
        ty: Ty,
        variance: Variance,
        (group, current): (&[TyConId], usize),
        uses: &mut [Vec<Option<Variance>>],
    ) {
        let params = &self.tables.tycons[group[current]].params;
        if let TyKind::Param(param) = self.tables.types.kind(ty)
            && let Some(index) = params.iter().position(|own| own == param)
        {
            let agrees = uses[current][index].is_none_or(|known| known == variance);
            uses[current][index] = Some(if agrees { variance } else { Variance::Invariant });
        }
        let member = self.tables.types.tycon(ty).and_then(|it| group.binary_search(&it).ok());
        for (index, child) in self.tables.types.children(ty).into_iter().enumerate() {
            let inner = member.map_or(Some(self.tables.variance(ty, index)), |it| uses[it][index]);
            if let Some(inner) = inner {
                self.note_uses(child, variance.then(inner), (group, current), uses);
            }
        }
    }

    fn note_captured(&mut self, tycons: &[TyConId]) {
        if self.type_variables.is_empty() {
            return;
        }
        let mut outer = FxHashSet::default();
        for &tycon in tycons {
            let own = &self.tables.tycons[tycon].params;
            for argument in self.constructor_arguments(tycon) {
                self.tables.types.walk(argument, |_, kind| match kind {
                    TyKind::Param(param) if !own.contains(param) => outer.extend([*param]),
                    TyKind::Con(inner, _) => {
                        if let TyConDef::Data { captured, .. } = &self.tables.tycons[*inner].def {
                            outer.extend(captured);
                        }
                    }
                    _ => {}
                });
            }
        }
        let mut outer = Vec::from_iter(outer);
        outer.sort_unstable();
        for &tycon in tycons {
            if let TyConDef::Data { captured, .. } = &mut self.tables.tycons[tycon].def {
                captured.clone_from(&outer);
            }
        }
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
