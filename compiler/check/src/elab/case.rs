//! The cases of extensible functions.

use emlc_core::patterns::is_irrefutable;
use emlc_core::show::count;
use emlc_core::{
    Dec, Exp, ExpKind, FunctionId, Pat, PatKind, Rule, Ty, TyKind, TyParamId, Types, UnitId,
};
use emlc_syntax::ast::{self, CaseDec, Ident};
use emlc_syntax::{Code, Diagnostic, Span};

use super::pat::{Matching, Role};
use super::{Expected, TypeVariable, Unguarded, Why};
use crate::checker::Checker;
use crate::env::{Target, Value};

/// What `super` means in the body at hand.
pub(crate) struct CaseContext {
    result: Ty,
    super_use: Option<Span>,
}

#[derive(Clone)]
pub(crate) struct CaseHeader {
    pub function: FunctionId,
    pub pats: Vec<Pat>,
    pub is_glue: bool,
    pub span: Span,
}

/// The function that a case extends, as the case sees it.
struct Extended {
    function: Option<FunctionId>,
    params: Vec<TyParamId>,
    arguments: Vec<Ty>,
    result: Ty,
    span: Span,
}

impl<'a> Checker<'a> {
    pub(super) fn case_dec(&mut self, dec: &'a CaseDec, unit: UnitId) -> Option<Dec> {
        let extended = self.extended(dec);
        self.case = Some(CaseContext { result: extended.result, super_use: None });
        let (header, body) = self.case_parts(dec, &extended);
        let super_use = self.case.take().and_then(|context| context.super_use);
        let Some(header) = header else {
            match extended.function {
                Some(function) => self.tables.functions[function].has_broken_case = true,
                None => self.tables.units[unit].is_broken = true,
            }
            return None;
        };
        let case = self.register_case(header, unit);
        self.tables.cases[case].super_use = super_use;
        Some(Dec::Case(case, body))
    }

    pub(crate) fn case_spec(&mut self, dec: &'a CaseDec) -> Option<CaseHeader> {
        let extended = self.extended(dec);
        self.case_parts(dec, &extended).0
    }

    pub(super) fn super_function(&mut self, span: Span) -> (ExpKind, Ty) {
        let Some(context) = &mut self.case else {
            let error = Diagnostic::new(
                Code::BadSuper,
                span,
                "`super` can be used only in an `extend fun`",
            );
            self.report(error.label("there is no case here that could override another"));
            return (ExpKind::Error, Types::ERROR);
        };
        context.super_use.get_or_insert(span);
        (ExpKind::Super, self.tables.types.arrow(Types::UNIT, context.result))
    }

    fn extended(&mut self, dec: &CaseDec) -> Extended {
        let reported = self.diagnostics.len();
        let value = self.lookup::<Value>(&dec.function).unwrap_or(Value::error(Span::BUILTIN));
        if let Some(error) = self.diagnostics.get_mut(reported) {
            let name = &dec.function.last.name;
            error.help.get_or_insert(format!("declare it first, by its type: `fun {name} : ...`"));
        }
        let Some(function) = value.function() else {
            if value.target != Target::Error {
                self.report_not_extensible(dec, &value);
            }
            let arguments = vec![Types::ERROR; dec.params.len()];
            return Extended {
                function: None,
                params: Vec::new(),
                arguments,
                result: Types::ERROR,
                span: value.span,
            };
        };
        // What the case learns of its parameters must not reach the function's own type.
        let params = self.copy_params(&value.scheme.params);
        let args = self.tables.param_types(&params);
        let ty = value.scheme.apply(&mut self.tables.types, &args);
        let (arguments, result) =
            self.split_arguments(ty, self.tables.functions[function].arguments.len());
        Extended { function: Some(function), params, arguments, result, span: value.span }
    }

    fn report_not_extensible(&mut self, dec: &CaseDec, value: &Value) {
        let path = &dec.function;
        let help = match value.target {
            Target::Function(_) => format!(
                "a signature shows it as a `val`; `fun {} : ...` would keep it extensible",
                path.last.name
            ),
            _ => format!(
                "an extensible function is declared by its type alone, `fun {} : ...`, and extended by that name",
                path.last.name
            ),
        };
        let error = Diagnostic::new(
            Code::NotExtensible,
            path.span(),
            format!("`{path}` is not an extensible function"),
        )
        .label("so it cannot be given a case")
        .help(help);
        self.report(self.with_declaration(error, value.span, &format!("`{path}`")));
    }

