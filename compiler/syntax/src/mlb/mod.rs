//! The syntax of ML Basis files.

mod lexer;
mod parser;

pub use parser::parse;

use crate::Span;
use crate::ast::Ident;
use crate::project::ModuleKind;

/// A path or an annotation, as it was written.
pub struct Text {
    pub text: String,
    pub span: Span,
}

pub enum Dec {
    File(Text),
    Annotated(Vec<Text>, Vec<Dec>),
    Local(Vec<Dec>, Vec<Dec>, Span),
    Basis(Vec<(Ident, Exp)>),
    Open(Vec<Ident>),
    Rename(ModuleKind, Vec<(Ident, Ident)>),
}

pub enum Exp {
    Bas(Vec<Dec>),
    Name(Ident),
    Let(Vec<Dec>, Box<Exp>),
}
