//! `where type` and sharing constraints.

use std::rc::Rc;

use emlc_core::{Equality, TyConDef, TyConId, TyParamId};
use emlc_syntax::ast::Path;
use emlc_syntax::{Name, abort};
use rustc_hash::FxHashMap;

use super::matcher::unmet_definition;
use super::shared_types::Sharing;
use super::signatures::Specifier;
use super::specified::realise_definitions;
use crate::context::Context;
use crate::errors::modules::{Constrained, Counterpart, Shortfall, SignatureError};
use crate::names::derive::{Derivable, Deriver, realised};
use crate::names::entries::{Scheme, TypeName};
use crate::names::env::{Module, Structure};
use crate::names::realise::Realisation;
use crate::names::resolve::Bindable;

fn constrained(path: &Path) -> Constrained {
    let names = path.structures.iter().chain([&path.last]).map(|it| it.name.clone());
    Constrained { path: names.collect(), span: path.span() }
}

impl Specifier<'_, '_> {
    /// What `path` names in a signature itself, and not in the scope around it.
    fn lookup_in<T: Bindable>(&mut self, module: &Module, path: &Path) -> Option<T> {
        let mut names = self.terms.names();
        let (mut holder, mut is_broken) = (Some(module.clone()), module.is_broken);
        for step in &path.structures {
            let inner =
                holder.and_then(|outer| names.deriver().get::<Structure>(&outer, &step.name));
            inner.iter().for_each(|it| names.record(step.span, it));
            holder = inner.map(|it| it.module);
            is_broken |= holder.as_ref().is_some_and(|it| it.is_broken);
        }
        let found = holder.and_then(|it| names.deriver().get::<T>(&it, &path.last.name));
        found.iter().for_each(|it| names.record(path.last.span, it));
        if found.is_none() && !is_broken {
            self.report(SignatureError::NotSpecified {
                namespace: T::NAMESPACE,
                path: path.clone(),
            });
        }
        found
    }

    /// The type constructor of a type that the signature leaves open.
    fn require_flexible(
        &mut self,
        ty: &TypeName,
        flexible: TyConId,
        name: &Constrained,
    ) -> Option<TyConId> {
        let is_open = |&tycon: &TyConId| {
            tycon >= flexible && !matches!(self.terms.tables.tycons[tycon].def, TyConDef::Match(_))
        };
        let tycon = ty.scheme.renamed_tycon(self.terms.tables).filter(is_open);
        if tycon.is_none() && !self.terms.tables.types.has_error(ty.scheme.ty) {
            self.report(SignatureError::AlreadyDefined {
                name: name.clone(),
                ty: ty.scheme.ty,
                declared: ty.span,
            });
        }
        tycon
    }

    pub fn where_type(
        &mut self,
        module: Module,
        flexible: TyConId,
        path: &Path,
        definition: Scheme,
    ) -> Module {
        let Some(name) = self.lookup_in::<TypeName>(&module, path) else { return module };
        if name.class.is_some() {
            if !self.terms.tables.types.has_error(definition.ty) {
                let classes = [name.class, definition.renamed_class(self.terms.tables)];
                self.share_classes(
                    classes,
                    constrained(path),
                    Counterpart::Written(definition.ty),
                    path.span(),
                );
            }
            return module;
        }
        let Some(tycon) = self.require_flexible(&name, flexible, &constrained(path)) else {
            return module;
        };
        let info = &self.terms.tables.tycons[tycon];
        let (needs_equality, is_datatype, arity) = (
            info.equality != Equality::Never,
            matches!(info.def, TyConDef::Data { .. }),
            info.params.len(),
        );
        let has_arity = arity == definition.params.len();
        let fault = match is_datatype {
            _ if self.terms.tables.types.is_error(definition.ty) => None,
            _ if !has_arity => Some(Shortfall::Arity(arity)),
            true if definition.renamed_tycon(self.terms.tables).is_none() => {
                Some(Shortfall::Datatype)
            }
            _ if needs_equality && !self.solver().admits_equality(definition.ty) => {
                Some(Shortfall::Equality)
            }
            _ => unmet_definition(&mut self.solver(), tycon, &definition),
        };
        if let Some(fault) = fault {
            self.report(SignatureError::BadWhere {
                path: path.clone(),
                definition: definition.ty,
                declared: name.span,
                fault,
            });
        }
        if has_arity {
            self.replace(&module, flexible, [(tycon, definition)].into_iter().collect())
        } else {
            module
        }
    }

