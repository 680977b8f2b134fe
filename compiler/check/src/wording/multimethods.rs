//! Errors in one extensible function or one case.

use emlc_core::show::{self, count};
use emlc_syntax::ast::Ident;
use emlc_syntax::{Code, Diagnostic, Name, Span};

use super::voice::Wording;
use crate::errors::multimethods::CaseError;

impl Wording<'_> {
    pub fn case_error(&mut self, error: CaseError) -> Diagnostic {
        match error {
            CaseError::NoOwner { name: Ident { name, span }, ty, mark, candidate } => {
                let shown = self.show(ty);
                let label = match mark {
                    Some(_) => {
                        format!("`{shown}` is marked as the owner, but is no class or interface")
                    }
                    None if self.tables.types.is_error(ty) => {
                        "its type is not a function type".into()
                    }
                    None => {
                        format!("without a `#`, the owner is the whole first argument, `{shown}`")
                    }
                };
                let help = match candidate {
                    Some(class) => {
                        format!("mark the owner position, as in `#{}`", self.text(class))
                    }
                    None => format!(
                        "for an ordinary function, leave this out and write `fun {name} x = ...`"
                    ),
                };
                no_owner(&name, mark.unwrap_or(span)).label(label).help(help)
            }
            CaseError::UnclearOwner { name, ty, bounds, span } if bounds.is_empty() => {
                let help =
                    "the owner is a class, an interface, or a variable that `where` puts below one";
                no_owner(&name, span)
                    .label(format!("`{}` is below no class or interface", self.show(ty)))
                    .help(help)
            }
            CaseError::UnclearOwner { name, ty, bounds, span } => {
                let names = show::list(bounds.iter().map(|&bound| self.show(bound)));
                let help =
                    "declare a class or an interface that is below them all, and dispatch on that";
                Diagnostic::new(Code::NoOwner, span, format!("`{name}` would have several owners"))
                    .label(format!("`{}` is below {names}", self.show(ty)))
                    .help(help)
            }
            CaseError::NotExtensible { path, is_shown_as_val, declared } => {
                let name = &path.last.name;
                let help = match is_shown_as_val {
                    true => format!(
                        "a signature shows it as a `val`; `fun {name} : ...` would keep it extensible"
                    ),
                    false => format!(
                        "an extensible function is declared by its type alone, `fun {name} : ...`, \
                         and extended by that name"
                    ),
                };
                let message = format!("`{path}` is not an extensible function");
                let error = Diagnostic::new(Code::NotExtensible, path.span(), message)
                    .label("so it cannot be given a case")
                    .help(help);
                self.with_declaration(error, declared, &format!("`{path}`"))
            }
            CaseError::TooFewArguments { function, arity, given, span } => {
                let message = format!(
                    "a case of `{function}` must name at least {}",
                    count(arity, "argument")
                );
                let note = "a curried function dispatches on its arguments up to the one with the \
                            owner position";
                Diagnostic::new(Code::BadPattern, span, message)
                    .label(format!("this names {given}"))
                    .note(note)
            }
            CaseError::TooManyArguments { function, result, span } => {
                let message = format!("this case names more arguments than `{function}` takes");
                let label =
                    format!("the result here is `{}`, which is no function", self.show(result));
                Diagnostic::new(Code::TypeMismatch, span, message).label(label)
            }
            CaseError::RefutableParameter(span) => {
                let message = "a parameter after the owner position must match every value";
                Diagnostic::new(Code::BadPattern, span, message)
                    .label("this pattern may fail, and takes no part in dispatch")
                    .help("bind a variable here, and use `case` in the body")
            }
            CaseError::LessGeneral { variable: Ident { name, span }, ty } => {
                let message =
                    format!("`{name}` should stand for any type, but must be `{}`", self.show(ty));
                Diagnostic::new(Code::TypeMismatch, span, message)
                    .label("a case is as general as its function, and no more")
            }
            CaseError::StraySuper(span) => {
                Diagnostic::new(Code::BadSuper, span, "`super` can be used only in an `extend fun`")
                    .label("there is no case here that could override another")
            }
        }
    }
}

fn no_owner(name: &Name, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::NoOwner,
        span,
        format!("`{name}` has no class or interface to dispatch on"),
    )
}
