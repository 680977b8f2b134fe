//! Reductions that wait for inference, and why a type is stuck.

use emlc_core::{Ty, TyConDef, TyKind, Types, Variance};
use emlc_infer::{Halt, Obstacle, PendingId};
use emlc_syntax::{Code, Diagnostic, Span};

use super::expect::Subject;
use super::pending::{Need, Pending};
use super::{Expected, Why};
use crate::checker::Checker;

impl<'a> Checker<'a> {
    /// `ty` with its head reduced, at once or when inference allows.
    pub(crate) fn reduced(&mut self, ty: Ty, variance: Variance, span: Span) -> Ty {
        if !self.tables.is_computed(ty) {
            return ty;
        }
        self.inference.span = span;
        let head = self.solver().head(ty, variance);
        self.conclude(
            head.map(|_| ()),
            ty,
            Expected::new(ty, Why::Unknown),
            (Subject::Expression, span),
        );
        head.unwrap_or_else(|_| {
            self.tables.types.link(self.tables.types.resolve(ty), Types::ERROR);
            Types::ERROR
        })
    }

    /// `pending.subject` is the type to reduce.
    pub(super) fn retry_reduction(
        &mut self,
        id: PendingId,
        pending: Pending,
        (result, variance): (Ty, Variance),
    ) {
        let reduced = match self.solver().reduce(pending.subject) {
            Ok(ty) | Err(Halt::Stuck(ty, _)) => ty,
            Err(Halt::Diverges(_)) => self.reduced(pending.subject, variance, pending.span),
            Err(Halt::Waiting(unknown)) => {
                self.inference.unknowns[unknown].waiting.push(id);
                self.pending[id] = Some(pending);
                return;
            }
        };
        self.inference.span = pending.span;
        let fit = self.solver().relate(reduced, variance, result);
        if let Err(mismatch) = fit {
            let first = self.diagnostics.len();
            self.report_mismatch(
                mismatch,
                reduced,
                Expected::new(result, Why::Unknown),
                (Subject::Expression, pending.span),
            );
            let subject = self.solver().normalise_arguments(pending.subject);
            let note = format!(
                "`{}` is `{}`",
                emlc_core::show::ty(&self.tables, subject),
                self.show(reduced)
            );
            let is_news = !self.tables.is_computed(reduced);
            self.diagnostics[first..]
                .iter_mut()
                .filter(|_| is_news)
                .for_each(|error| error.notes.insert(0, note.clone()));
            _ = self.solver().poison(result);
        }
    }

    /// Gives the literals in `ty` their default types, as a reduction needs to know them.
    pub(super) fn default_literals_in(&mut self, ty: Ty) {
        let types = &self.tables.types;
        let mut open = types.unknowns_in(ty);
        open.retain(|&it| {
            types.unknown(it).is_some_and(|it| self.inference.unknowns[it].overloads.is_some())
        });
        for part in open {
            let default = self.solver().approximate(part);
            self.equate(default, Expected::new(part, Why::Unknown), self.inference.span);
        }
    }

    /// The reductions among `ids` that are still waiting: the type, and its result.
    pub(super) fn waiting_reductions(&self, ids: &[PendingId]) -> Vec<(PendingId, Ty, Ty)> {
        let waiting = ids.iter().filter_map(|&id| match self.pending[id] {
            Some(Pending { subject, need: Need::Reduction(result, _), .. }) => {
                Some((id, subject, result))
            }
            _ => None,
        });
        waiting.collect()
    }

    pub(super) fn divergence_error(&mut self, ty: Ty, span: Span) -> Diagnostic {
        let chain = match self.solver().reduce(ty) {
            Err(Halt::Diverges(chain)) => chain,
            _ => vec![ty],
        };
        let steps = chain
            .iter()
            .filter(|&&it| self.tables.is_computed(it))
            .map(|&it| emlc_core::show::ty(&self.tables, it));
        let steps: Vec<String> = steps.take(4).collect();
        let error = Diagnostic::new(
            Code::TypeRecursionLimit,
            span,
            format!("reducing `{}` does not end", steps[0]),
        )
        .label("this needs that type")
        .note(format!("it leads to\n{}\nand so on, past the limit", steps[1..].join("\n")));
        match emlc_core::show::declaration(&self.tables, ty) {
            Some((name, declared)) => self.with_declaration(error, declared, &format!("`{name}`")),
            None => error,
        }
    }

    /// Says why the first stuck type in `types` does not reduce.
    pub(super) fn explain_stuck(&mut self, error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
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
        if self.is_library(span) {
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
