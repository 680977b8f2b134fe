//! Source as people save it.

use crate::folder::{Folder, HELLO, finish, printed};

#[test]
fn paths_may_have_spaces_and_accents() {
    let project = "$(SML_LIB)/basis/basis.mlb \"$; é/a b.sml\"";
    let folder = Folder::with(&[("my é.mlb", project), ("$; é/a b.sml", HELLO)]);
    assert_eq!(finish(folder.command("build -o").args(["$; é/o ut", "my é.mlb"])), printed(""));
    assert_eq!(folder.execute("$; é/o ut"), printed("hello\n"));
}

#[test]
fn the_encoding_does_not_change_the_program() {
    let text = "\u{FEFF}(* é *)\r\nval () = print \"é\\\r\n\t\\!\"";
    let folder = Folder::with(&[("utf8.sml", text)]);
    folder.write("utf16.sml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.write("latin1.sml", text.chars().skip(1).map(|it| it as u8).collect::<Vec<_>>());
    assert_eq!(folder.emlc("run utf8.sml utf16.sml latin1.sml"), printed("é!é!é!"));
}

#[test]
fn carets_line_up_in_every_encoding() {
    let text = "val (* é *)\tn = 0 + oops";
    let folder = Folder::with(&[("a.sml", text)]);
    let drawing = folder.emlc("check a.sml").stderr;
    let column =
        |mark| drawing.lines().find_map(|line| Some(line.split_once(mark)?.0.chars().count()));
    assert_eq!(
        column("─┬").map(|start| start - 1),
        column("+ oops").map(|start| start + 2),
        "{drawing}"
    );
    let utf16 = format!("\u{FEFF}{text}\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [utf16, text.chars().map(|it| it as u8).collect::<Vec<_>>()] {
        folder.write("a.sml", bytes);
        assert_eq!(folder.emlc("check a.sml").stderr, drawing);
    }
}
