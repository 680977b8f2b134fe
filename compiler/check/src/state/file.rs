//! What lasts while one file is checked.

use std::rc::Rc;

use emlc_core::{Saved, Stack, Ty, UnitId, VarId};
use emlc_syntax::{Label, Name, Span};
use rpds::Vector;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::errors::modules::UnitKind;

#[derive(Default)]
pub struct File {
    pub place: Saved<Place>,
    /// Structure-level variables that were not generalised.
    pub monomorphic: Stack<VarId>,
    /// It outlasts the attempts that are taken back.
    pub hindsight: Hindsight,
}

emlc_core::journal!(File: place, monomorphic);

/// Where in the file the checker is.
#[derive(Clone, Default)]
pub struct Place {
    /// How the names that are declared here are qualified: `A.B.`.
    pub prefix: Name,
    /// The file or the functor's body, then the structures in it that have begun.
    pub units: Vector<OpenUnit>,
    /// Set while a functor's body is checked against its parameter.
    pub trial: Option<Trial>,
}

#[derive(Clone, Copy, Default)]
pub struct Trial {
    /// Whether a variable has been left with a type that only a client of the functor could fix.
    pub has_unknown_types: bool,
}

/// A file or a structure. It is a unit if it declares a class, a function or a case.
#[derive(Clone)]
pub struct OpenUnit {
    pub kind: UnitKind,
    pub prefix: Name,
    pub span: Span,
    /// Where its items since the last cut start.
    pub start: usize,
    /// Made when it first declares a class, a function or a case.
    pub id: Option<UnitId>,
    pub continues: Option<(UnitId, Span)>,
    /// Whether a structure inside it has ended its present part.
    pub is_cut: bool,
    pub is_unit: bool,
    /// A syntax error or a limit has cost it some text, so its coverage cannot be judged.
    pub is_broken: bool,
    pub held: Vec<Held>,
}

/// Local defaults that the units of a functor's body lack, unless the unit around it adds them.
#[derive(Clone)]
pub struct Held {
    pub units: Vec<UnitId>,
    pub errors: Vec<Span>,
}

/// What only later text tells: the labels of a record, and that a sealed class has a subclass.
///
/// In `let val get = #key in (get {key = 1}, get {key = "a"}) end`, the context fixes the labels,
/// but `get` is polymorphic in the fields. Inference learns the labels too late to generalise, so
/// it notes them, and the declaration is checked again with them known from the start.
#[derive(Default)]
pub struct Hindsight {
    /// The labels of the record at each selection or `...` that kept a declaration monomorphic.
    pub labels: FxHashMap<Span, Rc<[Label]>>,
    /// What has been learnt, and is still to be acted on.
    pub lessons: Vec<(Span, Lesson)>,
    /// `Some` while a signature may still settle records: the selections that wait for it.
    pub left_open: Option<Vec<(Span, Ty)>>,
    /// The applications of functors that were instantiated at classes or singletons.
    pub class_instances: FxHashSet<Span>,
    /// Whether the text might have other types if it were read literally.
    pub has_changed_types: bool,
    /// Whether labels come only in their turn, and the bodies of `class_instances` are read again.
    pub is_literal: bool,
}

impl Hindsight {
    pub fn open_count(&self) -> Option<usize> {
        self.left_open.as_ref().map(Vec::len)
    }

    /// Forgets the selections since `open_count` gave `count`, whose types have been taken back.
    pub fn forget_open(&mut self, count: Option<usize>) {
        self.left_open = self.left_open.take().zip(count).map(|(all, count)| all[..count].to_vec());
    }
}

pub enum Lesson {
    Labels(Rc<[Label]>),
    /// A sealed class has so many subclasses, though an answer has relied on a shorter list.
    Subclasses(usize),
}
