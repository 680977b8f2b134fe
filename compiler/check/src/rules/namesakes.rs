//! Ordinary functions that look like cases whose `extend` was forgotten.

use emlc_core::{Dec, ExpKind, FunctionId, Tables, UnitId};
use emlc_syntax::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use super::cases::named_classes;

/// The functions of each unit that match on a class, by their unqualified names.
#[derive(Default)]
pub struct Namesakes(FxHashMap<(UnitId, Name), Span>);

fn unqualified(name: &str) -> Name {
    name.rsplit('.').next().unwrap_or(name).into()
}

impl Namesakes {
    pub fn collect(&mut self, tables: &Tables, unit: UnitId, decs: &[Dec]) {
        for dec in decs {
            let Dec::Rec { binds, .. } = dec else { continue };
            for (var, exp) in binds {
                let ExpKind::Fn(rules) = &exp.kind else { continue };
                if rules.iter().any(|rule| !named_classes(&rule.pats).is_empty()) {
                    let var = &tables.vars[*var];
                    self.0.entry((unit, unqualified(&var.name))).or_insert(var.span);
                }
            }
        }
    }

    /// Changes the advice of `error`, if `unit` has such a function with the name of `function`.
    pub fn advise(
        &self,
        error: Diagnostic,
        tables: &Tables,
        unit: UnitId,
        function: FunctionId,
    ) -> Diagnostic {
        let name = unqualified(&tables.functions[function].name);
        let Some(&span) = self.0.get(&(unit, name.clone())) else { return error };
        error
            .related(span, "this declares a new, ordinary function")
            .help(format!("to add a case, write `extend fun {name}` in place of `fun {name}`"))
    }
}
