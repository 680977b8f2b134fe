//! What a class promises of its type parameters: their bounds and their variance.

use emlc_core::{ClassId, Ty, TyKind, Variance};
use emlc_syntax::ast::ClassDec;
use emlc_syntax::{Code, Diagnostic, Span};

use crate::checker::Checker;

impl Checker<'_> {
    pub(super) fn class_constraints(&mut self, class: ClassId, dec: &ClassDec) {
        let params = self.tables.classes[class].params.clone();
        self.with_type_variables(&dec.ty_params, &params, |checker| {
            checker.constrain(&params, &dec.constraints, true)
        });
    }

    pub(super) fn require_sound_parameters(&mut self, class: ClassId, dec: &ClassDec) {
        let info = self.tables.classes[class].clone();
        let superclass = dec.superclass.iter().map(|it| it.ty.span).zip(info.superclass);
        let interfaces =
            dec.interfaces.iter().map(|it| it.span).zip(info.interfaces.iter().copied());
        for (span, ty) in superclass.chain(interfaces) {
            self.require_class_bounds(ty, span, true);
            self.require_variance(class, dec, (ty, span), "this ancestor");
        }
        for (written, &field) in dec.fields.iter().zip(&info.fields) {
            let place = (
                self.tables.fields[field].ty,
                written.ty.as_ref().map_or(written.name.span, |ty| ty.span),
            );
            self.require_variance(class, dec, place, &format!("the field `{}`", written.name.name));
        }
    }

    fn require_variance(
        &mut self,
        class: ClassId,
        dec: &ClassDec,
        (ty, span): (Ty, Span),
        place: &str,
    ) {
        let Some((index, found, holder)) = self.misplaced(class, ty, Variance::Covariant, ty)
        else {
            return;
        };
        let (param, declared) =
            (&dec.ty_params[index], self.tables.classes[class].variances[index]);
        let [holder, ty] = self.show_all([holder, ty]);
        let message = format!(
            "`{}` is declared {}, but {place} is {} in it",
            param.name,
            adjective(declared),
            adjective(found)
        );
        let error = Diagnostic::new(Code::Variance, span, message)
            .label(format!("this has type `{ty}`"))
            .related(param.span, format!("marked {} here", adjective(declared)))
            .help(format!("remove the mark from `{}`", param.name));
        let cause =
            if found == Variance::Invariant { "is invariant" } else { "turns subtyping round" };
        self.report(if holder == param.name {
            error
        } else {
            error.note(format!("`{holder}` {cause}"))
        });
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

fn adjective(variance: Variance) -> &'static str {
    match variance {
        Variance::Covariant => "covariant",
        Variance::Contravariant => "contravariant",
        Variance::Invariant => "invariant",
    }
}
