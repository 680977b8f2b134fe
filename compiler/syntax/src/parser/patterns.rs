//! Patterns.

use super::errors::syntax;
use super::{Parse, Parser};
use crate::ast::{Ident, Pat, PatKind, Row};
use crate::lexer::Tok;

/// The two operands of an infix constructor or function, as its one argument.
pub fn pair(left: Pat, right: Pat) -> Pat {
    Pat { span: left.span.to(right.span), kind: PatKind::Tuple(vec![left, right]) }
}

fn infix_pat(left: Pat, constructor: Ident, right: Pat) -> Pat {
    let argument = pair(left, right);
    Pat { span: argument.span, kind: PatKind::Apply(constructor.into(), Box::new(argument)) }
}

impl Parser<'_> {
    pub(super) fn pat(&mut self) -> Parse<Pat> {
        self.nested(|parser| {
            let pat = parser.operator_chain(Self::infix_name, Self::applied_pat, infix_pat)?;
            parser.pat_suffixes(pat)
        })
    }

    /// Any `: ty` and `as pat` after `pat`.
    fn pat_suffixes(&mut self, mut pat: Pat) -> Parse<Pat> {
        let start = pat.span;
        let mut links = 0;
        while self.eat_in_type(":") {
            self.lengthen(&mut links)?;
            let kind = PatKind::Typed(Box::new(pat), self.ty()?);
            pat = Pat { kind, span: self.since(start) };
        }
        if self.is(Tok::As) { self.layered_pat(pat) } else { Ok(pat) }
    }

    fn layered_pat(&mut self, left: Pat) -> Parse<Pat> {
        let (variable, ty) = match left.kind {
            PatKind::Typed(variable, ty) => (variable.kind, Some(ty)),
            variable => (variable, None),
        };
        let name = match variable {
            PatKind::Path(path) if path.structures.is_empty() => path.last,
            _ => {
                let error = syntax(left.span, "only a variable may stand before `as`");
                return Err(self.fail(error.help("the name comes first: `name as pattern`")));
            }
        };
        self.bump();
        let kind = PatKind::Layered { name, ty, pat: Box::new(self.pat()?) };
        Ok(Pat { kind, span: self.since(left.span) })
    }

    fn applied_pat(&mut self) -> Parse<Pat> {
        let is_bare = !self.is(Tok::LParen);
        let head = self.atomic_pat()?;
        let pat = match head.kind {
            PatKind::Path(_) if self.is(Tok::As) => return self.layered_pat(head),
            PatKind::Path(path) if is_bare && self.starts_atomic_pat() => {
                self.mention(&path);
                let kind = PatKind::Apply(path, Box::new(self.atomic_pat()?));
                Pat { kind, span: self.since(head.span) }
            }
            _ => head,
        };
        match &pat.kind {
            PatKind::Apply(path, _) if is_bare && self.starts_atomic_pat() => {
                let message = format!("`{path}` is given more than one argument in this pattern");
                let help = "a constructor takes one argument, such as a tuple `(a, b)`; a function \
                            is declared with `fun`";
                Err(self.fail(syntax(self.span(), message).help(help)))
            }
            _ => Ok(pat),
        }
    }

    pub(super) fn starts_atomic_pat(&self) -> bool {
        use Tok::*;
        match self.kind() {
            LBracket if self.token().starts_line => self.notes_end(self.at).is_none(),
            Underscore | Number | String | Char | Long | Op | LParen | LBracket | LBrace => true,
            Symbol if self.at_eml_symbol(":") => false,
            kind => kind.is_name() && self.infix_name().is_none(),
        }
    }

    pub(super) fn atomic_pat(&mut self) -> Parse<Pat> {
        let start = self.span();
        let kind = match self.kind() {
            Tok::Underscore => self.wildcard(),
            Tok::Number | Tok::String | Tok::Char => PatKind::Literal(self.literal()),
            Tok::LBracket => PatKind::List(self.bracketed(Self::pat)?),
            Tok::LBrace => self.record_pat()?,
            Tok::LParen => match <[Pat; 1]>::try_from(self.bracketed(Self::pat)?) {
                Ok([only]) => only.kind,
                Err(components) => PatKind::Tuple(components),
            },
            _ if self.starts_atomic_pat() => PatKind::Path(self.value_path("a name")?),
            _ if self.infix_name().is_some() => return Err(self.missing_operand()),
            _ => return Err(self.expected("a pattern")),
        };
        Ok(Pat { kind, span: self.since(start) })
    }

    fn wildcard(&mut self) -> PatKind {
        self.bump();
        PatKind::Wild
    }

    fn record_pat(&mut self) -> Parse<PatKind> {
        let mut flexible = false;
        let rows = self.bracketed(|parser| {
            if flexible {
                let message = "`...` must come last in a record pattern";
                return Err(parser.fail(syntax(parser.span(), message)));
            }
            flexible = parser.eat(Tok::Ellipsis);
            (!flexible).then(|| parser.pat_row()).transpose()
        })?;
        Ok(PatKind::Record { rows: rows.into_iter().flatten().collect(), flexible })
    }

    fn pat_row(&mut self) -> Parse<Row<Pat>> {
        let label = self.token();
        if label.kind.is_eml_word() && self.peek(1) != Tok::Equals {
            return Err(self.expected("a variable"));
        }
        self.row(|parser| {
            if label.kind.is_name() && !parser.is(Tok::Equals) {
                let variable = parser.ident_of(label);
                let span = variable.span;
                return parser.pat_suffixes(Pat { kind: PatKind::Path(variable.into()), span });
            }
            parser.expect(Tok::Equals)?;
            parser.pat()
        })
    }
}
