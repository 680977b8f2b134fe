//! Names, inference, signatures and the modular rules.

mod builtin;
mod checker;
pub mod classes;
pub mod core;
mod edit;
mod elab;
mod env;
mod infer;
mod interface;
mod lookup;
mod modules;
pub mod patterns;
pub mod primitive;
pub mod rules;
mod scopes;
pub mod show;
pub mod tables;
pub mod types;

use emlc_syntax::project::Project;
use emlc_syntax::{Diagnostic, Sources};

pub use infer::Reducer;

use checker::Checker;
use elab::Hindsight;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Look for missing and redundant rules in the standard library too.
    pub warn_in_library: bool,
}

pub struct Checked {
    /// `None` if there were errors.
    pub program: Option<core::Program>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn check(project: &Project, sources: &Sources, options: Options) -> Checked {
    let run =
        |hindsight: &mut Hindsight| Checker::new(sources, options, hindsight).project(project);
    with_hindsight(run, |checked| checked.program.is_some())
}

/// The text of the `.emli` file for a program, unless it has errors. The project must hold the
/// whole library, whose names the text may need.
pub fn interface(project: &Project, sources: &Sources) -> (Option<String>, Vec<Diagnostic>) {
    let run = |hindsight: &mut Hindsight| {
        Checker::new(sources, Options::default(), hindsight).interface(project)
    };
    with_hindsight(run, |(text, _)| text.is_some())
}

/// Runs the checker again for as long as it fails, but learns the labels of more records.
fn with_hindsight<T>(run: impl Fn(&mut Hindsight) -> T, is_accepted: impl Fn(&T) -> bool) -> T {
    let mut hindsight = Hindsight::default();
    loop {
        let known = hindsight.count();
        let result = run(&mut hindsight);
        if is_accepted(&result) || hindsight.count() == known {
            return result;
        }
    }
}
