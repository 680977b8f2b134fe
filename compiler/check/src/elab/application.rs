//! Variables and applications.

use emlc_core::show::count;
use emlc_core::{ClassId, Exp, ExpKind, Pat, Rule, Ty, TyKind, Types};
use emlc_syntax::ast::{self, Ident, Path};
use emlc_syntax::{Code, Diagnostic, Label, Span};

use super::{Expected, Why};
use crate::checker::Checker;
use crate::env::{Status, Target, Value};

/// One application in a curried call: the function, the argument, and the two together.
type Step<'a> = (&'a ast::Exp, &'a ast::Exp, Span);

impl<'a> Checker<'a> {
    /// `written` are the type variables before a class's constructor.
    pub(super) fn variable(&mut self, path: &Path, written: Option<&[Ident]>) -> (ExpKind, Ty) {
        let Some(value) = self.lookup::<Value>(path) else { return (ExpKind::Error, Types::ERROR) };
        if let Some(class) = value.class()
            && !self.require_concrete(class, path)
        {
            return (ExpKind::Error, Types::ERROR);
        }
        let args = written.and_then(|written| self.written_arguments(written, &value, path));
        self.instantiate(&value, args, path.span())
    }

    fn require_concrete(&mut self, class: ClassId, path: &Path) -> bool {
        let info = &self.tables.classes[class];
        let (what, help) = match info {
            _ if info.is_interface => ("an interface", "construct a class that implements it"),
            _ if info.is_abstract => ("an abstract class", "construct one of its subclasses"),
            _ => return true,
        };
        let message = format!("`{path}` is {what}, so it cannot be constructed");
        let error = Diagnostic::new(Code::AbstractInstance, path.span(), message)
            .label("used as a constructor")
            .help(help);
        self.report(self.with_declaration(error, info.span, &format!("`{path}`")));
        false
    }

    fn written_arguments(
        &mut self,
        written: &[Ident],
        value: &Value,
        path: &Path,
    ) -> Option<Vec<Ty>> {
        let args: Vec<Ty> = written.iter().map(|name| self.type_variable(name)).collect();
        let arity = value.scheme.params.len();
        let message = match value.status {
            _ if value.target == Target::Error => return None,
            Status::Class if arity == args.len() => return Some(args),
            Status::Class => {
                format!(
                    "`{path}` takes {}, but is given {}",
                    count(arity, "type argument"),
                    args.len()
                )
            }
            _ => format!("`{path}` is no class, so type variables cannot be written before it"),
        };
        self.error(Code::TypeArity, written[0].span.to(path.span()), message);
        None
    }

    /// A use of a value, at fresh type arguments or at `written` ones.
    pub(crate) fn instantiate(
        &mut self,
        value: &Value,
        written: Option<Vec<Ty>>,
        span: Span,
    ) -> (ExpKind, Ty) {
        let args = match value.target {
            Target::Overloaded(operator) => {
                vec![self.solver().fresh_overloaded(operator.overloads())]
            }
            _ => self.solver().fresh_for(&value.scheme.params),
        };
        for (&arg, written) in args.iter().zip(written.unwrap_or_default()) {
            self.coerce(written, Expected::new(arg, Why::Unknown), span);
        }
        self.require_bounds(&value.scheme.params, &args, span);
        let ty = value.scheme.apply(&mut self.tables.types, &args);
        let args = self.target_arguments(value, args);
        let kind = match value.target {
            Target::Var(var) => ExpKind::Var(var, args),
            Target::Con(con) => ExpKind::Con(con),
            Target::Exn(exn) => ExpKind::Exn(exn),
            Target::Class(class) => ExpKind::New(self.tables.classes[class].identity, args),
            Target::Function(function) => ExpKind::Function(function, args),
            Target::Primitive(primitive) => ExpKind::Primitive(primitive),
            Target::Overloaded(operator) => {
                ExpKind::Overloaded(self.use_operator(operator, args[0], span))
            }
            Target::Error => ExpKind::Error,
        };
        (kind, ty)
    }

    /// The type arguments of a value's target, given those of its scheme.
    pub(crate) fn target_arguments(&mut self, value: &Value, args: Vec<Ty>) -> Vec<Ty> {
        let Some(target_args) = &value.target_args else { return args };
        let substitute = |&ty: &Ty| self.tables.types.substitute(ty, &value.scheme.params, &args);
        target_args.iter().map(substitute).collect()
    }

