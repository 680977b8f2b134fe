//! What the files so far have made.

use emlc_core::{ClassId, FieldId, Journal, Memo, Saved, Stack, Tables, Ty, TyConId, VarId};
use emlc_infer::{Inference, Operator};
use emlc_syntax::{FileId, Span};

use crate::log::Log;
use crate::multimethods::rules::Rules;
use crate::multimethods::rules::startup::Described;
use crate::names::builtin::{Builtins, declare_builtins};
use crate::names::derive::{Derived, Deriver};
use crate::names::env::{Item, Module};
use crate::names::resolve::{Names, Site};
use crate::names::scopes::Scopes;

pub struct World {
    pub tables: Tables,
    pub inference: Inference,
    pub facts: Facts,
    pub derived: Derived,
    pub rules: Rules,
    pub scopes: Saved<Scopes>,
    /// What `.mlb` files export, if that has classes or functions. Any later one may import it.
    pub importable: Stack<Module>,
    /// The structure-level declarations, in the order of evaluation.
    pub items: Stack<Item>,
    pub spent: Saved<Spent>,
    pub log: Log,
}

/// What declarations have shown that no table holds.
#[derive(Default)]
pub struct Facts {
    /// Whether an existential type has been written. Till then, no call can capture.
    pub has_wildcards: Saved<bool>,
    /// The files that have a syntax error.
    pub broken_files: Memo<FileId, ()>,
    pub operators: Memo<(Operator, TyConId), VarId>,
    /// The type nodes that operators took by default, and where.
    pub defaulted: Memo<Ty, (Operator, Span)>,
    /// Functions that would have been polymorphic, but for the value restriction.
    pub restricted: Memo<VarId, ()>,
    /// Where each class is first given a `with`.
    pub extended: Memo<ClassId, Span>,
    /// What interfaces say of the code that their libraries run.
    pub startups: Stack<Described>,
    /// Each read by a structural label.
    pub reads: Stack<(FieldId, Span)>,
    /// A hidden field, and another of its name that the same object may have.
    pub namesakes: Stack<[FieldId; 2]>,
}

emlc_core::journal!(Facts: has_wildcards, broken_files, operators, defaulted, restricted, extended, startups, reads, namesakes);

/// What counts against the limits.
#[derive(Clone, Copy, Default)]
pub struct Spent {
    /// How many applications of functors there are, with those that their bodies hold.
    pub applications: usize,
    /// The bodies that have been elaborated again, in trials too.
    pub repeats: usize,
    /// How many declarations have been given up.
    pub limits: usize,
    pub has_too_many_modules: bool,
}

impl World {
    pub fn new() -> (World, Builtins) {
        let mut tables = Tables::default();
        let (builtins, base, decs) = declare_builtins(&mut tables);
        let inference = Inference::new(builtins.overloadable.clone());
        let (facts, derived, rules, scopes, importable, items, spent, log) = Default::default();
        let mut world = World {
            tables,
            inference,
            facts,
            derived,
            rules,
            scopes,
            importable,
            items,
            spent,
            log,
        };
        *world.scopes = Scopes::new(base);
        world.items.extend(decs.into_iter().map(Item::from));
        (world, builtins)
    }

    pub fn names<'c>(&'c mut self, site: Site<'c>) -> Names<'c> {
        let World { tables, inference, derived, scopes, log, .. } = self;
        Names { tables, inference, derived, scopes, log, site }
    }

    pub fn deriver(&mut self) -> Deriver<'_> {
        Deriver { tables: &mut self.tables, derived: &mut self.derived }
    }

    fn journals(&mut self) -> [&mut dyn Journal; 10] {
        let World {
            tables,
            inference,
            facts,
            derived,
            rules,
            scopes,
            importable,
            items,
            spent,
            log,
        } = self;
        [tables, inference, facts, derived, rules, scopes, importable, items, spent, log]
    }
}

impl Journal for World {
    fn begin(&mut self) {
        self.journals().into_iter().for_each(Journal::begin);
    }

    fn commit(&mut self) {
        self.journals().into_iter().for_each(Journal::commit);
    }

    fn roll_back(&mut self) {
        self.journals().into_iter().for_each(Journal::roll_back);
        self.inference.param_levels.resize(self.tables.ty_params.len());
    }
}
