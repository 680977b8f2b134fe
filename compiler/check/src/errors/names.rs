//! Names that are unbound, repeated or reserved.

use emlc_syntax::ast::Ident;
use emlc_syntax::{Label, Name, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    /// A value, where a pattern applies it.
    Constructor,
    Type,
    TypeVariable,
    Field,
    Structure,
    Signature,
    Functor,
    Basis,
}

pub enum NameError {
    Unbound {
        namespace: Namespace,
        name: Ident,
        advice: Option<Advice>,
    },
    NotInStructure {
        namespace: Namespace,
        owner: Vec<Name>,
        name: Ident,
        near: Option<Name>,
        /// The structure declares it, but its signature leaves it out.
        is_unlisted: bool,
    },
    UnboundTypeVariable(Ident),
    TypeVariableInScope {
        name: Ident,
        outer: Span,
    },
    NoPrimitive {
        name: Name,
        span: Span,
    },
    Repeated {
        among: Among,
        name: Label,
        first: Span,
        again: Span,
    },
    SpecifiedTwice {
        namespace: Namespace,
        name: Ident,
    },
    Reserved(Ident),
}

/// What an unbound name may have been meant to be.
pub enum Advice {
    /// It is a value, so what follows its dot is this field.
    Field(Name),
    Candidates {
        /// A name that is spelt much like it.
        near: Option<Name>,
        /// Structures that have it.
        holders: Vec<Name>,
        /// Another namespace that has it.
        elsewhere: Option<Namespace>,
    },
}

/// Names that must differ.
#[derive(Clone, Copy)]
pub enum Among {
    /// Those that one declaration binds.
    Declared(Namespace),
    Exceptions,
    Functions,
    Variables,
    PatternVariables,
    TypeVariables,
    RecordFields,
    Interfaces,
    ClassParameters,
    ClassFields,
    Objects,
}
