//! EML's constraints, wildcards and match types, and `typecase`.

use super::errors::syntax;
use super::{Parse, Parser};
use crate::Span;
use crate::ast::{Constraint, Literal, Ty, TyKind, TypeRule};
use crate::lexer::Tok;

impl Parser<'_> {
    /// `where constraint, ...`, or nothing.
    pub(super) fn constraints(&mut self) -> Parse<Vec<Constraint>> {
        if !(self.dialect.eml && self.eat(Tok::Where)) {
            return Ok(Vec::new());
        }
        self.separated(Tok::Comma, |parser| {
            let left = parser.ty()?;
            let is_equation = parser.eat_in_type("=:=");
            if !is_equation && !parser.eat_in_type("<:") {
                let help = "a constraint is `subtype <: supertype` or `ty =:= ty`";
                return Err(parser.fail(parser.expectation("`<:` or `=:=`").help(help)));
            }
            let right = parser.ty()?;
            Ok(Constraint { span: left.span.to(right.span), left, right, is_equation })
        })
    }

    /// `symbol ty`, or nothing.
    pub(super) fn bound(&mut self, symbol: &str) -> Parse<Option<Ty>> {
        (self.dialect.eml && self.eat_in_type(symbol)).then(|| self.ty()).transpose()
    }

    /// A type in parentheses, alone or with others. Only there may it have bounds or `exists`.
    pub(super) fn enclosed_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let has_variables = [self.peek(1), self.peek(2)].contains(&Tok::TyVar);
        if self.dialect.eml
            && self.token_text() == "exists"
            && has_variables
            && self.peek(1) != Tok::Comma
        {
            return self.exists_ty();
        }
        let mut ty = self.ty()?;
        if let TyKind::Wildcard { upper: upper @ None, lower: lower @ None } = &mut ty.kind {
            *lower = self.bound(">:")?.map(Box::new);
            *upper = self.bound("<:")?.map(Box::new);
            if lower.is_none() {
                *lower = self.bound(">:")?.map(Box::new);
            }
            ty.span = self.since(start);
        }
        Ok(ty)
    }

    fn exists_ty(&mut self) -> Parse<Ty> {
        let start = self.take_ident().span;
        let mut variables = self.type_parameters()?;
        while self.eat(Tok::Comma) || self.is(Tok::TyVar) {
            variables.push(self.type_variable()?);
        }
        self.expect(Tok::Dot)?;
        let kind = TyKind::Exists(variables, Box::new(self.ty()?), self.constraints()?);
        Ok(Ty { kind, span: self.since(start) })
    }

    pub(super) fn singleton_ty(&mut self) -> Parse<TyKind> {
        let span = self.span();
        match self.literal() {
            Literal::Int(value) => Ok(TyKind::Int(value)),
            _ => Err(self.fail(syntax(span, "of the numbers, only integers are types"))),
        }
    }

    pub(super) fn match_ty(&mut self) -> Parse<Ty> {
        let keyword = self.bump();
        let subject = Box::new(self.ty()?);
        self.continue_block(keyword, Tok::Of)?;
        self.drop_leading_bar();
        let rules = self.separated(Tok::Bar, |parser| {
            let pattern = parser.type_pattern(Self::ty)?;
            if !parser.eat_in_type("=>") {
                parser.expect_not(Tok::FatArrow, &[Tok::Equals], "a rule is `pattern => ty`")?;
            }
            Ok((pattern, parser.ty()?))
        })?;
        Ok(Ty { kind: TyKind::Match(subject, rules), span: self.since(self.span_of(keyword)) })
    }

    /// Lets `_` be a type within `inner`.
    fn type_pattern<T>(&mut self, inner: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = std::mem::replace(&mut self.in_type_pattern, true);
        let pattern = inner(self);
        self.in_type_pattern = outer;
        pattern
    }

    /// What follows `typecase exp of`.
    pub(super) fn type_rules(&mut self, keyword: Span) -> Parse<Vec<TypeRule>> {
        self.alternatives(keyword, |parser| {
            let start = parser.span();
            let is_named = !parser.eat(Tok::Underscore);
            let name = is_named.then(|| parser.value_name("a name or `_`")).transpose()?;
            let ty = parser.type_pattern(Self::optional_annotation)?;
            let ty = ty.unwrap_or(Ty { kind: TyKind::Any, span: start });
            let rule = "a rule of `typecase` is `name : ty => expression`";
            parser.expect_not(Tok::FatArrow, &[Tok::Equals], rule)?;
            Ok(TypeRule { name, ty, body: parser.exp()?, span: parser.since(start) })
        })
    }
}
