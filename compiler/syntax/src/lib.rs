//! Source text and ML Basis text to trees with spans.

pub mod abort;
pub mod ast;
mod diagnostic;
mod fixity;
pub mod lexer;
pub mod load;
mod mlb;
mod name;
mod parser;
pub mod project;
mod source;
pub mod text;

pub use diagnostic::{Code, Diagnostic, Severity};
pub use name::{Label, Name};
pub use parser::{INTERFACE_HEADER, NEWEST_HEADER};
pub use source::{FileId, SourceFile, Sources, Span};
