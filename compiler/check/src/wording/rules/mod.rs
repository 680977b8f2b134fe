//! The text of what the modular rules and the warnings about matches find.

mod ambiguity;
mod cuts;
mod defaults;
mod early;
mod gaps;
mod hiding;
mod matches;
mod overrides;
mod placement;
mod writer;

use emlc_core::Tables;
use emlc_syntax::Diagnostic;

use crate::errors::rules::RuleError;
use writer::Writer;

pub fn word_rule(tables: &Tables, error: &RuleError) -> Diagnostic {
    let writer = Writer::new(tables, error);
    match *error {
        RuleError::InterfaceTest { case, interface, .. } => writer.interface_test(case, interface),
        RuleError::Orphan(ref orphan) => writer.orphan(orphan),
        RuleError::MissingGlobalDefault { ref gap, owner, namesake } => {
            writer.missing_global_default(gap, owner, namesake)
        }
        RuleError::MissingLocalDefault { ref gap, class, ref hidden, namesake } => {
            writer.missing_local_default(gap, class, hidden.as_ref(), namesake)
        }
        RuleError::SamePattern { ref case, twin, stage } => writer.same_pattern(case, twin, stage),
        RuleError::Ambiguous { case, rival, ref both, stage } => {
            writer.ambiguous(case, rival, both, stage)
        }
        RuleError::PossiblyAmbiguous { ref case, ref rival, ref both, is_resolvable } => {
            writer.possibly_ambiguous(case, rival, both, is_resolvable)
        }
        RuleError::OverridesNothing { case, ref hidden, .. } => {
            writer.overrides_nothing(case, hidden.as_ref())
        }
        RuleError::OverridesTwo { ref rivals, .. } => writer.overrides_two(rivals),
        RuleError::UsedTooEarly(ref early) => writer.too_early(early),
        RuleError::HiddenSuperclass { by, class, superclass } => {
            writer.hidden_superclass(by.cause, class, superclass)
        }
        RuleError::HiddenInterface { by, class, interface } => {
            writer.hidden_interface(by.cause, class, interface)
        }
        RuleError::HiddenFunction { by, ref gap, open, namesake } => {
            writer.hidden_function(by.cause, gap, open, namesake)
        }
        RuleError::HiddenCase { by, ref case, open, ref both } => {
            writer.hidden_case(by.cause, case, open, both)
        }
        RuleError::ReusedField { hidden, ref gap, .. } => writer.reused_field(hidden, gap),
        RuleError::MissingRule { ref witness, .. } => writer.missing_rule(witness),
        RuleError::RefutableBinding { ref witness, .. } => writer.refutable_binding(witness),
        RuleError::RedundantRule { matches_nothing, culprit, .. } => {
            writer.redundant_rule(matches_nothing, culprit)
        }
    }
}
