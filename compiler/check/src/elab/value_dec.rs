//! `val` and `fun` declarations.

use std::rc::Rc;

use emlc_core::{ClassId, Dec, Exp, ExpKind, Primitive, Rule, Ty, TyKind, TyParamId, Types, VarId};
use emlc_syntax::ast::{self, FunBind, Ident, ValBind};
use emlc_syntax::{Code, Diagnostic, Span};

use super::generalise::Mark;
use super::pat::{Matching, Role};
use super::{Expected, Unguarded, Why};
use crate::checker::Checker;
use crate::env::{Scheme, Status, Target, Value};

/// The names that a recursive declaration gives to its functions.
type Names = Vec<(Ident, VarId)>;

/// What a declaration binds, once it has been checked.
type Bound = Vec<(Ident, VarId, Rc<[TyParamId]>)>;

impl<'a> Checker<'a> {
    pub(super) fn val_dec(
        &mut self,
        listed: &[Ident],
        binds: &'a [ValBind],
        is_outermost: bool,
        out: &mut Vec<Dec>,
    ) {
        let mut used = Unguarded::default();
        for bind in binds {
            used.pat(&bind.pat);
            used.exp(&bind.exp);
        }
        self.require_unscoped(listed);
        let bound = self.with_new_type_variables(listed, used, |checker, explicit| {
            let (plain, recursive) = binds.split_at(binds.partition_point(|bind| !bind.recursive));
            let mut bound = Bound::new();
            let mut unused = explicit.to_vec();
            for bind in plain {
                out.push(checker.val_bind(bind, explicit, is_outermost, &mut bound));
            }
            if !recursive.is_empty() {
                out.push(checker.val_rec(recursive, explicit, is_outermost, &mut bound));
            }
            // A parameter that no part of the declaration could generalise may be any type.
            for dec in &out[out.len() - plain.len() - usize::from(!recursive.is_empty())..] {
                if let Dec::Val { params, .. } | Dec::Rec { params, .. } = dec {
                    unused.retain(|param| !params.contains(param));
                }
            }
            for ty in checker.tables.param_types(&unused) {
                checker.tables.types.link(ty, Types::UNIT);
            }
            bound
        });
        if binds.len() > 1 {
            self.require_distinct("variable", "this declaration", bound.iter().map(|it| &it.0));
        }
        self.bind_declared(bound, is_outermost);
    }

    fn bind_declared(&mut self, bound: Bound, is_outermost: bool) {
        for (name, var, params) in bound {
            if is_outermost {
                self.tables.vars[var].name = self.qualified(&name.name);
                self.monomorphic.push(var);
                let recursion = "functions that call each other are joined by `and`";
                self.explain_uses_above(&name.name, name.span, recursion);
            }
            let scheme = Scheme { params, ty: self.tables.vars[var].ty };
            let value = Value::new(scheme, Status::Plain, Target::Var(var), name.span);
            self.scopes.bind(name.name, value);
        }
    }

    fn val_bind(
        &mut self,
        bind: &'a ValBind,
        explicit: &[TyParamId],
        is_outermost: bool,
        bound: &mut Bound,
    ) -> Dec {
        let mut classes = Vec::new();
        let is_value = self.is_value(&bind.exp, &mut classes)
            && classes.iter().all(|&class| self.tables.classes[class].is_inert);
        let is_deeper = is_value || !explicit.is_empty();
        let mark = self.mark();
        self.inference.level += u32::from(is_deeper);

        let (exp, pat, ty) = if let ast::PatKind::Typed(pat, annotation) = &bind.pat.kind {
            let ty = self.ty(annotation);
            (self.check(&bind.exp, Expected::new(ty, Why::Annotation(annotation.span))), &**pat, ty)
        } else {
            let exp = self.infer(&bind.exp);
            let ty = exp.ty;
            (exp, &bind.pat, ty)
        };
        let mut matching = Matching::new(Role::Val, Why::Bound { pat: pat.span, exp: exp.span });
        let pat = self.pattern(pat, ty, &mut matching);
        let variables = self.take_variables(&mut matching);
        self.inference.level -= u32::from(is_deeper);
        variables.iter().for_each(|(name, _)| self.explain_use_in_own_val(name, exp.span));

        let types: Vec<Ty> = variables.iter().map(|it| self.tables.vars[it.1].ty).collect();
        let params = if is_value {
            self.generalise(mark, &types, explicit, is_outermost)
        } else {
            self.require_not_polymorphic(&variables, explicit, exp.span);
            self.leave_monomorphic(mark, is_deeper, &types, is_outermost);
            variables.iter().for_each(|&(_, var)| self.note_restricted(var));
            Vec::new()
        };
        let shared: Rc<[TyParamId]> = params[..].into();
        bound.extend(variables.into_iter().map(|(name, var)| (name, var, shared.clone())));
        Dec::Val { params, pat, span: bind.pat.span, exp }
    }

