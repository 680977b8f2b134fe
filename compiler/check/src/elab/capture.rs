//! Capture: unpacking existential values where they are arguments, or have a field read.
//!
//! A hidden type lasts for the whole nest of calls around it. That nest becomes the body of a
//! `case` on the value, so lowering treats it as it does any class pattern.

use emlc_core::visit::walk;
use emlc_core::{
    CAPTURED, ClassPat, Dec, Exp, ExpKind, Pat, PatKind, Rule, Ty, TyKind, TyParamId, Types, VarId,
};
use emlc_syntax::ast::{self, Ident};
use emlc_syntax::{Code, Diagnostic, Span};

use super::Expected;
use crate::checker::Checker;

/// What has been unpacked in the nest of calls at hand.
#[derive(Default)]
pub(crate) struct Nest {
    variables: Vec<VarId>,
}

/// What is taken out of a nest, to be evaluated before it.
enum Step {
    Unpack(Box<Exp>, Pat),
    Name(VarId, Exp),
}

/// Whether the parts of `exp` belong to the same nest as it does.
pub(super) fn is_strict(exp: &ast::Exp) -> bool {
    use ast::ExpKind::*;
    matches!(exp.kind, Apply(..) | Infix(..) | Tuple(_) | Record(_) | Path(_))
}

impl<'a> Checker<'a> {
    /// Checks a call that stands in no other.
    pub(super) fn nest(
        &mut self,
        span: Span,
        call: impl FnOnce(&mut Self) -> (ExpKind, Ty),
    ) -> (ExpKind, Ty) {
        let mark = self.mark();
        self.nest = Some(Nest::default());
        self.inference.level += 1;
        let (kind, ty) = call(self);
        self.inference.level -= 1;
        let nest = self.nest.take().unwrap_or_default();
        if nest.variables.is_empty() {
            self.leave_monomorphic(mark, true, &[], false);
            return (kind, ty);
        }
        self.leave_captures(mark);
        let level = self.inference.level;
        let mut solver = self.solver();
        let normal = solver.normalise(ty).unwrap_or(ty);
        let Some(packed) = solver.pack(normal, level) else {
            let message = format!(
                "the type of this, `{}`, would leave the call that unpacks it",
                self.show(ty)
            );
            let error = Diagnostic::new(Code::TypeEscape, span, message)
                .label("a wildcard hides part of this type, and has no bound to widen it to")
                .help("finish with the value inside a class pattern, or in a function that is generic in it");
            self.report(error);
            return (ExpKind::Error, Types::ERROR);
        };
        (self.unnest(Exp { kind, ty, span }, &nest, packed).kind, packed)
    }

    /// Whether a value that is to fit `expected` must first be unpacked: the call is generic in
    /// one of its type arguments.
    pub(super) fn wants_capture(&mut self, expected: Expected<'a>) -> bool {
        let unknown = self.tables.types.unknown(expected.ty);
        let wanted = unknown.map_or(Some(expected.ty), |unknown| self.solver().bounds(unknown).1);
        let types = &self.tables.types;
        wanted.is_some_and(|ty| types.is_class(ty) && types.has_unknown(ty))
    }

    /// `exp` at its unpacked type, if it has an existential one.
    pub(super) fn capture(&mut self, exp: Exp) -> Exp {
        let lower = self.tables.types.unknown(exp.ty).and_then(|it| self.solver().bounds(it).0);
        let known = lower.unwrap_or(exp.ty);
        let Some(exists) = self.solver().existential(known).filter(|_| self.nest.is_some()) else {
            return exp;
        };
        self.inference.span = exp.span;
        self.settle_from_below(exp.ty);
        let level = self.inference.level;
        let unpacked = self.solver().unpack(exists, level);
        let TyKind::Class(class, args) = self.tables.types.kind(unpacked.class).clone() else {
            return exp;
        };
        let (ty, span) = (self.solver().with_unpacked(known, unpacked.class), exp.span);
        let var = self.new_var(&Ident { name: "unpacked".into(), span }, ty);
        let nest = self.nest.get_or_insert_default();
        nest.variables.push(var);
        let class = self.tables.classes[class].identity;
        let test =
            ClassPat { class, args: args.to_vec(), captures: unpacked.hidden, fields: Vec::new() };
        let test = Pat { kind: PatKind::Class(Box::new(test)), ty: exp.ty, span };
        let pats = vec![Pat { kind: PatKind::Bind(var, Box::new(test)), ty: exp.ty, span }];
        let body = Exp { kind: ExpKind::Var(var, Vec::new()), ty, span };
        Exp { kind: ExpKind::Case(Box::new(exp), vec![Rule { pats, body }]), ty, span }
    }

    /// Says what `?a` is in a message about `types`.
    pub(super) fn explain_captured(&mut self, error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
        let types = types.map(|ty| self.solver().approximate(ty));
        let is_captured = |_, kind: &TyKind| matches!(kind, TyKind::Param(it) if self.tables.ty_params[*it].name == CAPTURED);
        match types.map(|ty| self.tables.types.any(ty, is_captured)) {
            [false, false] => error,
            [_, true] => error.note(
                "a type such as `?a` is what a wildcard hides; each use of a value hides a new one",
            ),
            [true, false] => error
                .note("a type such as `?a` is what a wildcard hides")
                .help("to put values of a class in, bound the wildcard from below: `(? >: C)`"),
        }
    }

