//! What a library's code uses as it starts. An interface keeps that, as a client's glue case comes
//! too late for it.

use emlc_core::{CaseId, ClassId, Dec, FunctionId, Tables};
use emlc_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case_index::CaseIndex;
use super::early::{covered_by, leading_to, mentioned, runs_code, subjects};
use super::placed::Placed;
use crate::errors::rules::{Mentioned, RuleError, TooEarly};

#[derive(Clone, Default)]
pub struct Startup {
    /// The classes and functions that the code may use.
    pub used: Vec<Mentioned>,
    /// Those that the library declares after it, which no case can be waiting for yet.
    pub later: Vec<Mentioned>,
}

/// One that an interface states, with the first ids that come after the interface.
#[derive(Clone)]
pub struct Described {
    pub startup: Startup,
    pub span: Span,
    pub next: (CaseId, ClassId, FunctionId),
}

/// Each name is listed for the last code that uses it, when the most cases can be waiting.
pub(super) fn summarise(
    tables: &Tables,
    cases: &CaseIndex,
    decs: &[Placed],
    first: usize,
) -> Vec<Startup> {
    let mut behind: FxHashMap<Mentioned, Vec<usize>> = FxHashMap::default();
    for (at, placed) in decs.iter().enumerate() {
        for name in leading_to(tables, placed.dec, |case| Some(cases.get(case)?.owner)) {
            behind.entry(name).or_default().push(at);
        }
    }
    let (mut all, mut seen) = (vec![Startup::default()], FxHashSet::default());
    for (at, placed) in decs.iter().enumerate().skip(first).rev() {
        let declared = match placed.dec {
            Dec::Class(body) => Mentioned::Class(body.class),
            Dec::Function(function) => Mentioned::Function(*function),
            Dec::Val { exp, .. } if runs_code(tables, exp) => {
                let mut stack = vec![at];
                while let Some(next) = stack.pop() {
                    let names = mentioned(decs[next].dec)
                        .into_iter()
                        .flat_map(|it| covered_by(tables, it.0));
                    for name in names.filter(|&it| seen.insert(it)) {
                        stack
                            .extend(behind.get(&name).into_iter().flatten().filter(|&&it| it < at));
                        all[0].used.extend((!matches!(name, Mentioned::Var(_))).then_some(name));
                    }
                }
                continue;
            }
            _ => continue,
        };
        if !all[0].used.is_empty() {
            all.insert(0, Startup { used: Vec::new(), later: all[0].later.clone() });
        }
        all[0].later.insert(0, declared);
    }
    all
}

impl Described {
    /// `used-too-early`, if a glue case that comes after the interface was waiting.
    pub fn check(&self, tables: &Tables) -> Option<RuleError> {
        let (first_case, class, function) = self.next;
        let was_declared = |name: Mentioned| {
            let is_client = matches!(name, Mentioned::Class(it) if it >= class)
                || matches!(name, Mentioned::Function(it) if it >= function);
            !is_client && !self.startup.later.contains(&name)
        };
        let is_live = |&case: &CaseId| {
            let info = &tables.cases[case];
            info.is_glue && tables.functions[info.function].cases.binary_search(&case).is_ok()
        };
        tables.cases.keys_from(first_case).filter(is_live).find_map(|case| {
            let name = subjects(tables, case).find(|it| self.startup.used.contains(it))?;
            let early = TooEarly {
                span: self.span,
                application: None,
                chain: vec![(name, self.span)],
                case,
            };
            subjects(tables, case).all(was_declared).then_some(RuleError::UsedTooEarly(early))
        })
    }
}
