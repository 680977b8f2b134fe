//! Variables and applications.

use emlc_core::{Exp, ExpKind, Pat, Rule, Ty, Types};
use emlc_syntax::ast::{self, Ident, Path};
use emlc_syntax::{Label, Span};

use crate::context::Context;
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Callee, CalleeKind, Expected, Why};
use crate::errors::terms::TermError;
use crate::names::entries::{Status, Target, Value};

/// One application in a curried call: the function, the argument, and the two together.
type Step<'e> = (&'e ast::Exp, &'e ast::Exp, Span);

impl Terms<'_> {
    /// `written` are the type variables before a class's constructor.
    pub fn variable(&mut self, path: &Path, written: Option<&[Ident]>) -> (ExpKind, Ty) {
        let Some(value) = self.names().lookup::<Value>(path) else {
            return (ExpKind::Error, Types::ERROR);
        };
        if let Some(class) = value.class()
            && self.tables.classes[class].is_abstract
        {
            self.report(ClassError::NotConcrete { class, path: path.clone() });
            return (ExpKind::Error, Types::ERROR);
        }
        let args = written.and_then(|written| self.written_arguments(written, &value, path));
        self.typer().instantiate(&value, args, path.span())
    }

    fn written_arguments(
        &mut self,
        written: &[Ident],
        value: &Value,
        path: &Path,
    ) -> Option<Vec<Ty>> {
        let args: Vec<Ty> = written.iter().map(|name| self.reader().type_variable(name)).collect();
        let arity = value.scheme.params.len();
        let arity = match value.status {
            _ if value.target == Target::Error => return None,
            Status::Class if arity == args.len() => return Some(args),
            status => (status == Status::Class).then_some(arity),
        };
        let span = written[0].span.to(path.span());
        self.report(TermError::WrittenArguments {
            path: path.clone(),
            arity,
            given: args.len(),
            span,
        });
        None
    }

    /// A function with all its curried arguments. After one that fails, the type is an error.
    pub fn application(&mut self, call: &ast::Exp, expected: Option<Expected>) -> (ExpKind, Ty) {
        let mut steps = Vec::new();
        let mut head = call;
        while let ast::ExpKind::Apply(function, argument) = &head.kind {
            steps.push((&**function, &**argument, head.span));
            head = function;
        }
        let mut callee = self.callee(head, &mut steps);
        let (name, count) = (head_name(head), steps.len());
        let result = self.tables.types.split_arguments(callee.ty, count).1;
        self.typer().foresee(result, expected);
        let mut failure = None;
        let mut postponed = Vec::new();
        for (later, (function, argument, span)) in steps.into_iter().enumerate().rev() {
            let written = describe(&callee, function.span, name, count - 1 - later);
            let Some((from, to)) = self.split_function(&callee, Some(written), argument.span)
            else {
                // What starts a new line is more likely the next declaration than an argument.
                if !function.span.shares_line(argument.span, self.site.sources) {
                    return (ExpKind::Error, Types::ERROR);
                }
                callee = applied(callee, self.infer(argument), Types::ERROR, span);
                continue;
            };
            let (argument, error) = match failure.take() {
                Some((error, function, first)) => {
                    let second = self.infer(argument);
                    self.hint_swap(error, function, [first, second.ty]);
                    (second, None)
                }
                None if later > 0 && self.waits_for_arguments(argument, from) => {
                    postponed.push((later, argument, (name, written, callee.ty)));
                    (Exp { kind: ExpKind::Error, ty: from, span: argument.span }, None)
                }
                None => self.argument(argument, from, (name, written, callee.ty)),
            };
            failure = error.map(|error| (error, callee.ty, argument.ty));
            callee = applied(callee, argument, error.map_or(to, |_| Types::ERROR), span);
        }
        for (later, argument, function) in postponed {
            let place = argument_mut(&mut callee, later);
            *place = self.argument(argument, place.ty, function).0;
        }
        (callee.kind, callee.ty)
    }

    /// A `fn` with class patterns is checked after the arguments that follow it, which tell it
    /// what else its parameter is. Not so if it feeds itself, as the function of a fold does.
    fn waits_for_arguments(&mut self, argument: &ast::Exp, expected: Ty) -> bool {
        let rules = match &argument.kind {
            ast::ExpKind::Fn(rules) => &rules[..],
            ast::ExpKind::Selector(_) => &[],
            _ => return false,
        };
        let Some((from, to)) = self.tables.types.as_arrow(expected) else { return false };
        let types = &self.tables.types;
        self.inference.has_subtyping
            && !types.any(from, |part, _| part == types.resolve(to))
            && (*self.facts.has_wildcards
                || rules.iter().any(|rule| self.has_class_pattern(&rule.pat)))
    }

    /// A selector takes its argument, which is the last of `steps`, with it.
    fn callee(&mut self, head: &ast::Exp, steps: &mut Vec<Step>) -> Exp {
        if let ast::ExpKind::Selector(label) = &head.kind
            && let Some((_, argument, span)) = steps.pop()
        {
            let subject = self.infer(argument);
            let mut subject = self.capture(subject);
            let (selection, ty) = self.typer().select(subject.ty, label, head.span);
            // A bound that a pattern has taught will be gone by the time of lowering.
            if let Some(class) =
                self.tables.selections[selection].and_then(|it| self.tables.fields[it].class)
                && self.tables.class_of(subject.ty).is_none()
            {
                subject.ty = self.tables.as_ancestor(subject.ty, class).unwrap_or(subject.ty);
            }
            let kind = ExpKind::Select(Box::new(subject), label.clone(), selection);
            return Exp { kind, ty, span };
        }
        self.infer(head)
    }

    /// Also gives the index of the error, if it does not fit.
    fn argument(
        &mut self,
        argument: &ast::Exp,
        wanted: Ty,
        (name, function, ty): (Option<&Path>, Callee, Ty),
    ) -> (Exp, Option<usize>) {
        let curried = self.looks_curried(argument, wanted).then_some(self.log.next());
        let expected = Expected::new(wanted, Why::Argument(function, ty));
        let (argument, error) = self.blaming(function.span, |it| it.check(argument, expected));
        error.zip(name).inspect(|&(error, name)| self.hint_restricted(error, name));
        (argument, curried.and_then(|since| self.hint_curried(since)).or(error))
    }

    pub fn infix(
        &mut self,
        left: &ast::Exp,
        operator: &Ident,
        right: &ast::Exp,
        expected: Option<Expected>,
    ) -> (ExpKind, Ty) {
        let (kind, ty) =
            self.variable(&Path { structures: Vec::new(), last: operator.clone() }, None);
        let callee = Exp { kind, ty, span: operator.span };
        let span = left.span.to(right.span);
        let (from, mut to) =
            self.split_function(&callee, None, span).unwrap_or((Types::ERROR, Types::ERROR));
        self.typer().foresee(to, expected);
        let operands = vec![(Label::Number(1), left), (Label::Number(2), right)];
        let expected = Some(Expected::new(from, Why::Operand(operator.span, ty)));
        let (operands, error) =
            self.blaming(operator.span, |it| it.record(operands, expected, span));
        if let Some(error) = error {
            self.hint_precedence(error, (left, operator), &operands);
            to = Types::ERROR;
        }
        (ExpKind::Apply(Box::new(callee), Box::new(operands)), to)
    }

    /// The two sides of the type of what is being applied, if that can be a function.
    fn split_function(
        &mut self,
        callee: &Exp,
        written: Option<Callee>,
        argument: Span,
    ) -> Option<(Ty, Ty)> {
        let shape = self.solver().widened(callee.ty).unwrap_or(callee.ty);
        if let Some(sides) = self.tables.types.as_arrow(shape) {
            return Some(sides);
        }
        let (from, to) = (self.fresh(), self.fresh());
        let function = self.tables.types.arrow(from, to);
        let fit = self.solver().unify(callee.ty, function);
        self.typer().wake();
        if fit.is_err() {
            self.report(TermError::NoFunction {
                ty: callee.ty,
                callee: callee.span,
                written,
                argument,
            });
        }
        fit.ok().map(|()| (from, to))
    }

    /// `#label` as a value: `fn record => #label record`.
    pub fn selector_function(&mut self, label: &Label, span: Span) -> (ExpKind, Ty) {
        let from = self.fresh();
        let var = self.tables.new_var(&Ident { name: "record".into(), span }, from);
        let (selection, to) = self.typer().select(from, label, span);
        let pat = Pat::variable(var, from, span);
        let subject = Box::new(Exp { kind: ExpKind::Var(var, Vec::new()), ty: from, span });
        let body = Exp { kind: ExpKind::Select(subject, label.clone(), selection), ty: to, span };
        (ExpKind::Fn(vec![Rule { pats: vec![pat], body }]), self.tables.types.arrow(from, to))
    }
}

