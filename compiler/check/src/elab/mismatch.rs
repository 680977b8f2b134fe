//! The message for two types that do not fit.

use std::ops::Range;

use emlc_core::show::{self, Printer};
use emlc_core::{Ty, TyKind, Types, Variance};
use emlc_infer::{Mismatch, Operator};
use emlc_syntax::{Code, Diagnostic, Span};

use super::application::called;
use super::expect::Subject;
use super::{Expected, Why};
use crate::checker::Checker;

/// Longer types are left out of a message's first line, if a part of them tells the fault.
const LONG_TYPE: usize = 48;

impl<'a> Checker<'a> {
    pub(crate) fn show(&mut self, ty: Ty) -> String {
        let [shown] = self.show_all([ty]);
        shown
    }

    /// The types of one message, with what is known of their unknowns.
    pub(crate) fn show_all<const N: usize>(&mut self, types: [Ty; N]) -> [String; N] {
        let types = types.map(|ty| self.solver().approximate(ty));
        let mut printer = self.printer(&types);
        types.map(|ty| printer.print(ty))
    }

    pub(super) fn printer(&self, types: &[Ty]) -> Printer<'_> {
        let mut printer = Printer::new(&self.tables, types);
        printer.prefix = &self.prefix;
        for &ty in types {
            self.tables.types.walk(ty, |_, kind| match *kind {
                TyKind::Unknown(it) if self.inference.unknowns[it].equality => {
                    _ = printer.equality.insert(it)
                }
                _ => {}
            });
        }
        printer
    }

    pub(super) fn report_mismatch(
        &mut self,
        mismatch: Mismatch,
        found: Ty,
        expected: Expected<'a>,
        (subject, span): (Subject, Span),
    ) {
        if self.follows_from_error(mismatch) {
            return self.note_silent_error();
        }
        let [wanted, shown] = self.show_all([expected.ty, found]);
        let is_pattern = subject == Subject::Pattern;
        let context = context(&self.tables.types, expected.why, subject);
        let label = if is_pattern {
            format!("this matches `{shown}`")
        } else {
            format!("this has type `{shown}`")
        };
        let error = |code, message: String| {
            Diagnostic::new(code, span, message + &context).label(label.clone())
        };
        let mut error = match mismatch {
            Mismatch::NoEquality(part) => {
                let [_, shown, lacking] = self.show_all([expected.ty, found, part]);
                let mut error = error(
                    Code::TypeMismatch,
                    format!("expected a type that admits equality, found `{lacking}`"),
                );
                if let Why::Operand(operator, _) = expected.why
                    && matches!(&*operator.name, "=" | "<>")
                {
                    error.message =
                        format!("`{}` cannot compare values of type `{shown}`", operator.name);
                    error = error.note(format!("`{lacking}` does not admit equality"));
                }
                Diagnostic { help: self.equality_hint(part), ..error }
            }
            Mismatch::NotOverloaded(operand, other)
                if is_arithmetic(expected.why) && self.is_operator_operand(operand) =>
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
                error(Code::TypeMismatch, format!("expected `{wanted}`, found `{shown}`"))
                    .note(format!("the type `{part}` would have to contain itself"))
            }
            Mismatch::Diverges(ty) => self.divergence_error(ty, span),
            Mismatch::Hidden(ty) => {
                let error =
                    error(Code::TypeMismatch, format!("expected `{wanted}`, found `{shown}`"));
                error.note(format!("each value of type `{}` hides a type of its own, which only a call on it can name", self.show(ty)))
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
                self.explain_escape(error, part)
            }
            Mismatch::NoJoin(a, b) | Mismatch::NoMeet(a, b) => {
                let [a, b] = self.show_all([a, b]);
                let message = match mismatch {
                    Mismatch::NoJoin(..) => {
                        format!("`{b}` and `{a}` have no common superclass or interface")
                    }
                    _ => format!("no value can be both `{a}` and `{b}`"),
                };
                error(Code::TypeMismatch, message)
            }
            _ => {
                let error = error(Code::TypeMismatch, String::new());
                let mut error = self.compare(error, found, expected.ty, mismatch, is_pattern);
                error.help = self.hint_for(mismatch, (found, expected), subject);
                error
            }
        };
        if !matches!(mismatch, Mismatch::Escapes(_)) {
            error = self.explain_why(error, expected.why, &wanted, subject);
        }
        error = self.explain_bound(error, mismatch, expected.why);
        error = self.explain_stuck(error, [expected.ty, found]);
        error = self.explain_captured(error, [expected.ty, found]);
        if let Mismatch::Differ(a, b) | Mismatch::NotOverloaded(a, b) = mismatch {
            error = self.explain_default(error, [a, b]);
            error.notes.extend(self.explain_opacity(a, b).or_else(|| self.explain_opacity(b, a)));
        }
        // Every other operand would fail for the same reason.
        let is_demand = matches!(mismatch, Mismatch::NoEquality(_) | Mismatch::NotOverloaded(..))
            && self.tables.types.unknown(expected.ty).is_some();
        let complaint = if is_demand { wanted } else { error.message.clone() };
        self.blame(error, expected.why, complaint);
    }

    fn follows_from_error(&mut self, mismatch: Mismatch) -> bool {
        match mismatch {
            Mismatch::NotSubclass(sub, _) => self.has_broken_ancestry(sub),
            Mismatch::NoJoin(a, b) | Mismatch::NoMeet(a, b) => {
                self.has_broken_ancestry(a) || self.has_broken_ancestry(b)
            }
            _ => false,
        }
    }

    /// Whether an unknown may be any of several kinds of number, unlike a literal.
    pub(super) fn is_operator_operand(&self, ty: Ty) -> bool {
        let unknown = self.tables.types.unknown(ty);
        unknown
            .and_then(|it| self.inference.unknowns[it].overloads)
            .is_some_and(|set| set.names().len() > 1)
    }

    fn explain_escape(&mut self, error: Diagnostic, part: Ty) -> Diagnostic {
        let shown = self.show(part);
        let variable =
            self.type_variables.iter().rfind(|it| self.tables.types.resolve(it.ty) == part);
        match (show::declaration(&self.tables, part), variable) {
            (Some((_, span)), _) => error
                .related(span, format!("`{shown}` is declared here"))
                .note("a type cannot be used outside its `let`, or by a value that was declared before it"),
            (None, Some(variable)) => error
                .related(variable.name.span, format!("`{shown}` stands for any type, in this declaration only"))
                .note("a value from outside that declaration has one fixed type"),
            (None, None) => error.note("a class pattern hides this type, so only its own rule can use it"),
        }
    }

    /// Puts both types before the message of `error`, and shows the part where they differ.
    pub(crate) fn compare(
        &mut self,
        mut error: Diagnostic,
        found: Ty,
        expected: Ty,
        mismatch: Mismatch,
        is_flipped: bool,
    ) -> Diagnostic {
        let [found, expected] = [found, expected].map(|ty| self.solver().approximate(ty));
        let variance = if is_flipped { Variance::Contravariant } else { Variance::Covariant };
        let mut path = Vec::new();
        let parts = self.difference(found, expected, variance, &mut path);
        let (found_part, expected_part) = parts.unwrap_or((found, expected));
        let mut printer = self.printer(&[expected, found]);
        let (wanted, shown) =
            (printer.print_marking(expected, &path), printer.print_marking(found, &path));
        let (wanted_part, shown_part) = (printer.print(expected_part), printer.print(found_part));
        let is_long = wanted.0.len().max(shown.0.len()) > LONG_TYPE;
        let (a, b) = if is_long { (&wanted_part, &shown_part) } else { (&wanted.0, &shown.0) };
        error.message = format!("expected `{a}`, found `{b}`{}", error.message);
        if !path.is_empty() || is_long {
            error = error.note(format!(
                "{}\n{}",
                marked("expected", wanted),
                marked("   found", shown)
            ));
        }
        if wanted_part == shown_part {
            error = self.tell_apart(error, [expected_part, found_part]);
        }
        match mismatch {
            Mismatch::NotSubclass(sub, sup) if let Some(label) = self.solver().label(sup) => error
                .note(format!(
                    "`{}` has no field `{}`",
                    self.show(sub),
                    self.tables.fields[label].name
                )),
            Mismatch::NotSubclass(sub, sup)
                if let TyKind::Param(param) = *self.tables.types.kind(sup) =>
            {
                let is_captured = self.tables.ty_params[param].name.is_empty();
                let [sub, sup] = self.show_all([sub, sup]);
                error.note(match is_captured {
                    true => format!(
                        "a pattern hides `{sup}`, the type argument that the instance was made with"
                    ),
                    false => format!(
                        "`{sup}` may be any type within its bounds, so it need not be above `{sub}`"
                    ),
                })
            }
            Mismatch::NotSubclass(sub, sup) => {
                let [sub, sup] = self.show_all([sub, sup]);
                error.note(format!("`{sub}` is not a subtype of `{sup}`"))
            }
            _ => match self.explain_difference(found, &path, (found_part, expected_part)) {
                Some(note) => error.note(note),
                None => error,
            },
        }
    }

    fn tell_apart(&self, mut error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
        for (ty, role) in types.into_iter().zip(["expected", "found"]) {
            if let Some((name, span)) = show::declaration(&self.tables, ty) {
                error = self.with_declaration(error, span, &format!("the {role} `{name}`"));
            }
        }
        if matches!(self.tables.types.kind(types[0]), TyKind::Param(_)) {
            error = error.note("a type variable belongs to the outermost `val` or `fun` that writes it; to share one, list it there: `fun 'a f ...`");
        }
        error.note("these are different types with the same name")
    }

    /// The first parts of two types that cannot fit, and the child indices that lead there.
    fn difference(
        &mut self,
        found: Ty,
        expected: Ty,
        variance: Variance,
        path: &mut Vec<usize>,
    ) -> Option<(Ty, Ty)> {
        let types = &self.tables.types;
        let is_open = |ty| matches!(types.kind(ty), TyKind::Unknown(_) | TyKind::Error);
        if types.resolve(found) == types.resolve(expected) || is_open(found) || is_open(expected) {
            return None;
        }
        if !self.tables.same_head(found, expected)
            || matches!(
                types.kind(found),
                TyKind::Intersection(_) | TyKind::Field(..) | TyKind::Exists(..)
            )
        {
            let (sub, sup) =
                if variance == Variance::Covariant { (found, expected) } else { (expected, found) };
            let fits = types.is_class(sup)
                && variance != Variance::Invariant
                && self.solver().is_below(sub, sup);
            return (!fits).then_some((found, expected));
        }
        let pairs = types.child_pairs(found, expected);
        pairs.enumerate().find_map(|(index, (a, b))| {
            path.push(index);
            let parts =
                self.difference(a, b, variance.then(self.tables.variance(found, index)), path);
            if parts.is_none() {
                path.pop();
            }
            parts
        })
    }

    /// Points at what makes the place expect the type shown as `wanted`.
    pub(super) fn explain_why(
        &mut self,
        error: Diagnostic,
        why: Why<'a>,
        wanted: &str,
        subject: Subject,
    ) -> Diagnostic {
        let mut has_type = |name: String, ty| format!("{name} has type `{}`", self.show(ty));
        let (span, text) = match why {
            Why::Argument(function, ty) => match called(function) {
                (Some(name), 0) => (function.span, has_type(format!("`{name}`"), ty)),
                _ => (function.span, has_type("this".into(), ty)),
            },
            Why::Operand(operator, ty) => {
                (operator.span, has_type(format!("here `{}`", operator.name), ty))
            }
            Why::Constructor(path, ty) => (path.span(), has_type(format!("`{path}`"), ty)),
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
            Why::Declared(what, span) if !self.is_library(span) => {
                (span, format!("{what} is declared here"))
            }
            Why::Declared(..) | Why::Keyword(_) | Why::Unknown => return error,
        };
        error.related(span, text)
    }
}

