//! Writing the scopes that declare types: a part, a signature, and a functor's result.
//!
//! Each entity is declared at one of its own names. If some place cannot name it, the scope is
//! written again with that entity hoisted into a `local` at its start.

use std::collections::BTreeSet;
use std::rc::Rc;

use emlc_core::patterns::Pattern;
use emlc_core::{FunctionId, TyConId, TyConInfo};
use emlc_syntax::Name;
use emlc_syntax::project::Project;
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{Lister, Listing, Substructure};
use super::names::{Entity, Path, Paths, own_name, spell};
use crate::modules::elaborator::Modules;
use crate::modules::marks::Marks;
use crate::modules::signatures::Specifier;
use crate::modules::specified::Elaborated;
use crate::names::env::{Functor, Module, Signature};

/// Whether `entity` was declared since `marks`.
fn is_new(entity: Entity, marks: Marks) -> bool {
    match entity {
        Entity::Tycon(tycon) | Entity::Datatype(tycon) | Entity::Constructor(_, tycon) => {
            tycon >= marks.tycon
        }
        Entity::Class(class) | Entity::Identity(class) => class >= marks.class,
        Entity::Function(function) => function >= marks.function,
        Entity::Structure(_) => true,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Part,
    Signature,
    FunctorResult,
}

/// What a part is added to, and the first ids and the first item that are not its own.
pub struct Base {
    pub module: Module,
    pub marks: Marks,
    pub items: usize,
}

/// A case's header.
#[derive(Clone)]
pub struct Case {
    pub function: FunctionId,
    pub pattern: Pattern,
    pub is_hidden: bool,
    pub is_glue: bool,
    /// Of the structure that declared it.
    pub prefix: Name,
}

/// One attempt at writing a scope.
pub struct Scope {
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

pub struct Writer<'c, 'a> {
    pub modules: &'c mut Modules<'a>,
    lister: Lister,
    pub names: Paths,
    pub scope: Scope,
    pub infixes: Vec<&'c str>,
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
        modules: &'c mut Modules<'a>,
        project: &'c Project,
        Base { module: base, marks, items }: Base,
        whole: &Module,
    ) -> Option<String> {
        let (mut names, mut lister) = (Paths::default(), Lister::default());
        let built_in = modules.world.scopes.base.clone();
        let [built_in, base, whole] =
            [&built_in, &base, whole].map(|it| lister.list(&mut modules.world.deriver(), it));
        let tables = &modules.world.tables;
        for frame in [&built_in, &base] {
            names.index(tables, frame);
            names.frames.push(Listing::clone(frame));
        }
        let is_adopted = |&(tycon, info): &(TyConId, &TyConInfo)| {
            info.span.is_library(modules.site.sources) && !names.is_known(Entity::Tycon(tycon))
        };
        let adopted =
            tables.tycons.iter().filter(is_adopted).map(|it| Entity::Tycon(it.0)).collect();
        let infixes = project
            .fixities
            .iter()
            .map(|fixity| &*fixity.0)
            .chain(["div", "mod", "o", "before"])
            .collect();
        let (scope, text) = (Scope::new(Kind::Part, marks), String::new());
        let mut writer = Writer {
            modules,
            lister,
            names,
            scope,
            infixes,
            adopted,
            text,
            depth: 0,
            is_in_run: false,
        };
        let env = whole.beyond(&base);
        writer.names.index(&writer.modules.world.tables, &env);
        let cases = writer.declared_cases(marks, Kind::Part);
        writer.write_scope(Kind::Part, marks, &env, &cases);
        writer.names.frames.push(env);
        writer.startups(items);
        for (name, fixity) in &project.fixities {
            writer.line(&format!("{fixity} {}", spell(std::slice::from_ref(name))));
        }
        writer.scope.missing.is_empty().then_some(writer.text)
    }

    fn list(&mut self, module: &Module) -> Rc<Listing> {
        self.lister.list(&mut self.modules.world.deriver(), module)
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
    fn write_scope(&mut self, kind: Kind, marks: Marks, env: &Listing, cases: &[Case]) {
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

    fn attempt(&mut self, hoisted: &BTreeSet<Entity>, env: &Listing, cases: &[Case]) {
        let preamble = self.preamble(hoisted, env);
        self.choose_homes(&preamble);
        self.choose_homes(env);
        self.names.frames.push(Listing::default());
        let rest = |writer: &mut Self| {
            cases.iter().for_each(|case| {
                writer.scope.cases.entry(case.prefix.clone()).or_default().push(case.clone())
            });
            writer.names.frames.push(Listing::default());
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
        is_new(entity, self.scope.marks)
            || self.scope.kind == Kind::Part && self.adopted.contains(&entity)
    }

    /// Picks where to declare each entity that has no home yet: where the source did, if it can.
    fn choose_homes(&mut self, env: &Listing) {
        let mut found = self.names.index(&self.modules.world.tables, env);
        found.retain(|(entity, _)| self.owns(*entity));
        let tables = &self.modules.world.tables;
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
    fn specified(
        &mut self,
        opening: &str,
        marks: Marks,
        listing: &Listing,
        signature: &Elaborated,
    ) {
        let cases = self.specified_cases(&signature.specified.cases);
        self.line(opening);
        self.indented(|writer| writer.write_scope(Kind::Signature, marks, listing, &cases));
    }

    /// Starts the scope of a signature's or a functor's declaration.
    fn enter(&mut self, closure: &Module) {
        let listing = self.list(closure);
        self.names.remember_functions(&self.modules.world.tables, &listing);
        self.modules.world.scopes.enter(closure);
    }

    fn signature(&mut self, name: &Name, signature: &Signature) {
        let marks = Marks::of(&self.modules.world.tables);
        self.enter(&signature.env);
        let elaborated = self
            .modules
            .with_terms(|terms| Specifier::new(terms).signature(None, &signature.source));
        self.modules.world.scopes.pop();
        let listing = self.list(&elaborated.module);
        self.specified(
            &format!("signature {} = sig", spell(std::slice::from_ref(name))),
            marks,
            &listing,
            &elaborated,
        );
        self.line("end");
    }

    fn functor(&mut self, name: &Name, functor: &Functor) {
        let (bind, before) = (&*functor.source, Marks::of(&self.modules.world.tables));
        self.enter(&functor.env);
        let (suspended, parameter) = self.modules.start_trial(bind);
        let marks = Marks::of(&self.modules.world.tables);
        let result = self.modules.try_body(bind, &parameter.module);
        self.modules.world.scopes.pop();
        let [argument, result] = [&parameter.module, &result].map(|it| self.list(it));

        let head = format!("functor {} (", spell(std::slice::from_ref(name)));
        let mut frame = Listing::default();
        match &bind.param {
            Some(param) => {
                self.specified(
                    &format!("{head}{} : sig", spell(std::slice::from_ref(&param.name))),
                    before,
                    &argument,
                    &parameter,
                );
                self.line("end) : sig");
                frame.insert(param.name.clone(), Substructure(argument));
            }
            None => {
                self.specified(&head, before, &argument, &parameter);
                self.line(") : sig");
                frame = Listing::clone(&argument);
            }
        }
        self.names.index(&self.modules.world.tables, &frame);
        self.names.index(&self.modules.world.tables, &result);
        self.names.frames.push(frame);
        let cases = self.declared_cases(marks, Kind::FunctorResult);
        self.indented(|writer| writer.write_scope(Kind::FunctorResult, marks, &result, &cases));
        self.line("end");
        self.names.frames.pop();
        self.modules.end_trial(suspended);
    }

    /// A path to `entity` from the place at hand. Without one, this attempt has failed.
    pub fn name(&mut self, entity: Entity) -> String {
        let path = self.names.paths_to(&self.modules.world.tables, entity).next();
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