    /// A function with all its curried arguments. After one that fails, the type is an error.
    pub(super) fn application(
        &mut self,
        call: &'a ast::Exp,
        expected: Option<Expected<'a>>,
    ) -> (ExpKind, Ty) {
        let mut steps = Vec::new();
        let mut head = call;
        while let ast::ExpKind::Apply(function, argument) = &head.kind {
            steps.push((&**function, &**argument, head.span));
            head = function;
        }
        let mut callee = self.callee(head, &mut steps);
        self.foresee(self.split_arguments(callee.ty, steps.len()).1, expected);
        let mut failure = None;
        let mut postponed = Vec::new();
        for (later, (function, argument, span)) in steps.into_iter().enumerate().rev() {
            let Some((from, to)) = self.split_function(&callee, Some(function), argument.span)
            else {
                // What starts a new line is more likely the next declaration than an argument.
                if !self.share_line(function.span, argument.span) {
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
                    postponed.push((later, argument, (function, callee.ty)));
                    (Exp { kind: ExpKind::Error, ty: from, span: argument.span }, None)
                }
                None => self.argument(argument, from, (function, callee.ty)),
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
        let (ast::ExpKind::Fn(rules), Some((from, to))) =
            (&argument.kind, self.tables.types.as_arrow(expected))
        else {
            return false;
        };
        let types = &self.tables.types;
        self.inference.has_subtyping
            && !types.any(from, |part, _| part == types.resolve(to))
            && (self.has_wildcards || rules.iter().any(|rule| self.has_class_pattern(&rule.pat)))
    }

    /// A selector takes its argument, which is the last of `steps`, with it.
    fn callee(&mut self, head: &'a ast::Exp, steps: &mut Vec<Step<'a>>) -> Exp {
        if let ast::ExpKind::Selector(label) = &head.kind
            && let Some((_, argument, span)) = steps.pop()
        {
            let subject = self.infer(argument);
            let mut subject = self.capture(subject);
            let (selection, ty) = self.select(subject.ty, label, head.span);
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
        argument: &'a ast::Exp,
        wanted: Ty,
        (function, ty): (&'a ast::Exp, Ty),
    ) -> (Exp, Option<usize>) {
        let curried = self.looks_curried(argument, wanted).then_some(self.diagnostics.len());
        let expected = Expected::new(wanted, Why::Argument(function, ty));
        let (argument, error) = self.blaming(function.span, |it| it.check(argument, expected));
        error.inspect(|&error| self.hint_restricted(error, function));
        (argument, curried.and_then(|since| self.hint_curried(since)).or(error))
    }

    pub(super) fn infix(
        &mut self,
        left: &'a ast::Exp,
        operator: &'a Ident,
        right: &'a ast::Exp,
        expected: Option<Expected<'a>>,
    ) -> (ExpKind, Ty) {
        let (kind, ty) =
            self.variable(&Path { structures: Vec::new(), last: operator.clone() }, None);
        let callee = Exp { kind, ty, span: operator.span };
        let span = left.span.to(right.span);
        let (from, mut to) =
            self.split_function(&callee, None, span).unwrap_or((Types::ERROR, Types::ERROR));
        self.foresee(to, expected);
        let operands = vec![(Label::Number(1), left), (Label::Number(2), right)];
        let expected = Some(Expected::new(from, Why::Operand(operator, ty)));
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
        syntax: Option<&ast::Exp>,
        argument: Span,
    ) -> Option<(Ty, Ty)> {
        if let Some(sides) = self.tables.types.as_arrow(callee.ty) {
            return Some(sides);
        }
        let (from, to) = (self.fresh(), self.fresh());
        let function = self.tables.types.arrow(from, to);
        let fit = self.solver().unify(callee.ty, function);
        self.wake();
        if fit.is_err() {
            self.report_no_function(callee, syntax, argument);
        }
        fit.ok().map(|()| (from, to))
    }

    fn report_no_function(&mut self, callee: &Exp, syntax: Option<&ast::Exp>, argument: Span) {
        let ty = self.show(callee.ty);
        let mut error = match syntax.map(called) {
            Some((Some(name), given @ 1..)) => {
                let message = format!(
                    "`{name}` is given more than the {} that it takes",
                    count(given, "argument")
                );
                Diagnostic::new(Code::TypeMismatch, argument, message)
                    .label("one argument too many")
                    .related(callee.span, format!("this has type `{ty}`, which is no function"))
            }
            _ => Diagnostic::new(
                Code::TypeMismatch,
                callee.span,
                format!("expected a function, found `{ty}`"),
            )
            .label(format!("this has type `{ty}`"))
            .related(argument, "it is applied to this"),
        };
        if syntax.is_some() && !self.share_line(callee.span, argument) {
            error = error.help(
                "a new line ends nothing: put `;` between two expressions, or start this one with `val () =`",
            );
        } else if matches!(self.tables.types.kind(callee.ty), TyKind::Con(..))
            && error.span == argument
        {
            error = error.help("an argument that is itself a call needs parentheses: `f (g x)`");
        }
        self.report(error);
    }

    /// `#label` as a value: `fn record => #label record`.
    pub(super) fn selector_function(&mut self, label: &Label, span: Span) -> (ExpKind, Ty) {
        let from = self.fresh();
        let var = self.new_var(&Ident { name: "record".into(), span }, from);
        let (selection, to) = self.select(from, label, span);
        let pat = Pat::variable(var, from, span);
        let subject = Box::new(Exp { kind: ExpKind::Var(var, Vec::new()), ty: from, span });
        let body = Exp { kind: ExpKind::Select(subject, label.clone(), selection), ty: to, span };
        (ExpKind::Fn(vec![Rule { pats: vec![pat], body }]), self.tables.types.arrow(from, to))
    }
}

fn applied(function: Exp, argument: Exp, ty: Ty, span: Span) -> Exp {
    Exp { kind: ExpKind::Apply(Box::new(function), Box::new(argument)), ty, span }
}

/// The name at the head of a curried application, and how many arguments it has been given.
pub(super) fn called(exp: &ast::Exp) -> (Option<&Path>, usize) {
    match &exp.kind {
        ast::ExpKind::Path(path) | ast::ExpKind::Instantiated(_, path) => (Some(path), 0),
        ast::ExpKind::Apply(function, _) => {
            let (name, given) = called(function);
            (name, given + 1)
        }
        _ => (None, 0),
    }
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
