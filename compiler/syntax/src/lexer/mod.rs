//! Text to tokens.

pub mod literal;
pub(crate) mod stray;
mod token;

pub use token::{Tok, Token};

use crate::{Code, Diagnostic, FileId, Span};

/// Which language a file is written in.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub eml: bool,
    /// An `.emli` file, which is `eml` too.
    pub interface: bool,
    /// Whether `_prim`, `_import` and `_overload` are allowed.
    pub library: bool,
}

/// Whether EML reserves a word that Standard ML does not.
pub fn is_reserved_in_eml(word: &str) -> bool {
    Tok::eml_word(word).is_some()
}

/// The last token is `Eof`.
pub fn lex(text: &str, file: FileId, dialect: Dialect, errors: &mut Vec<Diagnostic>) -> Vec<Token> {
    let mut lexer = Lexer { text, file, dialect, at: 0, errors, reported_strays: Vec::new() };
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 4);
    let mut gap_start = 0;
    let mut indent = 0;
    while lexer.at < text.len() {
        let start = lexer.at;
        let Some(kind) = lexer.token() else { continue };
        // An interface must be able to name what a file of Standard ML declares.
        if dialect.interface
            && kind.is_eml_word()
            && let Some(op) = tokens.last_mut().filter(|last| last.kind == Tok::Op)
        {
            (op.kind, op.start, op.end) = (Tok::Word, start as u32, lexer.at as u32);
            gap_start = lexer.at;
            continue;
        }
        let gap = &text.as_bytes()[gap_start..start];
        let line_start = gap.iter().rposition(|&byte| byte == b'\n').map(|at| at + 1);
        let line_start = line_start.or(tokens.is_empty().then_some(0));
        if let Some(line_start) = line_start {
            indent = width(&gap[line_start..]);
        }
        let starts_line = line_start.is_some();
        tokens.push(Token { kind, starts_line, indent, start: start as u32, end: lexer.at as u32 });
        gap_start = lexer.at;
    }
    let end = gap_start as u32;
    tokens.push(Token { kind: Tok::Eof, starts_line: true, indent: 0, start: end, end });
    tokens
}

fn width(indentation: &[u8]) -> u16 {
    indentation.iter().fold(0, |width, &byte| match byte {
        b'\t' => (width | 7).saturating_add(1),
        _ => width.saturating_add(1),
    })
}

pub fn is_symbolic(byte: u8) -> bool {
    matches!(byte, b'!' | b'#'..=b'&' | b'*' | b'+' | b'-' | b'/' | b':' | b'<'..=b'@')
        || matches!(byte, b'\\' | b'^' | b'`' | b'|' | b'~')
}

pub fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Where the comment that opens at `start` ends.
pub fn comment_end(text: &str, file: FileId, start: usize) -> Result<usize, Box<Diagnostic>> {
    let bytes = text.as_bytes();
    let span = |at: usize| Span { file, start: at as u32, end: at as u32 + 2 };
    let (mut at, mut depth, mut first_nested) = (start + 2, 1, None);
    while at + 1 < bytes.len() {
        match (bytes[at], bytes[at + 1]) {
            (b'*', b')') if depth == 1 => return Ok(at + 2),
            (b'*', b')') => (depth, at) = (depth - 1, at + 2),
            (b'(', b'*') => {
                first_nested = first_nested.or(Some(at));
                (depth, at) = (depth + 1, at + 2);
            }
            _ => at += 1,
        }
    }
    let mut error = Diagnostic::new(Code::Syntax, span(start), "this comment is never closed")
        .label("no `*)` matches this");
    if let Some(nested) = first_nested {
        error = error.related(span(nested), "comments nest, so this needs a `*)` of its own");
    }
    if text[start..].starts_with("(*)") {
        error = error.help("`(*)` opens a comment; the multiplication function is `(op * )`");
    }
    Err(Box::new(error))
}

struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    dialect: Dialect,
    at: usize,
    errors: &'a mut Vec<Diagnostic>,
    /// A word processor leaves the same character all over a file; each is reported once.
    reported_strays: Vec<char>,
}