    fn require_not_polymorphic(
        &mut self,
        variables: &[(Ident, VarId)],
        explicit: &[TyParamId],
        exp: Span,
    ) {
        if explicit.is_empty() {
            return;
        }
        for (name, var) in variables {
            let ty = self.tables.vars[*var].ty;
            let ty = self.solver().approximate(ty);
            let is_explicit =
                |_, kind: &TyKind| matches!(kind, TyKind::Param(it) if explicit.contains(it));
            if self.tables.types.any(ty, is_explicit) {
                let message =
                    format!("`{}` cannot have the polymorphic type `{}`", name.name, self.show(ty));
                let error = Diagnostic::new(Code::TypeVariable, name.span, message)
                    .label("its type variables cannot be generalised")
                    .related(exp, "this runs code, so it is not a value")
                    .help(
                        "make it a function with a parameter, or give it a type without variables",
                    );
                self.report(error);
                self.tables.vars[*var].ty = Types::ERROR;
            }
        }
    }

    /// Whether `exp` is non-expansive, provided that the constructors of `classes` run no code.
    pub(super) fn is_value(&mut self, exp: &ast::Exp, classes: &mut Vec<ClassId>) -> bool {
        use ast::ExpKind::*;
        match &exp.kind {
            Literal(_) | Path(_) | Instantiated(..) | Selector(_) | Fn(_) => true,
            Primitive(..) | Import(..) | Super => true,
            Tuple(parts) | List(parts) => parts.iter().all(|part| self.is_value(part, classes)),
            Record(rows) => rows.iter().all(|row| self.is_value(&row.value, classes)),
            Typed(inner, _) => self.is_value(inner, classes),
            With(instance, rows) => {
                self.is_value(instance, classes)
                    && rows.iter().all(|row| self.is_value(&row.value, classes))
            }
            Apply(function, argument) => {
                let mut function = &**function;
                while let Typed(inner, _) = &function.kind {
                    function = inner;
                }
                let (Path(path) | Instantiated(_, path)) = &function.kind else { return false };
                constructs(self.find(path), classes) && self.is_value(argument, classes)
            }
            Infix(left, operator, right) => {
                constructs(self.scopes.find(&operator.name), classes)
                    && self.is_value(left, classes)
                    && self.is_value(right, classes)
            }
            _ => false,
        }
    }

