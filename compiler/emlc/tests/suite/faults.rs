//! Faults in the compiler. A primitive's type is taken on trust, so a library that lies makes one.

use crate::folder::{Folder, finish};

const LIBRARY: &str = r#"
    structure Process = struct fun finish () = () fun uncaught (_ : exn) = () end
    val add = _prim "int_add" : unit -> int
    val cast = _prim "cast" : int -> string"#;

fn fault(program: &str) -> String {
    let files = [("basis.mlb", "library.sml"), ("library.sml", LIBRARY), ("main.sml", program)];
    let folder = Folder::with(&files);
    let ended = finish(
        folder.command("build main.sml").env("EMLC_STDLIB", ".").env_remove("RUST_BACKTRACE"),
    );
    assert_eq!((ended.status, folder.file_count()), (70, files.len()), "{ended:?}");
    assert!(
        ended.stderr.starts_with("error[internal-error]: internal compiler error"),
        "{ended:?}"
    );
    assert!(ended.stderr.contains("a fault in emlc, not in your program"), "{ended:?}");
    ended.stderr
}

#[test]
fn a_panic_is_placed_in_the_program_and_in_the_compiler() {
    let message = fault("val fine = 1\nval pair = (fine, add ())");
    assert!(message.contains("main.sml:2:19") && message.contains("compiler/lower/"), "{message}");
}

#[test]
fn ill_formed_code_is_placed_at_its_function() {
    let message = fault("val fine = 1\n\nfun text n : string = cast n\nval it = text fine");
    assert!(message.contains("main.sml:3:1") && message.contains("ill-formed IR"), "{message}");
}
