//! Types.

use super::{Parse, Parser};
use crate::ast::{Ty, TyKind};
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
            return self.applied_ty();
        }
        let kind = TyKind::Owner(Box::new(self.applied_ty()?));
        Ok(Ty { kind, span: self.since(start) })
    }

    pub(super) fn applied_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let mut ty = self.atomic_ty()?;
        let mut links = 0;
        while self.at_type_constructor() {
            self.lengthen(&mut links)?;
            ty = self.apply_ty(vec![ty], start)?;
        }
        Ok(ty)
    }

    fn at_type_constructor(&self) -> bool {
        matches!(self.kind(), Tok::Word | Tok::Long | Tok::Symbol)
            && !self.touches_owner(self.at, Tok::Star)
            && !self.touches_owner(self.at, Tok::Arrow)
    }

    fn apply_ty(&mut self, arguments: Vec<Ty>, start: crate::Span) -> Parse<Ty> {
        if self.dialect.eml && matches!(self.token_text(), "?" | "&") {
            return Err(self.unsupported("wildcard and intersection types"));
        }
        let kind = TyKind::Con(arguments, self.type_path()?);
        Ok(Ty { kind, span: self.since(start) })
    }

    fn atomic_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let kind = match self.kind() {
            Tok::TyVar => TyKind::Var(self.take_ident()),
            Tok::LBrace => TyKind::Record(self.bracketed(|parser| {
                parser.row(|parser| parser.annotation("a record type is written `{label : ty}`"))
            })?),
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
        self.report(super::errors::syntax(span, message).help(help));
        Ok(Ty { kind: TyKind::Error, span })
    }
}