    fn val_rec(
        &mut self,
        binds: &'a [ValBind],
        explicit: &[TyParamId],
        is_outermost: bool,
        bound: &mut Bound,
    ) -> Dec {
        let mark = self.enter_recursion();
        let mut names = Vec::new();
        let mut expectations = Vec::new();
        for bind in binds {
            let anonymous = Ident { name: "fn".into(), span: bind.pat.span };
            let mut expected = Expected::new(self.fresh(), Why::Recursive(bind.pat.span));
            let var = self.new_var(&anonymous, expected.ty);
            self.recursive_pattern(&bind.pat, var, &mut expected, &mut names);
            expectations.push((var, expected));
        }
        let mut functions = Vec::new();
        for (bind, (var, expected)) in binds.iter().zip(expectations) {
            let exp = self.check(&bind.exp, expected);
            if !is_fn(&bind.exp) {
                let error = Diagnostic::new(
                    Code::BadRecursion,
                    exp.span,
                    "`val rec` can only declare a function",
                );
                self.report(error.label("this is not a `fn` expression"));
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
        expected: &mut Expected<'a>,
        names: &mut Names,
    ) {
        let (name, annotation, inner) = match &pat.kind {
            ast::PatKind::Wild => return,
            ast::PatKind::Path(path) if path.structures.is_empty() => {
                (Some(&path.last), None, None)
            }
            ast::PatKind::Typed(inner, ty) => (None, Some(ty), Some(inner)),
            ast::PatKind::Layered { name, ty, pat } => (Some(name), ty.as_ref(), Some(pat)),
            _ => {
                let error = Diagnostic::new(
                    Code::BadRecursion,
                    pat.span,
                    "`val rec` binds a function to a name",
                );
                return self.report(error.label("this pattern cannot match a function"));
            }
        };
        if let Some(name) = name {
            self.tables.vars[var].name = name.name.clone();
            self.bind_recursive(name, var, names);
        }
        if let Some(annotation) = annotation {
            let ty = self.ty(annotation);
            self.equate(ty, *expected, annotation.span);
            expected.why = Why::Annotation(annotation.span);
        }
        if let Some(inner) = inner {
            self.recursive_pattern(inner, var, expected, names);
        }
    }

    fn bind_recursive(&mut self, name: &Ident, var: VarId, names: &mut Names) {
        self.require_bindable(name, false);
        self.bind_variable(name, var);
        names.push((name.clone(), var));
    }

    fn enter_recursion(&mut self) -> Mark {
        self.inference.level += 1;
        self.scopes.push();
        self.mark()
    }

    fn leave_recursion(
        &mut self,
        mark: Mark,
        (names, binds): (Names, Vec<(VarId, Exp)>),
        explicit: &[TyParamId],
        is_outermost: bool,
        bound: &mut Bound,
    ) -> Dec {
        self.scopes.pop();
        self.inference.level -= 1;
        let types: Vec<Ty> = binds.iter().map(|bind| self.tables.vars[bind.0].ty).collect();
        let params = self.generalise(mark, &types, explicit, is_outermost);
        let shared: Rc<[TyParamId]> = params[..].into();
        bound.extend(names.into_iter().map(|(name, var)| (name, var, shared.clone())));
        Dec::Rec { params, binds }
    }

    pub(super) fn fun_dec(
        &mut self,
        listed: &[Ident],
        binds: &'a [FunBind],
        is_outermost: bool,
        out: &mut Vec<Dec>,
    ) {
        let mut used = Unguarded::default();
        binds.iter().for_each(|bind| used.function(bind));
        self.require_unscoped(listed);
        self.require_distinct("function", "this declaration", binds.iter().map(|bind| &bind.name));
        let has_typecase = used.has_typecase;
        let mut bound = Bound::new();
        out.push(self.with_new_type_variables(listed, used, |checker, explicit| {
            let clauses = binds.iter().flat_map(|bind| &bind.clauses);
            let explicit = &clauses.fold(explicit.to_vec(), |params, it| {
                checker.constrain(&params, &it.constraints, false)
            });
            let mark = checker.enter_recursion();
            let mut names = Vec::new();
            let headers: Vec<_> =
                binds.iter().map(|bind| checker.fun_header(bind, &mut names)).collect();
            if has_typecase {
                checker.bind_polymorphically(binds, &headers, explicit);
            }
            let functions = binds.iter().zip(headers).map(|(bind, it)| checker.fun_body(bind, it));
            let functions = functions.collect();
            checker.leave_recursion(mark, (names, functions), explicit, is_outermost, &mut bound)
        }));
        self.bind_declared(bound, is_outermost);
    }

    /// The function's shape is known before any body is checked.
    fn fun_header(&mut self, bind: &'a FunBind, names: &mut Names) -> FunHeader<'a> {
        let arity = bind.clauses.first().map_or(0, |clause| clause.params.len());
        let params: Vec<Ty> = (0..arity).map(|_| self.fresh()).collect();
        let mut result = Expected::new(self.fresh(), Why::Recursive(bind.name.span));
        for annotation in bind.clauses.iter().flat_map(|clause| &clause.result) {
            let ty = self.ty(annotation);
            self.equate(ty, result, annotation.span);
            result.why = Why::Annotation(annotation.span);
        }
        let ty = params.iter().rfold(result.ty, |to, &from| self.tables.types.arrow(from, to));
        let var = self.new_var(&bind.name, ty);
        self.bind_recursive(&bind.name, var, names);
        FunHeader { var, params, result }
    }

    /// Functions that use `typecase` may call themselves at other types, if all of theirs are written.
    fn bind_polymorphically(
        &mut self,
        binds: &'a [FunBind],
        headers: &[FunHeader<'a>],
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
                let (ty, _) = self.withholding(|checker| checker.written_type(pat));
                self.equate(ty, Expected::new(param, Why::Unknown), pat.span);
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
            ast::PatKind::Typed(_, ty) | ast::PatKind::Layered { ty: Some(ty), .. } => self.ty(ty),
            ast::PatKind::Tuple(parts) => {
                let parts: Vec<Ty> = parts.iter().map(|part| self.written_type(part)).collect();
                self.tables.types.tuple(&parts)
            }
            _ => Types::ERROR,
        }
    }

    fn fun_body(&mut self, bind: &'a FunBind, header: FunHeader<'a>) -> (VarId, Exp) {
        let clauses = bind.clauses.iter().map(|clause| (&clause.params[..], &clause.body));
        let matching = Matching::new(Role::Parameter, Why::Recursive(bind.name.span));
        let rules: Vec<Rule> = self.rules(clauses, &header.params, matching, header.result);
        let span = bind.clauses.iter().map(|clause| clause.span).reduce(Span::to);
        let (ty, span) = (self.tables.vars[header.var].ty, span.unwrap_or(bind.name.span));
        (header.var, Exp { kind: ExpKind::Fn(rules), ty, span })
    }
}

struct FunHeader<'a> {
    var: VarId,
    params: Vec<Ty>,
    result: Expected<'a>,
}

/// Whether applying this value runs no code, provided that the constructors of `classes` run none.
fn constructs(function: Option<Value>, classes: &mut Vec<ClassId>) -> bool {
    function.is_some_and(|value| match value.status {
        Status::Constructor => value.target != Target::Primitive(Primitive::RefNew),
        Status::Exception => true,
        Status::Class => {
            classes.extend(value.class());
            true
        }
        Status::Plain | Status::Extensible => false,
    })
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
