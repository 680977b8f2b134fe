//! When a literal has a singleton type.

use emlc_core::{Singleton, Ty, TyConDef, Variance};
use emlc_syntax::ast::{self, Literal};

use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::Expected;

impl Typer<'_> {
    /// The singleton type of a literal, if its place could tell it from `int` or `bool`.
    pub fn singleton_for(&mut self, exp: &ast::Exp, expected: Ty) -> Option<Ty> {
        let value = match &exp.kind {
            ast::ExpKind::Literal(Literal::Int(value)) => {
                Singleton::Int(i64::try_from(value).ok()?)
            }
            ast::ExpKind::Path(path) if path.structures.is_empty() => {
                Singleton::Bool(path.last.name.parse().ok()?)
            }
            _ => return None,
        };
        let foreseen = self.tables.def(self.foreseen(expected));
        let is_foreseen = matches!(
            (value, foreseen),
            (Singleton::Bool(_), Some(TyConDef::Singleton(Singleton::Bool(_))))
        );
        let mut solver = self.solver();
        let is_wanted = match solver.tables.types.unknown(expected) {
            Some(unknown) => solver.bounds(unknown).1.is_some() && solver.base(unknown).is_some(),
            None => solver.widened(expected).is_some_and(|base| solver.has_singletons(base)),
        };
        (is_wanted || is_foreseen).then(|| self.tables.singleton(value))
    }

    /// Notes what the unknowns in `result` will have to be below, before the parts that decide them
    /// are checked. An integer literal can wait to learn that, but `true` would make one `bool`.
    pub fn foresee(&mut self, result: Ty, expected: Option<Expected>) {
        if let Some(expected) = expected.filter(|_| self.inference.has_subtyping) {
            self.foresee_below(result, self.foreseen(expected.ty));
        }
    }

    fn foresee_below(&mut self, ty: Ty, wanted: Ty) {
        let types = &self.tables.types;
        if types.resolve(ty) == types.resolve(wanted) || self.tables.is_computed(ty) {
            return;
        } else if let Some(unknown) = types.unknown(ty) {
            self.inference.unknowns[unknown].foreseen = Some(self.foreseen(wanted));
            return;
        }
        let seen = match self.tables.class_of(wanted) {
            Some(class) => self.tables.as_ancestor(ty, class),
            None => self.tables.same_head(ty, wanted).then_some(ty),
        };
        let Some(seen) = seen else { return };
        for (index, (part, wanted)) in self.tables.types.child_pairs(seen, wanted).enumerate() {
            if self.tables.variance(seen, index) != Variance::Contravariant {
                self.foresee_below(part, wanted);
            }
        }
    }

    fn foreseen(&self, ty: Ty) -> Ty {
        let unknown = self.tables.types.unknown(ty);
        unknown.and_then(|it| self.inference.unknowns[it].foreseen).unwrap_or(ty)
    }
}
