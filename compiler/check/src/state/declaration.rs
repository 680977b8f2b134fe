//! What lasts while one declaration is checked, with the core declarations next to it: those are
//! one context for overloading and for `...` records.

use emlc_core::{
    Arena, Inequality, Journal, Memo, OverloadId, SelectionId, Stack, Ty, TyParamId, VarId,
    Variance,
};
use emlc_infer::{Clash, Operator, PendingId};
use emlc_syntax::ast::{Ident, Literal};
use emlc_syntax::{Label, Name, Span};

use crate::errors::expected::{Subject, Why};
use crate::names::realise::qualify;

#[derive(Default)]
pub struct Declaration {
    pub lexical: Lexical,
    pub deferred: Deferred,
}

impl Declaration {
    pub fn new(prefix: &Name) -> Declaration {
        let lexical = Lexical { prefix: prefix.clone(), ..Lexical::default() };
        Declaration { lexical, deferred: Deferred::default() }
    }
}

/// A point is set only where nothing but the prefix stands around the checker.
impl Journal for Declaration {
    fn begin(&mut self) {
        self.deferred.begin();
    }

    fn commit(&mut self) {
        self.deferred.commit();
    }

    fn roll_back(&mut self) {
        self.deferred.roll_back();
        self.lexical = Lexical { prefix: self.lexical.prefix.clone(), ..Lexical::default() };
    }
}

/// What stands around the text at hand, beside names.
#[derive(Default)]
pub struct Lexical {
    /// How the names that are declared here are qualified: `A.B.`.
    pub prefix: Name,
    pub variables: Vec<TypeVariable>,
    /// The one `#` that may stand in the type at hand.
    pub owner_mark: Option<Span>,
    /// Inside a type pattern: its `_`s so far.
    pub blanks: Option<Vec<TyParamId>>,
    pub case: Option<CaseContext>,
    pub nest: Option<Nest>,
}

impl Lexical {
    pub fn qualified(&self, name: &Name) -> Name {
        qualify(&self.prefix, name)
    }

    pub fn find_type_variable(&self, name: &Ident) -> Option<&TypeVariable> {
        self.variables.iter().rfind(|variable| variable.name.name == name.name)
    }
}

pub struct TypeVariable {
    pub name: Ident,
    pub ty: Ty,
}

/// What `super` means in the body at hand.
pub struct CaseContext {
    pub result: Ty,
    pub super_use: Option<Span>,
}

/// What has been unpacked in the nest of calls at hand.
#[derive(Default)]
pub struct Nest {
    pub variables: Vec<VarId>,
}

/// What cannot be judged yet.
#[derive(Default)]
pub struct Deferred {
    /// `None` once it has been resolved.
    pub pending: Arena<PendingId, Option<Pending>>,
    /// Includes every unresolved entry of `pending`.
    pub open_pending: Stack<PendingId>,
    pub overloading: Stack<Overloading>,
    /// Literals whose types turned out to need another form than the usual one.
    pub special_literals: Memo<Span, Literal>,
    pub written: Written,
    pub bounded_uses: Stack<BoundedUse>,
    /// The arguments for variables that a case may open.
    pub bounded_arguments: Stack<BoundedArgument>,
    pub openable: Stack<(TyParamId, Ty, Span)>,
    pub suspects: Stack<Suspect>,
    pub blames: Stack<Blame>,
}

emlc_core::journal!(Deferred: pending, open_pending, overloading, special_literals, written, bounded_uses, openable, bounded_arguments, suspects, blames);

/// What is still to be checked of the types that have been written.
#[derive(Default)]
pub struct Written {
    /// Class types whose bounds and ancestors were perhaps not known when they were written.
    pub types: Stack<(Ty, Span)>,
    /// Results of types, with their stated bounds.
    pub bounded_bodies: Stack<(Ty, Ty, Span)>,
}

emlc_core::journal!(Written: types, bounded_bodies);

#[derive(Clone)]
pub struct Pending {
    pub subject: Ty,
    pub need: Need,
    pub span: Span,
    /// How many errors there had been by then.
    pub errors_before: usize,
    /// Whether waiting has kept a declaration from being polymorphic.
    pub has_pinned: bool,
}

#[derive(Clone)]
pub enum Need {
    /// The subject has these fields. With a selection, it may be an instance of a class.
    Fields(Vec<(Label, Span, Ty)>, Option<SelectionId>),
    /// The subject may be an instance of this class type. Another rule may take what is not.
    Test { tested: Ty, is_open: bool },
    /// The subject is a match type or an operation, and this unknown stands for what it reduces to.
    Reduction(Ty, Variance),
}

pub struct Overloading {
    pub ty: Ty,
    pub span: Span,
    pub what: Overloaded,
}

pub enum Overloaded {
    Literal(Literal),
    Operator(Operator, OverloadId),
}

/// A use of a value or a class that has bounds.
pub struct BoundedUse {
    pub bounds: Vec<Inequality>,
    pub span: Span,
}

/// A clash, and what is needed to report it if nothing comes to allow it.
pub struct Suspect {
    pub clash: Clash,
    pub why: Why,
    pub place: (Subject, Span),
}

/// An argument that did not fit a call that is still being checked.
pub struct Blame {
    /// The function or the operator.
    pub callee: Span,
    pub wanted: Ty,
    /// `None` if anything of another kind would fail for the same reason.
    pub found: Option<Ty>,
    /// Its index in the log.
    pub error: usize,
}

/// What a variable with an upper bound stands for at one use.
#[derive(Clone)]
pub struct BoundedArgument {
    pub ty: Ty,
    /// Types that have values wherever the use can run.
    pub inhabited: Vec<Ty>,
    pub span: Span,
}
