//! A client gets the same verdict from an interface as from the source behind it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::folder::{Folder, repository};

/// In `tests/interfaces`, this line parts a library from its client.
const CLIENT: &str = "(* client *)\n";

impl Folder {
    /// Standard output if it succeeds, and the place and code of each diagnostic.
    fn verdict(&self, line: &str) -> (Option<String>, Vec<String>) {
        let ended = self.emlc(&format!("{line} --message-format short"));
        assert!(ended.status < 2, "{line}: {ended:?}");
        let places =
            ended.stderr.lines().map(|line| line.split_inclusive(']').next().unwrap().into());
        ((ended.status == 0).then_some(ended.stdout), places.collect())
    }

    fn save_interface(&self, files: &str, name: &str) -> Option<String> {
        self.verdict(&format!("interface {files}")).0.inspect(|text| self.write(name, text))
    }
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = repository("tests").join(folder);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|it| it.extension().is_some_and(|it| it == extension)).collect();
    paths.sort();
    paths
}

/// Gives the interface and the client's diagnostics, unless the library has errors.
fn compare(origin: &Path, library: &str, client: &str) -> Option<(String, Vec<String>)> {
    let folder = Folder::with(&[]);
    let source = format!("library.{}", origin.extension()?.display());
    folder.write(&source, library);
    folder.write("client.eml", client);
    let interface = folder.save_interface(&source, "library.emli")?;
    let mut expected = folder.verdict(&format!("check {source} client.eml")).1;
    expected.retain(|place| place.starts_with("client.eml"));
    let found = folder.verdict("check library.emli client.eml").1;
    assert_eq!(found, expected, "{}\n{interface}\n{client}", origin.display());
    Some((interface, found))
}

/// The line and the code of each mark in `client`, and of each diagnostic in `verdict`, agree.
fn assert_marked(verdict: &[String], client: &str, origin: &Path) {
    let marks = client.lines().zip(1..).filter_map(|(line, number)| {
        Some((number.to_string(), line.split_once("(*! ")?.1.split_once(' ')?.0))
    });
    let found = verdict.iter().map(|place| {
        (place.split(':').nth(1).unwrap().to_string(), place.split(['[', ']']).nth(1).unwrap())
    });
    assert_eq!(found.collect::<Vec<_>>(), marks.collect::<Vec<_>>(), "{}", origin.display());
}

/// These are what a release wrote, each with a client. They must always be read alike.
#[test]
fn interfaces_of_format_1_keep_their_verdicts() {
    let stored = files("interfaces/format-1", "emli");
    assert_eq!(stored.len(), 6);
    for path in stored {
        let [interface, client] =
            [&path, &path.with_extension("eml")].map(|it| fs::read_to_string(it).unwrap());
        let folder = Folder::with(&[("library.emli", &interface), ("client.eml", &client)]);
        assert_marked(&folder.verdict("check library.emli client.eml").1, &client, &path);
    }
}

/// A glue case that a library's code has not waited for is an error in that code, or in its `do`.
#[test]
fn an_interface_says_what_its_library_has_used_before_a_glue_case() {
    let library = "structure A = struct abstract class N class C extends N
fun f : #N * N -> int extend fun f (_, _) = 0
fun g : #N * N -> int extend fun g (_, _) = 0 end
fun indirect () = A.f (A.C (), A.C ()) val x = indirect ()
class Later extends A.N";
    let folder = Folder::with(&[("library.eml", library)]);
    let interface = folder.save_interface("library.eml", "library.emli").unwrap();
    assert!(interface.starts_with("(* emlc interface, format 2 *)"), "{interface}");
    for (client, is_late) in [
        ("extend glue fun A.f (A.C _, _) = 1", true),
        ("extend glue fun A.g (A.C _, _) = 1", true),
        ("extend glue fun A.f (Later _, _) = 1", false),
        ("class Own extends A.N extend glue fun A.f (A.C _, Own _) = 1", false),
    ] {
        folder.write("client.eml", client);
        for library in ["library.eml", "library.emli"] {
            let verdict = folder.verdict(&format!("check {library} client.eml")).1;
            let codes: Vec<bool> = verdict.iter().map(|it| it.contains("used-too-early")).collect();
            assert_eq!(codes, vec![true; usize::from(is_late)], "{library}: {client}");
        }
    }
}

