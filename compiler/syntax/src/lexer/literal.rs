//! The extent and the value of numbers, strings and characters.

use num_bigint::BigInt;

use super::is_space;
use crate::ast::Literal;
use crate::{Code, Diagnostic, Span};

pub(crate) const UNCLOSED: &str = "this string is not closed on its line";

/// The length of the number that `bytes` begins with.
pub fn number_length(bytes: &[u8]) -> usize {
    let run = |from: usize, test: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|byte| test(byte)).count()
    };
    let sign = usize::from(bytes[0] == b'~');
    match bytes[sign..] {
        [b'0', b'x', digit, ..] if digit.is_ascii_hexdigit() => {
            return run(sign + 2, u8::is_ascii_hexdigit);
        }
        [b'0', b'w', b'x', digit, ..] if sign == 0 && digit.is_ascii_hexdigit() => {
            return run(3, u8::is_ascii_hexdigit);
        }
        [b'0', b'w', b'0'..=b'9', ..] if sign == 0 => return run(2, u8::is_ascii_digit),
        _ => {}
    }
    let mut end = run(sign, u8::is_ascii_digit);
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = run(end + 1, u8::is_ascii_digit);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => run(end + 1, u8::is_ascii_digit),
        [b'e' | b'E', b'~', b'0'..=b'9', ..] => run(end + 2, u8::is_ascii_digit),
        _ => end,
    }
}

/// The value of text that `number_length` measured.
pub fn number(text: &str) -> Literal {
    let magnitude = |digits: &str| {
        let (digits, radix) = digits.strip_prefix('x').map_or((digits, 10), |hex| (hex, 16));
        let small = u64::from_str_radix(digits, radix).ok().map(BigInt::from);
        small.or_else(|| BigInt::parse_bytes(digits.as_bytes(), radix)).unwrap_or_default()
    };
    if let Some(digits) = text.strip_prefix("0w") {
        return Literal::Word(magnitude(digits));
    }
    let unsigned = text.trim_start_matches('~');
    let value = if unsigned.starts_with("0x") {
        magnitude(&unsigned[1..])
    } else if unsigned.contains(['.', 'e', 'E']) {
        return Literal::Real(text.replace('~', "-"));
    } else {
        magnitude(unsigned)
    };
    Literal::Int(if text.starts_with('~') { -value } else { value })
}

/// The length of a string from after its opening quote to after its closing one or, if it has
/// none, to the end of the line.
pub fn string_length(bytes: &[u8]) -> Result<usize, usize> {
    let mut at = 0;
    loop {
        at += match bytes[at..] {
            [] | [b'\n', ..] => return Err(at),
            [b'"', ..] => return Ok(at + 1),
            [b'\\', b'^', b'\\', ..] => 3,
            [b'\\', b'"' | b'\\', ..] => 2,
            [b'\\', next, ..] if is_space(next) => gap_length(&bytes[at..]).unwrap_or_else(|n| n),
            _ => 1,
        };
    }
}

/// The length of `\   \`. It is an error if the second backslash is missing.
fn gap_length(bytes: &[u8]) -> Result<usize, usize> {
    let end = 1 + bytes[1..].iter().take_while(|&&byte| is_space(byte)).count();
    if bytes.get(end) == Some(&b'\\') { Ok(end + 1) } else { Err(end) }
}

/// If a string that its line left open seems to close on a later one, how far away that is.
pub fn run_on_length(rest: &str) -> Option<usize> {
    let quote = rest.find('"')?;
    let after = rest[quote + 1..].lines().next().unwrap_or("");
    let looks_closing = after.is_empty() || after.starts_with([' ', ')', ';', ',', ']', '}']);
    (looks_closing && after.matches('"').count().is_multiple_of(2)).then_some(quote + 1)
}

/// The bytes that `body` stands for. `span` is where it is, without its quotes.
pub fn string(body: &str, span: Span, errors: &mut Vec<Diagnostic>) -> Vec<u8> {
    let mut value = Vec::with_capacity(body.len());
    let mut at = 0;
    while let Some(&byte) = body.as_bytes().get(at) {
        let (length, meaning) = match byte {
            b'\\' => escape(&body[at..]),
            0..=8 | 14..=31 | 127 => (1, Err(Fault::Control(byte))),
            _ => (1, Ok(Some(byte))),
        };
        match meaning {
            Ok(byte) => value.extend(byte),
            Err(fault) => {
                let start = span.start + at as u32;
                let span = Span { start, end: start + length as u32, ..span };
                errors.push(fault.explain(&body[at..at + length], span));
                value.push(b'?');
            }
        }
        at += length;
    }
    value
}

/// The length of the escape that `text` begins with, and its byte if it has one.
fn escape(text: &str) -> (usize, Result<Option<u8>, Fault>) {
    let numeric = |skip: usize, count: usize, radix: u32| {
        let digits = text[skip..].chars().take(count).take_while(|c| c.is_digit(radix)).count();
        let byte = match u32::from_str_radix(&text[skip..skip + digits], radix) {
            Ok(code) if digits == count => u8::try_from(code).map_err(|_| Fault::TooLarge(code)),
            _ => Err(Fault::TooShort),
        };
        (skip + digits, byte.map(Some))
    };
    let byte = match text.as_bytes()[1..] {
        [b'a', ..] => 7,
        [b'b', ..] => 8,
        [b't', ..] => b'\t',
        [b'n', ..] => b'\n',
        [b'v', ..] => 11,
        [b'f', ..] => 12,
        [b'r', ..] => b'\r',
        [itself @ (b'"' | b'\\'), ..] => itself,
        [b'^', letter @ b'@'..=b'_', ..] => return (3, Ok(Some(letter - b'@'))),
        [b'u', ..] => return numeric(2, 4, 16),
        [b'0'..=b'9', ..] => return numeric(1, 3, 10),
        [next, ..] if is_space(next) => {
            return gap_length(text.as_bytes()).map_or((1, Err(Fault::OpenGap)), |n| (n, Ok(None)));
        }
        _ => return (1 + text[1..].chars().next().map_or(0, char::len_utf8), Err(Fault::Unknown)),
    };
    (2, Ok(Some(byte)))
}

enum Fault {
    Unknown,
    TooShort,
    TooLarge(u32),
    OpenGap,
    Control(u8),
}

impl Fault {
    fn explain(self, text: &str, span: Span) -> Diagnostic {
        let syntax = |message: String| Diagnostic::new(Code::Syntax, span, message);
        match self {
            Fault::Unknown => syntax(format!("unknown escape `{text}`"))
                .note(r#"the escapes are \n \t \r \a \b \v \f \" \\ \^C \ddd and \uXXXX"#)
                .help(r"a backslash itself is written `\\`"),
            Fault::TooShort => syntax(format!("the escape `{text}` has too few digits"))
                .help(r"write three decimal digits (`\065`), or `u` and four in hex (`\u0041`)"),
            Fault::TooLarge(code) => {
                let message = format!("`{text}` is character {code}, but a `char` ends at 255");
                Diagnostic::new(Code::LiteralRange, span, message)
                    .help("strings are bytes; text may be written in a literal as it is, in UTF-8")
            }
            Fault::OpenGap => syntax("this gap in a string is not closed".into())
                .help(r"white space after a `\` must end with another `\`"),
            Fault::Control(byte) => syntax("a string cannot hold a raw control character".into())
                .help(format!("write `\\{byte:03}`")),
        }
    }
}
