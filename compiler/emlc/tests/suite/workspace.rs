//! What an editor needs: answers about a program with errors, and checking only what has changed.

use emlc::frontend::{Input, Namespace, Workspace};
use emlc::{Analysis, MemoryFiles, Sources, Target, on_big_stack};
use emlc_syntax::{Diagnostic, FileId};

use crate::folder::repository;

fn check(workspace: &mut Workspace, files: &[(&str, &str)]) -> Analysis<Vec<FileId>> {
    let paths: Vec<_> = files.iter().map(|file| file.0.into()).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    workspace.check(Input::new(&paths, &MemoryFiles(&files), Target::host().unwrap()), &mut ())
}

fn file_named(sources: &Sources, path: &str) -> FileId {
    sources.iter().find(|(_, file)| file.path == path).unwrap().0
}

#[test]
fn a_program_with_errors_still_gives_each_name_its_definition_and_type() {
    let library = "signature BOX = sig type t val make : int -> t end
        functor Box (X : sig val start : int end) :> BOX = struct
          datatype t = T of int
          fun make n = T (X.start + n)
        end
        class Point(x : int) of {x}";
    let main = "structure B = Box (val start = 1)
        val broken = (1 +
        fun both (first : B.t) = (missing, B.make 2, first)
        fun across (p : Point) = #x p ^ Int.toString 1";
    let mut workspace = Workspace::incremental();
    let Analysis { result, sources, diagnostics } =
        check(&mut workspace, &[("library.eml", library), ("main.eml", main)]);
    assert_eq!((result, diagnostics.len()), (None, 3), "{diagnostics:?}");

    let describe = |text: &str| {
        let offset = main.find(text).unwrap() as u32;
        let meaning = workspace.meaning_at(file_named(&sources, "main.eml"), offset)?;
        let place = meaning.definition.map(|span| {
            let file = &sources[span.file];
            if file.is_library {
                "the library".into()
            } else {
                format!("{}:{}", file.path, file.line(span.start))
            }
        });
        Some((meaning.namespace, place.unwrap_or_default(), meaning.ty.unwrap_or_default()))
    };
    for (text, namespace, place, ty) in [
        ("Box (", Namespace::Functor, "library.eml:2", ""),
        ("B.make", Namespace::Structure, "main.eml:1", ""),
        ("make 2", Namespace::Value, "library.eml:4", "int -> B.t"),
        ("t) =", Namespace::Type, "library.eml:1", "B.t"),
        ("first)", Namespace::Value, "main.eml:3", "B.t"),
        ("both", Namespace::Value, "main.eml:3", "B.t -> _ * B.t * B.t"),
        ("#x", Namespace::Field, "library.eml:6", "int"),
        ("toString", Namespace::Value, "the library", "int -> string"),
    ] {
        assert_eq!(describe(text), Some((namespace, place.into(), ty.into())), "{text}");
    }
    assert_eq!(describe("missing"), None);
}

#[test]
fn only_the_files_from_the_first_changed_one_are_checked_again() {
    let mut workspace = Workspace::incremental();
    let mut checked = |texts: [&str; 3]| {
        let files: Vec<_> = ["a.sml", "b.sml", "c.sml"].into_iter().zip(texts).collect();
        let Analysis { result, sources, .. } = check(&mut workspace, &files);
        result.map(|files| files.into_iter().map(|it| sources[it].path.clone()).collect::<Vec<_>>())
    };
    let [a, b, c] =
        ["functor F () = struct val n = 1 end", "structure S = F ()", "val m = S.n + 1"];
    assert!(checked([a, b, c]).unwrap().len() > 3);
    assert_eq!(checked([a, b, c]).unwrap(), [""; 0]);
    assert_eq!(checked([a, b, "val m = S.n + 2"]).unwrap(), ["c.sml"]);
    assert_eq!(checked([a, "structure S = struct val n = true end", c]), None);
    assert_eq!(checked([a, b, c]).unwrap(), ["b.sml", "c.sml"]);
}

/// Each test of the checker in turn is the last file, so all that it did must be taken back.
#[test]
fn a_kept_state_gives_what_a_fresh_check_does() {
    let shared =
        ("shared.eml", "abstract class Shared fun weigh : #Shared -> int extend fun weigh _ = 0");
    let areas = repository("tests/check").read_dir().unwrap().flatten();
    let paths =
        areas.flat_map(|area| area.path().read_dir().unwrap().flatten()).map(|it| it.path());
    let texts: Vec<_> = paths
        .filter(|it| it.extension().is_some_and(|it| it == "eml"))
        .map(|it| std::fs::read_to_string(it).unwrap())
        .collect();
    assert!(texts.len() > 30);
    let compare = || {
        let mut kept = Workspace::incremental();
        for text in &texts {
            let text = format!("class Mine extends Shared extend fun weigh (Mine _) = 1;\n{text}");
            let found = |workspace: &mut Workspace| -> Vec<Diagnostic> {
                check(workspace, &[shared, ("last.eml", &text)]).diagnostics
            };
            assert_eq!(found(&mut kept), found(&mut Workspace::incremental()), "{text}");
        }
    };
    on_big_stack(compare).unwrap();
}
