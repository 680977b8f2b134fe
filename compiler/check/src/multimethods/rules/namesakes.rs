//! Ordinary functions that look like cases whose `extend` was forgotten.

use emlc_core::{Dec, ExpKind, FunctionId, Memo, Tables, UnitId};
use emlc_syntax::{Name, Span};

use super::case_index::named_classes;
use super::placed::Placed;

/// The functions of each unit that match on a class, by their unqualified names.
#[derive(Default)]
pub struct Namesakes {
    spans: Memo<(UnitId, Name), Span>,
}

emlc_core::journal!(Namesakes: spans);

fn unqualified(name: &str) -> Name {
    name.rsplit('.').next().unwrap_or(name).into()
}

impl Namesakes {
    pub fn collect(&mut self, tables: &Tables, unit: UnitId, decs: &[Placed]) {
        for Placed { dec, .. } in decs {
            let Dec::Rec { binds, .. } = dec else { continue };
            for (var, exp) in binds {
                let ExpKind::Fn(rules) = &exp.kind else { continue };
                if rules.iter().any(|rule| !named_classes(&rule.pats).is_empty()) {
                    let var = &tables.vars[*var];
                    self.spans.insert((unit, unqualified(&var.name)), var.span);
                }
            }
        }
    }

    /// Where `unit` has such a function with the name of `function`.
    pub fn find(&self, tables: &Tables, unit: UnitId, function: FunctionId) -> Option<Span> {
        self.spans.get(&(unit, unqualified(&tables.functions[function].name))).copied()
    }
}
