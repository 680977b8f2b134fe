//! Taking the steps of a plan.

use emlc_core::{Memo, Saved, VarId};
use emlc_syntax::Span;
use emlc_syntax::ast::{Ident, SourceTree};
use emlc_syntax::project::{BasisId, ModuleKind};

use super::plan::{Plan, Step};
use crate::context::Context;
use crate::errors::names::{Among, Namespace};
use crate::modules::elaborator::Modules;
use crate::modules::unnameable::check_unnameable;
use crate::names::entries::Value;
use crate::names::env::{Basis, Env, Functor, Module, Signature, Structure};
use crate::names::resolve::{Bindable, Names, Site};
use crate::state::file::File;
use crate::state::world::World;

/// What the `.mlb` files so far have made.
#[derive(Default)]
pub struct Bases {
    pub exported: Memo<BasisId, Module>,
    /// The parts of interfaces, by their text.
    parts: Memo<String, Module>,
    /// The bases that wait for their names.
    operands: Saved<Vec<Module>>,
    pub library: Saved<Library>,
}

emlc_core::journal!(Bases: exported, parts, operands, library);

/// The functions of `Process` that end a program.
pub const HOOKS: [&str; 2] = ["finish", "uncaught"];

/// What a program needs of the standard library, though it may not be able to name it.
#[derive(Clone, Default)]
pub struct Library {
    process: Option<Module>,
    /// One for each of `HOOKS`.
    pub hooks: [Option<VarId>; 2],
    /// How many items it has.
    pub len: usize,
}

impl Bases {
    pub fn take(&mut self, step: &Step, plan: &Plan, world: &mut World, site: Site) {
        let scopes = &mut *world.scopes;
        match step {
            Step::Source(file) => self.source(plan.trees[file], world, site),
            Step::Missing => {
                scopes.top().is_broken = true;
                world.log.note_silent_error();
            }
            Step::Enter => scopes.enter(&Env::default()),
            Step::Export(basis) => self.export(*basis, world),
            Step::ExportLibrary(basis) => {
                scopes.top().has_library = true;
                self.export(*basis, world);
                // The library's classes count from when the program names a structure that has one.
                world.inference.has_subtyping = false;
                self.library.hooks = self
                    .library
                    .process
                    .clone()
                    .map(|it| hooks(&it, world, site))
                    .unwrap_or_default();
                self.library.len = world.items.len();
            }
            Step::Import(basis) => {
                scopes.open(&self.exported[basis]);
                // Each `.mlb` file can still be imported for what it declares.
                scopes.shadowed.clear();
            }
            Step::Push => scopes.push(),
            Step::Pop => _ = scopes.pop(),
            Step::EndLocal(span) => {
                scopes.end_local(*span);
                scopes.blame_shadowing(*span);
                check_unnameable(world, site);
            }
            Step::EndBasis => self.operands.push(Module::new(scopes.pop())),
            Step::Name(name) => self.operands.push(named_basis(&mut world.names(site), name)),
            Step::Bind(bound) => {
                let mut names = world.names(site);
                names.require_distinct(Among::Declared(Namespace::Basis), bound);
                let first = self.operands.len() - bound.len();
                for (name, module) in bound.iter().zip(self.operands.drain(first..)) {
                    names.bind(name, Basis { module, span: name.span });
                }
            }
            Step::Open(opened) => {
                let mut names = world.names(site);
                let modules: Vec<_> =
                    opened.iter().map(|name| named_basis(&mut names, name)).collect();
                modules.iter().for_each(|module| names.scopes.open(module));
                names
                    .scopes
                    .blame_shadowing(opened.first().map_or(Span::BUILTIN, |name| name.span));
            }
            Step::Rename(ModuleKind::Structure, binds) => {
                rename::<Structure>(&mut world.names(site), binds)
            }
            Step::Rename(ModuleKind::Signature, binds) => {
                rename::<Signature>(&mut world.names(site), binds)
            }
            Step::Rename(ModuleKind::Functor, binds) => {
                rename::<Functor>(&mut world.names(site), binds)
            }
        }
    }

    fn export(&mut self, basis: BasisId, world: &mut World) {
        let module = Module::new(world.scopes.pop());
        world.importable.extend(module.objects.any.then(|| module.clone()));
        self.exported.insert(basis, module);
    }

    fn source(&mut self, tree: &SourceTree, world: &mut World, site: Site) {
        let mut file = File::default();
        let mut modules = Modules::new(world, &mut file, site);
        match tree.is_interface {
            true => modules.interface_file(tree, &mut self.parts),
            false => modules.source_file(tree, |it| {
                tree.groups.iter().for_each(|group| it.structure_decs(group))
            }),
        }
        if site.sources[tree.file].is_library
            && let Some(process) = world.scopes.top().known::<Structure>("Process")
        {
            self.library.process = Some(process.module.clone());
        }
    }
}

fn hooks(process: &Module, world: &mut World, site: Site) -> [Option<VarId>; 2] {
    let mut file = File::default();
    let mut modules = Modules::new(world, &mut file, site);
    let mut decs = Vec::new();
    let hooks = HOOKS.map(|name| {
        let name = Ident { name: name.into(), span: Span::BUILTIN };
        let value = modules.world.deriver().get::<Value>(process, &name.name)?;
        Some(modules.with_terms(|terms| terms.typer().as_variable(&value, &name, &mut decs)))
    });
    modules.emit(decs);
    hooks
}

fn named_basis(names: &mut Names, name: &Ident) -> Module {
    names
        .lookup_name::<Basis>(name)
        .map_or_else(|| Module::new(Env::broken()), |basis| basis.module)
}

fn rename<T: Bindable>(names: &mut Names, binds: &[(Ident, Ident)]) {
    names.require_distinct(Among::Declared(T::NAMESPACE), binds.iter().map(|bind| &bind.0));
    let entries: Vec<Option<T>> = binds.iter().map(|bind| names.lookup_name(&bind.1)).collect();
    for ((name, _), entry) in binds.iter().zip(entries) {
        match entry {
            Some(entry) => names.bind(name, entry),
            None => names.log.note_dropped(&name.name),
        }
        names.scopes.blame_shadowing(name.span);
    }
}
