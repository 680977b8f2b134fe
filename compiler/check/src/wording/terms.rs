//! Errors in expressions, patterns and declarations of values.

use emlc_core::show::{self, count};
use emlc_core::{PrimitiveTy, Ty, TyConDef, TyConId, TyConInfo, VarInfo};
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Code, Diagnostic, Span};

use super::voice::Wording;
use crate::errors::expected::Callee;
use crate::errors::terms::{ConstructorFault, TermError};

impl Wording<'_> {
    pub fn term_error(&mut self, error: TermError) -> Diagnostic {
        match error {
            TermError::NoFunction { ty, callee, written, argument } => {
                self.no_function(ty, callee, written, argument)
            }
            TermError::NoField { ty, label, span } => self.no_field(ty, &label, span),
            TermError::NoRecord { ty, span } => self.no_record(ty, span),
            TermError::UnknownRecord { labels, is_selection, span } => {
                let message = match is_selection {
                    true => format!(
                        "the type of what {} is selected from is not known",
                        show::list(&labels)
                    ),
                    false => "the other fields of this record are not known".into(),
                };
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("nothing in the declaration says which record or class this is")
                    .help(self.annotation_hint(labels.first().filter(|_| is_selection)))
            }
            TermError::WrittenArguments { path, arity, given, span } => {
                let message = match arity {
                    Some(arity) => format!(
                        "`{path}` takes {}, but is given {given}",
                        count(arity, "type argument")
                    ),
                    None => format!(
                        "`{path}` is no class, so type variables cannot be written before it"
                    ),
                };
                Diagnostic::new(Code::TypeArity, span, message)
            }
            TermError::OutOfRange { tycon, span } => self.out_of_range(tycon, span),
            TermError::NotOverloadable { name, meaning } => {
                let message = format!("`{}` cannot be overloaded with `{meaning}`", name.name);
                Diagnostic::new(Code::TypeMismatch, name.span, message)
            }
            TermError::NoOverload { operator, ty, span } => {
                let message =
                    format!("`{}` is not defined at type `{}`", operator.name(), self.show(ty));
                Diagnostic::new(Code::TypeMismatch, span, message)
            }
            TermError::RealPattern(span) => {
                Diagnostic::new(Code::BadPattern, span, "a real constant cannot be a pattern")
                    .label("`real` does not admit equality")
                    .help("bind a variable, and compare it with `Real.==`")
            }
            TermError::LayeredConstructor(Ident { name, span }) => {
                let message = format!("`{name}` is a constructor, so `as` cannot bind it");
                Diagnostic::new(Code::BadPattern, span, message).label("a variable is needed here")
            }
            TermError::BadConstructor { path, declared, fault } => {
                self.with_declaration(bad_constructor(&path, fault), declared, &format!("`{path}`"))
            }
            TermError::NoException { path, declared } => {
                let message = format!("`{path}` is not an exception constructor");
                let error = Diagnostic::new(Code::TypeMismatch, path.span(), message);
                self.with_declaration(error, declared, &format!("`{path}`"))
            }
            TermError::NotGeneralisable { name: Ident { name, span }, ty, exp } => {
                let message =
                    format!("`{name}` cannot have the polymorphic type `{}`", self.show(ty));
                Diagnostic::new(Code::TypeVariable, span, message)
                    .label("its type variables cannot be generalised")
                    .related(exp, "this runs code, so it is not a value")
                    .help(
                        "make it a function with a parameter, or give it a type without variables",
                    )
            }
            TermError::LeftUnknown(var) => {
                let VarInfo { name, ty, span, .. } = self.tables.vars[var].clone();
                let message =
                    format!("the type of `{name}`, `{}`, cannot be generalised", self.show(ty));
                Diagnostic::new(Code::ValueRestriction, span, message)
                    .label("its expression runs code, and nothing in this file fixes its type")
                    .help("annotate its type, or make it a function with a parameter")
            }
            TermError::RecursiveValue(span) => {
                Diagnostic::new(Code::BadRecursion, span, "`val rec` can only declare a function")
                    .label("this is not a `fn` expression")
            }
            TermError::RecursivePattern(span) => {
                Diagnostic::new(Code::BadRecursion, span, "`val rec` binds a function to a name")
                    .label("this pattern cannot match a function")
            }
            TermError::CaptureEscapes { ty, span } => {
                let message = format!(
                    "the type of this, `{}`, would leave the call that unpacks it",
                    self.show(ty)
                );
                let help = "finish with the value inside a class pattern, or in a function that \
                            is generic in it";
                Diagnostic::new(Code::TypeEscape, span, message)
                    .label("a wildcard hides part of this type, and has no bound to widen it to")
                    .help(help)
            }
            TermError::CaptureTooLate(span) => {
                let message = "this needs a hidden type that a later argument unpacks";
                Diagnostic::new(Code::TypeEscape, span, message)
                    .label("it is evaluated before that argument")
                    .help("give the later argument a name with `val` first")
            }
            TermError::TypecaseSubject(span) => {
                let message = "the type of what `typecase` tests must be known";
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("annotate this, with a type variable if it is generic")
            }
            TermError::TypecaseRule(span) => {
                let message = "the type of this rule of `typecase` must be known";
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("annotate this, or the whole with its match type")
            }
            TermError::TypecasePattern(span) => {
                let message = "a class rule of `typecase` tests only the class";
                Diagnostic::new(Code::BadPattern, span, message)
                    .label("an instance's tag cannot tell this")
                    .help("write a new type variable for each argument, and no fields")
            }
        }
    }

    fn no_function(
        &mut self,
        ty: Ty,
        callee: Span,
        written: Option<Callee>,
        argument: Span,
    ) -> Diagnostic {
        let shown = self.show(ty);
        let error = match written {
            Some(Callee { name: Some(name), given: given @ 1.., .. }) => {
                let (name, given) = (self.text(name), count(given as usize, "argument"));
                let message = format!("`{name}` is given more than the {given} that it takes");
                Diagnostic::new(Code::TypeMismatch, argument, message)
                    .label("one argument too many")
                    .related(callee, format!("this has type `{shown}`, which is no function"))
            }
            _ => Diagnostic::new(
                Code::TypeMismatch,
                callee,
                format!("expected a function, found `{shown}`"),
            )
            .label(format!("this has type `{shown}`"))
            .related(argument, "it is applied to this"),
        };
        if written.is_some() && !callee.shares_line(argument, self.sources) {
            error.help(
                "a new line ends nothing: put `;` between two expressions, or start this one \
                 with `val () =`",
            )
        } else if self.tables.types.tycon(ty).is_some() && error.span == argument {
            error.help("an argument that is itself a call needs parentheses: `f (g x)`")
        } else {
            error
        }
    }

    fn out_of_range(&self, tycon: TyConId, span: Span) -> Diagnostic {
        let TyConInfo { name, def, .. } = &self.tables.tycons[tycon];
        let range = match *def {
            TyConDef::Primitive(PrimitiveTy::Int(bits)) => {
                let limit = 1_i128 << (bits - 1);
                format!("from ~{limit} to {}", limit - 1)
            }
            TyConDef::Primitive(PrimitiveTy::Word(bits)) => {
                format!("up to 0w{}", u64::MAX >> (64 - bits))
            }
            TyConDef::Primitive(PrimitiveTy::Real(32)) => "up to about 3.4E38".into(),
            _ => "up to about 1.8E308".into(),
        };
        let error = Diagnostic::new(
            Code::LiteralRange,
            span,
            format!("this constant does not fit in `{name}`"),
        )
        .label(format!("`{name}` holds values {range}"));
        match tycon {
            TyConId::INT => error.help("annotate it with `: IntInf.int`, which has no limit"),
            _ => error,
        }
    }
}

fn bad_constructor(path: &Path, fault: ConstructorFault) -> Diagnostic {
    let (message, help) = match fault {
        ConstructorFault::NotOne => (
            format!("`{path}` is not a constructor"),
            "a pattern is made of constructors, constants and new variables".into(),
        ),
        ConstructorFault::ClassWithoutFields => (
            format!("the class pattern `{path}` needs `_` or a list of fields"),
            format!("write `{path} _`"),
        ),
        ConstructorFault::Unstable => (
            format!("a case of an extensible function cannot match on `{path}`"),
            "bind a variable here, and use `case` in the body".into(),
        ),
        ConstructorFault::NeedsArgument => {
            (format!("the constructor `{path}` needs an argument"), format!("write `({path} _)`"))
        }
        ConstructorFault::TakesNoArgument => {
            (format!("the constructor `{path}` takes no argument"), format!("write `{path}` alone"))
        }
    };
    Diagnostic::new(Code::BadPattern, path.span(), message).label("in this pattern").help(help)
}
