//! Errors in written types.

use emlc_core::show::{self, count};
use emlc_core::{Inequality, Ty, TyKind, TyParamId};
use emlc_infer::Mismatch;
use emlc_syntax::{Code, Diagnostic, Span};

use super::voice::Wording;
use crate::errors::types::TypeError;

impl Wording<'_> {
    pub fn type_error(&mut self, error: TypeError) -> Diagnostic {
        match error {
            TypeError::ArgumentAfter { first, second, span } => {
                let message = format!("a type's argument comes before it: `{second} {first}`");
                Diagnostic::new(Code::TypeArity, span, message)
                    .label(format!("this gives `{first}` to `{second}`"))
            }
            TypeError::Arity { path, arity, given, declared, span } => {
                let message = format!(
                    "`{path}` takes {}, but is given {given}",
                    count(arity, "type argument")
                );
                let variables = (0..arity).map(|index| format!("'{}", show::variable_name(index)));
                let example = match &variables.collect::<Vec<_>>()[..] {
                    [] => path.to_string(),
                    [only] => format!("{only} {path}"),
                    all => format!("({}) {path}", all.join(", ")),
                };
                let error = Diagnostic::new(Code::TypeArity, span, message)
                    .label(format!("this has {}", count(given, "argument")))
                    .help(format!("the type is written like `{example}`"));
                self.with_declaration(error, declared, &format!("`{path}`"))
            }
            TypeError::StrayOwnerMark { span, owner: Some(owner) } => {
                Diagnostic::new(Code::NoOwner, span, "a function has one owner position")
                    .label("a second `#`")
                    .related(owner, "the owner position")
            }
            TypeError::StrayOwnerMark { span, owner: None } => {
                let note = "it stands in the type of an extensible function, on an argument or \
                            inside that argument's tuples and records";
                Diagnostic::new(Code::NoOwner, span, "`#` cannot mark an owner position here")
                    .note(note)
            }
            TypeError::StrayBlank(span) => Diagnostic::new(
                Code::Syntax,
                span,
                "`_` can stand for a type only in a rule's pattern",
            ),
            TypeError::StrayWildcard(span) => {
                let message = "only a type argument of a class or an interface can be hidden";
                Diagnostic::new(Code::BadBounds, span, message)
                    .label("this hides something else")
                    .note("an instance knows the types that it was made with; other values do not")
            }
            TypeError::SingletonRange(span) => {
                Diagnostic::new(Code::LiteralRange, span, "this constant does not fit in `int`")
            }
            TypeError::NumberedField(span) => Diagnostic::new(
                Code::UnknownField,
                span,
                "the fields of an instance have names, not numbers",
            ),
            TypeError::NoClass { ty, span } => {
                let message =
                    format!("expected a class or an interface, found `{}`", self.show(ty));
                Diagnostic::new(Code::TypeMismatch, span, message)
                    .label("only class types can be intersected, or be given fields")
            }
            TypeError::EmptyIntersection { parts, span } => {
                let [a, b] = self.show_all(parts);
                Diagnostic::new(
                    Code::TypeMismatch,
                    span,
                    format!("no value can be both `{a}` and `{b}`"),
                )
                .label("a class has one superclass, and each ancestor at one list of arguments")
            }
            TypeError::Unsatisfiable { mismatch, params: Some(params), span } => {
                self.bad_bounds("this `where` clause", mismatch, span, &params)
            }
            TypeError::Unsatisfiable { mismatch, params: None, span } => {
                self.bad_bounds("this type", mismatch, span, &[])
            }
            TypeError::AboveBound { body, bound, span } => {
                let [body, bound] = self.show_all([body, bound]);
                let message = format!("`{body}` is not below the stated bound, `{bound}`");
                Diagnostic::new(Code::BadBounds, span, message)
                    .label("every result of the type must be")
            }
            TypeError::MayBeEmpty { ty, span } => {
                let message =
                    format!("a variable with a bound cannot stand for `{}`", self.show(ty));
                Diagnostic::new(Code::BadBounds, span, message)
.label("the parts of that type may have no class in common")
.help("use it where a variable of that type is in scope, which shows that they have")
            }
            TypeError::NotOpenable { ty, span } => {
                let message =
                    format!("a variable whose bound varies cannot stand for `{}`", self.show(ty));
                let note = "a case may build a new instance of the variable's class, from parts \
                            of any of its arguments";
                Diagnostic::new(Code::BadBounds, span, message)
                    .label("the variable must be one class here, with no further fields")
                    .note(note)
                    .help("annotate the argument with its class")
            }
            TypeError::Unreduced { ty, span } => {
                let message = format!(
                    "the type `{}` cannot be reduced until more of it is known",
                    self.show(ty)
                );
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("annotate the arguments here")
            }
        }
    }

    fn bad_bounds(
        &mut self,
        what: &str,
        mismatch: Mismatch,
        span: Span,
        params: &[TyParamId],
    ) -> Diagnostic {
        let mut both = |a, b| self.show_all([a, b]).map(|shown| format!("`{shown}`"));
        let (problem, sides) = match mismatch {
            Mismatch::NoJoin(a, b) => (
                format!("relates {}, which are unrelated classes", both(a, b).join(" and ")),
                vec![a, b],
            ),
            Mismatch::NoMeet(a, b) => {
                (format!("needs a class below both {}", both(a, b).join(" and ")), vec![a, b])
            }
            Mismatch::NotSubclass(a, b) => {
                (format!("needs {}", both(a, b).join(" to be a subtype of ")), vec![a, b])
            }
            Mismatch::Differ(a, b) | Mismatch::NotOverloaded(a, b) => {
                (format!("needs {} to have the same form", both(a, b).join(" and ")), vec![a, b])
            }
            Mismatch::NoEquality(ty) => {
                (format!("needs `{}` to admit equality", self.show(ty)), vec![])
            }
            Mismatch::Circular(_)
            | Mismatch::Escapes(_)
            | Mismatch::Hidden(_)
            | Mismatch::Diverges(_)
            | Mismatch::Endless => ("needs a type that contains itself".into(), vec![]),
        };
        let mut error = Diagnostic::new(Code::BadBounds, span, format!("{what} {problem}"))
            .label("no types can satisfy this");
        let is_param = |&ty: &Ty| matches!(self.tables.types.kind(ty), TyKind::Param(_));
        if sides.iter().any(is_param) && !matches!(mismatch, Mismatch::NoMeet(..)) {
            error = error.note("a clause constrains only its own declaration's variables, and bounds a class's only by class types");
        }
        let is_involved = |bound: &Inequality| {
            bound.span != span && sides.iter().any(|it| [bound.sub, bound.sup].contains(it))
        };
        for bound in self.tables.inequalities(params).into_iter().filter(is_involved) {
            error = error.related(bound.span, "together with this");
        }
        error
    }
}
