//! What the annotations of `ann ... in ... end` mean here.

use crate::mlb::Text;
use crate::{Code, Diagnostic};

/// The warnings that are turned off.
#[derive(Clone, Copy, Default)]
pub struct Silenced {
    missing_rule: bool,
    redundant_rule: bool,
}

/// MLton's settings for warnings that emlc does not give. They ask for nothing that it must do.
const WITHOUT_EFFECT: &str = "warnUnused forceUsed sequenceNonUnit nonexhaustiveExnMatch \
    nonexhaustiveExnBind nonexhaustiveRaise nonexhaustiveExnRaise redundantRaise redundantBind";

impl Silenced {
    pub fn has(self, code: Code) -> bool {
        (code == Code::MissingRule && self.missing_rule)
            || (code == Code::RedundantRule && self.redundant_rule)
    }

    /// Obeys an annotation, or gives a warning that it is ignored.
    pub fn apply(&mut self, annotation: &Text) -> Option<Diagnostic> {
        let text = annotation.text.strip_prefix("mlton:").unwrap_or(&annotation.text);
        let mut words = text.split_whitespace();
        match (words.next().unwrap_or_default(), words.next()) {
            ("nonexhaustiveMatch" | "nonexhaustiveBind", Some(level @ ("ignore" | "warn"))) => {
                self.missing_rule = level == "ignore";
            }
            ("redundantMatch", Some(level @ ("ignore" | "warn"))) => {
                self.redundant_rule = level == "ignore";
            }
            (name, _) if WITHOUT_EFFECT.split(' ').any(|known| known == name) => {}
            _ => {
                let message = format!("the annotation \"{}\" is ignored", text.escape_debug());
                let warning = Diagnostic::new(Code::UnknownAnnotation, annotation.span, message);
                return Some(warning.label("emlc does not know it"));
            }
        }
        None
    }
}
