//! Names, inference, signatures and the modular rules.

mod builtin;
mod checker;
mod elab;
mod env;
mod interface;
mod lookup;
mod modules;
pub mod rules;
mod scopes;

use emlc_syntax::project::Project;
use emlc_syntax::{Diagnostic, Sources, abort};

use checker::Checker;
use elab::Hindsight;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Look for missing and redundant rules in the standard library too.
    pub warn_in_library: bool,
}

pub struct Checked {
    /// `None` if there were errors.
    pub program: Option<emlc_core::Program>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn check(project: &Project, sources: &Sources, options: Options) -> Checked {
    let (program, diagnostics) = run(project, sources, options, |it, project| it.project(project));
    Checked { program, diagnostics }
}

/// The text of the `.emli` file for a program, unless it has errors. The project must hold the
/// whole library, whose names the text may need.
pub fn interface(project: &Project, sources: &Sources) -> (Option<String>, Vec<Diagnostic>) {
    run(project, sources, Options::default(), |checker, project| checker.interface(project))
}

/// Runs the checker again for as long as it fails, but learns something that it needed earlier.
fn run<T>(
    project: &Project,
    sources: &Sources,
    options: Options,
    work: impl for<'a> Fn(&mut Checker<'a>, &'a Project) -> Option<T>,
) -> (Option<T>, Vec<Diagnostic>) {
    let mut hindsight = Hindsight::default();
    loop {
        let known = hindsight.count();
        let mut checker = Checker::new(sources, options, &mut hindsight);
        let outcome = abort::within_limits(|| work(&mut checker, project));
        let mut diagnostics = std::mem::take(&mut checker.diagnostics);
        drop(checker);
        match outcome {
            Ok(None) if hindsight.count() > known => {}
            Ok(result) => return (result, diagnostics),
            Err(limit) => {
                diagnostics.push(*limit);
                return (None, diagnostics);
            }
        }
    }
}