    /// There is no header after an error in it.
    fn case_parts(&mut self, dec: &'a CaseDec, extended: &Extended) -> (Option<CaseHeader>, Exp) {
        let (mark, outer) = (self.mark(), self.type_variables.len());
        self.inference.level += 1;
        let guessed = self.name_parameters(dec, extended);
        let before = self.error_count;
        let why = Why::Declared("the function", extended.span);
        let arity = extended.arguments.len();
        if dec.params.len() < arity {
            let message = format!(
                "a case of `{}` must name at least {}",
                dec.function,
                count(arity, "argument")
            );
            let error = Diagnostic::new(Code::BadPattern, dec.header, message)
                .label(format!("this names {}", dec.params.len()))
                .note("a curried function dispatches on its arguments up to the one with the owner position");
            self.report(error);
        }
        let mut matching = Matching::new(Role::Dispatch, why);
        let pats = dec
            .params
            .iter()
            .zip(&extended.arguments)
            .map(|(it, &ty)| self.pattern(it, ty, &mut matching));
        let mut pats: Vec<Pat> = pats.collect();
        let is_sound = self.error_count == before
            && !extended.arguments.iter().any(|&ty| self.tables.types.has_error(ty));
        let result = if dec.params.len() < arity { Types::ERROR } else { extended.result };
        let rest = dec.params.get(arity..).unwrap_or_default();
        let body = self.case_body(dec, rest, Expected::new(result, why), &mut matching);

        self.inference.level -= 1;
        self.leave_monomorphic(mark, true, &[], true);
        self.type_variables.truncate(outer);
        self.resolve_overloading();
        self.rewrite_literal_patterns(&mut pats);
        guessed.iter().for_each(|variable| self.require_variable(variable));
        let own =
            extended.function.map_or(&[][..], |function| &self.tables.functions[function].params);
        for (copy, own) in
            self.tables.param_types(&extended.params).into_iter().zip(self.tables.param_types(own))
        {
            self.tables.types.link(copy, own);
        }
        let function =
            extended.function.filter(|&it| is_sound && self.tables.functions[it].owner.is_some());
        (
            function.map(|function| CaseHeader {
                function,
                pats,
                is_glue: dec.is_glue,
                span: dec.header,
            }),
            body,
        )
    }

    /// The body under the parameters that are short for `fn`.
    fn case_body(
        &mut self,
        dec: &'a CaseDec,
        rest: &'a [ast::Pat],
        expected: Expected<'a>,
        matching: &mut Matching<'a>,
    ) -> Exp {
        let Some((param, rest)) = rest.split_first() else {
            return self.under_patterns(matching, |checker| checker.case_result(dec, expected));
        };
        let (from, to) = self.tables.types.as_arrow(expected.ty).unwrap_or_else(|| {
            if !self.tables.types.is_error(expected.ty) {
                let message =
                    format!("this case names more arguments than `{}` takes", dec.function);
                let label = format!(
                    "the result here is `{}`, which is no function",
                    self.show(expected.ty)
                );
                self.report(Diagnostic::new(Code::TypeMismatch, param.span, message).label(label));
            }
            (Types::ERROR, Types::ERROR)
        });
        matching.role = Role::Rule;
        let before = self.error_count;
        let mut pat = self.pattern(param, from, matching);
        if self.error_count == before && !is_irrefutable(&self.tables, &pat) {
            let message = "a parameter after the owner position must match every value";
            let error = Diagnostic::new(Code::BadPattern, param.span, message)
                .label("this pattern may fail, and takes no part in dispatch")
                .help("bind a variable here, and use `case` in the body");
            self.report(error);
            pat.kind = PatKind::Error;
        }
        let body = self.case_body(dec, rest, expected.part(to), matching);
        let span = param.span.to(body.span);
        Exp { kind: ExpKind::Fn(vec![Rule { pats: vec![pat], body }]), ty: expected.ty, span }
    }

    fn case_result(&mut self, dec: &'a CaseDec, mut expected: Expected<'a>) -> Exp {
        if let Some(annotation) = &dec.result {
            let ty = self.ty(annotation);
            self.coerce(ty, expected, annotation.span);
            expected = Expected::new(ty, Why::Annotation(annotation.span));
        }
        match &dec.body {
            Some(body) => self.check(body, expected),
            None => Exp { kind: ExpKind::Error, ty: expected.ty, span: dec.header },
        }
    }

    /// Brings the case's type variables into scope. A full list renames the function's own. Any
    /// other variable is the function's of that name, or else is inferred; those are given back.
    fn name_parameters(&mut self, dec: &CaseDec, extended: &Extended) -> Vec<TypeVariable> {
        self.require_distinct("type variable", "this list", &dec.ty_params);
        let mut used = Unguarded::default();
        dec.params.iter().for_each(|param| used.pat(param));
        dec.result.iter().for_each(|ty| used.ty(ty));
        dec.body.iter().for_each(|body| used.exp(body));

        let is_own = |name: &Ident| {
            extended.params.iter().any(|&it| self.tables.ty_params[it].name == name.name)
        };
        let is_renamed =
            dec.ty_params.len() == extended.params.len() && !dec.ty_params.iter().all(is_own);
        let mut guessed = Vec::new();
        for (index, name) in dec.ty_params.iter().chain(used.found).enumerate() {
            if self.find_type_variable(name).is_some() {
                continue;
            }
            let mut params = extended.params.iter().map(|&it| &self.tables.ty_params[it]);
            let param =
                if is_renamed { params.nth(index) } else { params.find(|it| it.name == name.name) };
            let ty = param.map(|param| param.ty).unwrap_or_else(|| {
                let ty = self.fresh();
                guessed.push(TypeVariable { name: name.clone(), ty });
                ty
            });
            self.type_variables.push(TypeVariable { name: name.clone(), ty });
        }
        guessed
    }

    fn require_variable(&mut self, TypeVariable { name, ty }: &TypeVariable) {
        if !matches!(
            self.tables.types.kind(*ty),
            TyKind::Param(_) | TyKind::Unknown(_) | TyKind::Error
        ) {
            let message = format!(
                "`{}` should stand for any type, but must be `{}`",
                name.name,
                self.show(*ty)
            );
            let error = Diagnostic::new(Code::TypeMismatch, name.span, message);
            self.report(error.label("a case is as general as its function, and no more"));
        }
    }
}
