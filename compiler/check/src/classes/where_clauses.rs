//! `where` clauses, which are taken as given inside their declarations.

use emlc_core::{TyKind, TyParamId, Variance};
use emlc_infer::{Assumptions, Mismatch, Reach};
use emlc_syntax::Span;
use emlc_syntax::ast::Constraint;

use crate::context::Context;
use crate::elaborate::reader::Reader;
use crate::errors::types::TypeError;

impl Reader<'_> {
    /// Gives the parameters that are left, and those that matching shapes has added. A class's
    /// parameters are written in its types, so they are `fixed`.
    pub fn constrain(
        &mut self,
        params: &[TyParamId],
        constraints: &[Constraint],
        fixed: bool,
    ) -> Vec<TyParamId> {
        let mut given = Assumptions::new(Reach::Own(params.to_vec(), !fixed));
        given.is_demand = true;
        let before = self.log.error_count();
        for constraint in constraints {
            let (left, right) = (self.ty(&constraint.left), self.ty(&constraint.right));
            let variance =
                if constraint.is_equation { Variance::Invariant } else { Variance::Covariant };
            self.inference.span = constraint.span;
            if let Err(mismatch) = self.solver().assume(left, variance, right, &mut given) {
                let params = Some(params.to_vec());
                self.report(TypeError::Unsatisfiable { mismatch, params, span: constraint.span });
            }
        }
        let all = self.solver().remaining(given);
        let bounds = self.tables.inequalities(if fixed { &all } else { &[] });
        for &param in &all {
            let is_in = |ty| self.tables.mentions(ty, param);
            self.tables.ty_params[param].is_constrained =
                bounds.iter().any(|it| is_in(it.sub) || is_in(it.sup));
        }
        if self.log.error_count() == before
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
                let (mismatch, params) = (Mismatch::NoJoin(a, b), Some(params.to_vec()));
                return self.report(TypeError::Unsatisfiable { mismatch, params, span });
            }
        }
    }
}
