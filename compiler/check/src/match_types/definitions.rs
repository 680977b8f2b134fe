//! Declarations of match types, and the bounds of types.

use std::rc::Rc;

use emlc_core::{
    Equality, MatchRule, MatchType, Ty, TyConDef, TyConId, TyKind, TyParamId, Types, Variance,
};
use emlc_infer::{Assumptions, Reach};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, Ident, TypeBind};

use crate::context::Context;
use crate::elaborate::reader::{Reader, Reading};
use crate::elaborate::unguarded::Unguarded;
use crate::errors::types::TypeError;
use crate::names::entries::TypeName;
use crate::state::declaration::TypeVariable;

/// The parts of a match type as it is written.
type Source<'w> = (&'w ast::Ty, &'w [(ast::Ty, ast::Ty)]);

impl Reader<'_> {
    /// The match types among `binds`, which may mention themselves and one another.
    pub fn match_types(&mut self, binds: &[TypeBind]) -> Vec<Option<TypeName>> {
        let heads: Vec<_> = binds
            .iter()
            .map(|bind| self.match_head(&bind.name, &bind.params, bind.bound.as_ref(), &bind.ty))
            .collect();
        self.define_matches(
            binds.iter().map(|bind| (&bind.name, &bind.params[..], &bind.ty)).zip(&heads),
        );
        heads.into_iter().map(|head| Some(head?.1)).collect()
    }

    pub fn match_head(
        &mut self,
        name: &Ident,
        params: &[Ident],
        bound: Option<&ast::Ty>,
        ty: &ast::Ty,
    ) -> Option<(TyConId, TypeName)> {
        matches!(ty.kind, ast::TyKind::Match(..)).then(|| {
            let mut head =
                self.new_tycon(name, params, Equality::Never, TyConDef::Abstract { hides: None });
            self.state_bound(head.0, params, bound);
            // It may leave the function around it, whose instantiation must then reach its rules.
            let outer = self.params_in_scope();
            if !outer.is_empty() {
                let info = &mut self.tables.tycons[head.0];
                info.params.extend(outer);
                info.variances.resize(info.params.len(), Variance::Invariant);
                head.1.scheme.ty = self.tables.applied_to_own(head.0);
            }
            head
        })
    }

    pub fn state_bound(&mut self, tycon: TyConId, names: &[Ident], bound: Option<&ast::Ty>) {
        let params = self.tables.tycons[tycon].params.clone();
        let bound = bound.map(|bound| self.with_type_variables(names, &params, |it| it.ty(bound)));
        self.inference.has_subtyping |= bound.is_some();
        self.tables.tycons[tycon].bound = bound.filter(|&bound| !self.tables.types.is_error(bound));
    }

    pub fn define_matches<'w>(
        &mut self,
        all: impl Iterator<
            Item = ((&'w Ident, &'w [Ident], &'w ast::Ty), &'w Option<(TyConId, TypeName)>),
        >,
    ) {
        let all: Vec<_> =
            all.filter_map(|(written, head)| Some((written, head.as_ref()?))).collect();
        self.scopes.push();
        all.iter().for_each(|((name, ..), head)| self.names().bind(name, head.1.clone()));
        for ((_, names, ty), &(tycon, _)) in all {
            let ast::TyKind::Match(scrutinee, rules) = &ty.kind else { continue };
            let params = self.tables.tycons[tycon].params.clone();
            self.with_type_variables(names, &params, |it| {
                it.define_match(tycon, (scrutinee, rules))
            });
        }
        self.scopes.pop();
    }

    /// A match type without a name. It takes the type variables in scope as its parameters.
    pub fn nested_match(&mut self, written: Source<'_>, bound: Option<Ty>, span: Span) -> Ty {
        let (tycon, ty) = self.anonymous_match(span);
        self.tables.tycons[tycon].bound = bound;
        self.define_match(tycon, written);
        ty
    }

    fn params_in_scope(&self) -> Vec<TyParamId> {
        let mut params = Vec::new();
        for variable in &self.lexical.variables {
            self.tables.types.walk(variable.ty, |_, kind| match *kind {
                TyKind::Param(param) if !params.contains(&param) => params.push(param),
                _ => {}
            });
        }
        params
    }

    pub fn anonymous_match(&mut self, span: Span) -> (TyConId, Ty) {
        let params = self.params_in_scope();
        let line = self.site.sources[span.file].line(span.start);
        let name = Ident { name: format!("<case on line {line}>").into(), span };
        let tycon =
            self.new_tycon(&name, &[], Equality::Never, TyConDef::Abstract { hides: None }).0;
        let args = self.tables.param_types(&params);
        let info = &mut self.tables.tycons[tycon];
        (info.name, info.variances, info.params) =
            (name.name, vec![Variance::Invariant; params.len()], params);
        (tycon, self.tables.types.con(tycon, &args))
    }

    fn define_match(&mut self, tycon: TyConId, (scrutinee, rules): Source<'_>) {
        self.inference.has_subtyping = true;
        let (scrutinee, bound) = (self.ty(scrutinee), self.tables.tycons[tycon].bound);
        let rules = rules.iter().map(|(pattern, body)| {
            let outer = self.lexical.variables.len();
            let (binders, pattern_ty) = self.type_pattern(pattern);
            let body_ty = match &body.kind {
                ast::TyKind::Match(scrutinee, rules) => {
                    self.nested_match((scrutinee, rules), bound, body.span)
                }
                _ => self.ty(body),
            };
            self.lexical.variables.truncate(outer);
            self.written.bounded_bodies.extend(bound.map(|bound| (body_ty, bound, body.span)));
            MatchRule { binders, pattern: pattern_ty, body: body_ty, span: pattern.span }
        });
        let rules = rules.collect();
        self.tables.tycons[tycon].def = TyConDef::Match(Rc::new(MatchType { scrutinee, rules }));
    }

    /// Brings the pattern's new variables into scope. They have the bounds of their classes.
    pub fn type_pattern(&mut self, pattern: &ast::Ty) -> (Vec<TyParamId>, Ty) {
        let used = Unguarded::of_type(pattern, &[]).found.into_iter();
        let new: Vec<&Ident> =
            used.filter(|name| self.lexical.find_type_variable(name).is_none()).collect();
        let first = self.tables.ty_params.next_key();
        self.declare_type_variables(new);
        self.lexical.blanks = Some(Vec::new());
        let ty = self.ty(pattern);
        let blanks = self.lexical.blanks.take().unwrap_or_default();
        let is_named = |param: TyParamId| {
            self.lexical
                .variables
                .iter()
                .any(|TypeVariable { ty, .. }| *ty == self.tables.ty_params[param].ty)
        };
        // In the order in which they stand, so that equal patterns have theirs alike.
        let (mut binders, mut classes) = (Vec::new(), Vec::new());
        self.tables.types.walk(ty, |part, kind| match kind {
            &TyKind::Param(it)
                if it >= first
                    && (is_named(it) || blanks.contains(&it))
                    && !binders.contains(&it) =>
            {
                binders.push(it)
            }
            TyKind::Class(..) => classes.push(part),
            _ => {}
        });
        let mut given = Assumptions::new(Reach::Own(binders.clone(), false));
        classes.into_iter().for_each(|class| self.solver().assume_class_bounds(class, &mut given));
        (binders, ty)
    }

    /// `_` in a pattern.
    pub fn blank(&mut self, span: Span) -> Ty {
        let param = self.tables.new_param("_".into(), false);
        self.inference.param_levels[param] = self.inference.level + 1;
        let Some(blanks) = &mut self.lexical.blanks else {
            self.report(TypeError::StrayBlank(span));
            return Types::ERROR;
        };
        blanks.push(param);
        self.tables.ty_params[param].ty
    }
}
