//! What it takes to elaborate a file's structure-level declarations.

use emlc_core::{Dec, Saved};
use emlc_syntax::Name;
use emlc_syntax::ast::Ident;

use super::units::Units;
use crate::context::{Context, Reporter};
use crate::elaborate::terms::Terms;
use crate::names::env::Item;
use crate::names::resolve::{Names, Site};
use crate::state::declaration::Declaration;
use crate::state::file::File;
use crate::state::world::World;

pub struct Modules<'c> {
    pub world: &'c mut World,
    pub file: &'c mut File,
    pub site: Site<'c>,
    /// How many points it has set in the journals and not ended.
    pub points: usize,
}

impl Context for Modules<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        let World { tables, inference, log, .. } = self.world;
        Reporter {
            tables,
            inference,
            log,
            sources: self.site.sources,
            prefix: &self.file.place.prefix,
        }
    }
}

/// Neighbouring core declarations, which are one context for overloading and for `...` records.
pub struct CoreRun {
    pub declaration: Declaration,
    pub first_item: Saved<usize>,
}

emlc_core::journal!(CoreRun: declaration, first_item);

impl<'c> Modules<'c> {
    pub fn new(world: &'c mut World, file: &'c mut File, site: Site<'c>) -> Modules<'c> {
        Modules { world, file, site, points: 0 }
    }

    pub fn names(&mut self) -> Names<'_> {
        self.world.names(self.site)
    }

    pub fn units(&mut self) -> Units<'_> {
        Units { world: self.world, place: &mut self.file.place, site: self.site }
    }

    pub fn terms<'t>(&'t mut self, declaration: &'t mut Declaration) -> Terms<'t> {
        Terms::new(self.world, self.file, declaration, self.site)
    }

    /// Runs `body` as a declaration of its own, which leaves nothing open.
    pub fn with_terms<T>(&mut self, body: impl FnOnce(&mut Terms) -> T) -> T {
        let mut declaration = Declaration::new(&self.file.place.prefix);
        let mut terms = self.terms(&mut declaration);
        let result = body(&mut terms);
        terms.typer().finish();
        result
    }

    pub fn emit(&mut self, decs: Vec<Dec>) {
        self.world.items.extend(decs.into_iter().map(Item::from));
    }

    /// Runs `body` inside the structure `name`.
    pub fn within<T>(&mut self, name: &Ident, body: impl FnOnce(&mut Self) -> T) -> T {
        let inner = Name::from_iter([&self.file.place.prefix, &name.name, "."]);
        let outer = std::mem::replace(&mut self.file.place.prefix, inner);
        let result = body(self);
        self.file.place.prefix = outer;
        result
    }
}
