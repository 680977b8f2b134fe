//! The cases of extensible functions.

use emlc_core::patterns::is_irrefutable;
use emlc_core::{
    CaseId, CaseInfo, Dec, Editor, Exp, ExpKind, FunctionId, Pat, PatKind, Rule, Tables, Ty,
    TyKind, TyParamId, Types, UnitId,
};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, CaseDec, Ident};

use crate::context::Context;
use crate::elaborate::patterns::{Matching, Role};
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::elaborate::unguarded::Unguarded;
use crate::errors::expected::{Declared, Expected, Why};
use crate::errors::hints::Hint;
use crate::errors::multimethods::CaseError;
use crate::errors::names::Among;
use crate::names::entries::{Target, Value};
use crate::state::declaration::{CaseContext, TypeVariable};
use crate::typing::literals::LiteralEditor;

#[derive(Clone)]
pub struct CaseHeader {
    pub function: FunctionId,
    pub pats: Vec<Pat>,
    pub is_glue: bool,
    pub span: Span,
}

impl CaseHeader {
    pub fn register(self, tables: &mut Tables, unit: UnitId) -> CaseId {
        let CaseHeader { function, pats, is_glue, span } = self;
        let info = CaseInfo {
            function,
            pats,
            is_glue,
            super_use: None,
            overrides: None,
            is_hidden: false,
            unit,
            span,
        };
        let case = tables.cases.push(info);
        tables.functions[function].cases.push(case);
        tables.units[unit].cases.push(case);
        case
    }
}

/// The function that a case extends, as the case sees it.
struct Extended {
    function: Option<FunctionId>,
    params: Vec<TyParamId>,
    arguments: Vec<Ty>,
    result: Ty,
    span: Span,
}

