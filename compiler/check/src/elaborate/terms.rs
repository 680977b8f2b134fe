//! What it takes to elaborate an expression or a core declaration. It knows nothing of modules,
//! of units or of the modular rules.

use emlc_core::{Tables, VarId};
use emlc_infer::Inference;

use super::reader::{Reader, Reading};
use crate::context::{Context, Reporter};
use crate::log::Log;
use crate::names::derive::Derived;
use crate::names::resolve::{Names, Site};
use crate::names::scopes::Scopes;
use crate::state::declaration::{Declaration, Deferred, Lexical};
use crate::state::file::{File, Hindsight};
use crate::state::world::{Facts, World};
use crate::typing::typer::Typer;

pub struct Terms<'c> {
    pub tables: &'c mut Tables,
    pub inference: &'c mut Inference,
    pub facts: &'c mut Facts,
    pub derived: &'c mut Derived,
    pub scopes: &'c mut Scopes,
    pub hindsight: &'c mut Hindsight,
    pub monomorphic: &'c mut Vec<VarId>,
    pub lexical: &'c mut Lexical,
    pub deferred: &'c mut Deferred,
    pub log: &'c mut Log,
    pub site: Site<'c>,
}

impl Context for Terms<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        let Terms { tables, inference, log, site, lexical, .. } = self;
        Reporter { tables, inference, log, sources: site.sources, prefix: &lexical.prefix }
    }
}

impl Reading for Terms<'_> {
    fn reader(&mut self) -> Reader<'_> {
        let Terms {
            tables, inference, facts, derived, scopes, lexical, deferred, log, site, ..
        } = self;
        let (has_wildcards, written) = (&mut *facts.has_wildcards, &mut deferred.written);
        Reader {
            tables,
            inference,
            derived,
            scopes,
            has_wildcards,
            lexical,
            written,
            log,
            site: *site,
        }
    }
}

impl<'c> Terms<'c> {
    pub fn new(
        world: &'c mut World,
        file: &'c mut File,
        declaration: &'c mut Declaration,
        site: Site<'c>,
    ) -> Terms<'c> {
        let World { tables, inference, facts, derived, scopes, log, .. } = world;
        let (File { hindsight, monomorphic, .. }, Declaration { lexical, deferred }) =
            (file, declaration);
        Terms {
            tables,
            inference,
            facts,
            derived,
            scopes,
            hindsight,
            monomorphic,
            lexical,
            deferred,
            log,
            site,
        }
    }

    pub fn names(&mut self) -> Names<'_> {
        let Terms { tables, inference, derived, scopes, log, site, .. } = self;
        Names { tables, inference, derived, scopes, log, site: *site }
    }

    pub fn typer(&mut self) -> Typer<'_> {
        let Terms { tables, inference, facts, hindsight, deferred, lexical, log, site, .. } = self;
        Typer { tables, inference, facts, hindsight, deferred, lexical, log, site: *site }
    }
}
