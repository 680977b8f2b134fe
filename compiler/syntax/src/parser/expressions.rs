//! Expressions.

use super::errors::syntax;
use super::sequences::{Level, Place};
use super::{Parse, Parser};
use crate::ast::{Exp, ExpKind, Ident, Path, Row, Rule, Ty};
use crate::fixity::Infix;
use crate::lexer::Tok;
use crate::{Code, Diagnostic, Name, Span};

type Connective = fn(Box<Exp>, Box<Exp>) -> ExpKind;

fn infix_exp(left: Exp, operator: Ident, right: Exp) -> Exp {
    let span = left.span.to(right.span);
    Exp { kind: ExpKind::Infix(Box::new(left), operator, Box::new(right)), span }
}

/// One expression as it is, and any other number joined by `join`.
fn one_or(parts: Vec<Exp>, join: fn(Vec<Exp>) -> ExpKind) -> ExpKind {
    <[Exp; 1]>::try_from(parts).map_or_else(join, |[only]| only.kind)
}

impl Parser<'_> {
    fn exp_since(&self, start: Span, kind: ExpKind) -> Exp {
        Exp { kind, span: self.since(start) }
    }

    pub(super) fn exp(&mut self) -> Parse<Exp> {
        self.nested(|parser| {
            let start = parser.span();
            let body = parser.connected(Tok::OrElse, ExpKind::OrElse, |parser| {
                parser.connected(Tok::AndAlso, ExpKind::AndAlso, Self::typed_exp)
            })?;
            if !parser.is(Tok::Handle) {
                return Ok(body);
            }
            let keyword = parser.span();
            parser.bump();
            let kind = ExpKind::Handle(Box::new(body), parser.rules(keyword)?);
            Ok(parser.exp_since(start, kind))
        })
    }

    fn boxed_exp(&mut self) -> Parse<Box<Exp>> {
        self.exp().map(Box::new)
    }

    fn connected(
        &mut self,
        word: Tok,
        join: Connective,
        operand: fn(&mut Self) -> Parse<Exp>,
    ) -> Parse<Exp> {
        let mut left = operand(self)?;
        let mut links = 0;
        while self.eat(word) {
            self.lengthen(&mut links)?;
            let start = left.span;
            let kind = join(Box::new(left), Box::new(operand(self)?));
            left = self.exp_since(start, kind);
        }
        Ok(left)
    }

    fn typed_exp(&mut self) -> Parse<Exp> {
        if self.starts_open_exp() {
            return self.open_exp();
        }
        let mut exp = self.operator_chain(Self::infix_operator, Self::applied_exp, infix_exp)?;
        let mut links = 0;
        while self.eat_in_type(":") {
            self.lengthen(&mut links)?;
            let start = exp.span;
            let kind = ExpKind::Typed(Box::new(exp), self.ty()?);
            exp = self.exp_since(start, kind);
        }
        Ok(exp)
    }

    fn infix_operator(&self) -> Option<Infix> {
        if self.is(Tok::Equals) { self.fixities.get("=") } else { self.infix_name() }
    }

    /// Whether an expression starts here that reaches as far to the right as it can.
    fn starts_open_exp(&self) -> bool {
        matches!(
            self.kind(),
            Tok::If | Tok::Case | Tok::Typecase | Tok::Fn | Tok::Raise | Tok::While
        )
    }

    fn open_exp(&mut self) -> Parse<Exp> {
        if self.is(Tok::If) {
            return self.conditional();
        }
        let start = self.span();
        let keyword = self.bump();
        let kind = match keyword.kind {
            Tok::Raise => ExpKind::Raise(self.boxed_exp()?),
            Tok::Fn => ExpKind::Fn(self.rules(start)?),
            Tok::While => {
                let condition = self.boxed_exp()?;
                self.continue_block(keyword, Tok::Do)?;
                ExpKind::While(condition, self.boxed_exp()?)
            }
            _ => {
                let subject = self.boxed_exp()?;
                self.continue_block(keyword, Tok::Of)?;
                match keyword.kind {
                    Tok::Case => ExpKind::Case(subject, self.rules(start)?),
                    _ => ExpKind::TypeCase(subject, self.type_rules(start)?),
                }
            }
        };
        Ok(self.exp_since(start, kind))
    }

    /// A chain of `else if` is a loop, so that it does not count as nesting.
    fn conditional(&mut self) -> Parse<Exp> {
        let mut branches = Vec::new();
        let mut links = 0;
        while self.is(Tok::If) {
            self.lengthen(&mut links)?;
            let keyword = self.bump();
            let condition = self.boxed_exp()?;
            self.continue_block(keyword, Tok::Then)?;
            branches.push((self.span_of(keyword), condition, self.boxed_exp()?));
            self.continue_block(keyword, Tok::Else)?;
        }
        let last = self.exp()?;
        Ok(branches.into_iter().rfold(last, |otherwise, (start, condition, then)| {
            self.exp_since(start, ExpKind::If(condition, then, Box::new(otherwise)))
        }))
    }

    fn rules(&mut self, keyword: Span) -> Parse<Vec<Rule>> {
        self.alternatives(keyword, |parser| {
            let pat = parser.pat()?;
            let rule = "a rule of `fn`, `case` or `handle` is `pattern => expression`";
            parser.expect_not(Tok::FatArrow, &[Tok::Equals, Tok::Arrow], rule)?;
            Ok(Rule { pat, body: parser.exp()? })
        })
    }

    /// The rules of the expression that `keyword` began.
    pub(super) fn alternatives<T>(
        &mut self,
        keyword: Span,
        rule: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.drop_leading_bar();
        let mut rules = Vec::new();
        loop {
            rules.push(rule(self)?);
            if !self.is(Tok::Bar) || self.drop_trailing_separator() || self.captures_clause(keyword)
            {
                return Ok(rules);
            }
            self.bump();
        }
    }

    fn applied_exp(&mut self) -> Parse<Exp> {
        let mut exp = self.atomic_exp()?;
        let mut links = 0;
        while self.starts_atomic_exp() || self.is_bare_argument() {
            self.lengthen(&mut links)?;
            let start = exp.span;
            let kind = ExpKind::Apply(Box::new(exp), Box::new(self.atomic_exp()?));
            exp = self.exp_since(start, kind);
        }
        let adds_fields = self.is(Tok::With) && self.peek(1) == Tok::LBrace && self.dialect.eml;
        if adds_fields { self.with_fields(exp) } else { Ok(exp) }
    }

    fn with_fields(&mut self, instance: Exp) -> Parse<Exp> {
        let start = instance.span;
        if !matches!(instance.kind, ExpKind::Apply(..)) {
            let error =
                Diagnostic::new(Code::BadWith, start, "`with` must follow a constructor's call");
            let help =
                "fields are added as an instance is made: `C (arguments) with {label = value}`";
            return Err(self.fail(error.help(help)));
        }
        self.bump();
        let kind = ExpKind::With(Box::new(instance), self.exp_rows()?);
        Ok(self.exp_since(start, kind))
    }

    /// Whether `fn` or its like follows a function on the same line, wrongly without parentheses.
    fn is_bare_argument(&self) -> bool {
        self.starts_open_exp() && !self.token().starts_line
    }

    pub(super) fn starts_exp(&self) -> bool {
        self.starts_atomic_exp() || self.starts_open_exp()
    }

    fn starts_atomic_exp(&self) -> bool {
        use Tok::*;
        match self.kind() {
            Hash | Let | Super | Prim | Import => true,
            TyVar => self.dialect.eml && matches!(self.peek(1), Word | Long),
            Equals => self.fixities.get("=").is_none(),
            Underscore => false,
            _ => self.starts_atomic_pat(),
        }
    }

    fn atomic_exp(&mut self) -> Parse<Exp> {
        let start = self.span();
        let kind = match self.kind() {
            Tok::Number | Tok::String | Tok::Char => ExpKind::Literal(self.literal()),
            Tok::LParen if self.at_type_arguments() => self.instantiated()?,
            Tok::LParen => self.parenthesised_exp()?,
            Tok::LBracket => ExpKind::List(self.bracketed(Self::exp)?),
            Tok::LBrace => ExpKind::Record(self.exp_rows()?),
            Tok::Let => self.scoped(Self::let_exp)?,
            Tok::Prim => self.foreign(ExpKind::Primitive)?,
            Tok::Import => self.foreign(ExpKind::Import)?,
            Tok::Hash => {
                self.bump();
                ExpKind::Selector(self.label()?)
            }
            Tok::Super => {
                self.bump();
                ExpKind::Super
            }
            Tok::TyVar if self.starts_atomic_exp() => self.instantiated()?,
            _ if self.starts_atomic_exp() => ExpKind::Path(self.variable()?),
            _ => return self.not_atomic_exp(),
        };
        Ok(self.exp_since(start, kind))
    }

    fn not_atomic_exp(&mut self) -> Parse<Exp> {
        if self.starts_open_exp() {
            let word = self.token_text();
            let message =
                format!("`{word}` needs parentheses when it is an operand or an argument");
            self.report(syntax(self.span(), message).help(format!("write `({word} ...)`")));
            return self.exp();
        }
        Err(if self.infix_name().is_some() {
            self.missing_operand()
        } else {
            self.expected("an expression")
        })
    }

    fn variable(&mut self) -> Parse<Path> {
        if self.is(Tok::Op) && self.peek(1) == Tok::Equals {
            self.bump();
        }
        let path = match self.kind() {
            Tok::Equals => self.take_ident().into(),
            _ => self.value_path("a name")?,
        };
        self.mention(&path);
        Ok(path)
    }

    fn at_type_arguments(&self) -> bool {
        self.dialect.eml
            && self.peek(1) == Tok::TyVar
            && matches!(self.peek(2), Tok::Comma | Tok::RParen)
    }

    fn instantiated(&mut self) -> Parse<ExpKind> {
        Ok(ExpKind::Instantiated(self.type_parameters()?, self.value_path("a class's name")?))
    }

    pub(super) fn parenthesised_exp(&mut self) -> Parse<ExpKind> {
        let opener = self.bump();
        if self.eat(Tok::RParen) {
            return Ok(ExpKind::Tuple(Vec::new()));
        }
        let mut parts = self.separated(Tok::Comma, Self::exp)?;
        let is_sequence = parts.len() == 1 && self.is(Tok::Semicolon);
        if is_sequence && !self.drop_trailing_separator() {
            self.bump();
            parts.extend(self.separated(Tok::Semicolon, Self::exp)?);
        }
        self.close(opener)?;
        Ok(one_or(parts, if is_sequence { ExpKind::Sequence } else { ExpKind::Tuple }))
    }

    fn exp_rows(&mut self) -> Parse<Vec<Row<Exp>>> {
        let value = |parser: &mut Self| {
            let rule = "a record is written `{label = value, ...}`";
            parser.expect_not(Tok::Equals, &[Tok::Colon], rule)?;
            parser.exp()
        };
        self.bracketed(|parser| parser.row(value))
    }

    fn let_exp(&mut self) -> Parse<ExpKind> {
        let opener = self.bump();
        let declarations = self.declarations(Place::inside(opener, Level::Core));
        self.continue_block(opener, Tok::In)?;
        let start = self.span();
        let steps = self.separated(Tok::Semicolon, Self::exp)?;
        let body = self.exp_since(start, one_or(steps, ExpKind::Sequence));
        self.close(opener)?;
        Ok(ExpKind::Let(declarations, Box::new(body)))
    }

    fn foreign(&mut self, make: fn(Name, Ty) -> ExpKind) -> Parse<ExpKind> {
        self.bump();
        if !self.is(Tok::String) {
            return Err(self.expected("a name in quotes"));
        }
        let name = self.bump();
        let name = String::from_utf8_lossy(&self.string_value(name)).into();
        self.expect(Tok::Colon)?;
        Ok(make(name, self.ty()?))
    }
}