impl Terms<'_> {
    pub fn case_dec(&mut self, dec: &CaseDec, unit: UnitId) -> Option<Dec> {
        let extended = self.extended(dec);
        self.lexical.case = Some(CaseContext { result: extended.result, super_use: None });
        let (header, body) = self.case_parts(dec, &extended);
        let super_use = self.lexical.case.take().and_then(|context| context.super_use);
        let Some(header) = header else {
            match extended.function {
                Some(function) => self.tables.functions[function].has_broken_case = true,
                None => self.tables.units[unit].is_broken = true,
            }
            return None;
        };
        let case = header.register(self.tables, unit);
        self.tables.cases[case].super_use = super_use;
        Some(Dec::Case(case, body))
    }

    pub fn case_spec(&mut self, dec: &CaseDec) -> Option<CaseHeader> {
        let extended = self.extended(dec);
        self.case_parts(dec, &extended).0
    }

    pub fn super_function(&mut self, span: Span) -> (ExpKind, Ty) {
        let Some(context) = &mut self.lexical.case else {
            self.report(CaseError::StraySuper(span));
            return (ExpKind::Error, Types::ERROR);
        };
        context.super_use.get_or_insert(span);
        (ExpKind::Super, self.tables.types.arrow(Types::UNIT, context.result))
    }

    fn extended(&mut self, dec: &CaseDec) -> Extended {
        let reported = self.log.next();
        let value =
            self.names().lookup::<Value>(&dec.function).unwrap_or(Value::error(Span::BUILTIN));
        self.log.hint(reported, Hint::UndeclaredFunction(dec.function.last.name.clone()));
        let Some(function) = value.function() else {
            if value.target != Target::Error {
                let (path, is_shown_as_val) =
                    (dec.function.clone(), matches!(value.target, Target::Function(_)));
                self.report(CaseError::NotExtensible {
                    path,
                    is_shown_as_val,
                    declared: value.span,
                });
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
        let params = self.solver().copy_params(&value.scheme.params);
        let args = self.tables.param_types(&params);
        let ty = value.scheme.apply(&mut self.tables.types, &args);
        let (arguments, result) =
            self.tables.types.split_arguments(ty, self.tables.functions[function].arguments.len());
        Extended { function: Some(function), params, arguments, result, span: value.span }
    }

    /// There is no header after an error in it.
    fn case_parts(&mut self, dec: &CaseDec, extended: &Extended) -> (Option<CaseHeader>, Exp) {
        let (mark, outer) = (self.typer().mark(), self.lexical.variables.len());
        self.inference.level += 1;
        let guessed = self.name_parameters(dec, extended);
        let before = self.log.error_count();
        let why = Why::Declared(Declared::Function, extended.span);
        let arity = extended.arguments.len();
        if dec.params.len() < arity {
            let (function, given) = (dec.function.clone(), dec.params.len());
            self.report(CaseError::TooFewArguments { function, arity, given, span: dec.header });
        }
        let mut matching = Matching::new(Role::Dispatch, why);
        let pats = dec
            .params
            .iter()
            .zip(&extended.arguments)
            .map(|(it, &ty)| self.pattern(it, ty, &mut matching));
        let mut pats: Vec<Pat> = pats.collect();
        let is_sound = self.log.error_count() == before
            && !extended.arguments.iter().any(|&ty| self.tables.types.has_error(ty));
        let result = if dec.params.len() < arity { Types::ERROR } else { extended.result };
        let rest = dec.params.get(arity..).unwrap_or_default();
        let body = self.case_body(dec, rest, Expected::new(result, why), &mut matching);

        self.inference.level -= 1;
        self.typer().leave_monomorphic(mark, true, &[], true);
        self.lexical.variables.truncate(outer);
        self.typer().resolve_overloading();
        if let Some(mut editor) =
            LiteralEditor::new(self.tables, self.site.builtins, &self.deferred.special_literals)
        {
            pats.iter_mut().for_each(|pat| editor.pat(pat));
        }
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
        dec: &CaseDec,
        rest: &[ast::Pat],
        expected: Expected,
        matching: &mut Matching,
    ) -> Exp {
        let Some((param, rest)) = rest.split_first() else {
            return self.under_patterns(matching, |it| it.case_result(dec, expected));
        };
        let (from, to) = self.tables.types.as_arrow(expected.ty).unwrap_or_else(|| {
            if !self.tables.types.is_error(expected.ty) {
                let (function, result) = (dec.function.clone(), expected.ty);
                self.report(CaseError::TooManyArguments { function, result, span: param.span });
            }
            (Types::ERROR, Types::ERROR)
        });
        matching.role = Role::Rule;
        let before = self.log.error_count();
        let mut pat = self.pattern(param, from, matching);
        if self.log.error_count() == before && !is_irrefutable(self.tables, &pat) {
            self.report(CaseError::RefutableParameter(param.span));
            pat.kind = PatKind::Error;
        }
        let body = self.case_body(dec, rest, expected.part(to), matching);
        let span = param.span.to(body.span);
        Exp { kind: ExpKind::Fn(vec![Rule { pats: vec![pat], body }]), ty: expected.ty, span }
    }

    fn case_result(&mut self, dec: &CaseDec, mut expected: Expected) -> Exp {
        if let Some(annotation) = &dec.result {
            let ty = self.reader().ty(annotation);
            self.typer().coerce(ty, expected, annotation.span);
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
        self.require_distinct(Among::TypeVariables, &dec.ty_params);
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
            if self.lexical.find_type_variable(name).is_some() {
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
            self.lexical.variables.push(TypeVariable { name: name.clone(), ty });
        }
        guessed
    }

    fn require_variable(&mut self, TypeVariable { name, ty }: &TypeVariable) {
        if !matches!(
            self.tables.types.kind(*ty),
            TyKind::Param(_) | TyKind::Unknown(_) | TyKind::Error
        ) {
            self.report(CaseError::LessGeneral { variable: name.clone(), ty: *ty });
        }
    }
}
