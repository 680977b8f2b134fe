//! What only later text tells: the labels of a record, and that a sealed class has a subclass.
//!
//! In `let val get = #key in (get {key = 1}, get {key = "a"}) end`, the context fixes the labels,
//! but `get` is polymorphic in the fields. Inference learns the labels too late to generalise, so
//! it notes them, and a program that then fails is checked again with them known from the start.

use std::rc::Rc;

use emlc_core::{ClassId, Ty, TyKind};
use emlc_syntax::{Label, Span};
use rustc_hash::FxHashMap;

use crate::checker::Checker;

#[derive(Clone, Default)]
pub(crate) struct Hindsight {
    /// The labels of the record at each selection or `...` that kept a declaration monomorphic.
    records: FxHashMap<Span, Rc<[Label]>>,
    /// How many subclasses a sealed class has, if one came after an answer had relied on its list.
    pub parents: FxHashMap<Span, usize>,
}

impl Hindsight {
    pub fn count(&self) -> usize {
        self.records.len() + self.parents.values().sum::<usize>()
    }
}

impl Checker<'_> {
    /// Whether a class is sealed and has no subclass.
    pub(crate) fn is_minimal(&mut self, view: ClassId) -> bool {
        let info = &self.tables.classes[self.tables.classes[view].identity];
        info.children.is_empty() && !info.is_interface && self.solver().is_complete(view)
    }

    /// `parent` is about to gain a subclass.
    pub(super) fn note_subclass(&mut self, parent: ClassId) {
        if self.inference.relied_on.contains(&parent) {
            let info = &self.tables.classes[parent];
            self.learnt.parents.insert(info.span, info.children.len() + 1);
            self.note_silent_error();
        }
    }

    pub(super) fn note_shape(&mut self, record: Ty, span: Span) {
        if let TyKind::Record(fields) = self.tables.types.kind(record) {
            self.learnt.records.insert(span, fields.iter().map(|it| it.0.clone()).collect());
        }
    }

    /// Gives `subject`, if it is unknown, the labels that an earlier run found at `span`.
    pub(super) fn assume_shape(&mut self, subject: Ty, span: Span) {
        let labels = self.known.records.get(&span).cloned();
        let Some(labels) = labels.filter(|_| self.tables.types.unknown(subject).is_some()) else {
            return;
        };
        let fields = labels.iter().map(|label| (label.clone(), self.fresh())).collect();
        let record = self.tables.types.record(fields);
        // If this fails, the selection reports it.
        _ = self.solver().unify(subject, record);
    }
}
