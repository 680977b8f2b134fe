//! Classes and functions that `local`, shadowing or an `.mlb` filter leave without a name.

use std::collections::BTreeSet;
use std::rc::Rc;

use emlc_core::{ClassId, FunctionId, Tables};
use emlc_syntax::Span;
use rustc_hash::FxHashSet;

use crate::checker::Checker;
use crate::env::{Env, Objects};
use crate::rules::Hiding;

pub(super) struct Lost<'a> {
    pub env: Rc<Env<'a>>,
    pub cause: &'static str,
    pub span: Span,
}

/// The classes and extensible functions that some environments name.
#[derive(Clone, Default)]
pub(crate) struct Named {
    pub classes: BTreeSet<ClassId>,
    pub functions: BTreeSet<FunctionId>,
    seen: FxHashSet<usize>,
    /// The least ids that will be asked about, if not all will be.
    floor: Option<(ClassId, FunctionId)>,
}

impl Named {
    /// One that skips the environments which are too old to name any of `lost`, or a subclass.
    /// Otherwise each loss would cost a walk over the whole program.
    fn concerning(tables: &Tables, lost: &[Lost<'_>]) -> Named {
        let mut gone = Named::default();
        lost.iter().for_each(|lost| gone.add(tables, &lost.env));
        let children = gone.classes.iter().flat_map(|&class| &tables.classes[class].children);
        let class =
            children.chain(&gone.classes).copied().min().unwrap_or(tables.classes.next_key());
        let function = gone.functions.first().copied().unwrap_or(tables.functions.next_key());
        Named { floor: Some((class, function)), ..Named::default() }
    }

    pub fn add(&mut self, tables: &Tables, env: &Env<'_>) {
        let Objects { any, last_class, last_function } = env.objects;
        let is_too_old = self.floor.is_some_and(|(class, function)| {
            last_class < Some(class) && last_function < Some(function)
        });
        if !any || is_too_old || !self.seen.insert(std::ptr::from_ref(env).addr()) {
            return;
        }
        let by_value = env.values.values().filter_map(|value| value.class());
        let classes = by_value.chain(env.types.values().filter_map(|name| name.class));
        self.classes.extend(classes.map(|class| tables.classes[class].identity));
        self.functions.extend(env.values.values().filter_map(|value| value.function()));
        let structures =
            env.structures.values().map(|it| &it.0).chain(env.bases.values().map(|it| &it.0));
        let closures = env
            .functors
            .values()
            .map(|it| &it.env)
            .chain(env.signatures.values().map(|it| &it.env));
        structures.chain(closures).for_each(|inner| self.add(tables, inner));
    }
}

impl Checker<'_> {
    /// Blames the declaration at `span` for what has just been shadowed.
    pub(super) fn note_shadowed(&mut self, span: Span) {
        for env in std::mem::take(&mut self.scopes.shadowed) {
            self.units.note_lost(Rc::new(env), "shadowing", span);
        }
    }

    /// Checks what has gone out of scope and has no other name. Its units must have ended.
    pub(super) fn check_unnameable(&mut self) {
        let lost = std::mem::take(&mut self.units.lost);
        if lost.is_empty() {
            return;
        }
        let mut in_scope = Named::concerning(&self.tables, &lost);
        let mut importable = in_scope.clone();
        self.scopes.frames().for_each(|env| in_scope.add(&self.tables, env));
        self.units.shared.iter().for_each(|env| importable.add(&self.tables, env));
        for together in lost.chunk_by(|a, b| a.span == b.span) {
            let mut gone = Named::default();
            together.iter().for_each(|lost| gone.add(&self.tables, &lost.env));
            let hiding = self.hiding(&together[0], &gone, &in_scope);
            if hiding.classes.is_empty() && hiding.functions.is_empty() {
                continue;
            }
            for error in self.rules.check_hiding(&self.tables, &hiding) {
                self.report(error);
            }
            for class in hiding.classes {
                self.tables.classes[class].is_hidden = !importable.classes.contains(&class);
            }
            for function in hiding.functions {
                self.tables.functions[function].is_hidden =
                    !importable.functions.contains(&function);
            }
        }
    }

    fn hiding(&self, lost: &Lost<'_>, gone: &Named, in_scope: &Named) -> Hiding {
        let Tables { classes: all_classes, functions: all_functions, .. } = &self.tables;
        let classes = gone.classes.difference(&in_scope.classes).copied();
        let classes: Vec<ClassId> = classes
            .filter(|&it| !all_classes[it].is_hidden && !all_classes[it].is_formal)
            .collect();
        let functions = gone.functions.difference(&in_scope.functions).copied();
        let functions = functions.filter(|&it| !all_functions[it].is_hidden).collect();
        let children = classes.iter().flat_map(|&class| &all_classes[class].children).copied();
        let visible =
            children.filter(|child| in_scope.classes.contains(child)).collect::<BTreeSet<_>>();
        let (cause, span) = (lost.cause.into(), lost.span);
        Hiding {
            cause,
            span,
            visible: Vec::from_iter(visible),
            classes,
            functions,
            cases: Vec::new(),
        }
    }
}
