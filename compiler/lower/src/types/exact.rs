//! Exact types, for reducing match types and deciding a `typecase`.
//!
//! The checker's own reducer does the work. It makes new types, so it gets a copy of the tables,
//! when it is first needed.

use std::rc::Rc;

use emlc_core::{Program, Tables, Ty, TyConDef, TyConId, TyKind, TyParamId, Types};
use emlc_infer::Reducer;
use emlc_syntax::Label;
use rustc_hash::{FxHashMap, FxHashSet};

use super::identity::Identities;
use super::needs::Needs;
use super::{Mode, Mono, MonoKind, Monos, Subst};

pub struct Exacts {
    pub(super) needs: Needs,
    workshop: Option<Box<(Tables, Reducer)>>,
    identities: Identities,
    /// The exact types that each parameter has stood for.
    given: FxHashMap<TyParamId, FxHashSet<Mono>>,
    pub(super) class_bounds: FxHashMap<Ty, Vec<[Ty; 2]>>,
    reduced: FxHashMap<(Ty, Subst), Ty>,
    substituted: FxHashMap<(Ty, Vec<Ty>), Ty>,
}

impl Exacts {
    pub fn new(program: &Program, mode: Mode) -> Exacts {
        let (workshop, identities, given, class_bounds, reduced, substituted) = Default::default();
        Exacts {
            needs: Needs::new(program, mode),
            workshop,
            identities,
            given,
            class_bounds,
            reduced,
            substituted,
        }
    }

    pub fn gives_objects(&self, tycon: TyConId) -> bool {
        self.needs.objects.contains(&tycon)
    }

    pub fn needs_reduction(&self, tycon: TyConId) -> bool {
        self.needs.reduced.contains(&tycon)
    }
}

/// Whether the head of a type may differ from that of its normal form.
fn may_change(tables: &Tables, ty: Ty) -> bool {
    tables.is_computed(ty)
        || matches!(tables.def(ty), Some(TyConDef::Abstract { .. }))
        || matches!(tables.types.kind(ty), TyKind::Intersection(_) | TyKind::Unknown(_))
}

fn is_stuck_at_empty_type(tables: &mut Tables, reducer: &mut Reducer, normal: Ty) -> bool {
    let (mut stuck, mut inside) = (Vec::new(), Vec::new());
    tables.types.walk(normal, |part, _| stuck.extend(tables.is_computed(part).then_some(part)));
    stuck.into_iter().for_each(|ty| tables.types.walk(ty, |part, _| inside.push(part)));
    inside
        .into_iter()
        .any(|part| tables.types.is_class(part) && reducer.is_uninhabited(tables, part))
}

