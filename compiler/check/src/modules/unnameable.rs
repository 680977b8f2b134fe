//! Classes and functions that `local`, shadowing or an `.mlb` filter leave without a name.

use std::collections::BTreeSet;

use emlc_core::{ClassId, FunctionId, Tables};
use rustc_hash::FxHashSet;

use super::verdicts::apply_rules;
use crate::multimethods::rules::Hiding;
use crate::names::entries::{TypeName, Value};
use crate::names::env::{Basis, Entry, Env, Functor, Objects, Signature, Slot, Structure};
use crate::names::resolve::Site;
use crate::names::scopes::Lost;
use crate::state::world::World;

/// The classes and extensible functions that some environments name.
#[derive(Clone, Default)]
pub struct Nameable {
    pub classes: BTreeSet<ClassId>,
    pub functions: BTreeSet<FunctionId>,
    seen: FxHashSet<usize>,
    /// The least ids that will be asked about, if not all will be.
    floor: Option<(ClassId, FunctionId)>,
}

impl Nameable {
    /// One that skips the environments which are too old to name any of `lost`, or a subclass.
    /// Otherwise each loss would cost a walk over the whole program.
    fn concerning(tables: &Tables, lost: &[Lost]) -> Nameable {
        let mut gone = Nameable::default();
        lost.iter().for_each(|lost| gone.add(tables, &lost.env));
        let children = gone.classes.iter().flat_map(|&class| &tables.classes[class].children);
        let class =
            children.chain(&gone.classes).copied().min().unwrap_or(tables.classes.next_key());
        let function = gone.functions.first().copied().unwrap_or(tables.functions.next_key());
        Nameable { floor: Some((class, function)), ..Nameable::default() }
    }

    pub fn add(&mut self, tables: &Tables, env: &Env) {
        let Objects { any, last_class, last_function } = env.objects;
        let is_too_old = self.floor.is_some_and(|(class, function)| {
            last_class < Some(class) && last_function < Some(function)
        });
        if !any || is_too_old || !self.seen.insert(std::ptr::from_ref(env).addr()) {
            return;
        }
        let by_value = known::<Value>(env).filter_map(|value| value.class());
        let classes = by_value.chain(known::<TypeName>(env).filter_map(|name| name.class));
        self.classes.extend(classes.map(|class| tables.classes[class].identity));
        self.functions.extend(known::<Value>(env).filter_map(|value| value.function()));
        let structures = known::<Structure>(env)
            .map(|it| &it.module)
            .chain(known::<Basis>(env).map(|it| &it.module));
        let closures = known::<Functor>(env)
            .map(|it| &it.env)
            .chain(known::<Signature>(env).map(|it| &it.env));
        structures.chain(closures).for_each(|inner| self.add(tables, inner));
    }
}

fn known<T: Entry>(env: &Env) -> impl Iterator<Item = &T> {
    T::map(env).values().filter_map(Slot::known)
}

/// Checks what has gone out of scope and has no other name. Its units must have ended.
pub fn check_unnameable(world: &mut World, site: Site) {
    let lost = std::mem::take(&mut world.scopes.lost);
    if lost.is_empty() {
        return;
    }
    let mut in_scope = Nameable::concerning(&world.tables, &lost);
    let mut importable = in_scope.clone();
    world.scopes.frames().for_each(|env| in_scope.add(&world.tables, env));
    world.importable.iter().for_each(|env| importable.add(&world.tables, env));
    for together in lost.chunk_by(|a, b| a.span == b.span) {
        let mut gone = Nameable::default();
        together.iter().for_each(|lost| gone.add(&world.tables, &lost.env));
        // What a project imports for itself, its clients can import too.
        if site.sources[together[0].span.file].path.ends_with(".mlb") {
            gone.classes.retain(|it| !importable.classes.contains(it));
            gone.functions.retain(|it| !importable.functions.contains(it));
        }
        let hiding = hiding(&world.tables, &together[0], &gone, &in_scope);
        if hiding.classes.is_empty() && hiding.functions.is_empty() {
            continue;
        }
        apply_rules(world, site, hiding.span, |world| {
            world.rules.check_hiding(&world.tables, &hiding)
        });
        for class in hiding.classes {
            world.tables.classes[class].is_hidden = !importable.classes.contains(&class);
        }
        for function in hiding.functions {
            world.tables.functions[function].is_hidden = !importable.functions.contains(&function);
        }
    }
}

fn hiding(tables: &Tables, lost: &Lost, gone: &Nameable, in_scope: &Nameable) -> Hiding {
    let Tables { classes: all_classes, functions: all_functions, .. } = tables;
    let classes = gone.classes.difference(&in_scope.classes).copied();
    let classes: Vec<ClassId> =
        classes.filter(|&it| !all_classes[it].is_hidden && !all_classes[it].is_formal).collect();
    let functions = gone.functions.difference(&in_scope.functions).copied();
    let functions = functions.filter(|&it| !all_functions[it].is_hidden).collect();
    let children = classes.iter().flat_map(|&class| &all_classes[class].children).copied();
    let visible =
        children.filter(|child| in_scope.classes.contains(child)).collect::<BTreeSet<_>>();
    let (cause, span) = (lost.cause, lost.span);
    Hiding { cause, span, visible: Vec::from_iter(visible), classes, functions, cases: Vec::new() }
}
