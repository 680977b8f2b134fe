//! What is learnt of an error only after it has been reported.

use emlc_syntax::ast::Path;
use emlc_syntax::{Name, Span};

pub enum Hint {
    /// The unbound name is bound here, by the `val` that uses it.
    OwnVal(Span),
    DeclaredBelow(Span, Recursion),
    FieldInInitialiser,
    /// `extend fun` names it.
    UndeclaredFunction(Name),
    Swapped,
    /// The value restriction kept the function that is declared at `span` monomorphic.
    Restricted {
        name: Name,
        span: Span,
    },
    Precedence {
        function: Path,
        operator: Name,
    },
    Curried,
    /// The error lies in a functor's body, and only this application shows it.
    InApplication {
        functor: Name,
        span: Span,
    },
}

/// What could have been declared together with its use.
#[derive(Clone, Copy)]
pub enum Recursion {
    Functions,
    Datatypes,
    Classes,
}
