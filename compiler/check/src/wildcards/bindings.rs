//! `val` declarations whose patterns capture. Each becomes a `case`, as lowering needs a rule for
//! a hidden type to live in.

use emlc_core::patterns::is_irrefutable;
use emlc_core::{Dec, ExnId, Exp, ExpKind, Pat, PatKind, Rule, Ty, Types, VarId};
use emlc_syntax::Label;
use emlc_syntax::ast::{self, DecKind, Ident, ValBind};

use crate::context::Context;
use crate::elaborate::patterns::{Matching, Role};
use crate::elaborate::terms::Terms;
use crate::elaborate::unguarded::Unguarded;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Expected, Why};
use crate::names::entries::Value;

/// A `val` whose pattern has been checked, and whose variables are still to be bound.
pub struct Captured {
    pub exp: Exp,
    pub pat: Pat,
    pub matching: Matching,
}

impl Terms<'_> {
    /// `let decs in body end`. What one of `decs` captures lasts to the end.
    pub fn let_in(&mut self, decs: &[ast::Dec], body: &ast::Exp, expected: Expected) -> ExpKind {
        let mut core = Vec::new();
        for (index, dec) in decs.iter().enumerate() {
            let Some(bind) = self.may_capture(dec) else {
                self.core_decs(std::slice::from_ref(dec), &mut core);
                continue;
            };
            let exp = self.infer(&bind.exp);
            let mut matching =
                Matching::new(Role::Val, Why::Bound { pat: bind.pat.span, exp: exp.span });
            let pat = self.pattern(&bind.pat, exp.ty, &mut matching);
            let rest = self
                .under_patterns(&mut matching, |it| it.let_in(&decs[index + 1..], body, expected));
            let rest = Exp { kind: rest, ty: expected.ty, span: body.span };
            let bound = match matching.has_captures {
                true => self.binding_case(exp, pat, rest),
                false => {
                    core.push(Dec::Val { params: Vec::new(), span: bind.pat.span, pat, exp });
                    rest
                }
            };
            return ExpKind::Let(core, Box::new(bound));
        }
        ExpKind::Let(core, Box::new(self.check(body, expected)))
    }

    /// The binding of `dec`, if it is a lone `val` with a class pattern that cannot be polymorphic.
    fn may_capture<'d>(&mut self, dec: &'d ast::Dec) -> Option<&'d ValBind> {
        let DecKind::Val(listed, binds) = &dec.kind else { return None };
        let [bind @ ValBind { recursive: false, .. }] = &binds[..] else { return None };
        if !listed.is_empty() || !self.inference.has_subtyping || !self.has_class_pattern(&bind.pat)
        {
            return None;
        }
        let mut used = Unguarded::default();
        used.pat(&bind.pat);
        used.exp(&bind.exp);
        let is_scoped =
            used.found.iter().all(|name| self.lexical.find_type_variable(name).is_some());
        (is_scoped && self.is_monomorphic(&bind.exp)).then_some(bind)
    }

    fn is_monomorphic(&mut self, exp: &ast::Exp) -> bool {
        match &exp.kind {
            ast::ExpKind::Path(path) => {
                self.names().find::<Value>(path).is_some_and(|it| it.scheme.params.is_empty())
            }
            ast::ExpKind::Tuple(parts) => parts.iter().all(|it| self.is_monomorphic(it)),
            _ => !self.is_value(exp, &mut Vec::new()),
        }
    }

    /// Where there is no `let` around it, the variables get types above their own that hide what
    /// was captured. Gives a pattern for those, and what it matches.
    pub fn bind_packed(
        &mut self,
        Captured { exp, pat, mut matching }: Captured,
    ) -> (Pat, Exp, Vec<(Ident, VarId)>) {
        let (inner, span) = (matching.variables.clone(), pat.span);
        let level = self.inference.level - u32::from(matching.deeper.is_some());
        let types: Vec<Ty> = self.under_patterns(&mut matching, |it| {
            inner.iter().map(|(name, var)| it.packed(name, *var, level)).collect()
        });
        let (mut values, mut pats, mut fields, mut outer) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, ((name, var), ty)) in inner.into_iter().zip(types).enumerate() {
            let (label, own) = (Label::of_index(index), self.tables.new_var(&name, ty));
            values.push((
                label.clone(),
                Exp { kind: ExpKind::Var(var, Vec::new()), ty: self.tables.vars[var].ty, span },
            ));
            pats.push((label.clone(), Pat::variable(own, ty, name.span)));
            fields.push((label, ty));
            outer.push((name, own));
        }
        let ty = self.tables.types.record(fields);
        let case = self.binding_case(exp, pat, Exp { kind: ExpKind::Record(values), ty, span });
        (Pat { kind: PatKind::Record(pats), ty, span }, case, outer)
    }

    fn packed(&mut self, name: &Ident, var: VarId, level: u32) -> Ty {
        let ty = self.tables.vars[var].ty;
        self.solver().pack(ty, level).unwrap_or_else(|| {
            self.report(ClassError::VariableEscapes { name: name.clone(), ty });
            Types::ERROR
        })
    }

    /// `case exp of pat => body`, which raises `Bind` if that does not match.
    fn binding_case(&mut self, exp: Exp, pat: Pat, body: Exp) -> Exp {
        let (ty, span) = (body.ty, pat.span);
        let otherwise = (!is_irrefutable(self.tables, &pat)).then(|| {
            let bind = Exp { kind: ExpKind::Exn(ExnId::BIND), ty: self.site.builtins.exn, span };
            let body = Exp { kind: ExpKind::Raise(Box::new(bind)), ty, span };
            Rule { pats: vec![Pat { kind: PatKind::Wild, ty: exp.ty, span }], body }
        });
        let rules = std::iter::once(Rule { pats: vec![pat], body }).chain(otherwise).collect();
        Exp { kind: ExpKind::Case(Box::new(exp), rules), ty, span }
    }
}
