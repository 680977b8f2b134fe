//! Everything that a program declares, by id.
//!
//! The tables also hold what was made while checking signatures and the bodies of functors. Only
//! what `core::Program::decs` reaches is part of the running program.

use std::collections::BTreeSet;

use emlc_syntax::ast::Ident;
use emlc_syntax::{Name, Span};

use crate::classes::{CaseInfo, ClassInfo, FieldInfo, FunctionInfo, UnitInfo};
use crate::declared::{
    Bound, ConInfo, Equality, ExnInfo, Inequality, Singleton, TyConDef, TyConInfo, TyParamInfo,
    VarInfo, Variance,
};
use crate::ids::{
    CaseId, ClassId, ConId, ExnId, FieldId, FunctionId, OverloadId, SelectionId, Ty, TyConId,
    TyParamId, UnitId, VarId,
};
use crate::journal::{Arena, Memo};
use crate::types::{TyKind, Types};

#[derive(Clone, Default)]
pub struct Tables {
    pub types: Types,
    pub tycons: Arena<TyConId, TyConInfo>,
    pub ty_params: Arena<TyParamId, TyParamInfo>,
    pub cons: Arena<ConId, ConInfo>,
    pub vars: Arena<VarId, VarInfo>,
    pub exns: Arena<ExnId, ExnInfo>,
    pub classes: Arena<ClassId, ClassInfo>,
    pub fields: Arena<FieldId, FieldInfo>,
    pub functions: Arena<FunctionId, FunctionInfo>,
    pub cases: Arena<CaseId, CaseInfo>,
    pub units: Arena<UnitId, UnitInfo>,
    /// While a linked program is checked: a class whose instances may reuse a hidden field's name.
    pub reuses_field: Option<ClassId>,
    /// The declared or structural field that a selection reads, or `None` if it reads a record.
    pub selections: Arena<SelectionId, Option<FieldId>>,
    /// The monomorphic variable that an operator stands for. `None` only after an error.
    pub overloads: Arena<OverloadId, Option<VarId>>,
    singletons: Memo<Singleton, Ty>,
}

impl Tables {
    pub fn new_param(&mut self, name: Name, equality: bool) -> TyParamId {
        let ty = self.types.add(TyKind::Param(self.ty_params.next_key()));
        let (upper, lower, residual) = Default::default();
        self.ty_params.push(TyParamInfo {
            name,
            equality,
            ty,
            upper,
            lower,
            residual,
            is_related: false,
            is_constrained: false,
            is_opened: false,
        })
    }

    pub fn new_var(&mut self, name: &Ident, ty: Ty) -> VarId {
        self.vars.push(VarInfo {
            name: name.name.clone(),
            is_qualified: false,
            ty,
            span: name.span,
        })
    }

    /// The type function that a type constructor is.
    pub fn applied_to_own(&mut self, tycon: TyConId) -> Ty {
        let args = self.param_types(&self.tycons[tycon].params);
        self.types.con(tycon, &args)
    }

    pub fn param_types(&self, params: &[TyParamId]) -> Vec<Ty> {
        params.iter().map(|&param| self.ty_params[param].ty).collect()
    }

    /// The `where` clause of `params`, in normal form.
    pub fn inequalities(&self, params: &[TyParamId]) -> Vec<Inequality> {
        let is_own =
            |ty| matches!(self.types.kind(ty), TyKind::Param(param) if params.contains(param));
        let mut all = Vec::new();
        for info in params.iter().map(|&param| &self.ty_params[param]) {
            let lower = info.lower.iter().filter(|bound| !is_own(bound.ty));
            all.extend(lower.map(|&Bound { ty, span }| Inequality { sub: ty, sup: info.ty, span }));
            all.extend(info.upper.iter().map(|&Bound { ty, span }| Inequality {
                sub: info.ty,
                sup: ty,
                span,
            }));
        }
        for residual in params.iter().flat_map(|&param| &self.ty_params[param].residual) {
            all.extend(
                all.iter()
                    .all(|it| (it.sub, it.sup) != (residual.sub, residual.sup))
                    .then_some(*residual),
            );
        }
        all
    }

