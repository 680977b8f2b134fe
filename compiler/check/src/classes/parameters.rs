//! What a class promises of its type parameters: their bounds and their variance.

use emlc_core::{ClassId, Ty, TyKind, Variance};
use emlc_syntax::ast::ClassDec;
use emlc_syntax::{Name, Span};

use crate::context::Context;
use crate::errors::classes::ClassError;
use crate::typing::typer::Typer;

impl Typer<'_> {
    pub fn require_sound_parameters(&mut self, class: ClassId, dec: &ClassDec) {
        let info = self.tables.classes[class].clone();
        let superclass = dec.superclass.iter().map(|it| it.ty.span).zip(info.superclass);
        let interfaces =
            dec.interfaces.iter().map(|it| it.span).zip(info.interfaces.iter().copied());
        for (span, ty) in superclass.chain(interfaces) {
            self.require_class_bounds(ty, span, true);
            self.require_variance(class, dec, (ty, span), None);
        }
        for (written, &field) in dec.fields.iter().zip(&info.fields) {
            let place = (
                self.tables.fields[field].ty,
                written.ty.as_ref().map_or(written.name.span, |ty| ty.span),
            );
            self.require_variance(class, dec, place, Some(written.name.name.clone()));
        }
    }

    /// `ty` is that of the class's `field`, or with none, one of its ancestors.
    fn require_variance(
        &mut self,
        class: ClassId,
        dec: &ClassDec,
        (ty, span): (Ty, Span),
        field: Option<Name>,
    ) {
        if let Some((index, found, holder)) = self.misplaced(class, ty, Variance::Covariant, ty) {
            let (param, declared) =
                (dec.ty_params[index].clone(), self.tables.classes[class].variances[index]);
            self.report(ClassError::Variance { param, declared, found, field, ty, holder, span });
        }
    }

    /// The first of the class's parameters that stands against its mark in `ty`, the variance of
    /// that place, and the innermost type that made it so.
    fn misplaced(
        &self,
        class: ClassId,
        ty: Ty,
        variance: Variance,
        holder: Ty,
    ) -> Option<(usize, Variance, Ty)> {
        let info = &self.tables.classes[class];
        if let TyKind::Param(param) = self.tables.types.kind(ty) {
            let index = info.params.iter().position(|own| own == param)?;
            let holder = if variance == Variance::Covariant { ty } else { holder };
            return (![Variance::Invariant, variance].contains(&info.variances[index]))
                .then_some((index, variance, holder));
        }
        self.tables.types.children(ty).into_iter().enumerate().find_map(|(index, child)| {
            let inner = variance.then(self.tables.variance(ty, index));
            self.misplaced(class, child, inner, if inner == variance { holder } else { ty })
        })
    }
}
