//! Characters that begin no token. Most come from word processors, and look like ones that do.

use super::{Lexer, Tok, is_alphanumeric};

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
        '\u{FEFF}' => Some("byte-order mark"),
        '\u{AD}' => Some("soft hyphen"),
        _ if character.is_whitespace() => Some("Unicode space"),
        _ if character.is_control() => Some("control character"),
        _ => None,
    }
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
        let code = u32::from(character);
        let (message, help) = if let Some(name) = invisible(character) {
            let help = "delete it or type an ordinary space, wherever the file has one";
            (format!("a {name} (U+{code:04X}) cannot stand in code"), help.into())
        } else if let Some((name, meant)) = look_alike(character) {
            let help = format!("write `{meant}`, wherever the file has `{character}`");
            (format!("the {name} `{character}` (U+{code:04X}) cannot stand in code"), help)
        } else {
            let help = "outside strings and comments, code is written in ASCII";
            (
                format!("the character `{character}` (U+{code:04X}) cannot stand in code"),
                help.into(),
            )
        };
        self.errors.push(self.error_since(start, message).help(help));
        // The bound keeps the search short in a file that is all noise.
        if self.reported_strays.len() < 64 {
            self.reported_strays.push(character);
        }
    }

    /// Takes in the rest of a curly-quoted string or of an accented name.
    fn skip_stray_rest(&mut self, character: char) {
        if matches!(character, '“' | '”' | '„') {
            let mut ends = self.text[self.at..].match_indices(['“', '”', '"', '\n']);
            if let Some((length, quote)) = ends.next().filter(|(_, end)| *end != "\n") {
                self.at += length + quote.len();
            }
        } else if character.is_alphabetic() {
            self.skip_while(|byte| is_alphanumeric(byte) || !byte.is_ascii());
        }
    }
}
