//! Errors about names.

use emlc_syntax::ast::Ident;
use emlc_syntax::{Code, Diagnostic, Name};

use crate::errors::names::{Advice, Among, NameError, Namespace};

pub fn noun(namespace: Namespace) -> &'static str {
    match namespace {
        Namespace::Value => "value",
        Namespace::Constructor => "constructor",
        Namespace::Type => "type",
        Namespace::TypeVariable => "type variable",
        Namespace::Field => "field",
        Namespace::Structure => "structure",
        Namespace::Signature => "signature",
        Namespace::Functor => "functor",
        Namespace::Basis => "basis",
    }
}

pub fn word_name(error: NameError) -> Diagnostic {
    match error {
        NameError::Unbound { namespace, name: Ident { name, span }, advice } => {
            let error = Diagnostic::new(
                Code::UnboundName,
                span,
                format!("unbound {} `{name}`", noun(namespace)),
            );
            let help = advice.and_then(|advice| advise(namespace, &name, advice));
            Diagnostic { help, ..error.label("not in scope") }
        }
        NameError::NotInStructure { namespace, owner, name, near, is_unlisted } => {
            let owner = owner.join(".");
            let message = format!("structure `{owner}` has no {} `{}`", noun(namespace), name.name);
            let error = Diagnostic::new(Code::UnboundName, name.span, message)
                .label(format!("not in `{owner}`"));
            match near {
                _ if is_unlisted => {
                    error.help("the structure declares it, but its signature does not list it")
                }
                Some(near) => error.help(format!("did you mean `{owner}.{near}`?")),
                None => error,
            }
        }
        NameError::UnboundTypeVariable(Ident { name, span }) => {
            Diagnostic::new(Code::TypeVariable, span, format!("unbound type variable `{name}`"))
                .label("no declaration around this has it as a parameter")
                .help(format!("a type or a class lists its parameters before its name: `{name} t`"))
        }
        NameError::TypeVariableInScope { name: Ident { name, span }, outer } => {
            let message = format!("the type variable `{name}` is already in scope");
            Diagnostic::new(Code::TypeVariable, span, message)
                .label("bound again here")
                .related(outer, "an outer declaration binds it, because of this")
                .help("rename one of them")
        }
        NameError::NoPrimitive { name, span } => {
            Diagnostic::new(Code::UnboundName, span, format!("there is no primitive `{name}`"))
        }
        NameError::Repeated { among, name, first, again } => {
            let (noun, place) = describe(among);
            let message = format!("the {noun} `{name}` appears twice in {place}");
            Diagnostic::new(Code::DuplicateName, again, message)
                .label("again here")
                .related(first, "first here")
        }
        NameError::SpecifiedTwice { namespace, name } => {
            let message = format!("the {} `{}` is specified twice", noun(namespace), name.name);
            Diagnostic::new(Code::DuplicateName, name.span, message)
                .label("an earlier part of the signature has it too")
        }
        NameError::Reserved(Ident { name, span }) => {
            let role = if name == "it" { "be a constructor" } else { "be declared again" };
            Diagnostic::new(Code::ReservedName, span, format!("`{name}` cannot {role}"))
                .label("Standard ML reserves this name")
                .help("choose another name")
        }
    }
}

fn describe(among: Among) -> (&'static str, &'static str) {
    match among {
        Among::Declared(namespace) => (noun(namespace), "this declaration"),
        Among::Exceptions => ("exception", "this declaration"),
        Among::Functions => ("function", "this declaration"),
        Among::Variables => ("variable", "this declaration"),
        Among::PatternVariables => ("variable", "this pattern"),
        Among::TypeVariables => ("type variable", "this list"),
        Among::RecordFields => ("field", "this record"),
        Among::Interfaces => ("interface", "this list"),
        Among::ClassParameters => ("parameter", "this class"),
        Among::ClassFields => ("field", "this class"),
        Among::Objects => ("name", "these mutually recursive declarations"),
    }
}

fn advise(namespace: Namespace, name: &Name, advice: Advice) -> Option<String> {
    let (near, holders, elsewhere) = match advice {
        Advice::Field(label) => return Some(format!("a field is read with `#{label} {name}`")),
        Advice::Candidates { near, holders, elsewhere } => (near, holders, elsewhere),
    };
    let needed = if namespace == Namespace::Constructor { Namespace::Value } else { namespace };
    let elsewhere = elsewhere.map(|found| match (found, needed) {
        (Namespace::Functor, Namespace::Structure) => {
            format!("`{name}` is a functor; apply it first: `structure S = {name} (...)`")
        }
        _ => format!("`{name}` is a {}, but a {} is needed here", noun(found), noun(needed)),
    });
    let held = holders.iter().map(|holder| format!("`{holder}.{name}`"));
    let candidates: Vec<String> = near.iter().map(|near| format!("`{near}`")).chain(held).collect();
    let guess =
        (!candidates.is_empty()).then(|| format!("did you mean {}?", candidates.join(" or ")));
    let is_module = !matches!(needed, Namespace::Value | Namespace::Type);
    foreign_habit(name).or(if is_module { elsewhere.or(guess) } else { guess.or(elsewhere) })
}

/// How SML spells what other languages call `name`.
fn foreign_habit(name: &str) -> Option<String> {
    let instead = match name {
        "new" => return Some("there is no `new`: a class's name is its constructor".into()),
        "this" | "self" => {
            return Some("an instance has no name for itself: a case binds it in its pattern, and an initialiser uses the class's parameters".into());
        }
        "return" => return Some("there is no `return`: a function gives its body's value".into()),
        "==" => "=",
        "!=" | "/=" => "<>",
        "&&" => "andalso",
        "||" => "orelse",
        "%" => "mod",
        "float" | "double" => "real",
        _ => return None,
    };
    Some(format!("write `{instead}`"))
}