/// Whether the place is an operand of an overloaded operator.
fn is_arithmetic(why: Why<'_>) -> bool {
    let name = match why {
        Why::Operand(operator, _) => Some(operator),
        Why::Argument(function, _) => called(function).0.map(|path| &path.last),
        _ => None,
    };
    name.is_some_and(|name| Operator::named(&name.name).is_some())
}

/// The end of a message's first line.
fn context(types: &Types, why: Why<'_>, subject: Subject) -> String {
    match why {
        _ if subject == Subject::Pattern => " in a pattern".into(),
        Why::Argument(function, ty) => match called(function) {
            (Some(name), 0) if types.as_arrow(ty).and_then(|it| types.as_arrow(it.1)).is_none() => {
                format!(" in the argument of `{name}`")
            }
            (Some(name), given) => format!(" in argument {} of `{name}`", given + 1),
            (None, _) => " in an argument".into(),
        },
        Why::Operand(operator, _) => format!(" in an operand of `{}`", operator.name),
        Why::Keyword(keyword @ ("if" | "while")) => format!(" in the condition of `{keyword}`"),
        Why::Keyword(keyword) => format!(" in an operand of `{keyword}`"),
        Why::Branch(_) => " in a later branch".into(),
        Why::Element(_) => " in a list".into(),
        Why::Handler(_) => " in a handler".into(),
        _ => String::new(),
    }
}

/// A type on one line, and carets under a part of it on the next.
fn marked(title: &str, (text, part): (String, Range<usize>)) -> String {
    if part.is_empty() || part.len() == text.len() {
        return format!("{title} {text}");
    }
    format!(
        "{title} {text}\n{}{}",
        " ".repeat(title.len() + 1 + part.start),
        "^".repeat(part.len())
    )
}