impl Lexer<'_> {
    /// The byte so far ahead, or zero past the end.
    fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        while test(self.peek(0)) {
            self.at += 1;
        }
    }

    fn error_since(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        let span = Span { file: self.file, start: start as u32, end: self.at as u32 };
        Diagnostic::new(Code::Syntax, span, message)
    }

    /// Moves past one token, or past white space or a comment.
    fn token(&mut self) -> Option<Tok> {
        let start = self.at;
        Some(match (self.peek(0), self.peek(1)) {
            (byte, _) if is_space(byte) => {
                self.skip_while(is_space);
                return None;
            }
            (b'(', b'*') => return self.comment(),
            (byte, _) if byte.is_ascii_alphabetic() => self.word(),
            (b'0'..=b'9', _) | (b'~', b'0'..=b'9') => {
                self.at += literal::number_length(&self.text.as_bytes()[start..]);
                Tok::Number
            }
            (b'"', _) => self.quoted(1, Tok::String),
            (b'#', b'"') => self.quoted(2, Tok::Char),
            (b'\'', _) => {
                self.skip_while(is_alphanumeric);
                Tok::TyVar
            }
            (byte, _) if is_symbolic(byte) => {
                self.skip_while(is_symbolic);
                Tok::reserved_symbol(&self.text[start..self.at]).unwrap_or(Tok::Symbol)
            }
            _ => {
                return self.library_word().or_else(|| self.punctuation()).or_else(|| self.stray());
            }
        })
    }

    fn comment(&mut self) -> Option<Tok> {
        match comment_end(self.text, self.file, self.at) {
            Ok(end) => {
                self.at = end;
                None
            }
            Err(error) => {
                self.errors.push(*error);
                self.at = self.text.len();
                Some(Tok::Invalid)
            }
        }
    }

    fn word(&mut self) -> Tok {
        let start = self.at;
        self.skip_while(is_alphanumeric);
        let word = &self.text[start..self.at];
        if let Some(reserved) = Tok::sml_word(word) {
            reserved
        } else if self.at_qualifier_dot() {
            self.qualified_rest()
        } else {
            self.dialect.eml.then(|| Tok::eml_word(word)).flatten().unwrap_or(Tok::Word)
        }
    }

    fn at_qualifier_dot(&self) -> bool {
        self.peek(0) == b'.' && (self.peek(1).is_ascii_alphabetic() || is_symbolic(self.peek(1)))
    }

    fn qualified_rest(&mut self) -> Tok {
        while self.at_qualifier_dot() {
            self.at += 1;
            if is_symbolic(self.peek(0)) {
                self.skip_while(is_symbolic);
                break;
            }
            let start = self.at;
            self.skip_while(is_alphanumeric);
            let word = &self.text[start..self.at];
            if Tok::sml_word(word).is_some() {
                let message = format!("`{word}` is a reserved word, so it cannot be a name");
                self.errors.push(self.error_since(start, message));
                return Tok::Invalid;
            }
        }
        Tok::Long
    }

    fn library_word(&mut self) -> Option<Tok> {
        if !self.dialect.library || self.peek(0) != b'_' {
            return None;
        }
        let rest = &self.text[self.at..];
        let length = rest.bytes().take_while(|&byte| is_alphanumeric(byte)).count();
        Tok::library_word(&rest[..length]).inspect(|_| self.at += length)
    }

    fn punctuation(&mut self) -> Option<Tok> {
        let length = if self.text[self.at..].starts_with("...") { 3 } else { 1 };
        Tok::punctuation(self.text.get(self.at..self.at + length)?).inspect(|_| self.at += length)
    }

    fn quoted(&mut self, opener_length: usize, kind: Tok) -> Tok {
        let start = self.at;
        self.at += opener_length;
        let body = self.at;
        let closed = literal::string_length(&self.text.as_bytes()[body..]);
        let (Ok(length) | Err(length)) = closed;
        if closed.is_ok() {
            self.at += length;
            return kind;
        }
        let error = self.error_since(start, literal::UNCLOSED);
        let mut error = error.label("no `\"` matches this");
        self.at = body + length;
        if let Some(curly) = stray::curly_closer(self.text, self.file, self.at) {
            error = curly;
        } else if let Some(length) = literal::run_on_length(&self.text[self.at..]) {
            self.at += length;
            error = error.help(
                "write `\\n` for a line break; to continue a string, end the line with `\\` and \
                 start the next with `\\`",
            );
        }
        self.errors.push(error);
        Tok::Invalid
    }
}
