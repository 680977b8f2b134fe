//! What comes of reading and checking a program.

use emlc_syntax::{Diagnostic, Sources, abort};
use rustc_hash::FxHashSet;

pub struct Analysis<T> {
    /// Present exactly if no diagnostic is an error.
    pub result: Option<T>,
    /// Every file that was read. Spans point into these.
    pub sources: Sources,
    /// Each once, in the order of the files and of the places in them.
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> Analysis<T> {
    /// Makes true of raw findings what the fields promise.
    pub(crate) fn settled(self) -> Self {
        let Analysis { mut result, sources, mut diagnostics } = self;
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        // A functor's body, or a file that is listed twice, is checked more than once.
        let mut seen = FxHashSet::default();
        diagnostics.retain(|Diagnostic { span, code, message, .. }| {
            let path = sources.get(span.file).map(|file| &file.path);
            seen.insert((path, span.start, *code, message.clone()))
        });
        if diagnostics.iter().any(Diagnostic::is_error) {
            result = None;
        } else if result.is_none() {
            diagnostics.push(abort::fault("the checker gave neither a result nor an error"));
        }
        Analysis { result, sources, diagnostics }
    }
}