/// The name at the head of a curried call.
pub fn head_name(head: &ast::Exp) -> Option<&Path> {
    match &head.kind {
        ast::ExpKind::Path(path) | ast::ExpKind::Instantiated(_, path) => Some(path),
        ast::ExpKind::Apply(function, _) => head_name(function),
        _ => None,
    }
}

/// `function`, which is written at `span` and gives `name` so many arguments.
fn describe(function: &Exp, span: Span, name: Option<&Path>, given: usize) -> Callee {
    let kind = match function.kind {
        ExpKind::Super => CalleeKind::Super,
        ExpKind::New(class, _) => CalleeKind::Class(class),
        _ => CalleeKind::Other,
    };
    Callee { span, name: name.map(Path::span), given: given as u32, kind }
}

fn applied(function: Exp, argument: Exp, ty: Ty, span: Span) -> Exp {
    Exp { kind: ExpKind::Apply(Box::new(function), Box::new(argument)), ty, span }
}

/// The argument of a curried call that has `later` more after it.
fn argument_mut(call: &mut Exp, later: usize) -> &mut Exp {
    match &mut call.kind {
        ExpKind::Apply(function, argument) => {
            if later == 0 {
                argument
            } else {
                argument_mut(function, later - 1)
            }
        }
        _ => unreachable!("each argument has made an application"),
    }
}
