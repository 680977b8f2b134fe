//! Moving the unpackings out of a nest of calls, without changing the order of evaluation.

use emlc_core::{Dec, Exp, ExpKind, Pat, PatKind, Rule, Tables, Ty, TyParamId, VarId};
use emlc_syntax::Span;
use emlc_syntax::ast::Ident;

use crate::state::declaration::Nest;

/// What is taken out of a nest, to be evaluated before it.
enum Step {
    Unpack(Box<Exp>, Pat),
    Name(VarId, Exp),
}

/// Moves each unpacking out to stand around `call`, with what must be evaluated before it. Also
/// gives the places of those parts that need a type which is unpacked only after them.
pub fn unnest(tables: &mut Tables, call: Exp, nest: &Nest, ty: Ty) -> (Exp, Vec<Span>) {
    let mut unnester = Unnester { tables, faults: Vec::new() };
    (unnester.unnest(call, nest, ty), unnester.faults)
}

struct Unnester<'t> {
    tables: &'t mut Tables,
    faults: Vec<Span>,
}

impl Unnester<'_> {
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
            let var = self.tables.new_var(&Ident { name: "argument".into(), span }, ty);
            steps.push(Step::Name(
                var,
                std::mem::replace(exp, Exp { kind: ExpKind::Var(var, Vec::new()), ty, span }),
            ));
        }
    }

    fn require_unmentioned(&mut self, exp: &Exp, hidden: &[TyParamId]) {
        let mut is_mentioned = false;
        emlc_core::visit::walk(exp, &mut |part| {
            is_mentioned |= hidden.iter().any(|&param| self.tables.mentions(part.ty, param));
        });
        self.faults.extend(is_mentioned.then_some(exp.span));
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
