//! What a use of a value or a class with a `where` clause requires.

use emlc_core::{Inequality, Ty, TyKind, TyParamId, Variance};
use emlc_infer::{Fit, Mismatch};
use emlc_syntax::Span;

use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::{Declared, Expected, Subject, Why};
use crate::errors::types::TypeError;
use crate::state::declaration::{BoundedArgument, BoundedUse};

impl Typer<'_> {
    /// Asks that `args` be within the bounds of `params`.
    pub fn satisfy(
        &mut self,
        params: &[TyParamId],
        args: &[Ty],
        span: Span,
    ) -> Result<(), (Mismatch, Ty, Ty)> {
        let bounds = self.tables.inequalities(params);
        if bounds.is_empty() {
            return Ok(());
        }
        self.inference.has_subtyping = true;
        self.deferred.bounded_uses.push(BoundedUse { bounds: bounds.clone(), span });
        self.note_openable(params, args, span);
        self.inference.span = span;
        // The two halves of an equation are asked as one.
        let is_mirror = |a: &Inequality, b: &Inequality| (a.sub, a.sup) == (b.sup, b.sub);
        for (index, [sub, sup]) in self.tables.inequalities_at(params, args).into_iter().enumerate()
        {
            let fit = match bounds.iter().position(|it| is_mirror(it, &bounds[index])) {
                Some(mirror) if mirror < index => continue,
                Some(_) => self.solver().unify(sub, sup),
                None => self.solver().bound_above(sub, sup),
            };
            fit.map_err(|mismatch| (mismatch, sub, sup))?;
        }
        Ok(())
    }

    pub fn require_bounds(&mut self, params: &[TyParamId], args: &[Ty], span: Span) {
        let outcome = self.satisfy(params, args, span);
        self.wake();
        if let Err((mismatch, sub, sup)) = outcome {
            self.conclude(
                Fit::Err(mismatch),
                sub,
                Expected::new(sup, Why::Unknown),
                (Subject::Expression, span),
            );
        }
    }

    /// A written class type may pass on a variable unchecked: no instance breaks its class's
    /// bounds. A class's own ancestors are checked in full.
    pub fn require_class_bounds(&mut self, ty: Ty, span: Span, is_ancestor: bool) {
        let TyKind::Class(class, args) = self.tables.types.kind(ty).clone() else { return };

        let params = self.tables.classes[class].params.clone();
        let needs_equality = params
            .iter()
            .zip(args.iter())
            .filter(|it| is_ancestor && self.tables.ty_params[*it.0].equality);
        for &arg in needs_equality.map(|it| it.1).collect::<Vec<_>>() {
            let fit = self.solver().require_equality(arg);
            self.conclude(
                fit,
                arg,
                Expected::new(arg, Why::Declared(Declared::Class, self.tables.classes[class].span)),
                (Subject::Expression, span),
            );
        }
        // A closed ancestor is checked as the written type that it also is.
        let is_open = |_, kind: &TyKind| matches!(kind, TyKind::Param(_) | TyKind::Unknown(_));
        if self.tables.types.any(ty, is_open) == is_ancestor {
            self.require_bounds(&params, &args, span);
        }
        if is_ancestor {
            let own = self.tables.own_type(class);
            self.note_bounded_arguments(&params, &args, own, span);
        }
    }

    /// A variable that a case may open must stand for one class, at one list of type arguments.
    fn note_openable(&mut self, params: &[TyParamId], args: &[Ty], span: Span) {
        for (&param, &arg) in params.iter().zip(args) {
            if self.solver().varying_bound(param).is_some() {
                self.deferred.openable.push((param, arg, span));
            }
        }
    }

    pub fn check_openable(&mut self) {
        for (param, ty, span) in self.deferred.openable.take() {
            let is_opened = self.tables.ty_params[param].is_opened;
            if let TyKind::Param(passed) = *self.tables.types.kind(ty) {
                self.tables.ty_params[passed].is_opened |= is_opened;
            }
            if !self.solver().is_openable(ty) || is_opened && self.solver().is_hidden(ty) {
                self.report(TypeError::NotOpenable { ty, span });
            }
        }
    }

    /// `ty` is the type of the value, over `params`. What is concluded from a variable's bounds can
    /// reach its user only inside a type that is invariant in it.
    pub fn note_bounded_arguments(
        &mut self,
        params: &[TyParamId],
        args: &[Ty],
        ty: Ty,
        span: Span,
    ) {
        for (&param, &arg) in params.iter().zip(args) {
            if !self.tables.ty_params[param].upper.is_empty()
                && self.tables.stands_at(
                    (ty, Variance::Covariant),
                    param,
                    Variance::Invariant,
                    false,
                )
            {
                let mut inhabited = self.inference.inhabited.clone();
                let argument = self.tables.types.as_arrow(ty).map(|sides| sides.0);
                inhabited.extend(argument.map(|it| self.tables.types.substitute(it, params, args)));
                self.deferred.bounded_arguments.push(BoundedArgument { ty: arg, inhabited, span });
            }
        }
    }

    pub fn check_bounded_arguments(&mut self) {
        for BoundedArgument { ty, inhabited, span } in self.deferred.bounded_arguments.take() {
            if self.solver().may_be_contradictory(ty) && !self.solver().is_held(ty, inhabited) {
                self.report(TypeError::MayBeEmpty { ty, span });
            }
        }
    }
}
