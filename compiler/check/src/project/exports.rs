//! Checks that are run for what they give: a program, an interface, or the library's catalogue.

use emlc_core::Program;
use emlc_syntax::project::{BasDec, Project};
use emlc_syntax::{Diagnostic, Sources, abort};

use super::bases::Bases;
use super::checker::{Checker, budget_for};
use super::plan::Plan;
use crate::interface::scope::Base;
use crate::interface::write::write_interface;
use crate::modules::elaborator::Modules;
use crate::modules::marks::Marks;
use crate::names::catalogue::write_catalogue;
use crate::names::env::Module;
use crate::names::resolve::Site;
use crate::options::Options;
use crate::state::file::File;
use crate::state::world::World;

/// A whole program's typed core, unless it has errors.
pub fn program(
    project: &Project,
    sources: &Sources,
    options: Options,
) -> (Option<Program>, Vec<Diagnostic>) {
    let mut checker = Checker::new(options);
    let mut diagnostics = checker.check(project, sources).diagnostics;
    let program = checker.into_program().map_err(|limit| diagnostics.push(*limit));
    (program.ok().flatten(), diagnostics)
}

/// The text of the `.emli` file for a program, unless it has errors. The project must hold the
/// whole library, whose names the text may need.
pub fn interface(project: &Project, sources: &Sources) -> (Option<String>, Vec<Diagnostic>) {
    examine(sources, |world, site| {
        let (mut plan, mut bases) = (Plan::new(project), Bases::default());
        let mut follow = |plan: &mut Plan, world: &mut World| {
            std::mem::take(&mut plan.steps)
                .iter()
                .for_each(|step| bases.take(step, plan, world, site));
            let module = bases.exported[&project.library].clone();
            Base { module, marks: Marks::of(&world.tables), items: world.items.len() }
        };
        let library = follow(&mut plan, world);
        let decs = &project.bases[project.root];
        let is_known = |dec: &&BasDec| match dec {
            BasDec::Source(tree) => tree.is_interface,
            dec => matches!(dec, BasDec::Import(basis) if *basis == project.library),
        };
        let (known, new) = decs.split_at(decs.iter().take_while(is_known).count());
        world.scopes.push();
        plan.declarations(known);
        let start = follow(&mut plan, world);
        let start = Base { module: Module::new(world.scopes.top().clone()), ..start };
        plan.declarations(new);
        follow(&mut plan, world);
        let whole = Module::new(world.scopes.pop());
        let mut file = File::default();
        let is_sound = world.log.error_count() == 0;
        is_sound.then(|| {
            write_interface(
                &mut Modules::new(world, &mut file, site),
                project,
                known,
                [start, library],
                &whole,
            )
        })?
    })
}

/// What `Options::catalogue` takes, for a project that holds the whole library.
pub fn library_catalogue(project: &Project, sources: &Sources) -> Option<String> {
    let list = |world: &mut World, site: Site| {
        let (plan, mut bases) = (Plan::new(project), Bases::default());
        plan.steps.iter().for_each(|step| bases.take(step, &plan, world, site));
        Some(write_catalogue(&mut world.deriver(), &bases.exported[&project.library]))
    };
    examine(sources, list).0
}

fn examine(
    sources: &Sources,
    work: impl FnOnce(&mut World, Site) -> Option<String>,
) -> (Option<String>, Vec<Diagnostic>) {
    let (mut world, builtins) = World::new();
    world.tables.types.budget = budget_for(sources);
    let site = Site { sources, options: &Options::default(), builtins: &builtins };
    let outcome = abort::within_limits(|| work(&mut world, site));
    let text = outcome.unwrap_or_else(|limit| {
        world.log.report_abort(*limit);
        None
    });
    (text, world.log.since(0).cloned().collect())
}
