//! `where` clauses: given inside their declarations, and required at each use.

use emlc_core::{Inequality, Ty, TyKind, TyParamId, Variance};
use emlc_infer::{Assumptions, Fit, Mismatch, Reach};
use emlc_syntax::ast::Constraint;
use emlc_syntax::{Code, Diagnostic, Span};

use super::application::called;
use super::expect::Subject;
use super::{Expected, Why};
use crate::checker::Checker;

/// A use of a value or a class that has bounds.
pub(crate) struct BoundedUse {
    bounds: Vec<Inequality>,
    span: Span,
}

impl<'a> Checker<'a> {
    /// Gives the parameters that are left, and those that matching shapes has added. A class's
    /// parameters are written in its types, so they are `fixed`.
    pub(crate) fn constrain(
        &mut self,
        params: &[TyParamId],
        constraints: &[Constraint],
        fixed: bool,
    ) -> Vec<TyParamId> {
        let mut given = Assumptions::new(Reach::Own(params.to_vec(), !fixed));
        let before = self.error_count;
        for constraint in constraints {
            let (left, right) = (self.ty(&constraint.left), self.ty(&constraint.right));
            let variance =
                if constraint.is_equation { Variance::Invariant } else { Variance::Covariant };
            self.inference.span = constraint.span;
            if let Err(mismatch) = self.solver().assume(left, variance, right, &mut given) {
                self.report_bad_bounds("this `where` clause", mismatch, constraint.span, params);
            }
        }
        let all = self.solver().remaining(given);
        if self.error_count == before
            && let Some(last) = constraints.last()
        {
            self.require_one_kind(&all, last.span);
        }
        all
    }

    /// Classes that a clause relates, however indirectly, must have an ancestor in common.
    fn require_one_kind(&mut self, params: &[TyParamId], span: Span) {
        for &param in params {
            let (mut related, mut next) = (vec![self.tables.ty_params[param].ty], 0);
            while let Some(&ty) = related.get(next) {
                next += 1;
                let TyKind::Param(it) = self.tables.types.kind(ty) else { continue };
                let info = &self.tables.ty_params[*it];
                for bound in
                    info.upper.iter().chain(&info.lower).map(|it| self.tables.types.resolve(it.ty))
                {
                    related.extend((!related.contains(&bound)).then_some(bound));
                }
            }
            let mut solver = self.solver();
            // A bound that is no class lets in classes of any kind.
            if related
                .iter()
                .any(|&it| solver.tables.types.is_class(it) && solver.parts(it).is_empty())
            {
                continue;
            }
            related
                .retain(|&it| solver.tables.types.is_class(it) && solver.class_part(it).is_some());
            let mut pairs = related
                .iter()
                .enumerate()
                .flat_map(|(at, &a)| related[at + 1..].iter().map(move |&b| (a, b)));
            if let Some((a, b)) = pairs.find(|&(a, b)| solver.shared_ancestors(a, b).is_empty()) {
                return self.report_bad_bounds(
                    "this `where` clause",
                    Mismatch::NoJoin(a, b),
                    span,
                    params,
                );
            }
        }
    }

    pub(super) fn report_bad_bounds(
        &mut self,
        what: &str,
        mismatch: Mismatch,
        span: Span,
        params: &[TyParamId],
    ) {
        let mut both = |a, b| self.show_all([a, b]).map(|shown| format!("`{shown}`"));
        let (problem, sides) = match mismatch {
            Mismatch::NoJoin(a, b) => (
                format!("relates {}, which are unrelated classes", both(a, b).join(" and ")),
                vec![a, b],
            ),
            Mismatch::NoMeet(a, b) => {
                (format!("needs a class below both {}", both(a, b).join(" and ")), vec![a, b])
            }
            Mismatch::NotSubclass(a, b) => {
                (format!("needs {}", both(a, b).join(" to be a subtype of ")), vec![a, b])
            }
            Mismatch::Differ(a, b) | Mismatch::NotOverloaded(a, b) => {
                (format!("needs {} to have the same form", both(a, b).join(" and ")), vec![a, b])
            }
            Mismatch::NoEquality(ty) => {
                (format!("needs `{}` to admit equality", self.show(ty)), vec![])
            }
            Mismatch::Circular(_)
            | Mismatch::Escapes(_)
            | Mismatch::Hidden(_)
            | Mismatch::Diverges(_)
            | Mismatch::Endless => ("needs a type that contains itself".into(), vec![]),
        };
        let mut error = Diagnostic::new(Code::BadBounds, span, format!("{what} {problem}"))
            .label("no types can satisfy this");
        let is_param = |&ty: &Ty| matches!(self.tables.types.kind(ty), TyKind::Param(_));
        if sides.iter().any(is_param) && !matches!(mismatch, Mismatch::NoMeet(..)) {
            error = error.note("a clause constrains only its own declaration's variables, and bounds a class's only by class types");
        }
        let is_involved = |bound: &Inequality| {
            bound.span != span && sides.iter().any(|it| [bound.sub, bound.sup].contains(it))
        };
        for bound in self.tables.inequalities(params).into_iter().filter(is_involved) {
            error = error.related(bound.span, "together with this");
        }
        self.report(error);
    }