    /// The `where` clause of `params` at `args`, as pairs of a subtype and a supertype.
    pub fn inequalities_at(&mut self, params: &[TyParamId], args: &[Ty]) -> Vec<[Ty; 2]> {
        let bounds = self.inequalities(params).into_iter();
        bounds
            .map(|it| [it.sub, it.sup].map(|ty| self.types.substitute(ty, params, args)))
            .collect()
    }

    /// The bounds that a class type's class puts on its arguments.
    pub fn class_bounds(&mut self, ty: Ty) -> Vec<[Ty; 2]> {
        let TyKind::Class(class, args) = self.types.kind(ty).clone() else { return Vec::new() };
        self.inequalities_at(&self.classes[class].params.clone(), &args)
    }

    pub fn edit_bounds(
        &mut self,
        params: &[TyParamId],
        mut edit: impl FnMut(&mut Types, Ty) -> Ty,
    ) {
        for &param in params {
            let info = &mut self.ty_params[param];
            info.upper
                .iter_mut()
                .chain(&mut info.lower)
                .for_each(|it| it.ty = edit(&mut self.types, it.ty));
            info.residual
                .iter_mut()
                .flat_map(|it| [&mut it.sub, &mut it.sup])
                .for_each(|ty| *ty = edit(&mut self.types, *ty));
        }
    }

    pub fn mentions(&self, ty: Ty, param: TyParamId) -> bool {
        self.types.any(ty, |_, kind| matches!(kind, TyKind::Param(it) if *it == param))
    }

    /// Whether `ty` has subtypes or supertypes by name, and not by its shape.
    pub fn is_nominal(&self, ty: Ty) -> bool {
        match self.types.kind(ty) {
            TyKind::Param(param) => self.ty_params[*param].is_related,
            TyKind::Con(tycon, _) => self.tycons[*tycon].bound.is_some(),
            _ => self.types.is_class(ty),
        }
    }

    pub fn singleton(&mut self, value: Singleton) -> Ty {
        if let Some(&ty) = self.singletons.get(&value) {
            return ty;
        }
        let (name, base) = match value {
            Singleton::Int(number) => (number.to_string().replace('-', "~"), TyConId::INT),
            Singleton::Bool(truth) => (truth.to_string(), TyConId::BOOL),
        };
        let def = TyConDef::Singleton(value);
        let info =
            TyConInfo::new(name.into(), Vec::new(), Equality::IfArguments, def, Span::BUILTIN);
        let tycon = self.tycons.push(TyConInfo { bound: Some(self.types.con(base, &[])), ..info });
        let ty = self.types.con(tycon, &[]);
        self.singletons.insert(value, ty);
        ty
    }

    pub fn def(&self, ty: Ty) -> Option<&TyConDef> {
        self.types.tycon(ty).map(|tycon| &self.tycons[tycon].def)
    }

    /// Whether `ty` applies a match type or an operation, and so may stand for another type.
    pub fn is_computed(&self, ty: Ty) -> bool {
        matches!(self.def(ty), Some(TyConDef::Match(_) | TyConDef::Computed(_)))
    }

    /// How `ty` varies with the child at `index` of `Types::children`.
    pub fn variance(&self, ty: Ty, index: usize) -> Variance {
        match self.types.kind(ty) {
            TyKind::Con(tycon, _) => self.tycons[*tycon].variances[index],
            TyKind::Class(class, _) => self.classes[*class].variances[index],
            // Wider arguments might break the class's bounds, which unpacking takes as given.
            TyKind::Exists(_, parts) if index == 0 && self.has_bounds(parts[0]) => {
                Variance::Invariant
            }
            TyKind::Exists(..) if index % 2 == 1 => Variance::Contravariant,
            TyKind::Arrow(..) if index == 0 => Variance::Contravariant,
            _ => Variance::Covariant,
        }
    }

    fn has_bounds(&self, class: Ty) -> bool {
        self.class_of(class)
            .is_some_and(|it| !self.inequalities(&self.classes[it].params).is_empty())
    }

    /// Whether equal types with the head of `ty` have equal children. An abstract type or a match
    /// type may ignore its arguments.
    pub fn is_injective(&self, ty: Ty) -> bool {
        self.types.tycon(ty).map(|it| &self.tycons[it]).is_none_or(|info| match info.def {
            TyConDef::Abstract { .. } => info.is_formal,
            TyConDef::Match(_) | TyConDef::Computed(_) => false,
            _ => true,
        })
    }

