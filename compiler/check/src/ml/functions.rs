//! Recursive declarations: `val rec` and `fun`.

use std::rc::Rc;

use emlc_core::{Dec, Exp, ExpKind, Rule, Ty, TyParamId, Types, VarId};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, FunBind, Ident, ValBind};

use super::values::Bindings;
use crate::context::Context;
use crate::elaborate::patterns::{Matching, Role};
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::elaborate::unguarded::Unguarded;
use crate::errors::expected::{Expected, Why};
use crate::errors::names::Among;
use crate::errors::terms::TermError;
use crate::names::entries::{Scheme, Status, Target, Value};
use crate::typing::typer::Mark;

/// The names that a recursive declaration gives to its functions.
type Named = Vec<(Ident, VarId)>;

struct FunHeader {
    var: VarId,
    params: Vec<Ty>,
    result: Expected,
}

impl Terms<'_> {
    pub fn val_rec(
        &mut self,
        binds: &[ValBind],
        explicit: &[TyParamId],
        is_outermost: bool,
        bound: &mut Bindings,
    ) -> Dec {
        let mark = self.enter_recursion();
        let mut names = Vec::new();
        let mut expectations = Vec::new();
        for bind in binds {
            let anonymous = Ident { name: "fn".into(), span: bind.pat.span };
            let mut expected = Expected::new(self.fresh(), Why::Recursive(bind.pat.span));
            let var = self.tables.new_var(&anonymous, expected.ty);
            self.recursive_pattern(&bind.pat, var, &mut expected, &mut names);
            expectations.push((var, expected));
        }
        let mut functions = Vec::new();
        for (bind, (var, expected)) in binds.iter().zip(expectations) {
            let exp = self.check(&bind.exp, expected);
            if !is_fn(&bind.exp) {
                self.report(TermError::RecursiveValue(exp.span));
            }
            functions.push((var, exp));
        }
        self.leave_recursion(mark, (names, functions), explicit, is_outermost, bound)
    }

    /// Binds the names of `pat` to `var`. They are variables even if they were constructors.
    fn recursive_pattern(
        &mut self,
        pat: &ast::Pat,
        var: VarId,
        expected: &mut Expected,
        names: &mut Named,
    ) {
        let (name, annotation, inner) = match &pat.kind {
            ast::PatKind::Wild => return,
            ast::PatKind::Path(path) if path.structures.is_empty() => {
                (Some(&path.last), None, None)
            }
            ast::PatKind::Typed(inner, ty) => (None, Some(ty), Some(inner)),
            ast::PatKind::Layered { name, ty, pat } => (Some(name), ty.as_ref(), Some(pat)),
            _ => return self.report(TermError::RecursivePattern(pat.span)),
        };
        if let Some(name) = name {
            self.tables.vars[var].name = name.name.clone();
            self.bind_recursive(name, var, names);
        }
        if let Some(annotation) = annotation {
            let ty = self.reader().ty(annotation);
            self.typer().equate(ty, *expected, annotation.span);
            expected.why = Why::Annotation(annotation.span);
        }
        if let Some(inner) = inner {
            self.recursive_pattern(inner, var, expected, names);
        }
    }

    fn bind_recursive(&mut self, name: &Ident, var: VarId, names: &mut Named) {
        self.require_bindable(name, false);
        self.bind_variable(name, var);
        names.push((name.clone(), var));
    }

    fn enter_recursion(&mut self) -> Mark {
        self.inference.level += 1;
        self.scopes.push();
        self.typer().mark()
    }

    fn leave_recursion(
        &mut self,
        mark: Mark,
        (names, binds): (Named, Vec<(VarId, Exp)>),
        explicit: &[TyParamId],
        is_outermost: bool,
        bound: &mut Bindings,
    ) -> Dec {
        self.scopes.pop();
        self.inference.level -= 1;
        let types: Vec<Ty> = binds.iter().map(|bind| self.tables.vars[bind.0].ty).collect();
        let params = self.typer().generalise(mark, &types, explicit, is_outermost);
        let shared: Rc<[TyParamId]> = params[..].into();
        bound.extend(names.into_iter().map(|(name, var)| (name, var, shared.clone())));
        Dec::Rec { params, binds }
    }

    pub fn fun_dec(
        &mut self,
        listed: &[Ident],
        binds: &[FunBind],
        is_outermost: bool,
        out: &mut Vec<Dec>,
    ) {
        let mut used = Unguarded::default();
        binds.iter().for_each(|bind| used.function(bind));
        self.reader().require_unscoped(listed);
        self.require_distinct(Among::Functions, binds.iter().map(|bind| &bind.name));
        let has_typecase = used.has_typecase;
        let mut bound = Bindings::new();
        out.push(self.with_new_type_variables(listed, used, |it, explicit| {
            let clauses = binds.iter().flat_map(|bind| &bind.clauses);
            let explicit = &clauses.fold(explicit.to_vec(), |params, clause| {
                it.reader().constrain(&params, &clause.constraints, false)
            });
            let mark = it.enter_recursion();
            let mut names = Vec::new();
            let headers: Vec<_> =
                binds.iter().map(|bind| it.fun_header(bind, &mut names)).collect();
            if has_typecase {
                it.bind_polymorphically(binds, &headers, explicit);
            }
            let functions =
                binds.iter().zip(headers).map(|(bind, header)| it.fun_body(bind, header));
            let functions = functions.collect();
            it.leave_recursion(mark, (names, functions), explicit, is_outermost, &mut bound)
        }));
        self.bind_declared(bound, is_outermost);
    }

    /// The function's shape is known before any body is checked.
    fn fun_header(&mut self, bind: &FunBind, names: &mut Named) -> FunHeader {
        let arity = bind.clauses.first().map_or(0, |clause| clause.params.len());
        let params: Vec<Ty> = (0..arity).map(|_| self.fresh()).collect();
        let mut result = Expected::new(self.fresh(), Why::Recursive(bind.name.span));
        for annotation in bind.clauses.iter().flat_map(|clause| &clause.result) {
            let ty = self.reader().ty(annotation);
            self.typer().equate(ty, result, annotation.span);
            result.why = Why::Annotation(annotation.span);
        }
        let ty = params.iter().rfold(result.ty, |to, &from| self.tables.types.arrow(from, to));
        let var = self.tables.new_var(&bind.name, ty);
        self.bind_recursive(&bind.name, var, names);
        FunHeader { var, params, result }
    }

    /// Functions that use `typecase` may call themselves at other types, if all of theirs are written.
    fn bind_polymorphically(
        &mut self,
        binds: &[FunBind],
        headers: &[FunHeader],
        params: &[TyParamId],
    ) {
        let is_annotated = |bind: &FunBind| {
            bind.clauses[0].result.is_some() && bind.clauses[0].params.iter().all(is_typed)
        };
        if !binds.iter().all(is_annotated) {
            return;
        }
        for (bind, header) in binds.iter().zip(headers) {
            for (pat, &param) in bind.clauses[0].params.iter().zip(&header.params) {
                let (ty, _) = self.withholding(|it| it.written_type(pat));
                self.typer().equate(ty, Expected::new(param, Why::Unknown), pat.span);
            }
            let scheme = Scheme::new(params, self.tables.vars[header.var].ty);
            self.scopes.bind(
                bind.name.name.clone(),
                Value::new(scheme, Status::Plain, Target::Var(header.var), bind.name.span),
            );
        }
    }

    fn written_type(&mut self, pat: &ast::Pat) -> Ty {
        match &pat.kind {
            ast::PatKind::Typed(_, ty) | ast::PatKind::Layered { ty: Some(ty), .. } => {
                self.reader().ty(ty)
            }
            ast::PatKind::Tuple(parts) => {
                let parts: Vec<Ty> = parts.iter().map(|part| self.written_type(part)).collect();
                self.tables.types.tuple(&parts)
            }
            _ => Types::ERROR,
        }
    }

    fn fun_body(&mut self, bind: &FunBind, header: FunHeader) -> (VarId, Exp) {
        let clauses = bind.clauses.iter().map(|clause| (&clause.params[..], &clause.body));
        let matching = Matching::new(Role::Parameter, Why::Recursive(bind.name.span));
        let rules: Vec<Rule> = self.rules(clauses, &header.params, matching, header.result);
        let span = bind.clauses.iter().map(|clause| clause.span).reduce(Span::to);
        let (ty, span) = (self.tables.vars[header.var].ty, span.unwrap_or(bind.name.span));
        (header.var, Exp { kind: ExpKind::Fn(rules), ty, span })
    }
}

fn is_typed(pat: &ast::Pat) -> bool {
    match &pat.kind {
        ast::PatKind::Tuple(parts) => parts.iter().all(is_typed),
        kind => matches!(kind, ast::PatKind::Typed(..) | ast::PatKind::Layered { ty: Some(_), .. }),
    }
}

fn is_fn(exp: &ast::Exp) -> bool {
    match &exp.kind {
        ast::ExpKind::Typed(inner, _) => is_fn(inner),
        kind => matches!(kind, ast::ExpKind::Fn(_)),
    }
}
