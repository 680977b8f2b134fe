//! Wildcards and `exists` in type expressions.

use emlc_core::{Ty, TyKind, TyParamId, Types};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, Constraint, Ident};

use crate::context::Context;
use crate::elaborate::reader::{Reader, Reading};
use crate::elaborate::unguarded::Unguarded;
use crate::errors::types::TypeError;

/// The hidden arguments of one class type, and each pair of a subtype and a supertype among them.
#[derive(Default)]
pub struct Hidden {
    binders: Vec<TyParamId>,
    bounds: Vec<Ty>,
}

impl Reader<'_> {
    /// An argument of a type, which may be a wildcard.
    pub fn type_argument(&mut self, written: &ast::Ty, hidden: &mut Hidden) -> Ty {
        let ast::TyKind::Wildcard { upper, lower } = &written.kind else { return self.ty(written) };
        let binder = self.tables.new_param("".into(), false);
        let own = self.tables.ty_params[binder].ty;
        hidden.binders.push(binder);
        upper.iter().for_each(|upper| hidden.bounds.extend([own, self.ty(upper)]));
        lower.iter().for_each(|lower| hidden.bounds.extend([self.ty(lower), own]));
        own
    }

    /// `(exists 'a . ty where ...)`.
    pub fn exists_type(
        &mut self,
        names: &[Ident],
        body: &ast::Ty,
        constraints: &[Constraint],
        span: Span,
    ) -> Ty {
        self.with_new_type_variables(names, Unguarded::default(), |it, binders| {
            binders.iter().for_each(|&binder| it.inference.param_levels[binder] = 0);
            let mut hidden = Hidden { binders: binders.to_vec(), bounds: Vec::new() };
            let body = it.ty(body);
            for constraint in constraints {
                let (left, right) = (it.ty(&constraint.left), it.ty(&constraint.right));
                hidden.bounds.extend([left, right]);
                hidden
                    .bounds
                    .extend(constraint.is_equation.then_some([right, left]).into_iter().flatten());
            }
            it.hide_arguments(body, hidden, span)
        })
    }

    pub fn hide_arguments(
        &mut self,
        ty: Ty,
        Hidden { mut binders, mut bounds }: Hidden,
        span: Span,
    ) -> Ty {
        if binders.is_empty() || self.tables.types.is_error(ty) {
            return ty;
        }
        let class = match self.tables.types.kind(ty) {
            TyKind::Exists(inner, parts) => {
                binders.extend(inner.iter());
                bounds.extend(&parts[1..]);
                parts[0]
            }
            _ => ty,
        };
        if self.tables.class_of(class).is_none()
            || !binders.iter().all(|&it| self.tables.mentions(class, it))
        {
            self.report(TypeError::StrayWildcard(span));
            return Types::ERROR;
        }
        *self.has_wildcards = true;
        let parts = std::iter::once(class).chain(bounds).collect();
        let exists = self.tables.types.add(TyKind::Exists(binders.into(), parts));
        self.written.types.push((exists, span));
        exists
    }
}
