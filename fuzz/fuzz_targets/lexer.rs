//! Any bytes are refused or decoded, and any text becomes tokens that lie in order within it.
#![no_main]

use emlc_fuzz::assert_presentable;
use emlc_syntax::lexer::{self, Dialect, Tok};
use emlc_syntax::{SourceFile, Sources, text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = text::decode(bytes) else { return };
    let mut sources = Sources::new();
    let file = sources.push(SourceFile::new("input".into(), text.clone(), false));
    for (eml, interface, library) in
        [(false, false, true), (true, false, false), (true, true, false)]
    {
        let mut errors = Vec::new();
        let tokens = lexer::lex(&text, file, Dialect { eml, interface, library }, &mut errors);
        assert_presentable(&errors, &sources);
        assert_eq!(tokens.last().map(|token| token.kind), Some(Tok::Eof));
        assert!(tokens.is_sorted_by(|token, next| token.end <= next.start));
        for token in tokens {
            let spelling = &text[token.start as usize..token.end as usize];
            assert_eq!(spelling.is_empty(), token.kind == Tok::Eof);
            assert!(token.kind != Tok::Invalid || !errors.is_empty(), "`{spelling}` has no error");
        }
    }
});
