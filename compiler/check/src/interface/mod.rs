//! `.emli` files: writing a program's principal interface, and checking against one.
//!
//! `docs/interfaces.md` gives the format.

mod hoist;
mod matches;
mod names;
mod objects;
mod order;
mod read;
mod scope;
mod specs;
mod texts;

use std::rc::Rc;

use emlc_syntax::ast::SourceTree;
use emlc_syntax::project::{BasDec, Project};
use emlc_syntax::{INTERFACE_HEADER, abort};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::checker::Checker;
use crate::env::Env;
use crate::modules::Bases;
use scope::{Marks, Writer};

/// Words in brackets before a specification, for what a signature cannot say.
mod note {
    /// Applying the class's constructor to a value runs no code.
    pub const INERT: &str = "inert";
    /// Only a signature made the class abstract.
    pub const INSTANCES: &str = "instances";
    /// The sealed class has a subclass that clients cannot name.
    pub const SUBCLASSES: &str = "subclasses";
    /// The function is not from its owner's unit.
    pub const EXTERNAL: &str = "external";
    /// Clients of a functor cannot count on the case, but its argument must agree with it.
    pub const HIDDEN: &str = "hidden";
}

impl<'a> Checker<'a> {
    pub(crate) fn interface(&mut self, project: &'a Project) -> Option<String> {
        let mut bases = Bases::new(project);
        let library = (self.import(project.library, &mut bases), Marks::of(&self.tables));
        let decs = &project.bases[project.root];
        let is_known = |dec: &&BasDec| match dec {
            BasDec::Source(tree) => tree.is_interface,
            dec => matches!(dec, BasDec::Import(basis) if *basis == project.library),
        };
        let (known, new) = decs.split_at(decs.iter().take_while(is_known).count());
        self.scopes.push();
        self.basis_decs(known, &mut bases);
        let start = (Rc::new(self.scopes.top().clone()), Marks::of(&self.tables));
        self.basis_decs(new, &mut bases);
        let env = self.scopes.pop();
        if self.error_count > 0 {
            return None;
        }

        // Interfaces among the files are passed on as they are, so that a client given one twice
        // sees the same types. That fails if the new part needs a type that they hide.
        let mut parts: IndexSet<String, FxBuildHasher> = IndexSet::default();
        let (last, _) = self.as_whole_program(|checker| {
            checker.withholding(|checker| {
                let mut part = |(base, marks)| Writer::part(checker, project, (base, marks), &env);
                part(start).map(|text| (known, text)).or_else(|| Some((&[][..], part(library)?)))
            })
        });
        let Some((passed_on, last)) = last else {
            self.report(abort::fault("a type of this interface has no name"));
            return None;
        };
        for dec in passed_on {
            if let BasDec::Source(tree) = dec {
                parts.extend(self.part_texts(tree).map(String::from));
            }
        }
        parts.insert(last.trim().into());
        parts.retain(|part| !part.is_empty());
        let text = format!("{INTERFACE_HEADER}\n\n{}", Vec::from_iter(parts).join("\n;\n\n"));
        Some(format!("{}\n", text.trim_end()))
    }

    fn part_texts(&self, tree: &'a SourceTree) -> impl Iterator<Item = &'a str> + use<'a> {
        let text = &self.sources[tree.file].text;
        tree.group_spans.iter().map(|span| &text[span.start as usize..span.end as usize])
    }
}

/// The bindings of `env` that are not those of `base`.
fn added<'a>(env: &Env<'a>, base: &Env<'a>) -> Env<'a> {
    let mut added = env.clone();
    added.values.retain(|name, new| base.values.get(name).is_none_or(|old| !old.is_same(new)));
    added
        .types
        .retain(|name, new| base.types.get(name).is_none_or(|old| old.scheme.ty != new.scheme.ty));
    added.structures.retain(|name, new| {
        base.structures.get(name).is_none_or(|old| !Rc::ptr_eq(&old.0, &new.0))
    });
    added.signatures.retain(|name, new| {
        base.signatures.get(name).is_none_or(|old| !Rc::ptr_eq(&old.env, &new.env))
    });
    added.functors.retain(|name, new| {
        base.functors.get(name).is_none_or(|old| !Rc::ptr_eq(&old.env, &new.env))
    });
    added
}
