//! Why a match type is stuck, or does not end.

use emlc_core::{Ty, TyConDef, TyKind, show};
use emlc_infer::{Halt, Obstacle};
use emlc_syntax::{Code, Diagnostic, Span};

use super::voice::Wording;

impl Wording<'_> {
    pub fn divergence_error(&mut self, ty: Ty, span: Span) -> Diagnostic {
        let chain = match self.solver().reduce(ty) {
            Err(Halt::Diverges(chain)) => chain,
            _ => vec![ty],
        };
        let steps = chain
            .iter()
            .filter(|&&it| self.tables.is_computed(it))
            .map(|&it| show::ty(self.tables, it));
        let steps: Vec<String> = steps.take(4).collect();
        let error = Diagnostic::new(
            Code::TypeRecursionLimit,
            span,
            format!("reducing `{}` does not end", steps[0]),
        )
        .label("this needs that type")
        .note(format!("it leads to\n{}\nand so on, past the limit", steps[1..].join("\n")));
        match show::declaration(self.tables, ty) {
            Some((name, declared)) => self.with_declaration(error, declared, &format!("`{name}`")),
            None => error,
        }
    }

    /// Says why the first stuck type in `types` does not reduce.
    pub fn explain_stuck(&mut self, error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
        let mut computed = Vec::new();
        types.iter().for_each(|&ty| {
            self.tables
                .types
                .walk(ty, |part, _| computed.extend(self.tables.is_computed(part).then_some(part)))
        });
        let mut halts = computed.into_iter().map(|ty| self.solver().reduce(ty));
        let Some(Err(Halt::Stuck(stuck, obstacle))) =
            halts.find(|it| matches!(it, Err(Halt::Stuck(..))))
        else {
            return error;
        };
        let (scrutinee, pattern, span) = match obstacle {
            Obstacle::Undecided { scrutinee, pattern, span } => (scrutinee, pattern, span),
            Obstacle::Uninhabited(ty) | Obstacle::NoRule(ty) => {
                let [stuck, ty] = self.show_all([stuck, ty]);
                let why = if matches!(obstacle, Obstacle::NoRule(_)) {
                    "fits none of its rules"
                } else {
                    "has no values"
                };
                return error.note(format!("`{stuck}` does not reduce: `{ty}` {why}"));
            }
            Obstacle::Operands => {
                let note = format!(
                    "`{}` does not reduce: it needs two singletons, and a result that `int` holds",
                    self.show(stuck)
                );
                return error.note(note);
            }
        };
        let reason = self.overlap_reason(scrutinee, pattern);
        let [stuck, shown, pattern] = self.show_all([stuck, scrutinee, pattern]);
        let error = error.note(format!("`{stuck}` is stuck at the rule for `{pattern}`: `{shown}` is not below it, nor disjoint from it, as {reason}"));
        if span.is_library(self.sources) {
            error
        } else {
            error.related(span, "reduction stops at this rule")
        }
    }

    fn overlap_reason(&mut self, scrutinee: Ty, pattern: Ty) -> String {
        let is_abstract =
            |part: Ty| matches!(self.tables.def(part), Some(TyConDef::Abstract { .. }));
        let (mut opaque, mut variable) = (None, None);
        for ty in [scrutinee, pattern] {
            self.tables.types.walk(ty, |part, kind| {
                opaque = opaque.or(is_abstract(part).then_some(part));
                let is_open = matches!(kind, TyKind::Param(_)) || self.tables.is_computed(part);
                variable = variable.or((is_open && ty == scrutinee).then_some(part));
            });
        }
        match (opaque, variable) {
            (Some(ty), _) => format!("`{}` is abstract, and may be any type", self.show(ty)),
            (_, Some(ty)) => format!("it depends on what `{}` stands for", self.show(ty)),
            _ if self.solver().subtype(pattern, scrutinee).is_ok() => {
                "some of its values fit the rule and some do not".into()
            }
            _ if self.tables.types.is_class(scrutinee) => {
                "another unit may declare a class below both".into()
            }
            _ => "a value may have both types".into(),
        }
    }
}
