//! An ML Basis file's text to tokens.

use crate::lexer::{comment_end, is_alphanumeric, is_space, literal};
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
            let (kind, length) = token(rest).map_err(|(length, message)| {
                Diagnostic::new(Code::Syntax, span(at, at + length), message)
            })?;
            tokens.push(Token { kind, text: &rest[..length], span: span(at, at + length) });
            at += length;
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token { kind: Kind::Eof, text: "", span: span(end, end) });
    Ok(tokens)
}

/// The kind and the length of the token that `text` begins with.
fn token(text: &str) -> Result<(Kind, usize), (usize, String)> {
    if let Some(body) = text.strip_prefix('"') {
        let length = literal::string_length(body.as_bytes());
        let unclosed = |_| (1, "this string is not closed on its line".into());
        return length.map(|length| (Kind::Quoted, length + 1)).map_err(unclosed);
    }
    let length = if text.starts_with(['=', ';']) { 1 } else { path_length(text) };
    let word = &text[..length];
    if length == 0 {
        let stray = text.chars().next().unwrap_or_default();
        let code = u32::from(stray);
        let message = format!("unexpected `{stray}` (U+{code:04X}); a path with it needs quotes");
        Err((stray.len_utf8(), message))
    } else if RESERVED.split(' ').any(|reserved| reserved == word) {
        Ok((Kind::Reserved, length))
    } else if word.bytes().all(is_alphanumeric) {
        Ok((Kind::Name, length))
    } else {
        Ok((Kind::Path, length))
    }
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