    /// Asks that `args` be within the bounds of `params`.
    pub(crate) fn satisfy(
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
        self.bounded_uses.push(BoundedUse { bounds: bounds.clone(), span });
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

    pub(crate) fn require_bounds(&mut self, params: &[TyParamId], args: &[Ty], span: Span) {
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
    pub(crate) fn require_class_bounds(&mut self, ty: Ty, span: Span, is_ancestor: bool) {
        let TyKind::Class(class, args) = self.tables.types.kind(ty).clone() else { return };
        if self
            .tables
            .types
            .any(ty, |_, kind| matches!(kind, TyKind::Param(_) | TyKind::Unknown(_)))
            != is_ancestor
        {
            return;
        }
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
                Expected::new(arg, Why::Declared("the class", self.tables.classes[class].span)),
                (Subject::Expression, span),
            );
        }
        self.require_bounds(&params, &args, span);
    }

    /// Points at the bound that a mismatch at `span` breaks, if it breaks one.
    pub(crate) fn explain_bound(
        &mut self,
        mut error: Diagnostic,
        mismatch: Mismatch,
        why: Why<'a>,
    ) -> Diagnostic {
        let (Mismatch::NotSubclass(a, b)
        | Mismatch::Differ(a, b)
        | Mismatch::NoMeet(a, b)
        | Mismatch::NoJoin(a, b)
        | Mismatch::NotOverloaded(a, b)) = mismatch
        else {
            return error;
        };
        let callee = match why {
            Why::Argument(function, _) => called(function).0.map(|path| path.span()),
            Why::Operand(operator, _) => Some(operator.span),
            _ => None,
        };
        let is_near = |span: Span| {
            Some(span) == callee
                || span.file == error.span.file
                    && (error.span.start..error.span.end).contains(&span.start)
        };
        let atoms = [a, b].map(|ty| self.solver().atoms(ty)).concat();
        let is_named = |bound: &Inequality| {
            [bound.sub, bound.sup].iter().any(|&side| {
                !matches!(self.tables.types.kind(side), TyKind::Param(_))
                    && atoms.iter().any(|&atom| self.tables.same_head(atom, side))
            })
        };
        let near: Vec<&BoundedUse> =
            self.bounded_uses.iter().rev().filter(|it| is_near(it.span)).collect();
        let by_name = near
            .iter()
            .find_map(|it| Some((it.span, *it.bounds.iter().find(|bound| is_named(bound))?)));
        let between = |bound: &&Inequality| {
            [bound.sub, bound.sup].iter().all(|&it| {
                matches!(self.tables.types.kind(it), TyKind::Param(_))
                    || self.tables.is_computed(it)
            })
        };
        let own = near.iter().filter(|it| Some(it.span) == callee || it.span == error.span);
        let Some((user, bound)) = by_name.or_else(|| {
            own.filter_map(|it| Some((it.span, *it.bounds.iter().find(between)?))).next()
        }) else {
            return error;
        };
        // As it is written: reducing it over its own variables is slow, and hides its names.
        let mut printer = self.printer(&[bound.sub, bound.sup]);
        let [sub, sup] = [bound.sub, bound.sup].map(|ty| printer.print(ty));
        let text = self.text(user);
        let name = text.split_whitespace().last().unwrap_or(text);
        let mut all =
            self.bounded_uses.iter().filter(|it| it.span == user).flat_map(|it| &it.bounds);
        let sign =
            if all.any(|it| (it.sub, it.sup) == (bound.sup, bound.sub)) { "=:=" } else { "<:" };
        let requirement = format!("`{name}` requires `{sub} {sign} {sup}`");
        match error.related.iter_mut().find(|related| related.0 == user) {
            Some(related) => related.1 = requirement,
            None => error.notes.push(requirement),
        }
        if self.is_library(bound.span) {
            error
        } else {
            error.related(bound.span, "the bound is declared here")
        }
    }

    /// New parameters like `params`, bounds included.
    pub(crate) fn copy_params(&mut self, params: &[TyParamId]) -> Vec<TyParamId> {
        let tables = &mut self.tables;
        let copy = |&param: &TyParamId| {
            tables.new_param(tables.ty_params[param].name.clone(), tables.ty_params[param].equality)
        };
        let copies: Vec<TyParamId> = params.iter().map(copy).collect();
        let args = tables.param_types(&copies);
        for (&param, &copy) in params.iter().zip(&copies) {
            let original = &tables.ty_params[param];
            let (upper, lower, is_related) =
                (original.upper.clone(), original.lower.clone(), original.is_related);
            let residual = original.residual.clone();
            let info = &mut tables.ty_params[copy];
            info.residual = residual;
            (info.upper, info.lower, info.is_related) = (upper, lower, is_related);
            self.inference.param_levels[copy] = self.inference.param_levels[param];
        }
        tables.edit_bounds(&copies, |types, ty| types.substitute(ty, params, &args));
        copies
    }
}
