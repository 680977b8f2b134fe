//! `sharing` and `where type` on specified classes.
//!
//! The constrained class becomes a view of the other, and matching then demands that identity.

use emlc_core::{ClassId, Editor, Pat, Tables};
use emlc_syntax::{Label, Span};
use rustc_hash::FxHashSet;

use super::signatures::Specifier;
use super::specified::{identify, identify_ancestors};
use crate::context::Context;
use crate::errors::modules::{Constrained, Counterpart, SharingFault, SignatureError};

impl Specifier<'_, '_> {
    /// Makes two types one class. Each has a class if it is one.
    pub fn share_classes(
        &mut self,
        classes: [Option<ClassId>; 2],
        class: Constrained,
        other: Counterpart,
        span: Span,
    ) {
        let fault = match classes.map(|class| Some(self.terms.tables.classes[class?].identity)) {
            [Some(a), Some(b)] => self.merge_classes(a.min(b), a.max(b)).err(),
            _ => Some(SharingFault::OneClass),
        };
        if let Some(fault) = fault {
            self.report(SignatureError::ClassSharing { class, other, fault, span });
        }
    }

    fn merge_classes(&mut self, kept: ClassId, gone: ClassId) -> Result<(), SharingFault> {
        let [of_kept, of_gone] = [kept, gone].map(|class| &self.terms.tables.classes[class]);
        if kept == gone {
            return Ok(());
        } else if !self.specified.classes.contains(&gone) {
            return Err(SharingFault::BothFixed);
        } else if of_kept.is_interface != of_gone.is_interface {
            return Err(SharingFault::OneInterface);
        } else if of_kept.variances != of_gone.variances {
            return Err(SharingFault::Parameters);
        } else if self.descends(kept, gone) || self.descends(gone, kept) {
            return Err(SharingFault::Related);
        }
        self.share_fields(kept, gone);
        for &class in &self.specified.classes {
            replace(&mut self.terms.tables.classes[class].identity, gone, kept);
        }
        identify_ancestors(self.terms.tables, &self.specified.classes);
        for &function in &self.specified.functions {
            self.terms.tables.functions[function]
                .owner
                .iter_mut()
                .for_each(|it| replace(it, gone, kept));
        }
        let mut editor = Identifier(self.terms.tables);
        self.specified
            .cases
            .iter_mut()
            .flat_map(|case| &mut case.pats)
            .for_each(|pat| editor.pat(pat));
        Ok(())
    }

    /// Unlike `ancestors`, this follows the classes that earlier constraints have merged.
    fn descends(&self, class: ClassId, ancestor: ClassId) -> bool {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![class]);
        while let Some(class) = stack.pop() {
            stack.extend(
                self.terms.tables.parents(class).into_iter().filter(|&parent| seen.insert(parent)),
            );
        }
        seen.contains(&ancestor)
    }

    fn share_fields(&mut self, kept: ClassId, gone: ClassId) {
        let holder = self.terms.tables.own_type(kept);
        for field in self.terms.tables.classes[gone].fields.clone() {
            let label = Label::Name(self.terms.tables.fields[field].name.clone());
            if let Some(found) = self.solver().class_field(holder, &label) {
                self.terms.tables.fields[field].identity = found.field;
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
