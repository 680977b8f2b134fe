//! Writing the scopes that declare types: a part, a signature, and a functor's result.
//!
//! Each entity is declared at one of its own names. If some place cannot name it, the scope is
//! written again with that entity hoisted into a `local` at its start.

use std::collections::BTreeSet;
use std::rc::Rc;

use emlc_core::{CaseId, ClassId, FunctionId, Tables, TyConId};
use emlc_syntax::Name;
use emlc_syntax::project::Project;
use rustc_hash::{FxHashMap, FxHashSet};

use super::added;
use super::names::{Entity, Names, Path, own_name, spell};
use super::objects::Case;
use crate::checker::Checker;
use crate::env::{Env, Functor, Signature, Structure};
use crate::modules::Elaborated;

/// The first ids that a scope's own declarations have.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    tycon: TyConId,
    class: ClassId,
    function: FunctionId,
    pub case: CaseId,
}

impl Marks {
    pub fn of(tables: &Tables) -> Marks {
        Marks {
            tycon: tables.tycons.next_key(),
            class: tables.classes.next_key(),
            function: tables.functions.next_key(),
            case: tables.cases.next_key(),
        }
    }

    pub fn owns(&self, entity: Entity) -> bool {
        match entity {
            Entity::Tycon(tycon) | Entity::Datatype(tycon) | Entity::Constructor(_, tycon) => {
                tycon >= self.tycon
            }
            Entity::Class(class) | Entity::Identity(class) => class >= self.class,
            Entity::Function(function) => function >= self.function,
            Entity::Structure(_) => true,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Part,
    Signature,
    FunctorResult,
}

/// One attempt at writing a scope.
pub(super) struct Scope {
    pub kind: Kind,
    pub marks: Marks,
    /// The structures that lead to the place at hand.
    pub path: Path,
    /// Where each of its entities is declared.
    pub homes: FxHashMap<Entity, Path>,
    pub declared_functions: FxHashSet<FunctionId>,
    /// Still to be written, by the prefix of the structure that declared them.
    pub cases: indexmap::IndexMap<Name, Vec<Case>, rustc_hash::FxBuildHasher>,
    /// What could not be named.
    pub missing: BTreeSet<Entity>,
}

pub(super) struct Writer<'c, 'a> {
    pub checker: &'c mut Checker<'a>,
    pub names: Names<'a>,
    pub scope: Scope,
    pub infixes: Vec<&'a str>,
    /// The library's types that programs have no name for. A part declares them as its own.
    pub adopted: FxHashSet<Entity>,
    pub text: String,
    depth: usize,
    /// Whether the last line was a class, a function or a case, which the next would join.
    pub is_in_run: bool,
}

impl<'c, 'a> Writer<'c, 'a> {
    /// What `env` adds to `base`. `None` if that needs something which `base` hides.
    pub fn part(
        checker: &'c mut Checker<'a>,
        project: &'a Project,
        (base, marks): (Rc<Env<'a>>, Marks),
        env: &Env<'a>,
    ) -> Option<String> {
        let mut names = Names::default();
        for frame in [checker.scopes.base(), &base] {
            names.index(&checker.tables, frame);
            names.frames.push(frame.clone());
        }
        let is_adopted = |&(tycon, info): &(TyConId, &emlc_core::TyConInfo)| {
            checker.is_library(info.span) && !names.is_known(Entity::Tycon(tycon))
        };
        let adopted =
            checker.tables.tycons.iter().filter(is_adopted).map(|it| Entity::Tycon(it.0)).collect();
        let infixes = project
            .fixities
            .iter()
            .map(|fixity| &*fixity.0)
            .chain(["div", "mod", "o", "before"])
            .collect();
        let (scope, text) = (Scope::new(Kind::Part, marks), String::new());
        let mut writer =
            Writer { checker, names, scope, infixes, adopted, text, depth: 0, is_in_run: false };
        let env = added(env, &base);
        writer.names.index(&writer.checker.tables, &env);
        let cases = writer.declared_cases(marks, Kind::Part);
        writer.write_scope(Kind::Part, marks, &env, &cases);
        for (name, fixity) in &project.fixities {
            writer.line(&format!("{fixity} {}", spell(std::slice::from_ref(name))));
        }
        writer.scope.missing.is_empty().then_some(writer.text)
    }

    pub fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", self.depth).chain([line, "\n"]));
        self.is_in_run = false;
    }

    pub fn indented(&mut self, body: impl FnOnce(&mut Self)) {
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    /// Leaves what it could not name, even by hoisting, to the scope around it.
    fn write_scope(&mut self, kind: Kind, marks: Marks, env: &Env<'a>, cases: &[Case]) {
        let outer = std::mem::replace(&mut self.scope, Scope::new(kind, marks));
        let (start, frames) = (self.text.len(), self.names.frames.len());
        let mut hoisted = BTreeSet::new();
        while {
            self.attempt(&hoisted, env, cases);
            self.names.frames.truncate(frames);
            !self.scope.missing.is_subset(&hoisted)
        } {
            hoisted.append(&mut self.scope.missing);
            self.scope = Scope::new(kind, marks);
            self.text.truncate(start);
        }
        let mut inner = std::mem::replace(&mut self.scope, outer);
        self.scope.missing.append(&mut inner.missing);
    }

    fn attempt(&mut self, hoisted: &BTreeSet<Entity>, env: &Env<'a>, cases: &[Case]) {
        let preamble = self.preamble(hoisted, env);
        self.choose_homes(&preamble);
        self.choose_homes(env);
        self.names.frames.push(Env::default());
        let rest = |writer: &mut Self| {
            cases.iter().for_each(|case| {
                writer.scope.cases.entry(case.prefix.clone()).or_default().push(case.clone())
            });
            writer.names.frames.push(Env::default());
            writer.specs(env);
            writer.remaining_cases();
            env.signatures.iter().for_each(|(name, signature)| writer.signature(name, signature));
            env.functors.iter().for_each(|(name, functor)| writer.functor(name, functor));
        };
        if hoisted.is_empty() {
            return rest(self);
        }
        self.line("local");
        self.indented(|writer| writer.specs(&preamble));
        self.line("in");
        self.indented(rest);
        self.line("end");
    }

    pub fn owns(&self, entity: Entity) -> bool {
        self.scope.marks.owns(entity)
            || self.scope.kind == Kind::Part && self.adopted.contains(&entity)
    }

    /// Picks where to declare each entity that has no home yet: where the source did, if it can.
    fn choose_homes(&mut self, env: &Env<'a>) {
        let mut found = self.names.index(&self.checker.tables, env);
        found.retain(|(entity, _)| self.owns(*entity));
        let tables = &self.checker.tables;
        let is_original = |entity, path: &Path| {
            own_name(tables, entity).is_some_and(|name| *name == path.join("."))
        };
        // A datatype is declared with its constructors, and a class before its views.
        found.sort_by_key(|(entity, path)| {
            (!matches!(entity, Entity::Datatype(_)), !is_original(*entity, path))
        });
        for (entity, path) in found {
            if let Entity::Datatype(tycon) = entity {
                self.scope.homes.entry(Entity::Tycon(tycon)).or_insert(path.clone());
            }
            self.scope.homes.entry(entity).or_insert(path);
        }
    }

    /// Writes `opening`, a signature's specifications, and `end`.
    fn specified(&mut self, opening: &str, marks: Marks, signature: &Elaborated<'a>) {
        let cases = self.specified_cases(&signature.specified.cases);
        self.line(opening);
        self.indented(|writer| writer.write_scope(Kind::Signature, marks, &signature.env, &cases));
    }

    fn signature(&mut self, name: &Name, signature: &Signature<'a>) {
        let marks = Marks::of(&self.checker.tables);
        self.names.remember_functions(&self.checker.tables, &signature.env);
        let outer = self.checker.scopes.enter(signature.env.clone());
        let elaborated = self.checker.signature(signature.source);
        self.checker.scopes.leave(outer);
        self.specified(
            &format!("signature {} = sig", spell(std::slice::from_ref(name))),
            marks,
            &elaborated,
        );
        self.line("end");
    }

    fn functor(&mut self, name: &Name, functor: &Functor<'a>) {
        let (bind, before) = (functor.source, Marks::of(&self.checker.tables));
        self.names.remember_functions(&self.checker.tables, &functor.env);
        let outer = self.checker.scopes.enter(functor.env.clone());
        let (trial, parameter) = self.checker.start_trial(bind);
        let marks = Marks::of(&self.checker.tables);
        let argument = Rc::new(parameter.env.clone());
        let result = self.checker.try_body(bind, argument.clone());
        self.checker.scopes.leave(outer);

        let head = format!("functor {} (", spell(std::slice::from_ref(name)));
        let mut frame = Env::default();
        match &bind.param {
            Some(param) => {
                self.specified(
                    &format!("{head}{} : sig", spell(std::slice::from_ref(&param.name))),
                    before,
                    &parameter,
                );
                self.line("end) : sig");
                frame.insert(param.name.clone(), Structure(argument));
            }
            None => {
                self.specified(&head, before, &parameter);
                self.line(") : sig");
                frame = parameter.env;
            }
        }
        self.names.index(&self.checker.tables, &frame);
        self.names.index(&self.checker.tables, &result);
        self.names.frames.push(frame);
        let cases = self.declared_cases(marks, Kind::FunctorResult);
        self.indented(|writer| writer.write_scope(Kind::FunctorResult, marks, &result, &cases));
        self.line("end");
        self.names.frames.pop();
        self.checker.end_trial(trial);
    }

    /// A path to `entity` from the place at hand. Without one, this attempt has failed.
    pub fn name(&mut self, entity: Entity) -> String {
        let path = self.names.paths_to(&self.checker.tables, entity).next();
        path.map(|path| spell(&path)).unwrap_or_else(|| {
            self.scope.missing.insert(entity);
            String::new()
        })
    }

    /// Whether `entity` is to be declared here, as `name`.
    pub fn is_home(&self, entity: Entity, name: &Name) -> bool {
        self.scope.homes.get(&entity).and_then(|home| home.split_last())
            == Some((name, &self.scope.path[..]))
    }
}

impl Scope {
    fn new(kind: Kind, marks: Marks) -> Scope {
        let (path, homes, declared_functions, cases, missing) = Default::default();
        Scope { kind, marks, path, homes, declared_functions, cases, missing }
    }
}
