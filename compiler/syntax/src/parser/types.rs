//! Types.

use super::errors::syntax;
use super::{Parse, Parser};
use crate::Span;
use crate::ast::{Constraint, Row, Ty, TyKind};
use crate::lexer::Tok;

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parse<Ty> {
        self.nested(|parser| {
            let start = parser.span();
            let argument = parser.tuple_ty()?;
            if !parser.eat_before_owner(Tok::Arrow) {
                return Ok(argument);
            }
            let kind = TyKind::Arrow(Box::new(argument), Box::new(parser.ty()?));
            Ok(Ty { kind, span: parser.since(start) })
        })
    }

    /// Whether the current token is `kind` run together with an owner mark, as in `int*#Shape`.
    pub(super) fn touches_owner(&self, index: usize, kind: Tok) -> bool {
        self.dialect.eml
            && self.kind_at(index) == Tok::Symbol
            && self.text_of(self.tokens[index]).strip_suffix('#') == Some(kind.spelling())
    }

    /// Takes `kind`, parting it from an owner mark that touches it.
    pub(super) fn eat_before_owner(&mut self, kind: Tok) -> bool {
        if !self.touches_owner(self.at, kind) {
            return self.eat(kind);
        }
        let token = &mut self.tokens[self.at];
        (token.kind, token.start, token.starts_line) = (Tok::Hash, token.end - 1, false);
        true
    }

    /// `: ty`, where nothing else may come.
    pub(super) fn annotation(&mut self, rule: &str) -> Parse<Ty> {
        if !self.eat_before_owner(Tok::Colon) {
            self.expect_not(Tok::Colon, &[Tok::Equals], rule)?;
        }
        self.ty()
    }

    fn tuple_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let first = self.marked_ty()?;
        if !self.eat_before_owner(Tok::Star) {
            return Ok(first);
        }
        let mut components = vec![first, self.marked_ty()?];
        while self.eat_before_owner(Tok::Star) {
            components.push(self.marked_ty()?);
        }
        Ok(Ty { kind: TyKind::Tuple(components), span: self.since(start) })
    }

    fn marked_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        if !(self.dialect.eml && self.eat(Tok::Hash)) {
            return self.intersection_ty();
        }
        let kind = TyKind::Owner(Box::new(self.intersection_ty()?));
        Ok(Ty { kind, span: self.since(start) })
    }

    fn intersection_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let first = self.applied_ty()?;
        if !self.at_type_symbol(&["&"]) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.at_type_symbol(&["&"]) {
            self.bump();
            parts.push(self.applied_ty()?);
        }
        Ok(Ty { kind: TyKind::Intersection(parts), span: self.since(start) })
    }

    /// Whether one of these comes next. In EML's types they are not names.
    fn at_type_symbol(&self, symbols: &[&str]) -> bool {
        self.dialect.eml && self.is(Tok::Symbol) && symbols.contains(&self.token_text())
    }

    /// `where constraint, ...`, or nothing.
    pub(super) fn constraints(&mut self) -> Parse<Vec<Constraint>> {
        if !(self.dialect.eml && self.eat(Tok::Where)) {
            return Ok(Vec::new());
        }
        self.separated(Tok::Comma, |parser| {
            let left = parser.ty()?;
            if !parser.at_type_symbol(&["<:", "=:="]) {
                let help = "a constraint is `subtype <: supertype` or `ty =:= ty`";
                return Err(parser.fail(parser.expectation("`<:` or `=:=`").help(help)));
            }
            let is_equation = parser.take_ident().name == "=:=";
            let right = parser.ty()?;
            Ok(Constraint { span: left.span.to(right.span), left, right, is_equation })
        })
    }

    pub(super) fn applied_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let mut ty = self.atomic_ty()?;
        let mut links = 0;
        while self.at_type_constructor() || self.at_structural_fields() {
            self.lengthen(&mut links)?;
            ty = if self.is(Tok::LBrace) {
                let kind = TyKind::Structural(Box::new(ty), self.ty_rows()?);
                Ty { kind, span: self.since(start) }
            } else {
                self.apply_ty(vec![ty], start)?
            };
        }
        Ok(ty)
    }

    fn at_structural_fields(&self) -> bool {
        let has_rows = self.peek(1) == Tok::RBrace || self.peek(2) == Tok::Colon;
        self.dialect.eml && self.is(Tok::LBrace) && has_rows
    }

    fn ty_rows(&mut self) -> Parse<Vec<Row<Ty>>> {
        let rule = "a field's type is written `{label : ty}`";
        self.bracketed(|parser| parser.row(|parser| parser.annotation(rule)))
    }

    fn at_type_constructor(&self) -> bool {
        matches!(self.kind(), Tok::Word | Tok::Long | Tok::Symbol)
            && !self.at_type_symbol(&["&", "<:", ">:", "=:="])
            && !self.touches_owner(self.at, Tok::Star)
            && !self.touches_owner(self.at, Tok::Arrow)
    }

    fn apply_ty(&mut self, arguments: Vec<Ty>, start: Span) -> Parse<Ty> {
        if self.at_type_symbol(&["?"]) {
            return Err(self.unsupported("wildcards"));
        }
        let kind = TyKind::Con(arguments, self.type_path()?);
        Ok(Ty { kind, span: self.since(start) })
    }

    fn atomic_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let kind = match self.kind() {
            Tok::TyVar => TyKind::Var(self.take_ident()),
            Tok::LBrace => TyKind::Record(self.ty_rows()?),
            Tok::LParen => return self.parenthesised_ty(),
            _ if self.at_type_constructor() => return self.apply_ty(Vec::new(), start),
            _ => return Err(self.expected("a type")),
        };
        Ok(Ty { kind, span: self.since(start) })
    }

    fn parenthesised_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let mut types = self.bracketed(Self::ty)?;
        let span = self.since(start);
        let (message, help) = match types.len() {
            0 => ("`()` is a value, not a type", "its type is `unit`"),
            1 => return Ok(Ty { span, ..types.remove(0) }),
            _ if self.at_type_constructor() => return self.apply_ty(types, start),
            _ => ("these types are not followed by a type's name", "a tuple type is `a * b`"),
        };
        self.report(syntax(span, message).help(help));
        Ok(Ty { kind: TyKind::Error, span })
    }
}
