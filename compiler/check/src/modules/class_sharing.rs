//! `sharing` and `where type` on specified classes.
//!
//! The constrained class becomes a view of the other, and matching then demands that identity.

use emlc_core::{ClassId, Editor, Pat, PatKind, Tables, TyKind};
use emlc_syntax::{Code, Diagnostic, Label, Span};
use rustc_hash::FxHashSet;

use super::matching::Matcher;
use crate::checker::Checker;
use crate::elab::Specified;
use crate::env::Scheme;

/// The class that a type function merely renames.
pub(super) fn renamed_class(tables: &Tables, scheme: &Scheme) -> Option<ClassId> {
    let TyKind::Class(class, args) = tables.types.kind(scheme.ty) else { return None };
    let args = args.iter().map(|&arg| tables.types.resolve(arg));
    args.eq(tables.param_types(&scheme.params)).then_some(*class)
}

impl Checker<'_> {
    /// Makes two types one class. Each comes with its name, and with its class if it is one.
    pub(super) fn share_classes(
        &mut self,
        [(a, a_name), (b, b_name)]: [(Option<ClassId>, &str); 2],
        specified: &mut Specified,
        span: Span,
    ) {
        let identity = |class: Option<ClassId>| Some(self.tables.classes[class?].identity);
        let problem = match identity(a).zip(identity(b)) {
            Some((a, b)) => self.merge_classes(a.min(b), a.max(b), specified).err(),
            None => Some("only one of them is a class"),
        };
        if let Some(problem) = problem {
            let message = format!("`{a_name}` cannot be `{b_name}`: {problem}");
            self.report(
                Diagnostic::new(Code::BadSignature, span, message).label("constrained here"),
            );
        }
    }

    fn merge_classes(
        &mut self,
        kept: ClassId,
        gone: ClassId,
        specified: &mut Specified,
    ) -> Result<(), &'static str> {
        let [of_kept, of_gone] = [kept, gone].map(|class| &self.tables.classes[class]);
        if kept == gone {
            return Ok(());
        } else if !specified.classes.contains(&gone) {
            return Err("each is already a different class");
        } else if of_kept.is_interface != of_gone.is_interface {
            return Err("only one of them is an interface");
        } else if of_kept.variances != of_gone.variances {
            return Err("their type parameters differ");
        } else if self.descends(kept, gone) || self.descends(gone, kept) {
            return Err("one of them is below the other");
        }
        self.share_fields(kept, gone);
        for &class in &specified.classes {
            replace(&mut self.tables.classes[class].identity, gone, kept);
        }
        self.identify_ancestors(&specified.classes);
        for &function in &specified.functions {
            self.tables.functions[function].owner.iter_mut().for_each(|it| replace(it, gone, kept));
        }
        let mut editor = Identifier(&self.tables);
        specified.cases.iter_mut().flat_map(|case| &mut case.pats).for_each(|pat| editor.pat(pat));
        Ok(())
    }

    /// Unlike `ancestors`, this follows the classes that earlier constraints have merged.
    fn descends(&self, class: ClassId, ancestor: ClassId) -> bool {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![class]);
        while let Some(class) = stack.pop() {
            stack.extend(self.parents(class).into_iter().filter(|&parent| seen.insert(parent)));
        }
        seen.contains(&ancestor)
    }

    fn share_fields(&mut self, kept: ClassId, gone: ClassId) {
        let holder = self.own_type(kept);
        for field in self.tables.classes[gone].fields.clone() {
            let label = Label::Name(self.tables.fields[field].name.clone());
            if let Some(found) = self.class_field(holder, &label) {
                self.tables.fields[field].identity = found.field;
            }
        }
    }
}

fn replace(class: &mut ClassId, gone: ClassId, kept: ClassId) {
    if *class == gone {
        *class = kept;
    }
}

/// Makes class patterns name the identities of their classes and fields.
struct Identifier<'t>(&'t Tables);

impl Editor for Identifier<'_> {
    fn edit_pat(&mut self, pat: &mut Pat) {
        identify(self.0, pat);
    }
}

pub(super) fn identify(tables: &Tables, pat: &mut Pat) {
    if let PatKind::Class(test) = &mut pat.kind {
        test.class = tables.classes[test.class].identity;
        test.fields.iter_mut().for_each(|field| field.0 = tables.fields[field.0].identity);
    }
}

impl Matcher<'_, '_> {
    /// What is wrong with `class` for `spec`, if a constraint has said which class that is.
    pub fn sharing_problem(&self, spec: ClassId, class: ClassId) -> Option<String> {
        let classes = &self.checker.tables.classes;
        let other = classes[spec].identity;
        let needed = &classes[*self.realisation.classes.get(&other).unwrap_or(&other)];
        let is_wrong = needed.identity != classes[class].identity
            && !self.checker.broken_classes.contains(&other);
        is_wrong.then(|| {
            format!(
                "is `{}`, but the signature needs it to be `{}`",
                classes[class].name, needed.name
            )
        })
    }
}
