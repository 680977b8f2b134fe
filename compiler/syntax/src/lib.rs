//! Source text and ML Basis text to trees with spans.

pub mod ast;
mod diagnostic;
mod name;
pub mod project;
mod source;

pub use diagnostic::{Code, Diagnostic, Severity};
pub use name::{Label, Name};
pub use source::{FileId, SourceFile, Sources, Span};
