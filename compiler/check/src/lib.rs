//! Names, elaboration, modules and the modular rules: from syntax trees to typed core.
//!
//! Each module here imports only from those before it in this list:
//!
//! 1. `errors`, `spelling`, `options`, `wording`, `log`, `context`: saying what is wrong;
//! 2. `names`: environments, and `multimethods::rules`: the modular rules;
//! 3. `state`: what is kept, and for how long;
//! 4. `typing`, `elaborate`: what each kind of work may touch;
//! 5. `wildcards`, `match_types`, `multimethods`, `ml`, `classes`: the language;
//! 6. `modules`, `interface`, `project`.

mod classes;
mod context;
mod elaborate;
mod errors;
mod interface;
mod log;
mod match_types;
mod ml;
mod modules;
mod multimethods;
mod names;
mod options;
mod project;
mod spelling;
mod state;
mod typing;
mod wildcards;
mod wording;

pub use errors::names::Namespace;
pub use options::Options;
pub use project::checker::{Checker, Meaning, Report};
pub use project::exports::{interface, library_catalogue, program};
