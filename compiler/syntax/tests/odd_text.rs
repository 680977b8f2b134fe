//! Text that word processors and generators make.

mod common;

use std::path::Path;

fn messages(name: &str, text: &str) -> Vec<String> {
    let errors = common::parse(Path::new(name), text).diagnostics;
    errors.into_iter().map(|error| error.message).collect()
}

#[test]
fn characters_that_mislead_the_eye_are_named() {
    for (name, text, start) in [
        ("a.sml", "val s = \"one”\nval t = 1", "the curly quote `”` (U+201D) cannot end"),
        ("a.sml", "val s = \"one” ^ \"two\"", "the curly quote `”` (U+201D) cannot end"),
        ("a.sml", "val s = \"a “pair” of them", "this string is not closed"),
        ("a.sml", "val\u{200E} x = 1", "a text direction mark (U+200E)"),
        ("a.mlb", "a.sml\u{A0}b.sml", "a non-breaking space (U+00A0)"),
        ("a.mlb", "“a b.sml”", "the curly quote `“` (U+201C)"),
        ("a.mlb", "\"a b.sml”", "the curly quote `”` (U+201D) cannot end"),
    ] {
        let messages = messages(name, text);
        assert!(messages.len() == 1 && messages[0].starts_with(start), "{text}: {messages:?}");
    }
}

#[test]
fn a_line_of_opening_quotes_is_read_once() {
    assert_eq!(messages("a.sml", &"„".repeat(300_000)).len(), 1);
}

#[test]
fn errors_at_every_level_do_not_each_skip_all_that_is_inside() {
    let depth = 2_000;
    let (openers, closers) = ("let val x = ".repeat(depth), " in , end\n".repeat(depth));
    let text = format!("val x = {openers}[{}a]{closers}", "a,".repeat(200_000));
    let roomy = std::thread::Builder::new().stack_size(256 << 20);
    let errors = roomy.spawn(move || messages("a.sml", &text)).unwrap().join().unwrap();
    assert_eq!(errors, vec!["expected an expression, found `,`"; depth]);
}
