//! The order and the formats of messages.

use serde_json::{Value, json};

use crate::folder::Folder;

#[test]
fn messages_come_in_the_order_of_the_files() {
    let files = [("z.sml", "val \"é\" = a\nval b = [1,]"), ("a.sml", "val c = fn x = x")];
    let ended = Folder::with(&files).emlc("check z.sml a.sml --message-format short");
    let headings: Vec<_> = ended.stderr.lines().filter_map(|it| it.split("]: ").next()).collect();
    let expected =
        ["z.sml:1:11: error[unbound-name", "z.sml:2:11: error[syntax", "a.sml:1:14: error[syntax"];
    assert_eq!((ended.status, headings), (1, expected.to_vec()));
}

#[test]
fn json_has_the_documented_keys() {
    let ended =
        Folder::with(&[("a.sml", "val x = (1,\n 2]")]).emlc("check a.sml --message-format json");
    let expected = json!({
        "severity": "error", "code": "syntax", "message": "this `(` has no `)`",
        "file": "a.sml", "line": 1, "column": 9, "end_line": 1, "end_column": 10,
        "label": "it starts here", "notes": [], "help": null,
        "related": [{
            "file": "a.sml", "line": 2, "column": 3, "end_line": 2, "end_column": 4,
            "label": "expected `)` before this",
        }],
    });
    assert_eq!(serde_json::from_str::<Value>(&ended.stderr).unwrap(), expected);
}

#[test]
fn colour_needs_a_terminal_and_no_objection() {
    let folder = Folder::with(&[("a.sml", "val x = y")]);
    let has_colour = |script: &str| {
        let ended = folder.shell(&format!("unset NO_COLOR; export TERM=xterm; {script}"));
        assert!(ended.stdout.contains("unbound"), "{ended:?}");
        ended.stdout.contains('\x1B')
    };
    let on_terminal = "script --quiet --command '$EMLC check a.sml' /dev/null";
    assert!(has_colour(on_terminal));
    assert!(!has_colour(&format!("NO_COLOR=1 {on_terminal}")));
    assert!(!has_colour("$EMLC check a.sml 2>&1"));
}