/// Each `NAME.emli` is what is written for its library.
#[test]
fn libraries_give_their_stored_interfaces_and_marked_verdicts() {
    for path in [files("interfaces", "eml"), files("interfaces", "sml")].concat() {
        let text = fs::read_to_string(&path).unwrap();
        let (library, client) = text.split_once(CLIENT).unwrap();
        let (interface, verdict) = compare(&path, library, client).expect("a sound library");
        if std::env::var_os("EMLC_BLESS").is_some() {
            fs::write(path.with_extension("emli"), &interface).unwrap();
        }
        assert_eq!(interface, fs::read_to_string(path.with_extension("emli")).unwrap());
        assert_marked(&verdict, client, &path);
    }
}

/// Cuts other tests in two at several structures. The library is what is unmarked before the cut.
#[test]
fn programs_cut_in_two_keep_their_verdicts() {
    let folders = [
        "check/hiding",
        "check/mixins",
        "check/modular",
        "check/matches",
        "check/constraints",
        "check/structural",
        "run/mixins",
        "run/conformance",
    ];
    let mut compared = 0;
    let paths = folders.into_iter().flat_map(|folder| files(folder, "eml"));
    // Their errors come from fields, cases and code that an interface leaves out.
    let needs_source = ["hiding/reused_field.eml", "modular/instances.eml"];
    for path in paths.filter(|path| !needs_source.iter().any(|it| path.ends_with(it))) {
        let mut pieces = vec![String::new()];
        for line in fs::read_to_string(&path).unwrap().split_inclusive('\n') {
            if ["structure ", "functor ", "signature "].iter().any(|word| line.starts_with(word)) {
                pieces.push(String::new());
            }
            pieces.last_mut().unwrap().push_str(line);
        }
        for cut in (1..pieces.len()).rev().step_by(pieces.len().div_ceil(4)) {
            let library: String =
                pieces[..cut].iter().filter(|it| !it.contains("(*!")).cloned().collect();
            compared += usize::from(compare(&path, &library, &pieces[cut..].concat()).is_some());
        }
    }
    assert!(compared >= 30, "only {compared} cuts left a sound library");
}

#[test]
fn interfaces_built_on_one_interface_share_its_types() {
    let folder = Folder::with(&[]);
    folder.write("base.sml", "datatype t = A | B");
    folder.write("left.sml", "val left = A");
    folder.write("right.sml", "fun right A = 1 | right B = 2");
    folder.write("main.sml", "val n : int = right left");
    let base = folder.save_interface("base.sml", "base.emli");
    folder.save_interface("base.emli left.sml", "left.emli").unwrap();
    folder.save_interface("base.emli right.sml", "right.emli").unwrap();
    for files in ["left.emli right.emli", "base.emli left.emli right.emli", "left.emli right.sml"] {
        assert_eq!(
            folder.verdict(&format!("check {files} main.sml")),
            (Some(String::new()), vec![])
        );
    }
    assert_eq!(folder.verdict("interface base.emli").0, base);
}

#[test]
fn a_type_that_an_earlier_interface_hides_keeps_its_identity() {
    let folder = Folder::with(&[]);
    folder.write("base.sml", "local datatype t = A in val a = A end");
    folder.write("next.sml", "val b = a");
    folder.write("main.sml", "val same = a = b");
    folder.save_interface("base.sml", "base.emli").unwrap();
    folder.save_interface("base.emli next.sml", "next.emli").unwrap();
    assert_eq!(folder.verdict("check next.emli main.sml"), (Some(String::new()), vec![]));
}

#[test]
fn a_project_shows_only_what_it_exports() {
    let folder = Folder::with(&[]);
    folder.write(
        "parts.sml",
        "structure Inner = struct val n = 1 end structure Outer = struct val m = Inner.n end",
    );
    folder
        .write("library.mlb", "local $(SML_LIB)/basis/basis.mlb parts.sml in structure Outer end");
    let expected = "(* emlc interface, format 1 *)\n\nstructure Outer : sig\n  val m : int\nend\n";
    assert_eq!(folder.save_interface("library.mlb", "library.emli").unwrap(), expected);
    folder.write("main.sml", "val () = print (Int.toString Outer.m)");
    folder.write("main.mlb", "$(SML_LIB)/basis/basis.mlb library.emli main.sml");
    assert_eq!(folder.verdict("check main.mlb"), (Some(String::new()), vec![]));
}
