//! Errors in signatures, and structures that do not match them.

use emlc_core::show::{self, count};
use emlc_core::{Ty, TyParamId};
use emlc_infer::Mismatch;
use emlc_syntax::ast::Ident;
use emlc_syntax::{Code, Diagnostic};

use super::names::noun;
use super::voice::Wording;
use crate::errors::modules::{
    Counterpart, MatchFault, SharingFault, Shortfall, SignatureError, Unmatched, ValueMisfit,
};

impl Wording<'_> {
    pub fn signature_error(&mut self, error: SignatureError) -> Diagnostic {
        let bad = |span, message: String| Diagnostic::new(Code::BadSignature, span, message);
        match error {
            SignatureError::NotSpecified { namespace, path } => {
                let message =
                    format!("the signature does not specify a {} `{path}`", noun(namespace));
                Diagnostic::new(Code::UnboundName, path.span(), message)
                    .label("only what the signature itself specifies can be constrained")
            }
            SignatureError::AlreadyDefined { name, ty, declared } => {
                let shown = name.path.join(".");
                let error =
                    bad(name.span, format!("`{shown}` is already defined, as `{}`", self.show(ty)))
                        .label("only a type that the signature leaves open can be constrained");
                self.with_declaration(error, declared, &format!("`{shown}`"))
            }
            SignatureError::BadWhere { path, definition, declared, fault } => {
                let message = format!(
                    "`{path}` {}, so it cannot be `{}`",
                    self.shortfall(fault),
                    self.show(definition)
                );
                self.with_declaration(
                    bad(path.span(), message).label("constrained here"),
                    declared,
                    &format!("`{path}`"),
                )
            }
            SignatureError::SharedArities(sides) => {
                let [a, b] = sides.each_ref().map(|side| side.path.join("."));
                bad(
                    sides[1].span,
                    format!("`{a}` and `{b}` take different numbers of type arguments"),
                )
                .label("so they cannot be shared")
            }
            SignatureError::ClassSharing { class, other, fault, span } => {
                let other = match other {
                    Counterpart::Named(other) => other.path.join("."),
                    Counterpart::Written(ty) => self.show(ty),
                };
                let problem = match fault {
                    SharingFault::OneClass => "only one of them is a class",
                    SharingFault::BothFixed => "each is already a different class",
                    SharingFault::OneInterface => "only one of them is an interface",
                    SharingFault::Parameters => "their type parameters differ",
                    SharingFault::Related => "one of them is below the other",
                };
                bad(span, format!("`{}` cannot be `{other}`: {problem}", class.path.join(".")))
                    .label("constrained here")
            }
            SignatureError::SealsWith { class, with, span } => {
                let name = &self.tables.classes[class].name;
                let message = format!(
                    "this signature cannot seal `{name}`, which has no subclass and is given a `with`"
                );
                Diagnostic::new(Code::BadWith, span, message)
                    .label("clients would take it that no type lies below this class")
                    .related(with, "fields are added here")
            }
            SignatureError::SealsOpen { view, span } => {
                let view = &self.tables.classes[view];
                let class = &self.tables.classes[view.identity];
                let message = format!(
                    "this signature cannot seal `{}`, which stays open by its other name",
                    class.name
                );
                Diagnostic::new(Code::SignatureMismatch, span, message)
                    .label("a signature can seal only what the `struct` directly under it declares")
                    .related(view.span, "sealed here")
                    .related(class.span, "declared here, open")
            }
            SignatureError::OriginalNoClass(path) => {
                bad(path.span(), format!("`{path}` is not a class or an interface"))
            }
            SignatureError::OriginalArity(Ident { name, span }) => {
                let message = format!("`{name}` and its original differ in their type parameters");
                Diagnostic::new(Code::TypeArity, span, message)
            }
            SignatureError::OriginalFunction(Ident { name, span }) => {
                bad(span, format!("`{name}` is not the same extensible function as its original"))
            }
        }
    }

    fn shortfall(&mut self, fault: Shortfall) -> String {
        match fault {
            Shortfall::Arity(arity) => format!("takes {}", count(arity, "type argument")),
            Shortfall::Datatype => "is a datatype".into(),
            Shortfall::Equality => "admits equality".into(),
            Shortfall::Rules => "is not defined by the same rules as in the signature".into(),
            Shortfall::Bound(bound) => format!("must be below `{}`", self.show(bound)),
        }
    }

    pub fn unmatched(&mut self, unmatched: Unmatched) -> Diagnostic {
        let Unmatched { functor, span, mut path, name, specified, declared, fault } = unmatched;
        let label = match functor {
            Some(functor) => format!("this does not match the parameter of `{functor}`"),
            None => "the structure does not match this signature".into(),
        };
        let mut error = Diagnostic::new(Code::SignatureMismatch, span, "").label(label);
        if let MatchFault::MissingCase = fault {
            let header = self.text(specified).split_whitespace().collect::<Vec<_>>().join(" ");
            error.message = format!("the structure lacks the case `{header}`");
            return error.related(specified, "the signature lists it");
        }
        for (side, whose) in [(specified, "the signature's"), (declared, "the structure's")] {
            if !side.is_library(self.sources) || span.is_library(self.sources) {
                error = error.related(side, format!("{whose} `{name}`"));
            }
        }
        path.push(name);
        let name = path.join(".");
        match fault {
            MatchFault::Missing { namespace, near } => Diagnostic {
                message: format!("the structure lacks the {} `{name}`", noun(namespace)),
                help: near.map(|near| format!("it has `{near}`; is that misspelt?")),
                ..error
            },
            MatchFault::ValueType(misfit) => self.value_misfit(error, &name, misfit),
            MatchFault::Bounds { sides, is_extensible } => {
                let [has, needs] = sides.map(|(ty, params)| self.constrained_type(ty, &params));
                error.message =
                    format!("`{name}` has type `{has}`, but the signature specifies `{needs}`");
                error.note(match is_extensible {
                    true => "what clients can extend must be specified with the same constraints",
                    false => {
                        "the signature's constraints must imply the structure's, whatever classes \
                         are added later"
                    }
                })
            }
            fault => Diagnostic { message: format!("`{name}` {}", self.complaint(fault)), ..error },
        }
    }

    /// What follows the name, for the faults whose message is one line.
    fn complaint(&mut self, fault: MatchFault) -> String {
        match fault {
            MatchFault::Arity { has, needs } => {
                format!("takes {}, but the signature gives it {needs}", count(has, "type argument"))
            }
            MatchFault::OtherType { has, needs } => {
                let [has, needs] = self.show_all([has, needs]);
                format!("is `{has}`, but the signature needs it to be `{needs}`")
            }
            MatchFault::Definition(fault) => self.shortfall(fault),
            MatchFault::NoDatatype => {
                "is specified as a datatype, but has no constructors in the structure".into()
            }
            MatchFault::LacksConstructors(names) => {
                format!("lacks the specified {}", show::list(names))
            }
            MatchFault::ExtraConstructors(names) => {
                format!("has constructors that the signature leaves out: {}", show::list(names))
            }
            MatchFault::NoEquality(ty) => {
                format!("must admit equality, but is `{}`", self.show(ty))
            }
            MatchFault::AbstractConstructor => {
                "is abstract, so its constructor cannot be shown as a value".into()
            }
            MatchFault::NoConstructor => "is specified as a constructor, but is not one".into(),
            MatchFault::NoException => "is specified as an exception, but is not one".into(),
            MatchFault::NotExtensible => {
                "is specified as an extensible function, but is not one".into()
            }
            MatchFault::TooGeneral => {
                "is more general than the signature says, which only a `val` may be".into()
            }
            MatchFault::OtherOwner => {
                "has its owner at another position than the signature marks".into()
            }
            MatchFault::NoClass { is_interface: true } => {
                "is specified as an interface, but is not one".into()
            }
            MatchFault::NoClass { is_interface: false } => {
                "is specified as a class, but is not one".into()
            }
            MatchFault::ConstructorShadowed => {
                "has its constructor shadowed in the structure".into()
            }
            MatchFault::OtherClass { has, needs } => {
                let [has, needs] = [has, needs].map(|class| &self.tables.classes[class].name);
                format!("is `{has}`, but the signature needs it to be `{needs}`")
            }
            MatchFault::Abstract => "is abstract, but the signature does not say so".into(),
            MatchFault::Sealed => "is sealed, but the signature does not say so".into(),
            MatchFault::Open => "is specified as sealed, but is open".into(),
            MatchFault::Variances => "has other variance marks than the signature gives it".into(),
            MatchFault::EqualityParameter => "needs a type argument that admits equality".into(),
            MatchFault::ConstructedFrom { has, needs } => {
                let [has, needs] = self.show_all([has, needs]);
                format!("is constructed from `{has}`, but the signature specifies `{needs}`")
            }
            MatchFault::OtherAncestor { has, needs } => {
                let [has, needs] = self.show_all([has, needs]);
                format!("has the ancestor `{has}`, but the signature specifies `{needs}`")
            }
            MatchFault::NotBelow(parent) => {
                format!("is specified to be below `{}`, but is not", self.show(parent))
            }
            MatchFault::Restates(name, ty) => format!(
                "restates the field `{name}` at `{}`, but the signature does not say so",
                self.show(ty)
            ),
            MatchFault::NoField(name) => format!("has no field `{name}`"),
            MatchFault::FieldType { name, has, needs } => {
                let [has, needs] = self.show_all([has, needs]);
                format!("has the field `{name} : {has}`, but the signature specifies `{needs}`")
            }
            MatchFault::Missing { .. }
            | MatchFault::MissingCase
            | MatchFault::ValueType(_)
            | MatchFault::Bounds { .. } => unreachable!("`unmatched` words these itself"),
        }
    }

    fn value_misfit(&mut self, error: Diagnostic, name: &str, misfit: ValueMisfit) -> Diagnostic {
        let ValueMisfit { declared, attempted, untouched, needs, mismatch } = misfit;
        let [has, wanted] = self.show_all([declared, needs]);
        // The failed attempt has solved some of the type, so it is shown only if no shape differs.
        let ty = if self.solver().may_unify(untouched, needs) { attempted } else { untouched };
        let mut error = self.compare(error, ty, needs, mismatch, false);
        error.help = self.currying_of_function(untouched, needs);
        error.message =
            format!("`{name}` has type `{has}`, but the signature specifies `{wanted}`");
        match mismatch {
            Mismatch::Escapes(_) => {
                error.note("its expression runs code, so its type was not generalised")
            }
            Mismatch::NoEquality(part) => {
                error.note(format!("`{}` does not admit equality", self.show(part)))
            }
            _ => error,
        }
    }

    /// A value's type with its `where` clause.
    fn constrained_type(&mut self, ty: Ty, params: &[TyParamId]) -> String {
        let tables = &*self.tables;
        let mut printer =
            show::Printer::new(tables, &[&tables.param_types(params)[..], &[ty]].concat());
        let ty = printer.print(ty);
        let bounds = tables.inequalities(params).into_iter();
        let bounds: Vec<String> = bounds
            .map(|it| format!("{} <: {}", printer.print(it.sub), printer.print(it.sup)))
            .collect();
        if bounds.is_empty() { ty } else { format!("{ty} where {}", bounds.join(", ")) }
    }
}