impl Monos<'_> {
    /// The program's tables, with the types that have been made since.
    pub fn view(&self) -> &Tables {
        self.exacts.workshop.as_ref().map_or(self.tables, |workshop| &workshop.0)
    }

    pub(super) fn workshop(&mut self) -> &mut (Tables, Reducer) {
        let tables = self.tables;
        self.limits.allow_reduced_parts(self.view().types.count() - tables.types.count());
        self.exacts.workshop.get_or_insert_with(|| Box::new((tables.clone(), Reducer::default())))
    }

    /// A type in a class's declaration, at these arguments.
    pub(super) fn substitute(&mut self, ty: Ty, params: &[TyParamId], args: &[Ty]) -> Ty {
        if params.is_empty() {
            return ty;
        }
        let key = (ty, args.to_vec());
        if let Some(&known) = self.exacts.substituted.get(&key) {
            return known;
        }
        let made = self.workshop().0.types.substitute(ty, params, args);
        self.exacts.substituted.insert(key, made);
        made
    }

    /// The normal form of `ty` at an instantiation. Parameters that are not exact stay in it.
    pub fn reduce(&mut self, ty: Ty, subst: Subst) -> Ty {
        if let Some(&known) = self.exacts.reduced.get(&(ty, subst)) {
            return known;
        }
        let normal = self.normal_form(ty, subst);
        self.exacts.reduced.insert((ty, subst), normal);
        normal
    }

    fn normal_form(&mut self, ty: Ty, subst: Subst) -> Ty {
        let ty = if self.mode == Mode::Described { self.apply_equations(ty, subst) } else { ty };
        let (mut params, mut args) = (Vec::new(), Vec::new());
        self.view().types.walk(ty, |_, kind| {
            if let TyKind::Param(param) = *kind
                && let Some(exact) = self.lookup(param, subst).and_then(|it| self.exact_type(it))
            {
                params.push(param);
                args.push(exact);
            }
        });
        let (tables, reducer) = self.workshop();
        let closed = tables.types.substitute(ty, &params, &args);
        // The arguments are normal already, and may be large.
        if !tables.types.any(ty, |part, _| may_change(tables, part)) {
            return closed;
        }
        let normal = reducer.normalise(tables, closed);
        // The checker may have reduced it by a bound, and an empty type is below bounds that disagree.
        if is_stuck_at_empty_type(tables, reducer, normal) {
            self.limits.abandon_exact_types();
        }
        normal
    }

    fn exact_type(&self, argument: Mono) -> Option<Ty> {
        let MonoKind::Exact(_, id) = *self.kind(argument) else { return None };
        Some(self.exacts.identities.ty(id))
    }

    /// `ty`, reduced if it is an application of a match type.
    pub fn head(&mut self, ty: Ty, subst: Subst) -> Ty {
        if self.view().is_computed(ty) { self.reduce(ty, subst) } else { ty }
    }

    pub fn field_index(&mut self, record: Ty, label: &Label, subst: Subst) -> usize {
        let record = self.unfold(record, subst);
        let fields = |tables: &Tables, ty| {
            tables.upper_closure(ty).into_iter().find_map(|ty| match tables.types.kind(ty) {
                TyKind::Record(fields) => Some(fields.clone()),
                _ => None,
            })
        };
        let fields = fields(self.view(), record).or_else(|| {
            let reduced = self.reduce(record, subst);
            fields(self.view(), reduced)
        });
        let fields = fields.expect("only a record has labels");
        fields.binary_search_by(|field| field.0.cmp(label)).expect("the record has this label")
    }

    /// The argument for `param`: `erased`, with the whole of `ty` if the parameter needs that.
    pub(super) fn with_exact_type(
        &mut self,
        erased: Mono,
        param: TyParamId,
        ty: Ty,
        subst: Subst,
    ) -> Mono {
        if !self.exacts.needs.exact.contains(&param) {
            return erased;
        }
        let ty = self.reduce(ty, subst);
        let (argument, size) = self.exact_argument(erased, ty);
        let given = self.exacts.given.entry(param).or_default();
        given.insert(argument);
        self.limits.allow_exact_argument(given.len(), size);
        argument
    }

    /// Also gives the size of the type.
    fn exact_argument(&mut self, erased: Mono, normal: Ty) -> (Mono, u32) {
        let workshop = self.exacts.workshop.as_mut().expect("the type has been reduced");
        let id = self.exacts.identities.identify(workshop, normal);
        (self.intern(MonoKind::Exact(erased, id)), self.exacts.identities.size(id))
    }

    /// Whether the exact type of any parameter matters.
    pub fn has_exact_types(&self) -> bool {
        !self.exacts.needs.exact.is_empty()
    }

    /// Whether an upcast can change an exact argument for one of `params`.
    pub fn can_widen(&self, params: &[TyParamId]) -> bool {
        params.iter().any(|param| self.exacts.needs.variant.contains(param))
    }

    pub fn widen_arguments(&mut self, params: &[TyParamId], args: Rc<[Mono]>) -> Rc<[Mono]> {
        if !self.can_widen(params) {
            return args;
        }
        let widen = |(param, &arg)| match self.exact_type(arg) {
            Some(ty) if self.exacts.needs.variant.contains(param) => {
                let wide = self.widen(ty);
                self.exact_argument(self.represented(arg), wide).0
            }
            _ => arg,
        };
        params.iter().zip(args.iter()).map(widen).collect()
    }

    /// What no upcast can change of a type.
    pub(super) fn widen(&mut self, ty: Ty) -> Ty {
        let tables = &mut self.workshop().0;
        let tycons = &tables.tycons;
        tables.types.rewrite(ty, &mut |types, ty| match types.tycon(ty).map(|it| &tycons[it]) {
            Some(info) if matches!(info.def, TyConDef::Singleton(_)) => info.bound.unwrap_or(ty),
            _ if types.is_class(ty) => Types::OBJECT,
            _ => ty,
        })
    }

    /// The types that `binders` stand for, if that puts `subject` below `pattern`. They are
    /// exact, and need no substitution.
    pub fn bind(
        &mut self,
        subject: Ty,
        pattern: Ty,
        binders: &[TyParamId],
        subst: Subst,
    ) -> Option<Vec<Ty>> {
        let [subject, pattern] = [subject, pattern].map(|ty| self.reduce(ty, subst));
        let (tables, reducer) = self.workshop();
        let bound = reducer.bind(tables, subject, pattern, binders)?;
        // One node for each type, so that a type which has grown by a part is converted in one step.
        let Exacts { workshop, identities, .. } = &mut self.exacts;
        let workshop = workshop.as_mut().expect("the types have been reduced");
        let shared = |ty| {
            let id = identities.identify(workshop, ty);
            identities.ty(id)
        };
        Some(bound.into_iter().map(shared).collect())
    }

    /// What one of `captures` stands for, if `pattern` is to be the exact argument `whole`.
    pub fn part_of(
        &mut self,
        whole: Mono,
        pattern: Ty,
        captures: &[TyParamId],
        param: TyParamId,
        subst: Subst,
    ) -> Option<Mono> {
        let mut binders = captures.to_vec();
        binders.retain(|&binder| self.view().mentions(pattern, binder));
        let bound = self.bind(self.exact_type(whole)?, pattern, &binders, subst)?;
        let ty = bound[binders.iter().position(|&binder| binder == param)?];
        Some(self.arguments(&[param], &[ty], Subst::EMPTY)[0])
    }
}
