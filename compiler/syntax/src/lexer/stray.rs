//! Characters that begin no token. Most come from word processors, and look like ones that do.

use super::{Lexer, Tok, is_alphanumeric};
use crate::{Code, Diagnostic, FileId, Span};

const CURLY_QUOTES: [char; 3] = ['“', '”', '„'];

/// A character's name, and what was probably meant by it.
fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' => ("curly quote", "\""),
        '‘' | '’' => ("curly quote", "'"),
        '–' | '—' => ("dash", "-"),
        '−' => ("Unicode minus sign", "-"),
        '×' | '∗' => ("multiplication sign", "*"),
        '…' => ("ellipsis character", "..."),
        '→' => ("arrow character", "->"),
        '⇒' => ("arrow character", "=>"),
        '≤' => ("comparison sign", "<="),
        '≥' => ("comparison sign", ">="),
        '≠' => ("comparison sign", "<>"),
        'λ' => ("lambda", "fn"),
        _ => return None,
    })
}

fn invisible(character: char) -> Option<&'static str> {
    match character {
        '\u{A0}' | '\u{202F}' | '\u{2007}' => Some("non-breaking space"),
        '\u{200B}'..='\u{200D}' | '\u{2060}' => Some("zero-width space"),
        '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            Some("text direction mark")
        }
        '\u{FEFF}' => Some("byte-order mark"),
        '\u{AD}' => Some("soft hyphen"),
        _ if character.is_whitespace() => Some("Unicode space"),
        _ if character.is_control() => Some("control character"),
        _ => None,
    }
}

/// The character as the subject of a message.
pub fn describe(character: char) -> String {
    let code = u32::from(character);
    if let Some(name) = invisible(character) {
        return format!("a {name} (U+{code:04X})");
    }
    let name = look_alike(character).map_or("character", |(name, _)| name);
    format!("the {name} `{character}` (U+{code:04X})")
}

/// What to write instead, if that can be guessed.
pub fn remedy(character: char) -> Option<String> {
    if invisible(character).is_some() {
        return Some("delete it or type an ordinary space, wherever the file has one".into());
    }
    let (_, meant) = look_alike(character)?;
    Some(format!("write `{meant}`, wherever the file has `{character}`"))
}

/// For a string that is still open at `line_end`: blames a curly quote on that line, if one has
/// no partner.
pub fn curly_closer(text: &str, file: FileId, line_end: usize) -> Option<Diagnostic> {
    let line_start = text[..line_end].rfind('\n').map_or(0, |at| at + 1);
    let line = text[line_start..line_end].char_indices();
    let quotes: Vec<_> = line.filter(|(_, it)| CURLY_QUOTES.contains(it)).collect();
    let &(at, quote) = quotes.last().filter(|_| !quotes.len().is_multiple_of(2))?;
    let start = (line_start + at) as u32;
    let span = Span { file, start, end: start + quote.len_utf8() as u32 };
    let message = format!("{} cannot end a string", describe(quote));
    Some(Diagnostic::new(Code::Syntax, span, message).help("write `\"`"))
}

impl Lexer<'_> {
    pub(super) fn stray(&mut self) -> Option<Tok> {
        let start = self.at;
        let character = self.text[start..].chars().next()?;
        self.at += character.len_utf8();
        if character == '→' && self.dialect.eml {
            return Some(Tok::Arrow);
        }
        if !self.reported_strays.contains(&character) {
            self.report_stray(character, start);
        }
        if invisible(character).is_some() {
            return None;
        }
        self.skip_stray_rest(character);
        Some(Tok::Invalid)
    }

    fn report_stray(&mut self, character: char, start: usize) {
        let message = format!("{} cannot stand in code", describe(character));
        let help = remedy(character)
            .unwrap_or_else(|| "outside strings and comments, code is written in ASCII".into());
        self.errors.push(self.error_since(start, message).help(help));
        // The bound keeps the search short in a file that is all noise.
        if self.reported_strays.len() < 64 {
            self.reported_strays.push(character);
        }
    }

    /// Takes in the rest of a curly-quoted string or of an accented name.
    fn skip_stray_rest(&mut self, character: char) {
        if CURLY_QUOTES.contains(&character) {
            let is_end = |it| CURLY_QUOTES.contains(&it) || it == '"' || it == '\n';
            let mut ends = self.text[self.at..].match_indices(is_end);
            if let Some((length, quote)) = ends.next().filter(|(_, end)| *end != "\n") {
                self.at += length + quote.len();
            }
        } else if character.is_alphabetic() {
            self.skip_while(|byte| is_alphanumeric(byte) || !byte.is_ascii());
        }
    }
}
