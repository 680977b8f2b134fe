//! `where type` and sharing constraints.

use std::rc::Rc;

use emlc_core::show::count;
use emlc_core::{Equality, TyConDef, TyConId};
use emlc_syntax::ast::Path;
use emlc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::class_sharing::renamed_class;
use super::realise::{Realisation, renamed_tycon};
use crate::checker::Checker;
use crate::elab::Specified;
use crate::env::{Entry, Env, Scheme, Structure, TypeName};

/// The types that one constraint has made the same so far.
struct Sharing<'s> {
    specified: &'s mut Specified,
    flexible: TyConId,
    merged: FxHashMap<TyConId, TyConId>,
}

impl Sharing<'_> {
    fn representative(&self, tycon: TyConId) -> TyConId {
        std::iter::successors(Some(tycon), |it| self.merged.get(it).copied())
            .last()
            .unwrap_or(tycon)
    }
}

impl<'a> Checker<'a> {
    /// What `path` names in a signature itself, and not in the scope around it.
    fn lookup_in<T: Entry<'a>>(&mut self, env: &Env<'a>, path: &Path) -> Option<T> {
        let mut holder = Some(env);
        let mut is_broken = env.is_broken;
        for step in &path.structures {
            holder = holder.and_then(|env| Some(&*env.get::<Structure>(&step.name)?.0));
            is_broken |= holder.is_some_and(|env| env.is_broken);
        }
        let found = holder.and_then(|env| env.get::<T>(&path.last.name)).cloned();
        if found.is_none() && !is_broken {
            let message = format!("the signature does not specify a {} `{path}`", T::NOUN);
            let error = Diagnostic::new(Code::UnboundName, path.span(), message);
            self.report(error.label("only what the signature itself specifies can be constrained"));
        }
        found
    }

    /// The type constructor of a type that the signature leaves open.
    fn require_flexible(
        &mut self,
        name: &TypeName,
        flexible: TyConId,
        (shown, span): (&str, Span),
    ) -> Option<TyConId> {
        let is_open = |&tycon: &TyConId| {
            tycon >= flexible && !matches!(self.tables.tycons[tycon].def, TyConDef::Match(_))
        };
        let tycon = renamed_tycon(&self.tables, &name.scheme).filter(is_open);
        if tycon.is_none() && !self.tables.types.has_error(name.scheme.ty) {
            let message =
                format!("`{shown}` is already defined, as `{}`", self.show(name.scheme.ty));
            let error = Diagnostic::new(Code::BadSignature, span, message)
                .label("only a type that the signature leaves open can be constrained");
            self.report(self.with_declaration(error, name.span, &format!("`{shown}`")));
        }
        tycon
    }

    pub(super) fn where_type(
        &mut self,
        (mut env, flexible): (Env<'a>, TyConId),
        path: &Path,
        definition: Scheme,
        specified: &mut Specified,
    ) -> Env<'a> {
        let Some(name) = self.lookup_in::<TypeName>(&env, path) else { return env };
        if name.class.is_some() {
            if !self.tables.types.has_error(definition.ty) {
                let (own, other) = (path.to_string(), self.show(definition.ty));
                let sides =
                    [(name.class, &*own), (renamed_class(&self.tables, &definition), &*other)];
                self.share_classes(sides, specified, path.span());
            }
            return env;
        }
        let Some(tycon) = self.require_flexible(&name, flexible, (&path.to_string(), path.span()))
        else {
            return env;
        };
        let info = &self.tables.tycons[tycon];
        let has_arity = info.params.len() == definition.params.len();
        let problem = match info.def {
            _ if self.tables.types.is_error(definition.ty) => None,
            _ if !has_arity => Some(format!("takes {}", count(info.params.len(), "type argument"))),
            TyConDef::Data { .. } if renamed_tycon(&self.tables, &definition).is_none() => {
                Some("is a datatype".into())
            }
            _ if info.equality != Equality::Never
                && !self.tables.admits_equality(definition.ty, &|_| true) =>
            {
                Some("admits equality".into())
            }
            _ => self.unmet_definition(tycon, &definition),
        };
        if let Some(problem) = problem {
            let message =
                format!("`{path}` {problem}, so it cannot be `{}`", self.show(definition.ty));
            let error =
                Diagnostic::new(Code::BadSignature, path.span(), message).label("constrained here");
            self.report(self.with_declaration(error, name.span, &format!("`{path}`")));
        }
        if has_arity {
            let realisation = Realisation {
                tycons: [(tycon, definition)].into_iter().collect(),
                ..Default::default()
            };
            realisation.env(&mut self.tables, &mut env);
            realisation.specified(&mut self.tables, specified);
            realisation.definitions(&mut self.tables, flexible);
        }
        env
    }

    pub(super) fn share_types(
        &mut self,
        paths: &[Path],
        flexible: TyConId,
        specified: &mut Specified,
    ) {
        self.share(flexible, specified, |checker, env, sharing| {
            let names: Vec<_> = paths
                .iter()
                .filter_map(|it| Some((checker.lookup_in::<TypeName>(env, it)?, it)))
                .collect();
            for pair in names.windows(2) {
                let sides = [0, 1]
                    .map(|side| (&pair[side].0, pair[side].1.to_string(), pair[side].1.span()));
                checker.share_pair(sides, sharing);
            }
        });
    }

    /// Each pair of the structures shares the types that both have.
    pub(super) fn share_structures(
        &mut self,
        paths: &[Path],
        flexible: TyConId,
        specified: &mut Specified,
    ) {
        self.share(flexible, specified, |checker, env, sharing| {
            let all: Vec<_> = paths
                .iter()
                .filter_map(|it| Some((checker.lookup_in::<Structure>(env, it)?, it)))
                .collect();
            for (index, first) in all.iter().enumerate() {
                for second in &all[index + 1..] {
                    let sides =
                        [first, second].map(|(env, path)| (&*env.0, path.to_string(), path.span()));
                    checker.share_common(sides, sharing);
                }
            }
        });
    }

    fn share_common(&mut self, [a, b]: [(&Env<'a>, String, Span); 2], sharing: &mut Sharing) {
        for (name, of_a) in &a.0.types {
            if let Some(of_b) = b.0.types.get(name) {
                let sides = [(of_a, &a), (of_b, &b)]
                    .map(|(ty, side)| (ty, format!("{}.{name}", side.1), side.2));
                self.share_pair(sides, sharing);
            }
        }
        for (name, of_a) in &a.0.structures {
            if let Some(of_b) = b.0.structures.get(name) {
                let sides = [(of_a, &a), (of_b, &b)]
                    .map(|(env, side)| (&*env.0, format!("{}.{name}", side.1), side.2));
                self.share_common(sides, sharing);
            }
        }
    }

    fn share_pair(&mut self, sides: [(&TypeName, String, Span); 2], sharing: &mut Sharing) {
        let [a, b] = &sides;
        if a.0.scheme.params.len() != b.0.scheme.params.len() {
            let message =
                format!("`{}` and `{}` take different numbers of type arguments", a.1, b.1);
            return self.report(
                Diagnostic::new(Code::BadSignature, b.2, message).label("so they cannot be shared"),
            );
        }
        if a.0.class.is_some() || b.0.class.is_some() {
            let classes =
                [a, b].map(|side| (renamed_class(&self.tables, &side.0.scheme), &*side.1));
            return self.share_classes(classes, sharing.specified, b.2);
        }
        let tycons = sides
            .each_ref()
            .map(|side| self.require_flexible(side.0, sharing.flexible, (&side.1, side.2)));
        let [Some(a), Some(b)] = tycons.map(|tycon| tycon.map(|it| sharing.representative(it)))
        else {
            return;
        };
        if a == b {
            return;
        }
        let is_data =
            |tycon: TyConId| matches!(self.tables.tycons[tycon].def, TyConDef::Data { .. });
        let has_bound = |tycon: TyConId| self.tables.tycons[tycon].bound.is_some();
        let (kept, gone) =
            if (is_data(b), has_bound(b)) > (is_data(a), has_bound(a)) { (b, a) } else { (a, b) };
        if self.tables.tycons[gone].equality != Equality::Never {
            self.tables.tycons[kept].equality = Equality::IfArguments;
        }
        sharing.merged.insert(gone, kept);
    }

    /// Applies the equations that `find` makes to the specifications so far.
    fn share(
        &mut self,
        flexible: TyConId,
        specified: &mut Specified,
        find: impl FnOnce(&mut Self, &Env<'a>, &mut Sharing),
    ) {
        let mut env = Rc::unwrap_or_clone(self.scopes.pop());
        let mut sharing = Sharing { specified, flexible, merged: FxHashMap::default() };
        find(self, &env, &mut sharing);
        let mut realisation = Realisation::default();
        for &gone in sharing.merged.keys() {
            let params = &self.tables.tycons[gone].params;
            let args = self.tables.param_types(params);
            let ty = self.tables.types.con(sharing.representative(gone), &args);
            realisation.tycons.insert(gone, Scheme::new(params, ty));
        }
        realisation.env(&mut self.tables, &mut env);
        realisation.specified(&mut self.tables, specified);
        realisation.definitions(&mut self.tables, flexible);
        self.scopes.push();
        *self.scopes.top() = env;
    }
}
