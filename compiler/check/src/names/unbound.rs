//! Names that are not found, and what may have been meant.

use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Name, Span};
use rustc_hash::FxHashSet;

use super::catalogue::{Listed, read_catalogue};
use super::entries::{Status, TypeName, Value};
use super::env::{Entry, Env, Functor, Signature, Slot, Structure};
use super::resolve::Names;
use crate::context::Context;
use crate::errors::names::{Advice, NameError, Namespace};
use crate::spelling::closest;

/// A suggestion searches all that is in scope, so errors after so many get none.
const MAX_EXPLAINED: usize = 200;

const MOST_HOLDERS: usize = 3;

impl Names<'_> {
    pub fn report_unbound<T: Entry>(&mut self, path: &Path, namespace: Namespace) {
        let Some((first, rest)) = path.structures.split_first() else {
            return self.report_not_in_scope::<T>(&path.last, namespace, None);
        };
        let Some(mut structure) = self.find_structure(first) else {
            let label = &rest.first().unwrap_or(&path.last).name;
            let value =
                self.find_name::<Value>(&first.name).filter(|it| it.status == Status::Plain);
            let advice = value.map(|_| Advice::Field(label.clone()));
            return self.report_not_in_scope::<Structure>(first, Namespace::Structure, advice);
        };
        let mut owner = vec![first.name.clone()];
        for step in rest {
            let Some(inner) = self.deriver().get(&structure.module, &step.name) else {
                return self.report_not_in::<Structure>(
                    &structure.module,
                    owner,
                    step,
                    Namespace::Structure,
                );
            };
            structure = inner;
            owner.push(step.name.clone());
        }
        self.report_not_in::<T>(&structure.module, owner, &path.last, namespace);
    }

    fn report_not_in<T: Entry>(
        &mut self,
        env: &Env,
        owner: Vec<Name>,
        name: &Ident,
        namespace: Namespace,
    ) {
        if env.is_broken || self.log.was_dropped(&name.name) {
            return self.note_silent_error();
        }
        let near =
            self.explains().then(|| closest(&name.name, T::map(env).names()).cloned()).flatten();
        let is_unlisted = env.ascribed.as_ref().is_some_and(|whole| whole.has::<T>(&name.name));
        self.report(NameError::NotInStructure {
            namespace,
            owner,
            name: name.clone(),
            near,
            is_unlisted,
        });
    }

    fn report_not_in_scope<T: Entry>(
        &mut self,
        name: &Ident,
        namespace: Namespace,
        advice: Option<Advice>,
    ) {
        if self.scopes.is_broken() || self.log.was_dropped(&name.name) {
            return self.note_silent_error();
        }
        let advice =
            self.explains().then(|| advice.unwrap_or_else(|| self.candidates::<T>(&name.name)));
        self.report(NameError::Unbound { namespace, name: name.clone(), advice });
    }

    fn explains(&self) -> bool {
        self.log.error_count() < MAX_EXPLAINED
    }

    /// A misspelt name loads nothing of the library, so that is searched in its catalogue.
    fn candidates<T: Entry>(&self, name: &Name) -> Advice {
        let has_library = self.scopes.visible().any(|env| env.has_library);
        let catalogue = self.site.options.catalogue.filter(|_| has_library);
        let listed: Vec<Listed> = catalogue.into_iter().flat_map(read_catalogue).collect();
        let top_level = || listed.iter().filter(|it| it.holder.is_none());

        let mut seen = FxHashSet::default();
        let mut holders = Vec::new();
        for (holder, slot) in self.scopes.visible().flat_map(|env| env.structures.in_order().rev())
        {
            let known = unrealised(slot, holder);
            let is_listed = known.is_some_and(|it| {
                catalogue.is_some()
                    && it.span != Span::BUILTIN
                    && it.span.is_library(self.site.sources)
            });
            if !is_listed
                && seen.insert(&**holder)
                && known.is_some_and(|it| it.module.has::<T>(name))
            {
                holders.push(holder.clone());
            }
        }
        let members =
            listed.iter().rev().filter(|it| it.namespace == T::NAMESPACE && it.name == name);
        holders.extend(
            members.filter_map(|it| it.holder).filter(|it| !seen.contains(it)).map(Name::from),
        );
        holders.truncate(MOST_HOLDERS);

        let unloaded: Vec<Name> = top_level()
            .filter(|it| it.namespace == T::NAMESPACE)
            .map(|it| it.name.into())
            .collect();
        let near = closest(
            name,
            self.scopes.visible().flat_map(|env| T::map(env).names()).chain(&unloaded),
        );
        let elsewhere = self.scopes.visible().find_map(|env| namespace_of(env, name));
        let elsewhere =
            elsewhere.or_else(|| Some(top_level().find(|it| it.name == name)?.namespace));
        Advice::Candidates { near: near.cloned(), holders, elsewhere }
    }
}

/// A structure with the same names as the one in `slot`.
fn unrealised<'e>(mut slot: &'e Slot<Structure>, name: &Name) -> Option<&'e Structure> {
    while let Slot::In(module) = slot {
        slot = module.structures.get(name)?;
    }
    slot.known()
}

fn namespace_of(env: &Env, name: &Name) -> Option<Namespace> {
    let found = [
        (env.has::<Value>(name), Namespace::Value),
        (env.has::<TypeName>(name), Namespace::Type),
        (env.has::<Structure>(name), Namespace::Structure),
        (env.has::<Signature>(name), Namespace::Signature),
        (env.has::<Functor>(name), Namespace::Functor),
    ];
    found.into_iter().find_map(|(is_bound, namespace)| is_bound.then_some(namespace))
}
