//! Damages the repository's own programs at random, and looks at what the parser makes of them.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::common::parse;

const NOISE: &str = "( ) [ ] { } (* *) \" #\" \\ \\^ \\u é “ → \u{A0} \n . ... , ; : | = => # 'a _ 0w ~ \
                     op let in end local struct sig val fun and of class extend $( :#";

fn programs(extensions: &[&str]) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests");
    let mut pending = vec![root.join("run"), root.join("examples")];
    let mut programs = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if extensions.iter().any(|wanted| path.extension() == Some(wanted.as_ref())) {
            programs.extend(fs::read_to_string(&path).map(|text| (path, text)));
        }
    }
    programs.sort();
    programs
}

fn some_place(text: &str, rng: &mut Rng) -> usize {
    text.floor_char_boundary(rng.usize(..=text.len()))
}

#[test]
fn any_damage_gives_errors_with_sound_spans() {
    let (programs, mut rng) = (programs(&["sml", "eml", "mlb"]), Rng::with_seed(1));
    let noise: Vec<_> = NOISE.split(' ').chain([" "]).collect();
    for _ in 0..3000 {
        let (name, text) = rng.choice(&programs).unwrap();
        let mut text = text[..text.floor_char_boundary(rng.usize(..3000))].to_string();
        for _ in 0..rng.usize(1..30) {
            let start = some_place(&text, &mut rng);
            let end = text.floor_char_boundary(start + rng.usize(..8));
            text.replace_range(start..end, rng.choice(&noise).unwrap());
        }
        let loaded = parse(name, &text);
        for error in &loaded.diagnostics {
            for span in error.related.iter().map(|(span, _)| span).chain([&error.span]) {
                let covered =
                    loaded.sources[span.file].text.get(span.start as usize..span.end as usize);
                assert!(covered.is_some(), "{error:?} in\n{text}");
            }
        }
    }
}

#[test]
fn one_missing_token_seldom_gives_two_errors() {
    let (mut programs, mut rng) = (programs(&["sml", "eml"]), Rng::with_seed(2));
    programs.retain(|(name, text)| text.len() < 8000 && parse(name, text).diagnostics.is_empty());
    let tokens = ["(", ")", "[", "]", " = ", " => ", " | ", "let ", " in ", " end", " of ", "val "];
    let (mut rejected, mut cascades) = (0, 0);
    while rejected < 1000 {
        let ((name, text), token) = (rng.choice(&programs).unwrap(), rng.choice(tokens).unwrap());
        let places: Vec<_> = text.match_indices(token).map(|(at, _)| at).collect();
        let Some(at) = rng.choice(places) else { continue };
        let errors =
            parse(name, &format!("{} {}", &text[..at], &text[at + token.len()..])).diagnostics;
        rejected += usize::from(!errors.is_empty());
        cascades += usize::from(errors.len() > 1);
    }
    assert!(cascades < 40, "{cascades} of {rejected} mistakes gave several errors");
}
