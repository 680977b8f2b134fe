//! Wildcards and `exists` in type expressions.

use emlc_core::{Ty, TyKind, TyParamId, Types};
use emlc_syntax::ast::{self, Constraint, Ident};
use emlc_syntax::{Code, Diagnostic, Span};

use super::Unguarded;
use crate::checker::Checker;

/// The hidden arguments of one class type, and each pair of a subtype and a supertype among them.
#[derive(Default)]
pub(super) struct Hidden {
    binders: Vec<TyParamId>,
    bounds: Vec<Ty>,
}

impl Checker<'_> {
    /// An argument of a type, which may be a wildcard.
    pub(super) fn type_argument(&mut self, written: &ast::Ty, hidden: &mut Hidden) -> Ty {
        let ast::TyKind::Wildcard { upper, lower } = &written.kind else { return self.ty(written) };
        let binder = self.tables.new_param("".into(), false);
        let own = self.tables.ty_params[binder].ty;
        hidden.binders.push(binder);
        upper.iter().for_each(|upper| hidden.bounds.extend([own, self.ty(upper)]));
        lower.iter().for_each(|lower| hidden.bounds.extend([self.ty(lower), own]));
        own
    }

    /// `(exists 'a . ty where ...)`.
    pub(super) fn exists_type(
        &mut self,
        names: &[Ident],
        body: &ast::Ty,
        constraints: &[Constraint],
        span: Span,
    ) -> Ty {
        self.with_new_type_variables(names, Unguarded::default(), |checker, binders| {
            binders.iter().for_each(|&binder| checker.inference.param_levels[binder] = 0);
            let mut hidden = Hidden { binders: binders.to_vec(), bounds: Vec::new() };
            let body = checker.ty(body);
            for constraint in constraints {
                let (left, right) = (checker.ty(&constraint.left), checker.ty(&constraint.right));
                hidden.bounds.extend([left, right]);
                hidden
                    .bounds
                    .extend(constraint.is_equation.then_some([right, left]).into_iter().flatten());
            }
            checker.hide_arguments(body, hidden, span)
        })
    }

    pub(super) fn hide_arguments(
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
            self.report_stray_wildcard(span);
            return Types::ERROR;
        }
        self.has_wildcards = true;
        let parts = std::iter::once(class).chain(bounds).collect();
        let exists = self.tables.types.add(TyKind::Exists(binders.into(), parts));
        self.written_types.push((exists, span));
        exists
    }

    pub(super) fn report_stray_wildcard(&mut self, span: Span) {
        let error = Diagnostic::new(
            Code::BadBounds,
            span,
            "only a type argument of a class or an interface can be hidden",
        )
        .label("this hides something else")
        .note("an instance knows the types that it was made with; other values do not");
        self.report(error);
    }

    pub(super) fn require_satisfiable(&mut self, exists: Ty, span: Span) {
        self.inference.span = span;
        if let Err(mismatch) = self.solver().unpack(exists, 1).fit {
            self.report_bad_bounds("this type", mismatch, span, &[]);
        }
    }
}
