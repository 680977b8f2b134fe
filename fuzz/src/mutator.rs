//! Changes to source text that mostly keep its syntax, so that the checker gets to see them.

use std::ops::Range;

use emlc_syntax::FileId;
use emlc_syntax::lexer::{self, Dialect, Tok, Token};
use fastrand::Rng;

/// A mutator for `fuzz_mutator!`. Now and then it leaves the work to libFuzzer's own.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    let text = str::from_utf8(&data[..size]).ok().filter(|_| rng.u8(..8) > 0);
    match text.and_then(|text| edited(text, &mut rng)).filter(|text| text.len() <= max_size) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
}

/// Text that may follow a word, and text that may come before one. Both are split at `;`.
const SUFFIXES: &str = " list; ref; option; -> 'a; * int; & Object; {a : 'a}; _; {a}; (); 1; : 'a; \
                        : int; : Object; with {a = 1}; as _; :: []; where 'a <: 'b; where type t = int; \
                        handle _ => 1; o ref; = 1; + 1; :> sig end";
const PREFIXES: &str = "'a ;''a ;+'a ;-'a ;('a, 'b) ;? ;(? <: 'a) ;(? >: 'a) ;#;#a ;op ;sealed ;abstract ;\
                        glue ;rec ;ref ;raise ;fn x => ;super ;int ;1 ;true ;(exists 'a . 'a) ";

fn edited(text: &str, rng: &mut Rng) -> Option<String> {
    let dialect = Dialect { eml: true, interface: false, library: false };
    let tokens = lexer::lex(text, FileId::from_u32(0), dialect, &mut Vec::new());
    let tokens = &tokens[..tokens.len() - 1];
    let at = rng.choice(0..tokens.len())?;
    let alike = (0..tokens.len()).filter(|&other| tokens[other].kind == tokens[at].kind);
    let alike = rng.choice(alike.collect::<Vec<_>>())?;
    let bytes =
        |part: Range<usize>| tokens[part.start].start as usize..tokens[part.end - 1].end as usize;
    let pick = |rng: &mut Rng, list: &'static str| rng.choice(list.split(';').collect::<Vec<_>>());
    let (here, line) = (bytes(group(tokens, at)), bytes(block(tokens, at)));
    let any = rng.usize(..tokens.len());
    let (place, new) = match rng.u8(..12) {
        0..=3 => (here, text[bytes(group(tokens, alike))].to_string()),
        4 => (here, text[bytes(group(tokens, any))].to_string()),
        5 => (here, String::new()),
        6 => (here.clone(), format!("({}{})", &text[here], pick(rng, SUFFIXES)?)),
        7 => (here.end..here.end, pick(rng, SUFFIXES)?.to_string()),
        8 => (here.start..here.start, pick(rng, PREFIXES)?.to_string()),
        9 => (line, String::new()),
        10 => (line.end..line.end, format!("\n{}", &text[bytes(block(tokens, any))])),
        _ => (line.clone(), wrapped(&text[line], rng)),
    };
    Some(format!("{}{new}{}", &text[..place.start], &text[place.end..]))
}

fn wrapped(declarations: &str, rng: &mut Rng) -> String {
    match rng.u8(..4) {
        0 => format!("local {declarations} in end"),
        1 => format!("structure S = struct {declarations} end open S"),
        2 => format!("functor F () = struct {declarations} end structure S = F () open S"),
        _ => format!("val _ = let {declarations} in () end"),
    }
}

/// The token at `start` and, if it opens a bracket, all up to the one that closes it.
fn group(tokens: &[Token], start: usize) -> Range<usize> {
    let mut depth = 0;
    let is_last = |token: &Token| {
        depth += i32::from(token.kind.closer().is_some()) - i32::from(token.kind.is_closer());
        depth <= 0
    };
    start..start + tokens[start..].iter().position(is_last).unwrap_or(0) + 1
}

/// The line that holds the token at `at`, with the lines indented under it.
fn block(tokens: &[Token], at: usize) -> Range<usize> {
    let start = tokens[..=at].iter().rposition(|token| token.starts_line).unwrap_or(0);
    let is_outside = |token: &Token| {
        token.starts_line && token.indent <= tokens[start].indent && token.kind != Tok::End
    };
    let length = tokens[start + 1..].iter().position(is_outside);
    start..length.map_or(tokens.len(), |length| start + 1 + length)
}