    /// Whether `param` stands at `wanted` in `ty`, which itself stands at `place`. What a `ref` or
    /// an array holds counts as invariant only if it `is_strict`.
    pub fn stands_at(
        &self,
        (ty, place): (Ty, Variance),
        param: TyParamId,
        wanted: Variance,
        is_strict: bool,
    ) -> bool {
        if let TyKind::Param(it) = self.types.kind(ty) {
            return *it == param && place == wanted;
        }
        let is_open = !is_strict && matches!(self.def(ty), Some(TyConDef::Primitive(_)));
        self.types.children(ty).into_iter().enumerate().any(|(index, child)| {
            let inner = if is_open { place } else { place.then(self.variance(ty, index)) };
            self.stands_at((child, inner), param, wanted, is_strict)
        })
    }

    /// Whether `param` stands in `ty` where knowing `ty` says something of it.
    pub fn exposes(&self, ty: Ty, param: TyParamId) -> bool {
        matches!(self.types.kind(ty), TyKind::Param(it) if *it == param)
            || self.is_injective(ty)
                && self.types.children(ty).into_iter().any(|it| self.exposes(it, param))
    }

    /// Whether two types are alike but for their children. No unknown is like another.
    pub fn same_head(&self, a: Ty, b: Ty) -> bool {
        let identity = |class: &ClassId| self.classes[*class].identity;
        match (self.types.kind(a), self.types.kind(b)) {
            (TyKind::Param(a), TyKind::Param(b)) => a == b,
            (TyKind::Con(a, _), TyKind::Con(b, _)) => a == b,
            (TyKind::Class(a, _), TyKind::Class(b, _)) => identity(a) == identity(b),
            (TyKind::Intersection(a), TyKind::Intersection(b)) => a.len() == b.len(),
            (TyKind::Field(a, _), TyKind::Field(b, _)) => {
                self.fields[*a].name == self.fields[*b].name
            }
            (TyKind::Record(a), TyKind::Record(b)) => {
                a.iter().map(|field| &field.0).eq(b.iter().map(|field| &field.0))
            }
            (TyKind::Arrow(..), TyKind::Arrow(..)) => true,
            _ => false,
        }
    }

    /// Whether one of two datatypes is only specified, and the other could be what it stands for.
    pub fn may_be_same_datatype(&self, a: Ty, b: Ty) -> bool {
        let (Some(a), Some(b)) = (self.types.tycon(a), self.types.tycon(b)) else { return false };
        let names = |tycon: TyConId| match &self.tycons[tycon].def {
            TyConDef::Data { constructors, .. } => {
                Some(constructors.iter().map(|&it| &self.cons[it].name).collect::<BTreeSet<_>>())
            }
            _ => None,
        };
        let (earlier, later) = (&self.tycons[a.min(b)], &self.tycons[a.max(b)]);
        // What a functor's body declares is not its argument.
        later.is_formal
            && earlier.params.len() == later.params.len()
            && names(a).is_some()
            && names(a) == names(b)
    }

    /// Whether `ty` admits equality, given which of its parameters do.
    pub fn admits_equality(&self, ty: Ty, param_admits: &impl Fn(TyParamId) -> bool) -> bool {
        match self.types.kind(ty) {
            TyKind::Param(param) => param_admits(*param),
            TyKind::Arrow(..)
            | TyKind::Class(..)
            | TyKind::Intersection(_)
            | TyKind::Field(..)
            | TyKind::Exists(..) => false,
            TyKind::Con(tycon, _) if self.tycons[*tycon].equality != Equality::IfArguments => {
                self.tycons[*tycon].equality == Equality::Always
            }
            _ => self
                .types
                .children(ty)
                .into_iter()
                .all(|child| self.admits_equality(child, param_admits)),
        }
    }

    /// All the constructors of the datatype that has `con`.
    pub fn siblings(&self, con: ConId) -> &[ConId] {
        match &self.tycons[self.cons[con].tycon].def {
            TyConDef::Data { constructors, .. } => constructors,
            _ => unreachable!("a constructor belongs to a datatype"),
        }
    }
}

crate::journal!(Tables: types, tycons, ty_params, cons, vars, exns, classes, fields, functions, cases, units, selections, overloads, singletons);
