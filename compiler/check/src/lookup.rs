//! Resolving names, and saying what may have been meant when that fails.

use std::rc::Rc;

use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Code, Diagnostic, Name, Span};
use rustc_hash::FxHashSet;

use crate::checker::Checker;
use crate::env::{Entry, Env, Functor, Signature, Status, Structure, TypeName, Value};

/// A suggestion searches all that is in scope, so errors after so many get none.
const MAX_EXPLAINED: usize = 200;

impl<'a> Checker<'a> {
    /// What `path` names, if anything. Nothing is reported.
    pub(crate) fn find<T: Entry<'a>>(&mut self, path: &Path) -> Option<T> {
        let Some((first, rest)) = path.structures.split_first() else {
            return self.scopes.find(&path.last.name);
        };
        let outermost = self.find_structure(first)?;
        let env = rest.iter().try_fold(&outermost, |env, step| env.0.get(&step.name))?;
        env.0.get(&path.last.name).cloned()
    }

    fn find_structure(&mut self, name: &Ident) -> Option<Structure<'a>> {
        let found = self.scopes.find::<Structure>(&name.name).or_else(|| {
            let is_builtin = name.name == "Builtin" && self.is_library(name.span);
            is_builtin.then(|| self.builtins.structure.clone())
        })?;
        self.inference.has_subtyping |= found.0.objects.any;
        Some(found)
    }

    pub(crate) fn lookup<T: Entry<'a>>(&mut self, path: &Path) -> Option<T> {
        let found = self.find(path);
        if found.is_none() {
            self.report_unbound::<T>(path);
        }
        found
    }

    pub(crate) fn lookup_name<T: Entry<'a>>(&mut self, name: &Ident) -> Option<T> {
        self.lookup(&Path { structures: Vec::new(), last: name.clone() })
    }

    /// The structure that `path` names; after an error, one in which nothing is unbound.
    pub(crate) fn lookup_structure(&mut self, path: &Path) -> Rc<Env<'a>> {
        let plain = path.structures.is_empty().then(|| self.find_structure(&path.last)).flatten();
        plain.or_else(|| self.lookup(path)).map_or_else(|| Rc::new(Env::broken()), |found| found.0)
    }

    fn report_unbound<T: Entry<'a>>(&mut self, path: &Path) {
        let Some((first, rest)) = path.structures.split_first() else {
            return self.report_not_in_scope::<T>(&path.last, None);
        };
        let Some(mut structure) = self.find_structure(first) else {
            let label = &rest.first().unwrap_or(&path.last).name;
            let value =
                self.scopes.find::<Value>(&first.name).filter(|it| it.status == Status::Plain);
            let help = value.map(|_| format!("a field is read with `#{label} {}`", first.name));
            return self.report_not_in_scope::<Structure>(first, help);
        };
        let mut owner = first.name.to_string();
        for step in rest {
            let Some(inner) = structure.0.get::<Structure>(&step.name) else {
                return self.report_not_in::<Structure>(&structure.0, &owner, step);
            };
            structure = inner.clone();
            owner = format!("{owner}.{}", step.name);
        }
        self.report_not_in::<T>(&structure.0, &owner, &path.last);
    }

    fn report_not_in<T: Entry<'a>>(&mut self, env: &Env<'a>, owner: &str, name: &Ident) {
        if env.is_broken || self.dropped_names.contains(&name.name) {
            return self.note_silent_error();
        }
        let message = format!("structure `{owner}` has no {} `{}`", T::NOUN, name.name);
        let mut error = Diagnostic::new(Code::UnboundName, name.span, message);
        error.help = closest(&name.name, T::map(env).keys().take_while(|_| self.explains()))
            .map(|near| format!("did you mean `{owner}.{near}`?"));
        if env.ascribed.as_ref().is_some_and(|whole| whole.get::<T>(&name.name).is_some()) {
            error.help =
                Some("the structure declares it, but its signature does not list it".into());
        }
        self.report(error.label(format!("not in `{owner}`")));
    }

    fn report_not_in_scope<T: Entry<'a>>(&mut self, name: &Ident, help: Option<String>) {
        if self.scopes.is_broken() || self.dropped_names.contains(&name.name) {
            return self.note_silent_error();
        }
        let message = format!("unbound {} `{}`", T::NOUN, name.name);
        let mut error = Diagnostic::new(Code::UnboundName, name.span, message);
        if self.explains() {
            error.help = help.or_else(|| self.suggestion::<T>(&name.name));
            self.unbound_names.insert(name.name.clone());
        }
        self.report(error.label("not in scope"));
    }

    fn explains(&self) -> bool {
        self.error_count < MAX_EXPLAINED
    }

    /// The errors so far in `region` that call `name` unbound, and have no explanation yet.
    fn unbound_uses(&mut self, name: &Name, region: Span) -> Vec<&mut Diagnostic> {
        if !self.unbound_names.contains(name) {
            return Vec::new();
        }
        let ending = format!(" `{name}`");
        let is_use = |error: &Diagnostic| {
            error.message.starts_with("unbound ")
                && error.message.ends_with(&ending)
                && error.related.is_empty()
                && error.span.file == region.file
                && (region.start..region.end).contains(&error.span.start)
        };
        self.diagnostics.iter_mut().filter(|error| is_use(error)).collect()
    }

    pub(crate) fn explain_use_in_own_val(&mut self, name: &Ident, exp: Span) {
        for error in self.unbound_uses(&name.name, exp) {
            error.related =
                vec![(name.span, "this name is not in scope until its `val` ends".into())];
            error.help = Some("a function that calls itself is declared with `fun`".into());
        }
    }

    /// `name` has just been declared at `span`. `recursion` says how to refer to it from above.
    pub(crate) fn explain_uses_above(&mut self, name: &Name, span: Span, recursion: &str) {
        for error in self.unbound_uses(name, Span { start: 0, end: span.start, ..span }) {
            error.related.push((span, "it is declared only here, below its use".into()));
            error.help = Some(format!("move it up; {recursion}"));
        }
    }

    pub(crate) fn explain_field_in_initialiser(&mut self, field: &Name, class: Span) {
        for error in self.unbound_uses(field, class) {
            error.help = Some("an initialiser sees the class's parameters, not its fields".into());
        }
    }

    fn suggestion<T: Entry<'a>>(&self, name: &Name) -> Option<String> {
        if let Some(help) = foreign_habit(name) {
            return Some(help);
        }
        let other_kind = self.other_kind::<T>(name);
        if other_kind.is_some() && ![Value::NOUN, TypeName::NOUN].contains(&T::NOUN) {
            return other_kind;
        }
        let structures = || self.scopes.visible().flat_map(|env| env.structures.iter().rev());
        let mut seen = FxHashSet::default();
        let holders: Vec<String> = structures()
            .filter(|(holder, inner)| seen.insert(*holder) && inner.0.get::<T>(name).is_some())
            .take(3)
            .map(|(holder, _)| format!("`{holder}.{name}`"))
            .collect();
        let near = closest(name, self.scopes.visible().flat_map(|env| T::map(env).keys()));
        let candidates: Vec<_> = near.map(|near| format!("`{near}`")).into_iter().collect();
        let candidates = [candidates, holders].concat();
        if !candidates.is_empty() {
            return Some(format!("did you mean {}?", candidates.join(" or ")));
        }
        other_kind
    }

    /// For a name that is bound, but in another namespace.
    fn other_kind<T: Entry<'a>>(&self, name: &Name) -> Option<String> {
        self.scopes.visible().find_map(|env| {
            let noun = noun_in::<Value>(env, name)
                .or(noun_in::<TypeName>(env, name))
                .or(noun_in::<Structure>(env, name))
                .or(noun_in::<Signature>(env, name))
                .or(noun_in::<Functor>(env, name))?;
            Some(match (noun, T::NOUN) {
                (Functor::NOUN, Structure::NOUN) => {
                    format!("`{name}` is a functor; apply it first: `structure S = {name} (...)`")
                }
                _ => format!("`{name}` is a {noun}, but a {} is needed here", T::NOUN),
            })
        })
    }
}

fn noun_in<'a, T: Entry<'a>>(env: &Env<'a>, name: &Name) -> Option<&'static str> {
    env.get::<T>(name).map(|_| T::NOUN)
}

/// How SML spells what other languages call `name`.
fn foreign_habit(name: &str) -> Option<String> {
    let instead = match name {
        "new" => return Some("there is no `new`: a class's name is its constructor".into()),
        "this" | "self" => {
            return Some("an instance has no name for itself: a case binds it in its pattern, and an initialiser uses the class's parameters".into());
        }
        "return" => return Some("there is no `return`: a function gives its body's value".into()),
        "==" => "=",
        "!=" | "/=" => "<>",
        "&&" => "andalso",
        "||" => "orelse",
        "%" => "mod",
        "float" | "double" => "real",
        _ => return None,
    };
    Some(format!("write `{instead}`"))
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'n>(
    name: &str,
    candidates: impl IntoIterator<Item = &'n Name>,
) -> Option<&'n Name> {
    let lowered = name.to_lowercase();
    let allowed = name.len() / 3;
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
