//! What a `Hint` adds to its error.

use emlc_syntax::{Diagnostic, Span};

use crate::errors::hints::{Hint, Recursion};

pub fn amend(error: &mut Diagnostic, hint: &Hint) {
    let mut relate = |span: Span, text: &str| error.related.push((span, text.into()));
    let help = match hint {
        Hint::OwnVal(span) => {
            relate(*span, "this name is not in scope until its `val` ends");
            "a function that calls itself is declared with `fun`".into()
        }
        Hint::DeclaredBelow(span, recursion) => {
            relate(*span, "it is declared only here, below its use");
            let together = match recursion {
                Recursion::Functions => "functions that call each other are joined by `and`",
                Recursion::Datatypes => "datatypes that mention each other are joined by `and`",
                Recursion::Classes => {
                    "classes can mention each other only if no `val` or ordinary `fun` parts them"
                }
            };
            format!("move it up; {together}")
        }
        Hint::FieldInInitialiser => {
            "an initialiser sees the class's parameters, not its fields".into()
        }
        Hint::UndeclaredFunction(name) => error
            .help
            .take()
            .unwrap_or(format!("declare it first, by its type: `fun {name} : ...`")),
        Hint::Swapped => "this argument and the next are swapped".into(),
        Hint::Restricted { name, span } => {
            relate(*span, "this runs code, so it has one type at all its uses");
            format!("to make it polymorphic, write `fun {name} x = (...) x`")
        }
        Hint::Precedence { function, operator } => {
            format!(
                "a call binds tighter than `{operator}`: write `{function} (... {operator} ...)`"
            )
        }
        Hint::Curried => {
            "this `fn` is given a tuple: write `fn (x, y) => ...`, not `fn x => fn y => ...`".into()
        }
        Hint::InApplication { functor, span } => {
            let inner = std::mem::replace(&mut error.span, *span);
            let label = error.label.replace(format!("in this application of `{functor}`"));
            if ![*span, Span::BUILTIN].contains(&inner) {
                error.related.push((inner, label.unwrap_or("in its body".into())));
            }
            return;
        }
    };
    error.help = Some(help);
}
