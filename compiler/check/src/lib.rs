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
    let mut shapes = elab::Shapes::default();
    loop {
        let known = shapes.count();
        let checked = checker::Checker::new(sources, options, &mut shapes).project(project);
        if checked.program.is_some() || shapes.count() == known {
            return checked;
        }
    }
}

/// The text of the `.emli` file for a program, unless it has errors. The project must hold the
/// whole library, whose names the text may need.
pub fn interface(project: &Project, sources: &Sources) -> (Option<String>, Vec<Diagnostic>) {
    checker::Checker::new(sources, Options::default()).interface(project)
}
