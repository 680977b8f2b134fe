//! Errors about classes and their instances.

use emlc_core::{ClassId, ClassInfo, Ty, TyKind, Variance, show};
use emlc_infer::Mismatch;
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Code, Diagnostic, Span};

use super::voice::Wording;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Subject, Why};

impl Wording<'_> {
    pub fn class_error(&mut self, error: ClassError) -> Diagnostic {
        let classes = &self.tables.classes;
        match error {
            ClassError::BadAncestor { class, ty, wants_interface, span } => {
                let (problem, help) = match self.tables.class_of(ty) {
                    Some(_) if classes[class].is_interface => {
                        ("a class, so an interface cannot extend it", None)
                    }
                    Some(_) if wants_interface => {
                        ("a class, so it cannot be implemented", Some("write `extends`"))
                    }
                    Some(_) => {
                        ("an interface, so a class cannot extend it", Some("write `implements`"))
                    }
                    None if wants_interface => ("not an interface", None),
                    None => ("not a class, so it cannot be extended", None),
                };
                let error = Diagnostic::new(
                    Code::BadInheritance,
                    span,
                    format!("`{}` is {problem}", self.show(ty)),
                );
                Diagnostic {
                    help: help.map(String::from),
                    ..error.label("named as an ancestor here")
                }
            }
            ClassError::Sealed { class, parent, span } => self.sealed(class, parent, span),
            ClassError::HiddenParent { parent, span } => {
                let view = &classes[parent];
                let message = format!(
                    "`{}` is hidden, so it cannot be extended through an abbreviation",
                    view.name
                );
                Diagnostic::new(Code::BadInheritance, span, message)
                    .related(classes[view.identity].span, "the hidden class")
            }
            ClassError::Cycle { class, through } => {
                let ClassInfo { name, span, .. } = &classes[class];
                let error = Diagnostic::new(
                    Code::BadInheritance,
                    *span,
                    format!("`{name}` is its own ancestor"),
                )
                .label("its ancestry has a cycle");
                match through.map(|it| &classes[it]) {
                    Some(it) => {
                        error.related(it.span, format!("it names `{}`, which is below it", it.name))
                    }
                    None => error,
                }
            }
            ClassError::TwoInstantiations { class, types } => {
                let ([known, other], info) = (self.show_all(types), &self.tables.classes[class]);
                let message = format!("`{}` cannot be both `{known}` and `{other}`", info.name);
                Diagnostic::new(Code::BadInheritance, info.span, message)
                    .label("a class has one instantiation of each ancestor")
            }
            ClassError::NoParameter { class, field: Ident { name, span } } => {
                let message = format!("`{class}` has no parameter `{name}` for this field to take");
                Diagnostic::new(Code::UnboundName, span, message)
                    .label("a field without a value is short for the parameter of its name")
                    .help(format!("add the parameter, or write `{name} : ty = exp`"))
            }
            ClassError::Variance { param, declared, found, field, ty, holder, span } => {
                let is_bare = matches!(self.tables.types.kind(holder), TyKind::Param(_));
                let ([holder, ty], name) = (self.show_all([holder, ty]), &param.name);
                let place =
                    field.map_or("this ancestor".into(), |name| format!("the field `{name}`"));
                let [mark, role] = [declared, found].map(adjective);
                let message = format!("`{name}` is declared {mark}, but {place} is {role} in it");
                let error = Diagnostic::new(Code::Variance, span, message)
                    .label(format!("this has type `{ty}`"))
                    .related(param.span, format!("marked {mark} here"))
                    .help(format!("remove the mark from `{name}`"));
                let cause = if found == Variance::Invariant {
                    "is invariant"
                } else {
                    "turns subtyping round"
                };
                if is_bare { error } else { error.note(format!("`{holder}` {cause}")) }
            }
            ClassError::NoSuperArgument { parent, wanted, span } => {
                let (wanted, ClassInfo { name, span: declared, .. }) =
                    (self.show(wanted), &self.tables.classes[parent]);
                let message =
                    format!("the constructor of `{name}` needs an argument of type `{wanted}`");
                let error = Diagnostic::new(Code::TypeMismatch, span, message)
                    .label("no argument is given")
                    .help(format!("write `extends {name}(...)`"));
                self.with_declaration(error, *declared, "the superclass")
            }
            ClassError::NotConcrete { class, path } => {
                let (what, help) = match classes[class].is_interface {
                    true => ("an interface", "construct a class that implements it"),
                    false => ("an abstract class", "construct one of its subclasses"),
                };
                let message = format!("`{path}` is {what}, so it cannot be constructed");
                let error = Diagnostic::new(Code::AbstractInstance, path.span(), message)
                    .label("used as a constructor")
                    .help(help);
                self.with_declaration(error, classes[class].span, &format!("`{path}`"))
            }
            ClassError::WithoutConstructor(span) => {
                let message = "`with` must follow the application of a class's constructor";
                Diagnostic::new(Code::BadWith, span, message)
                    .label("an instance is given its fields when it is made")
            }
            ClassError::WithMinimal { class, span } => {
                let name = &classes[class].name;
                let message =
                    format!("`with` cannot add to `{name}`, which is sealed and has no subclass");
                let error = Diagnostic::new(Code::BadWith, span, message)
                    .label("no type may lie below this class")
                    .note(format!(
                        "a case for `{name}` may return a new `{name}` in place of its argument"
                    ));
                self.with_declaration(error, classes[class].span, &format!("`{name}`"))
            }
            ClassError::AmbiguousRead { label, fields: [hidden, other], span } => {
                let (fields, name) = (&self.tables.fields, &self.tables.fields[label].name);
                let message = format!(
                    "this reads `{name}` of objects that have two fields of that name, and means both"
                );
                Diagnostic::new(Code::AmbiguousField, span, message)
                    .label("upcasts bring both fields here")
                    .related(fields[hidden].span, "a signature hides this one")
                    .related(fields[other].span, "so this is another field")
                    .help("rename one of the fields, or read each with a function of its own")
            }
            ClassError::Untestable { tested, ty, why, span } => {
                self.untestable(tested, ty, span, why)
            }
            ClassError::Positional { path, tested, span } => self.positional(&path, tested, span),
            ClassError::VariableEscapes { name, ty } => {
                let message = format!(
                    "`{}` has the type `{}`, which its pattern hides",
                    name.name,
                    self.show(ty)
                );
                Diagnostic::new(Code::TypeEscape, name.span, message)
                    .label("that type would be unknown after this declaration")
                    .help("use `case`, or make this a declaration of its own in a `let`")
            }
            ClassError::UndeterminedTest { tested, ty, span } => {
                let [tested, ty] = self.show_all([tested, ty]);
                let message =
                    format!("the type of what `{tested}` is matched against must be written");
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label(format!("`{ty}` does not say what this class's type arguments are"))
                    .help(format!("annotate the matched value with `: {ty}`"))
            }
            ClassError::SeveralJoins { interfaces, span } => {
                let names: Vec<String> = interfaces.iter().map(|&it| self.show(it)).collect();
                let message =
                    format!("the common type here could be any of {}", show::list(&names));
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("this class meets others with which it shares interfaces, but no superclass")
                    .help(format!("say which is meant, as in `(... : {})`", names[0]))
            }
            ClassError::Unsolvable { mismatch, span } => self.unsolvable(mismatch, span),
        }
    }

    fn sealed(&self, class: ClassId, view: ClassId, span: Span) -> Diagnostic {
        let (child, view) = (&self.tables.classes[class], &self.tables.classes[view]);
        let parent = &self.tables.classes[view.identity];
        let home = &self.tables.units[parent.unit].description;
        let verb = if parent.is_interface && !child.is_interface { "implement" } else { "extend" };
        let message = format!("`{}` is sealed, so only its own unit may {verb} it", view.name);
        let error = Diagnostic::new(Code::SealedClass, span, message)
            .label(format!("`{}` is declared in another unit", child.name))
            .related(
                if view.is_sealed { view.span } else { parent.span },
                format!("sealed here, in {home}"),
            );
        match self.tables.cut_between(parent.unit, child.unit) {
            Some(cut) => error
                .related(cut, "this is a unit of its own, and cuts the one around it in two")
                .help("move the two declarations to the same side of the cut"),
            None => error,
        }
    }

    fn untestable(&mut self, tested: Ty, ty: Ty, span: Span, why: Why) -> Diagnostic {
        let overlaps = self.solver().may_overlap(ty, tested);
        let [tested, shown] = self.show_all([tested, ty]);
        let error = if overlaps {
            let message =
                format!("a case cannot test for `{tested}` at a position of type `{shown}`");
            Diagnostic::new(Code::TypeMismatch, span, message)
                .label(format!("`{tested}` is not a subtype of `{shown}`"))
        } else {
            let message =
                format!("a pattern for `{tested}` can never match a value of type `{shown}`");
            Diagnostic::new(Code::TypeMismatch, span, message)
                .label(format!("no class is below both `{tested}` and `{shown}`"))
        };
        self.explain_why(error, why, &shown, Subject::Pattern)
    }

    fn positional(&mut self, path: &Path, tested: Ty, span: Span) -> Diagnostic {
        let names: Vec<String> =
            self.solver().field_names(tested).iter().map(ToString::to_string).collect();
        let with_fields = format!(" or `{path} {{{}}}`", names.join(", "));
        let message = format!("the class pattern `{path}` takes `_` or a list of fields");
        Diagnostic::new(Code::BadPattern, span, message)
            .label("a constructor's arguments cannot be matched")
            .help(format!("write `{path} _`{}", if names.is_empty() { "" } else { &with_fields }))
    }

    fn unsolvable(&mut self, mismatch: Mismatch, span: Span) -> Diagnostic {
        match mismatch {
            Mismatch::Circular(bound) => {
                let message = format!(
                    "nothing here says which class below `{}` is meant",
                    show::ty(self.tables, bound)
                );
                let help = "annotate it with a class, or give the function around it the same \
                            `where` clause";
                Diagnostic::new(Code::AnnotationNeeded, span, message)
                    .label("this has a bound that mentions its own variable")
                    .help(help)
            }
            Mismatch::NoJoin(a, b) | Mismatch::NoMeet(a, b) | Mismatch::Differ(a, b) => {
                let [a, b] = self.show_all([a, b]);
                Diagnostic::new(
                    Code::TypeMismatch,
                    span,
                    format!("no one type covers both `{a}` and `{b}`"),
                )
                .label("the same value is used at both")
                .help("annotate it with a class or an interface that both overlap")
            }
            _ => Diagnostic::new(
                Code::AnnotationNeeded,
                span,
                "no one class type fits every use of this value",
            ),
        }
    }
}

fn adjective(variance: Variance) -> &'static str {
    match variance {
        Variance::Covariant => "covariant",
        Variance::Contravariant => "contravariant",
        Variance::Invariant => "invariant",
    }
}
