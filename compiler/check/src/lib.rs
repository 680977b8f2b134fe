//! Names, inference, signatures and the modular rules.

pub mod classes;
pub mod core;
pub mod patterns;
pub mod primitive;
pub mod rules;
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

pub fn check(_project: &Project, _sources: &Sources, _options: Options) -> Checked {
    Checked { program: None, diagnostics: Vec::new() }
}
