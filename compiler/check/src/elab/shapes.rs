//! Polymorphism over records whose labels only a later use tells.
//!
//! In `let val get = #key in (get {key = 1}, get {key = "a"}) end`, the context fixes the labels,
//! but `get` is polymorphic in the fields. Inference learns the labels too late to generalise, so
//! it notes them, and a program that then fails is checked again with them known from the start.

use std::rc::Rc;

use emlc_syntax::{Label, Span};
use rustc_hash::FxHashMap;

use crate::checker::Checker;
use crate::types::{Ty, TyKind};

/// The labels of the record at each selection or `...` that kept a declaration monomorphic.
#[derive(Clone, Default)]
pub(crate) struct Shapes(FxHashMap<Span, Rc<[Label]>>);

impl Shapes {
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl Checker<'_> {
    pub(super) fn note_shape(&mut self, record: Ty, span: Span) {
        if let TyKind::Record(fields) = self.tables.types.kind(record) {
            self.learnt_shapes.0.insert(span, fields.iter().map(|it| it.0.clone()).collect());
        }
    }

    /// Gives `subject`, if it is unknown, the labels that an earlier run found at `span`.
    pub(super) fn assume_shape(&mut self, subject: Ty, span: Span) {
        let labels = self.known_shapes.0.get(&span).cloned();
        let Some(labels) = labels.filter(|_| self.tables.types.unknown(subject).is_some()) else {
            return;
        };
        let fields = labels.iter().map(|label| (label.clone(), self.fresh())).collect();
        let record = self.tables.types.record(fields);
        // If this fails, the selection reports it.
        _ = self.solver().unify(subject, record);
    }
}