    /// Moves each unpacking out to stand around the nest, with what must be evaluated before it.
    fn unnest(&mut self, mut call: Exp, nest: &Nest, ty: Ty) -> Exp {
        let mut steps = Vec::new();
        self.take_steps(&mut call, nest, &mut steps);
        // Unpacking a variable runs no code, so it can come first.
        let mut declared = Vec::new();
        let is_early = |step: &Step| match step {
            Step::Unpack(subject, pat) => {
                let is_early =
                    matches!(subject.kind, ExpKind::Var(var, _) if !declared.contains(&var));
                declared.extend(bound_variable(pat).filter(|_| !is_early));
                is_early
            }
            Step::Name(var, _) => {
                declared.push(*var);
                false
            }
        };
        let (mut ordered, later): (Vec<Step>, Vec<Step>) = steps.into_iter().partition(is_early);
        ordered.extend(later);
        let mut too_early = Vec::new();
        ordered.into_iter().rfold(call, |body, step| {
            let span = body.span;
            let kind = match step {
                Step::Unpack(subject, pat) => {
                    if let PatKind::Bind(_, test) = &pat.kind
                        && let PatKind::Class(test) = &test.kind
                    {
                        too_early.extend(&test.captures);
                    }
                    self.require_unmentioned(&subject, &too_early);
                    ExpKind::Case(subject, vec![Rule { pats: vec![pat], body }])
                }
                Step::Name(var, exp) => {
                    self.require_unmentioned(&exp, &too_early);
                    let pat = Pat::variable(var, exp.ty, span);
                    ExpKind::Let(
                        vec![Dec::Val { params: Vec::new(), pat, exp, span }],
                        Box::new(body),
                    )
                }
            };
            Exp { kind, ty, span }
        })
    }

    /// Leaves variables in the place of the unpackings in `exp`. Says whether there were any.
    fn take_steps(&mut self, exp: &mut Exp, nest: &Nest, steps: &mut Vec<Step>) -> bool {
        let is_unpacking = |rules: &[Rule]| {
            bound_variable(&rules[0].pats[0]).is_some_and(|it| nest.variables.contains(&it))
        };
        let mut parts: Vec<&mut Exp> = Vec::new();
        if matches!(&exp.kind, ExpKind::Case(_, rules) if is_unpacking(rules)) {
            let ExpKind::Case(mut subject, mut rules) =
                std::mem::replace(&mut exp.kind, ExpKind::Error)
            else {
                return false;
            };
            self.take_steps(&mut subject, nest, steps);
            let Rule { mut pats, body } = rules.remove(0);
            steps.push(Step::Unpack(subject, pats.remove(0)));
            *exp = body;
            return true;
        }
        operands(exp, &mut parts);
        let mut waiting: Vec<&mut Exp> = Vec::new();
        let mut has_any = false;
        for part in parts {
            let mut own = Vec::new();
            if self.take_steps(part, nest, &mut own) {
                waiting.drain(..).for_each(|earlier| self.name_step(earlier, steps));
                has_any = true;
            }
            steps.append(&mut own);
            waiting.push(part);
        }
        has_any
    }

    fn name_step(&mut self, exp: &mut Exp, steps: &mut Vec<Step>) {
        let runs_code = !matches!(
            exp.kind,
            ExpKind::Const(_)
                | ExpKind::Var(..)
                | ExpKind::Overloaded(_)
                | ExpKind::Con(_)
                | ExpKind::Exn(_)
                | ExpKind::New(..)
                | ExpKind::Function(..)
                | ExpKind::Super
                | ExpKind::Primitive(_)
                | ExpKind::Fn(_)
        );
        if runs_code && !matches!(&exp.kind, ExpKind::List(elements) if elements.is_empty()) {
            let (ty, span) = (exp.ty, exp.span);
            let var = self.new_var(&Ident { name: "argument".into(), span }, ty);
            steps.push(Step::Name(
                var,
                std::mem::replace(exp, Exp { kind: ExpKind::Var(var, Vec::new()), ty, span }),
            ));
        }
    }

    fn require_unmentioned(&mut self, exp: &Exp, hidden: &[TyParamId]) {
        let mut is_mentioned = false;
        walk(exp, &mut |part| {
            is_mentioned |= hidden.iter().any(|&param| self.tables.mentions(part.ty, param));
        });
        if is_mentioned {
            let error = Diagnostic::new(
                Code::TypeEscape,
                exp.span,
                "this needs a hidden type that a later argument unpacks",
            )
            .label("it is evaluated before that argument")
            .help("give the later argument a name with `val` first");
            self.report(error);
        }
    }
}

/// The parts of a nest's node, in the order of evaluation. A curried call that captures is made
/// once all its arguments are there.
fn operands<'e>(exp: &'e mut Exp, found: &mut Vec<&'e mut Exp>) {
    match &mut exp.kind {
        ExpKind::Apply(function, argument) => {
            if matches!(function.kind, ExpKind::Apply(..)) {
                operands(function, found)
            } else {
                found.push(function)
            }
            found.push(argument);
        }
        ExpKind::Record(fields) => found.extend(fields.iter_mut().map(|field| &mut field.1)),
        ExpKind::Select(subject, ..) => found.push(subject),
        _ => {}
    }
}

fn bound_variable(pat: &Pat) -> Option<VarId> {
    match pat.kind {
        PatKind::Bind(var, _) => Some(var),
        _ => None,
    }
}
