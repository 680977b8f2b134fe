//! A project as a flat list of steps, so that a check can stop after any file and go on from there.

use emlc_syntax::ast::{Ident, SourceTree};
use emlc_syntax::project::{BasDec, BasExp, BasisId, ModuleKind, Project};
use emlc_syntax::{FileId, Span, abort};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, PartialEq)]
pub enum Step {
    Source(FileId),
    /// A library that is not there.
    Missing,
    /// Starts an `.mlb` file's scope.
    Enter,
    /// Ends it.
    Export(BasisId),
    /// Ends the standard library's.
    ExportLibrary(BasisId),
    Import(BasisId),
    Push,
    Pop,
    EndLocal(Span),
    /// Ends `bas ... end`. This and the next each give a basis to a later `Bind`.
    EndBasis,
    Name(Ident),
    Bind(Vec<Ident>),
    Open(Vec<Ident>),
    Rename(ModuleKind, Vec<(Ident, Ident)>),
}

pub struct Plan<'p> {
    project: &'p Project,
    pub steps: Vec<Step>,
    pub trees: FxHashMap<FileId, &'p SourceTree>,
    planned: FxHashSet<BasisId>,
}

impl<'p> Plan<'p> {
    /// The standard library comes first.
    pub fn new(project: &'p Project) -> Plan<'p> {
        let (steps, trees, planned) = Default::default();
        let mut plan = Plan { project, steps, trees, planned };
        plan.basis(project.library);
        plan
    }

    /// Each `.mlb` file is evaluated once, where it is first imported.
    pub fn basis(&mut self, basis: BasisId) {
        if self.planned.insert(basis) {
            self.steps.push(Step::Enter);
            self.declarations(&self.project.bases[basis]);
            let is_library = basis == self.project.library;
            self.steps.push(if is_library {
                Step::ExportLibrary(basis)
            } else {
                Step::Export(basis)
            });
        }
    }

    pub fn declarations(&mut self, decs: &'p [BasDec]) {
        abort::check_stack();
        for dec in decs {
            let last = match dec {
                BasDec::Source(tree) => {
                    self.trees.insert(tree.file, tree);
                    Step::Source(tree.file)
                }
                BasDec::Missing => Step::Missing,
                BasDec::Import(basis) => {
                    self.basis(*basis);
                    Step::Import(*basis)
                }
                BasDec::Local(hidden, shown, span) => {
                    [hidden, shown].into_iter().for_each(|decs| self.block(decs));
                    Step::EndLocal(*span)
                }
                BasDec::Basis(binds) => {
                    binds.iter().for_each(|bind| self.expression(&bind.1));
                    Step::Bind(binds.iter().map(|bind| bind.0.clone()).collect())
                }
                BasDec::Open(names) => Step::Open(names.clone()),
                BasDec::Rename(kind, binds) => Step::Rename(*kind, binds.clone()),
            };
            self.steps.push(last);
        }
    }

    fn block(&mut self, decs: &'p [BasDec]) {
        self.steps.push(Step::Push);
        self.declarations(decs);
    }

    fn expression(&mut self, exp: &'p BasExp) {
        let last = match exp {
            BasExp::Name(name) => Step::Name(name.clone()),
            BasExp::Bas(decs) => {
                self.block(decs);
                Step::EndBasis
            }
            BasExp::Let(decs, body) => {
                self.block(decs);
                self.expression(body);
                Step::Pop
            }
        };
        self.steps.push(last);
    }
}
