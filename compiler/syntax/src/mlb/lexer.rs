//! An ML Basis file's text to tokens.

use crate::lexer::{comment_end, is_alphanumeric, is_space, literal, stray};
use crate::{Code, Diagnostic, FileId, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A reserved word, `=` or `;`.
    Reserved,
    Name,
    Path,
    Quoted,
    Eof,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

const RESERVED: &str = "and ann bas basis end functor in let local open signature structure = ;";

/// The last token is `Eof`.
pub fn lex(text: &str, file: FileId) -> Result<Vec<Token<'_>>, Box<Diagnostic>> {
    let span = |start: usize, end: usize| Span { file, start: start as u32, end: end as u32 };
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        if is_space(rest.as_bytes()[0]) {
            at += 1;
        } else if rest.starts_with("(*") {
            at = comment_end(text, file, at)?;
        } else {
            let (kind, length) = token(rest).ok_or_else(|| no_token(text, file, at))?;
            tokens.push(Token { kind, text: &rest[..length], span: span(at, at + length) });
            at += length;
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token { kind: Kind::Eof, text: "", span: span(end, end) });
    Ok(tokens)
}

/// The kind and the length of the token that `text` begins with.
fn token(text: &str) -> Option<(Kind, usize)> {
    if let Some(body) = text.strip_prefix('"') {
        return Some((Kind::Quoted, 1 + literal::string_length(body.as_bytes()).ok()?));
    }
    let length = if text.starts_with(['=', ';']) { 1 } else { path_length(text) };
    let word = &text[..length];
    if length == 0 {
        None
    } else if RESERVED.split(' ').any(|reserved| reserved == word) {
        Some((Kind::Reserved, length))
    } else if word.bytes().all(is_alphanumeric) {
        Some((Kind::Name, length))
    } else {
        Some((Kind::Path, length))
    }
}

/// Why no token begins at `start`.
fn no_token(text: &str, file: FileId, start: usize) -> Diagnostic {
    let first = text[start..].chars().next().unwrap_or_default();
    let span = Span { file, start: start as u32, end: (start + first.len_utf8()) as u32 };
    if first == '"' {
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let unclosed = || Diagnostic::new(Code::Syntax, span, literal::UNCLOSED);
        return stray::curly_closer(text, file, line_end).unwrap_or_else(unclosed);
    }
    let message = format!("{} cannot stand outside quotes", stray::describe(first));
    let help = match first {
        '\\' => "the parts of a path are separated by `/`".into(),
        _ => stray::remedy(first).unwrap_or_else(|| "put the whole path in quotes".into()),
    };
    Diagnostic::new(Code::Syntax, span, message).help(help)
}

fn path_length(text: &str) -> usize {
    let mut in_variable = false;
    let mut previous = ' ';
    let is_over = |character: char| {
        let fits = match character {
            '(' => previous == '$',
            ')' => in_variable,
            _ => character.is_alphanumeric() || "_'-./$+".contains(character),
        };
        in_variable = character == '(' || (in_variable && character != ')');
        previous = character;
        !fits
    };
    text.find(is_over).unwrap_or(text.len())
}