    /// The specifications so far, with some of their types defined as others.
    fn replace(
        &mut self,
        module: &Module,
        flexible: TyConId,
        tycons: FxHashMap<TyConId, Scheme>,
    ) -> Module {
        let tables = &mut *self.terms.tables;
        tycons.keys().for_each(|&gone| tables.tycons[gone].is_replaced = true);
        let realisation = Rc::new(Realisation { tycons, ..Realisation::default() });
        // Till a program has subtyping, it has no class, match type or bound.
        if self.terms.inference.has_subtyping {
            self.specified.realise(tables, &realisation);
            realise_definitions(tables, &realisation, flexible..tables.tycons.next_key());
            let params: Vec<TyParamId> = tables.ty_params.keys_from(self.first_param).collect();
            tables.edit_bounds(&params, |types, ty| realisation.ty(types, ty));
        }
        realised(module, &realisation)
    }

    pub fn share_types(&mut self, paths: &[Path], sharing: &mut Sharing) {
        for pair in self.lookup_all::<TypeName>(paths).windows(2) {
            self.share_pair([&pair[0].0, &pair[1].0], [&pair[0].1, &pair[1].1], sharing);
        }
    }

    pub fn share_structures(&mut self, paths: &[Path], sharing: &mut Sharing) {
        let all = self.lookup_all::<Structure>(paths);
        for (index, a) in all.iter().enumerate() {
            for b in &all[index + 1..] {
                self.share_common(
                    [&a.0.module, &b.0.module],
                    &mut [a.1.clone(), b.1.clone()],
                    sharing,
                );
            }
        }
    }

    /// Makes the specifications so far show what the constraints among them say.
    pub fn apply_sharing(&mut self, sharing: &mut Sharing) {
        if sharing.merged.is_empty() {
            return;
        }
        let gone: Vec<TyConId> = sharing.merged.keys().copied().collect();
        let kept = |gone| (gone, Scheme::of_tycon(self.terms.tables, sharing.representative(gone)));
        let tycons = gone.into_iter().map(kept).collect();
        sharing.merged.clear();
        let module = Module::new(std::mem::take(self.terms.scopes.top()));
        let shared = self.replace(&module, sharing.flexible, tycons);
        self.terms.names().open(&shared);
    }

    fn lookup_all<T: Bindable>(&mut self, paths: &[Path]) -> Vec<(T, Constrained)> {
        let module = Module::new(self.terms.scopes.top().clone());
        paths
            .iter()
            .filter_map(|it| Some((self.lookup_in(&module, it)?, constrained(it))))
            .collect()
    }

    /// Two structures share the types that both have.
    fn share_common(
        &mut self,
        modules: [&Module; 2],
        names: &mut [Constrained; 2],
        sharing: &mut Sharing,
    ) {
        abort::check_stack();
        for (name, types) in self.in_both::<TypeName>(modules) {
            names.iter_mut().for_each(|it| it.path.push(name.clone()));
            self.share_pair(types.each_ref(), names.each_ref(), sharing);
            names.iter_mut().for_each(|it| _ = it.path.pop());
        }
        for (name, structures) in self.in_both::<Structure>(modules) {
            names.iter_mut().for_each(|it| it.path.push(name.clone()));
            self.share_common(structures.each_ref().map(|it| &it.module), names, sharing);
            names.iter_mut().for_each(|it| _ = it.path.pop());
        }
    }

    fn in_both<T: Derivable>(&mut self, [a, b]: [&Module; 2]) -> Vec<(Name, [T; 2])> {
        let mut deriver = Deriver { tables: self.terms.tables, derived: self.terms.derived };
        let both = |name: &Name| {
            let of_b = deriver.get(b, name)?;
            Some((name.clone(), [deriver.get(a, name)?, of_b]))
        };
        T::map(a).names().filter_map(both).collect()
    }

    fn share_pair(
        &mut self,
        types: [&TypeName; 2],
        names: [&Constrained; 2],
        sharing: &mut Sharing,
    ) {
        if types[0].scheme.params.len() != types[1].scheme.params.len() {
            return self.report(SignatureError::SharedArities(names.map(Constrained::clone)));
        }
        if types.iter().any(|it| it.class.is_some()) {
            let classes = types.map(|it| it.scheme.renamed_class(self.terms.tables));
            return self.share_classes(
                classes,
                names[0].clone(),
                Counterpart::Named(names[1].clone()),
                names[1].span,
            );
        }
        let tycons =
            [0, 1].map(|side| self.require_flexible(types[side], sharing.flexible, names[side]));
        let [Some(a), Some(b)] = tycons.map(|tycon| tycon.map(|it| sharing.representative(it)))
        else {
            return;
        };
        if a == b {
            return;
        }
        let tycons = &mut self.terms.tables.tycons;
        let rank = |tycon: TyConId| {
            (matches!(tycons[tycon].def, TyConDef::Data { .. }), tycons[tycon].bound.is_some())
        };
        let (kept, gone) = if rank(b) > rank(a) { (b, a) } else { (a, b) };
        if tycons[gone].equality != Equality::Never {
            tycons[kept].equality = Equality::IfArguments;
        }
        sharing.merged.insert(gone, kept);
    }
}
