//! The checker as its callers see it.

use emlc_core::{Budget, Journal, Program, Work, show};
use emlc_syntax::project::Project;
use emlc_syntax::{Diagnostic, FileId, Sources, Span, abort};

use super::bases::{Bases, HOOKS, Library};
use super::plan::{Plan, Step};
use crate::classes::fields::ambiguous_reads;
use crate::context::Context;
use crate::errors::names::Namespace;
use crate::log::Occurrence;
use crate::modules::expand::{Spelt, expand_program};
use crate::modules::verdicts::{apply_rules, needs_whole_text};
use crate::names::builtin::Builtins;
use crate::names::derive::Deriver;
use crate::names::resolve::Site;
use crate::options::Options;
use crate::state::world::World;

/// Checks a project, and then answers questions about it.
pub struct Checker {
    options: Options,
    builtins: Builtins,
    world: World,
    bases: Bases,
    /// `Some` if a later check may start from the middle: the steps that have a point before them.
    kept: Option<Vec<Kept>>,
}

struct Kept {
    /// `None` for the rules that wait for the whole program.
    step: Option<Step>,
    /// The path and the text, if the step checks a file.
    source: Option<(String, String)>,
}

pub struct Report {
    /// Those of the whole project, in the order in which they were found.
    pub diagnostics: Vec<Diagnostic>,
    /// The source files that were checked this time.
    pub checked: Vec<FileId>,
}

/// What a name in the source stands for.
#[derive(Debug, PartialEq, Eq)]
pub struct Meaning {
    pub span: Span,
    pub namespace: Namespace,
    /// `None` for what is built in, and for the label of a record.
    pub definition: Option<Span>,
    /// A value's or a field's type, or what a type's name means. Where an error has left a part
    /// unknown, that is `_`.
    pub ty: Option<String>,
}

impl Checker {
    /// One for a single check.
    pub fn new(options: Options) -> Checker {
        let (world, builtins) = World::new();
        Checker { options, builtins, world, bases: Bases::default(), kept: None }
    }

    /// One that keeps the state after each file. Each check starts at the first file that is not
    /// what it was in the check before.
    pub fn incremental(options: Options) -> Checker {
        Checker { kept: Some(Vec::new()), ..Checker::new(options) }
    }

    pub fn check(&mut self, project: &Project, sources: &Sources) -> Report {
        let mut checked = Vec::new();
        let outcome = abort::within_limits(|| {
            let mut plan = Plan::new(project);
            plan.basis(project.root);
            self.take_steps(&plan, sources, &mut checked);
        });
        let mut diagnostics: Vec<Diagnostic> = self.world.log.since(0).cloned().collect();
        if let Err(limit) = outcome {
            diagnostics.push(*limit);
            self.start_again();
        }
        Report { diagnostics, checked }
    }

    fn start_again(&mut self) {
        *self =
            Checker { kept: self.kept.as_ref().map(|_| Vec::new()), ..Checker::new(self.options) };
    }

    fn take_steps(&mut self, plan: &Plan, sources: &Sources, checked: &mut Vec<FileId>) {
        let first = self.rewind(plan, sources);
        let Checker { options, builtins, world, bases, kept } = self;
        let site = Site { sources, options, builtins };
        world.tables.types.budget = budget_for(sources);
        for step in plan.steps[first..].iter().map(Some).chain([None]) {
            let file = step.and_then(source_of);
            if let Some(kept) = kept {
                world.begin();
                bases.begin();
                let source = file.map(|it| (sources[it].path.clone(), sources[it].text.clone()));
                kept.push(Kept { step: step.cloned(), source });
            }
            checked.extend(file);
            match step {
                Some(step) => bases.take(step, plan, world, site),
                None => check_whole_program(world, bases, site),
            }
        }
    }

    /// Goes back to where `plan` first departs from what has been done. Gives that step's index.
    fn rewind(&mut self, plan: &Plan, sources: &Sources) -> usize {
        let Some(kept) = &mut self.kept else {
            if !self.bases.exported.is_empty() {
                self.start_again();
            }
            return 0;
        };
        let is_same = |(kept, step): &(&Kept, &Step)| {
            let source = source_of(step).map(|it| (&sources[it].path, &sources[it].text));
            kept.step.as_ref() == Some(step)
                && kept.source.as_ref().map(|it| (&it.0, &it.1)) == source
        };
        let same = kept.iter().zip(&plan.steps).take_while(is_same).count();
        for _ in kept.drain(same..) {
            self.world.roll_back();
            self.bases.roll_back();
        }
        same
    }

    /// What the name at a byte of a file stands for, given `Options::index_names`. Errors elsewhere,
    /// even in the same declaration, do not keep it from being known.
    pub fn meaning_at(&self, file: FileId, offset: u32) -> Option<Meaning> {
        let place = Span { file, start: offset, end: offset };
        let found = self.world.log.occurrences.iter().filter(|it| it.span.holds(place));
        // A class's field is first noted as a label, before the class is known.
        let &Occurrence { span, namespace, definition, ty } =
            found.min_by_key(|it| it.definition == Span::BUILTIN)?;
        let definition = (definition != Span::BUILTIN).then_some(definition);
        Some(Meaning {
            span,
            namespace,
            definition,
            ty: ty.map(|ty| show::ty(&self.world.tables, ty)),
        })
    }

    /// The program that was checked last, unless it has errors. Only now is the code of functors'
    /// instances copied, which can reach a limit.
    pub fn into_program(self) -> Result<Option<Program>, Box<Diagnostic>> {
        let Library { hooks, len, .. } = *self.bases.library;
        let ([Some(finish), Some(uncaught)], 0) = (hooks, self.world.log.error_count()) else {
            return Ok(None);
        };
        let World { mut tables, mut derived, mut items, facts, .. } = self.world;
        let roots = facts.operators.values().copied().chain([finish, uncaught]).collect();
        _ = tables.types.budget.grant(Work::Types, tables.types.budget.source_bytes);
        let mut deriver = Deriver { tables: &mut tables, derived: &mut derived };
        let (decs, library_len) =
            abort::within_limits(|| expand_program(&mut deriver, items.take(), len, roots))?;
        Ok(Some(Program { tables, decs, library_len, finish, uncaught }))
    }
}

pub fn budget_for(sources: &Sources) -> Budget {
    Budget::new(sources.values().map(|file| file.text.len()).sum())
}

fn source_of(step: &Step) -> Option<FileId> {
    if let Step::Source(file) = step { Some(*file) } else { None }
}

/// The rules that no file can be held to alone.
fn check_whole_program(world: &mut World, bases: &Bases, site: Site) {
    for (name, _) in HOOKS.iter().zip(bases.library.hooks).filter(|hook| hook.1.is_none()) {
        let fault = format!("the standard library does not define `Process.{name}`");
        world.log.report_abort(abort::fault(fault));
    }
    for error in ambiguous_reads(&world.tables, &world.facts) {
        world.names(site).report(error);
    }
    apply_rules(
        world,
        site,
        Span::BUILTIN,
        |World { tables, derived, rules, items, facts, .. }| {
            // Only a glue case can make it matter what the code of an instance mentions.
            let has_glue = tables.cases.values().any(|case| case.is_glue);
            let code = Spelt::new(&mut Deriver { tables, derived }, items, has_glue);
            let mut found = rules.check_program(tables, &code.placed());
            found.extend(facts.startups.iter().filter_map(|it| it.check(tables)));
            found.retain(|error| facts.broken_files.is_empty() || !needs_whole_text(error));
            found
        },
    );
}
