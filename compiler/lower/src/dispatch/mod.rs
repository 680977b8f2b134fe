//! Extensible functions. `docs/dispatch.md` describes the code that their calls become.
//!
//! While the program is lowered, a call only notes what is known of its arguments, and a case is
//! compiled once its classes are constructed. Calls get their callees last, when tags are known.

mod calls;
mod cases;
mod decisions;
mod dispatchers;
mod report;
mod tables;

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use emlc_core::patterns::Pattern;
use emlc_core::{CaseId, Dec, Exp, FunctionId, Program};
use emlc_ir::{FuncId, Ty};
use emlc_syntax::Label;
use rustc_hash::FxHashMap;

use crate::classes::Instance;
use crate::types::{Mono, Subst, WordTypes};

/// An extensible function at one instantiation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GenericId(u32);
entity_impl!(GenericId, "generic");

/// A case, by its index in `Generic::cases`.
#[derive(Clone, Copy)]
pub struct CaseRef(GenericId, usize);

struct Generic<'p> {
    function: FunctionId,
    type_args: Rc<[Mono]>,
    arguments: Vec<Mono>,
    result: Mono,
    /// All its cases and dispatchers have these parameters and results.
    params: Vec<Ty>,
    results: WordTypes,
    /// In the order in which they are tested.
    positions: Vec<Position<'p>>,
    /// No case is less specific than a later one, so the first that matches is the best.
    cases: Vec<Case<'p>>,
    /// The indices of the copies of each case. Only a case that captures types has several.
    copies: FxHashMap<CaseId, Vec<usize>>,
    calls: Vec<calls::CallSite>,
}

/// An object in the arguments whose class some case tests, and that only records enclose.
#[derive(Clone)]
struct Position<'p> {
    argument: usize,
    /// Each field's label and index.
    path: Vec<(&'p Label, usize)>,
    /// What the function's type says of it.
    known: Option<Instance>,
}

struct Case<'p> {
    id: CaseId,
    subst: Subst,
    body: &'p Exp,
    /// What it demands at each position.
    classes: Vec<Option<Instance>>,
    /// Whether it has no other tests.
    is_plain: bool,
    /// Present once it may run.
    code: Option<FuncId>,
}

pub struct Dispatch<'p> {
    /// The cases of each function that are part of the program, the most specific first.
    declared: FxHashMap<FunctionId, Rc<Vec<(CaseId, &'p Exp)>>>,
    generics: PrimaryMap<GenericId, Generic<'p>>,
    ids: FxHashMap<(FunctionId, Rc<[Mono]>), GenericId>,
}

impl<'p> Dispatch<'p> {
    pub fn new(program: &'p Program) -> Self {
        let tables = &program.tables;
        let case = |dec: &'p Dec| match dec {
            Dec::Case(case, body) => Some((*case, body)),
            _ => None,
        };
        let mut cases: Vec<_> = program.decs.iter().filter_map(case).collect();
        cases.sort_by_cached_key(|case| {
            std::cmp::Reverse(Pattern::of_case(tables, case.0).map(|pat| pat.specificity(tables)))
        });
        let mut declared: FxHashMap<_, Rc<Vec<_>>> = FxHashMap::default();
        for case in cases {
            Rc::make_mut(declared.entry(tables.cases[case.0].function).or_default()).push(case);
        }
        Dispatch { declared, generics: PrimaryMap::new(), ids: FxHashMap::default() }
    }

    pub fn arity(&self, generic: GenericId) -> usize {
        self.generics[generic].arguments.len()
    }

    pub fn function(&self, generic: GenericId) -> FunctionId {
        self.generics[generic].function
    }
}
