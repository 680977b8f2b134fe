//! What only later text tells: the labels of a record, and that a sealed class has a subclass.
//!
//! In `let val get = #key in (get {key = 1}, get {key = "a"}) end`, the context fixes the labels,
//! but `get` is polymorphic in the fields. Inference learns the labels too late to generalise, so
//! it notes them, and a program that then fails is checked again with them known from the start.

use std::rc::Rc;

use emlc_syntax::{Label, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checker::Checker;
use crate::classes::ClassId;
use crate::types::{Ty, TyKind};

#[derive(Clone, Default)]
pub(crate) struct Hindsight {
    /// The labels of the record at each selection or `...` that kept a declaration monomorphic.
    records: FxHashMap<Span, Rc<[Label]>>,
    /// The sealed classes whose first subclass came after they were taken to have none.
    parents: FxHashSet<Span>,
}

impl Hindsight {
    pub fn count(&self) -> usize {
        self.records.len() + self.parents.len()
    }
}

impl Checker<'_> {
    /// Whether a class is sealed and has no subclass. Its unit may yet declare one, and then the
    /// program is checked again.
    pub(crate) fn is_minimal(&mut self, view: ClassId) -> bool {
        let class = self.tables.classes[view].identity;
        let info = &self.tables.classes[class];
        let is_leaf = info.children.is_empty() && !self.known.parents.contains(&info.span);
        let is_minimal = info.is_sealed && is_leaf && !info.is_formal && !info.is_interface;
        self.taken_as_minimal.extend(is_minimal.then_some(class));
        is_minimal
    }

    pub(super) fn note_subclass(&mut self, parent: ClassId) {
        if self.taken_as_minimal.remove(&parent) {
            self.learnt.parents.insert(self.tables.classes[parent].span);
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
