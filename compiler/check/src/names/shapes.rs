//! Comparing two environments without looking at their entries.
//!
//! Environments that come from one written signature, their *root*, have the same names, and differ
//! only in what they put for the type constructors that it mentions: their *arguments*.

use std::rc::Rc;

use emlc_core::{TyConId, TyKind};
use emlc_syntax::{Span, abort};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::derive::{Deriver, Shape};
use super::entries::{Scheme, TypeName, Value};
use super::env::{Module, Origin, Structure};

pub fn root(mut module: &Module) -> &Module {
    while let Origin::Matched(base) | Origin::Derived(base, _) = &module.origin {
        module = base;
    }
    module
}

impl Deriver<'_> {
    pub fn shape(&mut self, module: &Module) -> Rc<Shape> {
        let root = root(module);
        if let Some(known) = self.derived.shapes.get(root) {
            return known.clone();
        }
        abort::check_stack();
        // Each type in the root, with whether the root has a name for it.
        let mut schemes: Vec<(Scheme, bool)> = Vec::new();
        schemes.extend(self.all::<TypeName>(root).into_iter().map(|it| (it.1.scheme, true)));
        schemes.extend(self.all::<Value>(root).into_iter().map(|it| (it.1.scheme, false)));
        let mut has_class = false;
        for (_, Structure { module, .. }) in self.all(root) {
            let shape = self.shape(&module);
            has_class |= shape.has_class;
            schemes.extend(
                self.arguments(&module).iter().cloned().zip(shape.tycons.iter().map(|it| it.1)),
            );
        }
        let mut tycons: IndexMap<TyConId, bool, FxBuildHasher> = IndexMap::default();
        for (scheme, is_named) in schemes {
            self.tables.types.walk(scheme.ty, |part, kind| match *kind {
                TyKind::Con(tycon, _) if self.tables.tycons[tycon].span != Span::BUILTIN => {
                    _ = tycons.entry(tycon).or_default()
                }
                _ => has_class |= self.tables.types.is_class(part),
            });
            if is_named && let Some(tycon) = scheme.renamed_tycon(self.tables) {
                tycons.entry(tycon).and_modify(|is_named| *is_named = true);
            }
        }
        let shape = Rc::new(Shape { tycons: tycons.into_iter().collect(), has_class });
        self.derived.shapes.insert(root.clone(), shape.clone());
        shape
    }

    /// One for each of the type constructors of its shape.
    pub fn arguments(&mut self, module: &Module) -> Rc<[Scheme]> {
        if let Some(known) = self.derived.arguments.get(module) {
            return known.clone();
        }
        abort::check_stack();
        let arguments: Rc<[Scheme]> = match &module.origin {
            Origin::Written => self
                .shape(module)
                .tycons
                .iter()
                .map(|it| Scheme::of_tycon(self.tables, it.0))
                .collect(),
            Origin::Derived(base, how) if let Some(realisation) = how.realisation() => self
                .arguments(base)
                .iter()
                .map(|it| realisation.scheme(&mut self.tables.types, it))
                .collect(),
            Origin::Matched(base) | Origin::Derived(base, _) => self.arguments(base),
        };
        self.derived.arguments.insert(module.clone(), arguments.clone());
        arguments
    }
}
