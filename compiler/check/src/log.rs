//! What the checker has found out for its user: errors, warnings, and what each name stands for.

use emlc_core::{Memo, Saved, Stack, Ty};
use emlc_syntax::ast::Ident;
use emlc_syntax::{Code, Diagnostic, Name, Span};

use crate::errors::Error;
use crate::errors::hints::{Hint, Recursion};
use crate::errors::names::{NameError, Namespace};
use crate::wording::hints::amend;
use crate::wording::voice::Wording;
use crate::wording::word;

#[derive(Default)]
pub struct Log {
    entries: Stack<Reported>,
    /// Counts also the errors that were not worth reporting, as they follow from others.
    errors: Saved<usize>,
    /// Names that a syntax error may have kept from being declared.
    dropped: Memo<Name, ()>,
    /// Names that have been reported as not in scope, early enough to be explained.
    unbound: Memo<Name, ()>,
    pub occurrences: Stack<Occurrence>,
}

emlc_core::journal!(Log: entries, errors, dropped, unbound, occurrences);

pub struct Reported {
    pub diagnostic: Diagnostic,
    topic: Topic,
}

/// What later declarations may need to know of an error.
#[derive(PartialEq)]
enum Topic {
    /// A name that is not in scope, for a reason that is not known yet.
    Unbound(Name),
    UnboundTypeVariable(Name),
    Other,
}

/// A name in the source.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub span: Span,
    pub namespace: Namespace,
    pub definition: Span,
    pub ty: Option<Ty>,
}

impl Log {
    pub fn error_count(&self) -> usize {
        *self.errors
    }

    /// The index that the next report will have.
    pub fn next(&self) -> usize {
        self.entries.len()
    }

    pub fn since(&self, first: usize) -> impl DoubleEndedIterator<Item = &Diagnostic> + Clone {
        self.entries[first..].iter().map(|entry| &entry.diagnostic)
    }

    pub fn report(&mut self, wording: &mut Wording, error: Error) {
        let topic = match &error {
            Error::Name(NameError::Unbound { name, advice, .. }) => {
                advice.iter().for_each(|_| self.unbound.insert(name.name.clone(), ()));
                Topic::Unbound(name.name.clone())
            }
            Error::Name(NameError::UnboundTypeVariable(name)) => {
                Topic::UnboundTypeVariable(name.name.clone())
            }
            _ => Topic::Other,
        };
        let diagnostic = word(wording, error);
        *self.errors += usize::from(diagnostic.is_error());
        self.entries.push(Reported { diagnostic, topic });
    }

    /// For a limit or a fault, which unwinds with its words.
    pub fn report_abort(&mut self, diagnostic: Diagnostic) {
        *self.errors += 1;
        self.entries.push(Reported { diagnostic, topic: Topic::Other });
    }

    /// For a failure that follows from an error that has been reported.
    pub fn note_silent_error(&mut self) {
        *self.errors += 1;
    }

    pub fn note_dropped(&mut self, name: &Name) {
        self.dropped.insert(name.clone(), ());
    }

    pub fn was_dropped(&self, name: &Name) -> bool {
        self.dropped.contains_key(name)
    }

    /// Does nothing if nothing has been reported at `index`.
    pub fn hint(&mut self, index: usize, hint: Hint) {
        if let Some(entry) = self.entries.get_mut(index) {
            amend(&mut entry.diagnostic, &hint);
        }
    }

    /// Explains the errors so far in `region` that call `name` unbound.
    pub fn explain_unbound(&mut self, name: &Name, region: Span, hint: Hint) {
        if !self.unbound.contains_key(name) {
            return;
        }
        let topic = Topic::Unbound(name.clone());
        for entry in self
            .entries
            .iter_mut()
            .filter(|it| it.topic == topic && region.holds(it.diagnostic.span))
        {
            amend(&mut entry.diagnostic, &hint);
            // A later declaration of the name is a better reason than a field.
            if !matches!(hint, Hint::FieldInInitialiser) {
                entry.topic = Topic::Other;
            }
        }
    }

    /// `name` has just been declared.
    pub fn explain_uses_above(&mut self, name: &Ident, recursion: Recursion) {
        let above = Span { start: 0, end: name.span.start, ..name.span };
        self.explain_unbound(&name.name, above, Hint::DeclaredBelow(name.span, recursion));
    }

    /// Where this type variable was last called unbound.
    pub fn last_unbound_variable(&self, name: &Name) -> Option<Span> {
        let topic = Topic::UnboundTypeVariable(name.clone());
        Some(self.entries.iter().rfind(|entry| entry.topic == topic)?.diagnostic.span)
    }

    /// Takes back the reports from `first` on. Their errors still count.
    pub fn withhold(&mut self, first: usize) -> Vec<Reported> {
        self.entries.split_off(first)
    }

    /// Reports a withheld error after all, with a hint.
    pub fn release(&mut self, mut entry: Reported, hint: &Hint) {
        amend(&mut entry.diagnostic, hint);
        self.entries.push(entry);
    }

    /// Takes back the errors with `code` from `first` on, as if they had never been. Gives their places.
    pub fn retract(&mut self, first: usize, code: Code) -> Vec<Span> {
        let retracted = self.entries.extract_if(first.., |it| it.diagnostic.code == code);
        let spans: Vec<Span> = retracted.map(|it| it.diagnostic.span).collect();
        *self.errors -= spans.len();
        spans
    }
}
