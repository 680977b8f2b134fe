//! The message for two types that do not fit.

use emlc_core::{CAPTURED, Ty, TyConDef, TyKind, show};
use emlc_infer::{Mismatch, Operator};
use emlc_syntax::{Code, Diagnostic, Span};

use super::difference::contrast;
use super::voice::Wording;
use crate::errors::expected::{
    BrokenBound, Callee, Declared, Defaulted, Keyword, Misfit, Subject, Why,
};

impl Wording<'_> {
    pub fn misfit(&mut self, misfit: Misfit) -> Diagnostic {
        let Misfit { mismatch, found, expected, subject, .. } = misfit;
        let wanted = self.show_all([expected.ty, found])[0].clone();
        let mut error = self.headline(&misfit);
        if !matches!(mismatch, Mismatch::Escapes(_)) {
            error = self.explain_why(error, expected.why, &wanted, subject);
        }
        if let Some(broken) = misfit.broken_bound {
            error = self.explain_bound(error, broken);
        }
        error = self.explain_stuck(error, [expected.ty, found]);
        error = self.explain_captured(error, [expected.ty, found]);
        if let Some(Defaulted { operator, span, ty, other }) = misfit.default {
            let ([default, other], name) = (self.show_all([ty, other]), operator.name());
            error = error
                .related(span, format!("nothing gave this `{name}` a type, so it took `{default}`"))
                .help(format!("annotate one of its operands, as in `(x : {other})`"));
        }
        if let Mismatch::Differ(a, b) | Mismatch::NotOverloaded(a, b) = mismatch {
            error.notes.extend(self.explain_opacity(a, b).or_else(|| self.explain_opacity(b, a)));
        }
        if let Some(computed) = misfit.reduced_from.filter(|_| !self.tables.is_computed(found)) {
            let computed = self.solver().normalise_arguments(computed);
            error.notes.insert(
                0,
                format!("`{}` is `{}`", show::ty(self.tables, computed), self.show(found)),
            );
        }
        error
    }

    fn headline(&mut self, misfit: &Misfit) -> Diagnostic {
        let &Misfit { mismatch, found, expected, subject, span, .. } = misfit;
        let [wanted, shown] = self.show_all([expected.ty, found]);
        let is_pattern = subject == Subject::Pattern;
        let context = self.context(expected.why, subject);
        let label = format!("this {} `{shown}`", if is_pattern { "matches" } else { "has type" });
        let error = |code, message: String| {
            Diagnostic::new(code, span, message + &context).label(label.clone())
        };
        match mismatch {
            Mismatch::NoEquality(part) => {
                let [_, shown, lacking] = self.show_all([expected.ty, found, part]);
                let mut error = error(
                    Code::TypeMismatch,
                    format!("expected a type that admits equality, found `{lacking}`"),
                );
                if let operator @ ("=" | "<>") = self.operator(expected.why) {
                    error.message = format!("`{operator}` cannot compare values of type `{shown}`");
                    error = error.note(format!("`{lacking}` does not admit equality"));
                }
                Diagnostic { help: self.equality_hint(part), ..error }
            }
            Mismatch::NotOverloaded(operand, other)
                if self.is_arithmetic(expected.why)
                    && self.solver().is_operator_operand(operand) =>
            {
                let unknown = self.tables.types.unknown(operand);
                let set = unknown.and_then(|unknown| self.inference.unknowns[unknown].overloads);
                let names =
                    show::list(set.map_or(Vec::new(), |set| set.names())).replace(" and ", " or ");
                let message = format!("expected {names}, found `{}`", self.show(other));
                Diagnostic {
                    help: self.hint(other, operand, expected.why),
                    ..error(Code::TypeMismatch, message)
                }
            }
            Mismatch::Circular(part) => {
                let [wanted, shown, part] = self.show_all([expected.ty, found, part]);
                error(Code::TypeMismatch, contrast(&wanted, &shown))
                    .note(format!("the type `{part}` would have to contain itself"))
            }
            Mismatch::Diverges(ty) => self.divergence_error(ty, span),
            Mismatch::Hidden(ty) => {
                let note = format!(
                    "each value of type `{}` hides a type of its own, which only a call on it can name",
                    self.show(ty)
                );
                error(Code::TypeMismatch, contrast(&wanted, &shown)).note(note)
            }
            Mismatch::Endless => error(
                Code::LimitExceeded,
                format!("cannot decide whether `{shown}` is a subtype of `{wanted}`"),
            )
            .note("the variance of their ancestors leads from this question to ever more"),
            Mismatch::Escapes(part) => {
                let error = error(
                    Code::TypeEscape,
                    format!("the type `{}` would leave its scope", self.show(part)),
                );
                self.explain_escape(error, part, misfit.variable)
            }
            Mismatch::NoJoin(a, b) => {
                let [a, b] = self.show_all([a, b]);
                error(
                    Code::TypeMismatch,
                    format!("`{b}` and `{a}` have no common superclass or interface"),
                )
            }
            Mismatch::NoMeet(a, b) => {
                let [a, b] = self.show_all([a, b]);
                error(Code::TypeMismatch, format!("no value can be both `{a}` and `{b}`"))
            }
            _ => {
                let error = error(Code::TypeMismatch, String::new());
                let error = self.compare(error, found, expected.ty, mismatch, is_pattern);
                Diagnostic { help: self.hint_for(misfit), ..error }
            }
        }
    }

    fn explain_bound(&mut self, mut error: Diagnostic, broken: BrokenBound) -> Diagnostic {
        let BrokenBound { user, bound, is_equation } = broken;
        // As it is written: reducing it over its own variables is slow, and hides its names.
        let mut printer = self.printer(&[bound.sub, bound.sup]);
        let [sub, sup] = [bound.sub, bound.sup].map(|ty| printer.print(ty));
        let name = self.text(user).split_whitespace().last().unwrap_or_default();
        let requirement =
            format!("`{name}` requires `{sub} {} {sup}`", if is_equation { "=:=" } else { "<:" });
        match error.related.iter_mut().find(|related| related.0 == user) {
            Some(related) => related.1 = requirement,
            None => error.notes.push(requirement),
        }
        self.with_declaration(error, bound.span, "the bound")
    }

    fn explain_escape(
        &mut self,
        error: Diagnostic,
        part: Ty,
        variable: Option<Span>,
    ) -> Diagnostic {
        let shown = self.show(part);
        match (show::declaration(self.tables, part), variable) {
            (Some((_, span)), _) => error
                .related(span, format!("`{shown}` is declared here"))
                .note("a type cannot be used outside its `let`, or by a value that was declared before it"),
            (None, Some(span)) => error
                .related(span, format!("`{shown}` stands for any type, in this declaration only"))
                .note("a value from outside that declaration has one fixed type"),
            (None, None) => error.note("a class pattern hides this type, so only its own rule can use it"),
        }
    }

    /// Says what `?a` is in a message about `types`.
    fn explain_captured(&mut self, error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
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

    /// Says so if `ty` would have been `other`, but for the program's own opaque signature.
    fn explain_opacity(&mut self, ty: Ty, other: Ty) -> Option<String> {
        let info = &self.tables.tycons[self.tables.types.tycon(ty)?];
        let TyConDef::Abstract { hides: Some(hidden) } = info.def else { return None };
        let is_own = !info.span.is_library(self.sources);
        let args = self.tables.types.children(ty);
        let hidden = self.tables.types.substitute(hidden, &info.params, &args);
        (is_own && self.solver().may_unify(hidden, other)).then(|| {
            let [ty, hidden] = self.show_all([ty, hidden]);
            format!("`{ty}` is `{hidden}` only inside its structure: `:>` hides that")
        })
    }

    /// Points at what makes the place expect the type shown as `wanted`.
    pub fn explain_why(
        &mut self,
        error: Diagnostic,
        why: Why,
        wanted: &str,
        subject: Subject,
    ) -> Diagnostic {
        let sources = self.sources;
        let mut has_type = |name: String, ty| format!("{name} has type `{}`", self.show(ty));
        let (span, text) = match why {
            Why::Argument(Callee { span, name: Some(name), given: 0, .. }, ty) => {
                (span, has_type(format!("`{}`", name.text(sources)), ty))
            }
            Why::Argument(callee, ty) => (callee.span, has_type("this".into(), ty)),
            Why::Operand(span, ty) => {
                (span, has_type(format!("here `{}`", span.text(sources)), ty))
            }
            Why::Constructor(span, ty) => (span, has_type(format!("`{}`", span.text(sources)), ty)),
            Why::Annotation(span) => (span, "expected because of this annotation".into()),
            Why::Branch(span) if subject == Subject::Pattern => {
                (span, "the first rule's pattern".into())
            }
            Why::Branch(span) => (span, "the first branch gives the type".into()),
            Why::Element(span) => (span, "the first element gives the type".into()),
            Why::Handler(span) => (span, "a handler gives what this would".into()),
            Why::Recursive(span) => {
                (span, format!("elsewhere in its declaration, this needs `{wanted}` here"))
            }
            Why::Matched(span) | Why::Bound { exp: span, .. } => {
                (span, "the value that is matched".into())
            }
            Why::Pattern(span) => (span, format!("this pattern matches `{wanted}`")),
            Why::Declared(what, span) if !span.is_library(self.sources) => {
                (span, format!("{} is declared here", declared_noun(what)))
            }
            Why::Declared(..) | Why::Keyword(_) | Why::Unknown => return error,
        };
        error.related(span, text)
    }

    /// The infix operator whose operand the place is, or else nothing.
    pub fn operator(&self, why: Why) -> &str {
        if let Why::Operand(operator, _) = why { self.text(operator) } else { "" }
    }

    /// Whether the place is an operand of an overloaded operator.
    fn is_arithmetic(&self, why: Why) -> bool {
        let (Why::Operand(name, _) | Why::Argument(Callee { name: Some(name), .. }, _)) = why
        else {
            return false;
        };
        self.text(name).rsplit('.').next().and_then(Operator::named).is_some()
    }

    /// The end of a message's first line.
    fn context(&self, why: Why, subject: Subject) -> String {
        let types = &self.tables.types;
        match why {
            _ if subject == Subject::Pattern => " in a pattern".into(),
            Why::Argument(Callee { name: Some(name), given, .. }, ty) => {
                let is_only =
                    given == 0 && types.as_arrow(ty).and_then(|it| types.as_arrow(it.1)).is_none();
                let which =
                    if is_only { "the argument".into() } else { format!("argument {}", given + 1) };
                format!(" in {which} of `{}`", self.text(name))
            }
            Why::Argument(..) => " in an argument".into(),
            Why::Operand(operator, _) => format!(" in an operand of `{}`", self.text(operator)),
            Why::Keyword(Keyword::If) => " in the condition of `if`".into(),
            Why::Keyword(Keyword::While) => " in the condition of `while`".into(),
            Why::Keyword(Keyword::AndAlso) => " in an operand of `andalso`".into(),
            Why::Keyword(Keyword::OrElse) => " in an operand of `orelse`".into(),
            Why::Keyword(Keyword::Raise) => " in an operand of `raise`".into(),
            Why::Keyword(Keyword::Handle) => " in an operand of `handle`".into(),
            Why::Branch(_) => " in a later branch".into(),
            Why::Element(_) => " in a list".into(),
            Why::Handler(_) => " in a handler".into(),
            _ => String::new(),
        }
    }
}

fn declared_noun(what: Declared) -> &'static str {
    match what {
        Declared::Function => "the function",
        Declared::Class => "the class",
        Declared::Superclass => "the superclass",
        Declared::Field => "the field",
        Declared::InheritedField => "the inherited field",
        Declared::MatchRule => "the match type's rule",
    }
}
