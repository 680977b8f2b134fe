//! Types.

use super::errors::syntax;
use super::{Parse, Parser};
use crate::Span;
use crate::ast::{Row, Ty, TyKind};
use crate::lexer::Tok;

/// In EML's types these are tokens, even where they touch one another.
const TYPE_SYMBOLS: [&str; 9] = ["->", "*", "#", "?", "&", "<:", ">:", "=:=", "=>"];

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parse<Ty> {
        self.nested(|parser| {
            if parser.dialect.eml && parser.is(Tok::Case) {
                return parser.match_ty();
            }
            let start = parser.span();
            let argument = parser.tuple_ty()?;
            if !parser.eat_in_type("->") {
                return Ok(argument);
            }
            let kind = TyKind::Arrow(Box::new(argument), Box::new(parser.ty()?));
            Ok(Ty { kind, span: parser.since(start) })
        })
    }

    /// Whether the token at `index` is `symbol`, or starts with it as `*#` does in `int*#Shape`.
    pub(super) fn is_in_type(&self, index: usize, symbol: &str) -> bool {
        let Some(&token) = self.tokens.get(index) else { return false };
        if token.kind != Tok::Symbol {
            return token.kind.spelling() == symbol;
        }
        let followers: &[_] = if symbol == "?" { &["<:", ">:"] } else { &["#", "?"] };
        let can_part =
            |rest: &str| self.dialect.eml && followers.iter().any(|it| rest.starts_with(it));
        self.text_of(token)
            .strip_prefix(symbol)
            .is_some_and(|rest| rest.is_empty() || can_part(rest))
    }

    pub(super) fn at_eml_symbol(&self, symbol: &str) -> bool {
        self.dialect.eml && self.is_in_type(self.at, symbol)
    }

    /// Takes `symbol`, parting it from what touches it.
    pub(super) fn eat_in_type(&mut self, symbol: &str) -> bool {
        if !self.is_in_type(self.at, symbol) {
            return false;
        }
        let rest = self.token_text().strip_prefix(symbol).unwrap_or_default();
        if rest.is_empty() {
            self.bump();
        } else {
            let token = &mut self.tokens[self.at];
            token.kind = Tok::reserved_symbol(rest).unwrap_or(Tok::Symbol);
            (token.start, token.starts_line) = (token.end - rest.len() as u32, false);
        }
        true
    }

    /// `: ty`, or nothing.
    pub(super) fn optional_annotation(&mut self) -> Parse<Option<Ty>> {
        self.eat_in_type(":").then(|| self.ty()).transpose()
    }

    /// `: ty`, where nothing else may come.
    pub(super) fn annotation(&mut self, rule: &str) -> Parse<Ty> {
        if !self.eat_in_type(":") {
            self.expect_not(Tok::Colon, &[Tok::Equals], rule)?;
        }
        self.ty()
    }

    fn tuple_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let first = self.marked_ty()?;
        if !self.eat_in_type("*") {
            return Ok(first);
        }
        let mut components = vec![first, self.marked_ty()?];
        while self.eat_in_type("*") {
            components.push(self.marked_ty()?);
        }
        Ok(Ty { kind: TyKind::Tuple(components), span: self.since(start) })
    }

    fn marked_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        if !(self.dialect.eml && self.eat_in_type("#")) {
            return self.intersection_ty();
        }
        let kind = TyKind::Owner(Box::new(self.intersection_ty()?));
        Ok(Ty { kind, span: self.since(start) })
    }

    fn intersection_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let first = self.applied_ty()?;
        if !self.at_eml_symbol("&") {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat_in_type("&") {
            parts.push(self.applied_ty()?);
        }
        Ok(Ty { kind: TyKind::Intersection(parts), span: self.since(start) })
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
        let has_rows = self.peek(1) == Tok::RBrace || self.is_in_type(self.at + 2, ":");
        self.dialect.eml && self.is(Tok::LBrace) && has_rows
    }

    fn ty_rows(&mut self) -> Parse<Vec<Row<Ty>>> {
        let rule = "a field's type is written `{label : ty}`";
        self.bracketed(|parser| parser.row(|parser| parser.annotation(rule)))
    }

    fn at_type_constructor(&self) -> bool {
        matches!(self.kind(), Tok::Word | Tok::Long | Tok::Symbol)
            && !TYPE_SYMBOLS.iter().any(|symbol| self.at_eml_symbol(symbol))
    }

    fn apply_ty(&mut self, arguments: Vec<Ty>, start: Span) -> Parse<Ty> {
        let kind = TyKind::Con(arguments, self.type_path()?);
        Ok(Ty { kind, span: self.since(start) })
    }

    fn atomic_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let kind = match self.kind() {
            Tok::TyVar => TyKind::Var(self.take_ident()),
            Tok::LBrace => TyKind::Record(self.ty_rows()?),
            Tok::LParen => return self.parenthesised_ty(),
            Tok::Number if self.dialect.eml => self.singleton_ty()?,
            Tok::Underscore if self.in_type_pattern && self.eat(Tok::Underscore) => TyKind::Any,
            _ if self.dialect.eml && self.eat_in_type("?") => {
                return Ok(Ty { kind: TyKind::Wildcard { upper: None, lower: None }, span: start });
            }
            _ if self.at_type_constructor() => return self.apply_ty(Vec::new(), start),
            _ => return Err(self.expected("a type")),
        };
        Ok(Ty { kind, span: self.since(start) })
    }

    fn parenthesised_ty(&mut self) -> Parse<Ty> {
        let start = self.span();
        let mut types = self.bracketed(Self::enclosed_ty)?;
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
