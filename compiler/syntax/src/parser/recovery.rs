//! Finding where a declaration with an error in it ends.
//!
//! Brackets decide while they balance. An error often unbalances them, so a declaration that
//! starts a line no further right than the broken one also ends it.

use super::Parser;
use super::sequences::Place;
use crate::ast::Ident;
use crate::lexer::{Tok, Token};

/// Outer declarations step over a dropped one of more tokens than this. They look through a
/// shorter one, whose stray brackets may explain their own error.
const MAX_RESKIPPED: usize = 500;

/// What is known of a broken declaration, as far as it has been skipped.
#[derive(Default)]
struct Skipped {
    open: Vec<Token>,
    values: Vec<Ident>,
    in_pattern: bool,
}

impl Parser<'_> {
    /// Whether a declaration or a specification starts at this token.
    pub(super) fn starts_declaration(&self, index: usize) -> bool {
        use Tok::*;
        let next = self.kind_at(index + 1);
        match self.kind_at(index) {
            Val | Fun | Type | Datatype | Abstype | Exception | Local | Open | Infix | Infixr
            | Nonfix | Structure | Signature | Functor | Overload | Eqtype | Include | Sharing => {
                true
            }
            Class | Interface => {
                matches!(next, Word | TyVar)
                    || (matches!(next, LParen | Symbol) && self.kind_at(index + 2) == TyVar)
                    || (next == LParen && self.kind_at(index + 3) == TyVar)
            }
            Abstract | Sealed => matches!(next, Class | Interface | Abstract | Sealed | Word),
            LBracket => self.notes_end(index).is_some(),
            Do => self.dialect.interface,
            Extend => matches!(next, Fun | Word | Long),
            _ => false,
        }
    }

    /// Moves past the broken declaration that began at `first`, and gives the values that it
    /// seemed to declare.
    pub(super) fn recover(&mut self, first: usize, place: Place) -> Vec<Ident> {
        let mut skipped = Skipped::default();
        let mut index = first;
        while index < self.lost_from
            && (index < self.at.max(first + 1)
                || !self.ends_broken(index, first, &skipped.open, place))
        {
            index = self.long_dropped.get(&index).copied().unwrap_or_else(|| {
                self.skip(index, first, &mut skipped);
                index + 1
            });
        }
        if index >= self.lost_from {
            (index, self.lost_from) = (self.tokens.len() - 1, first);
        } else if index - first > MAX_RESKIPPED {
            self.long_dropped.insert(first, index);
        }
        self.at = index;
        let blocks = skipped.open.iter().filter(|it| it.kind.closer() == Some(Tok::End));
        self.skipped_openers += blocks.count();
        // What encloses it may have lost its own closing word in the skipped text.
        if !self.starts_declaration(index) {
            self.quiet_at = Some(index);
        }
        let declares_values = matches!(self.kind_at(first), Tok::Val | Tok::Fun);
        if declares_values { skipped.values } else { Vec::new() }
    }

    fn skip(&mut self, index: usize, first: usize, skipped: &mut Skipped) {
        let (token, Skipped { open, values, in_pattern }) = (self.tokens[index], skipped);
        if index > first && self.lacks_let(index) {
            open.push(Token { kind: Tok::Let, ..token });
        }
        match token.kind {
            Tok::Val | Tok::Fun | Tok::And => *in_pattern = open.is_empty(),
            Tok::Equals | Tok::Colon => *in_pattern = false,
            Tok::Word | Tok::Symbol if *in_pattern => {
                values.push(self.ident_of(token));
                *in_pattern = self.kind_at(first) == Tok::Val && !open.is_empty();
            }
            kind if kind.closer().is_some() => open.push(token),
            kind if kind.is_closer() => open.truncate(opened(open, kind).unwrap_or(open.len())),
            _ => {}
        }
        if token.kind.is_name() || token.kind.is_eml_word() || token.kind == Tok::Long {
            self.dropped_names.extend(self.text_of(token).split('.').map(Into::into));
        }
    }

    /// Whether a declaration stands at `index` as if it were an expression.
    pub(super) fn lacks_let(&self, index: usize) -> bool {
        let (previous, token) = (self.tokens[index.saturating_sub(1)], self.tokens[index]);
        let is_value = match token.kind {
            Tok::Fun => token.starts_line,
            kind => kind == Tok::Val,
        };
        is_value
            && matches!(previous.kind, Tok::Equals | Tok::FatArrow | Tok::Then | Tok::Else)
            && (!token.starts_line || token.indent > previous.indent)
    }

    fn ends_broken(&self, index: usize, first: usize, open: &[Token], place: Place) -> bool {
        let (token, first) = (self.tokens[index], self.tokens[first]);
        let is_outdented = token.starts_line && token.indent <= first.indent;
        let in_block = || opened(open, Tok::End).is_some();
        match token.kind {
            Tok::Semicolon => {
                let next = self.tokens[index + 1];
                let starts_phrase =
                    place.is_file && next.starts_line && next.indent <= first.indent;
                open.is_empty() && (starts_phrase || self.starts_declaration(index + 1))
            }
            Tok::RParen => place.in_parentheses && opened(open, Tok::RParen).is_none(),
            Tok::In | Tok::End if place.is_file => false,
            Tok::In | Tok::End => {
                let is_left_of_start = first.starts_line && token.indent < first.indent;
                if token.starts_line && first.starts_line && token.indent > first.indent {
                    false
                } else {
                    !in_block() || (token.starts_line && is_left_of_start)
                }
            }
            _ if !self.starts_declaration(index) => false,
            _ if is_outdented => !self.opens_flush_block(open, token),
            // Deeper lines belong to the broken declaration, even if its `let` is missing.
            _ if token.starts_line && first.starts_line => false,
            _ => open.is_empty() && !token.kind.is_eml_word() && !self.continues_phrase(index),
        }
    }

    /// Whether `token` is in a `struct` or a `sig` whose body is not indented.
    fn opens_flush_block(&self, open: &[Token], token: Token) -> bool {
        open.first().is_some_and(|opener| {
            let body = self.tokens.partition_point(|other| other.start <= opener.start);
            matches!(opener.kind, Tok::Struct | Tok::Sig)
                && self.tokens[body].indent <= token.indent
        })
    }

    /// Whether the reserved word at `index` is in the middle of a phrase, as in `where type`.
    fn continues_phrase(&self, index: usize) -> bool {
        use Tok::*;
        let previous = self.kind_at(index - 1);
        matches!(previous, Where | And | Sharing | Extend | Equals | Val | Fun | Hash)
            || (index > 1 && self.kind_at(index - 2) == Extend)
    }
}

/// Which of the open brackets `closer` would close. Only the innermost few are tried, so that
/// a file of stray brackets takes linear time.
fn opened(open: &[Token], closer: Tok) -> Option<usize> {
    let depth = open.iter().rev().take(64).position(|token| token.kind.closer() == Some(closer))?;
    Some(open.len() - 1 - depth)
}
