//! The compiler as a library, on files in memory.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use emlc::backend::{self, Format, Options};
use emlc::frontend::{self, Input, Library, Workspace};
use emlc::toolchain::Linker;
use emlc::{MemoryFiles, Observer, Stage, Target, on_big_stack};
use emlc_syntax::Code;

const PROJECT: MemoryFiles = MemoryFiles(&[
    ("main.mlb", b"$(SML_LIB)/basis/basis.mlb double.sml main.sml"),
    ("double.sml", b"fun double n = 2 * n"),
    ("main.sml", b"val () = print (Int.toString (double 21))"),
]);

#[derive(Default)]
struct Stages(Vec<Stage>);

impl Observer for Stages {
    fn ended(&mut self, stage: Stage, _: Duration) {
        self.0.push(stage);
    }
}

fn host() -> &'static Target {
    Target::host().unwrap()
}

fn object(observer: &mut dyn Observer) -> Vec<u8> {
    let analysis = frontend::program(Input::new(&["main.mlb".into()], &PROJECT, host()), observer);
    assert!(analysis.diagnostics.is_empty(), "{:?}", analysis.diagnostics);
    let (program, options) = (analysis.result.unwrap(), Options::new(host()));
    backend::compile(program, &analysis.sources, &options, Format::Object, observer).unwrap()
}

#[test]
fn files_in_memory_become_an_object_file_that_links() {
    let mut stages = Stages::default();
    let object = on_big_stack(|| object(&mut stages)).unwrap();
    assert!(object.starts_with(b"\x7FELF"));
    let linked = Linker::find(host(), None, &mut ()).unwrap().link(&object, &mut stages).unwrap();
    assert_eq!(Command::new(&linked.path).output().unwrap().stdout, b"42");
    use Stage::*;
    assert_eq!(stages.0, [Parsing, Checking, Lowering, Optimising, Generating, Linking]);
}

#[test]
fn one_process_compiles_many_times_and_on_any_thread() {
    let [first, second] = on_big_stack(|| [object(&mut ()), object(&mut ())]).unwrap();
    let on_another = on_big_stack(|| object(&mut ())).unwrap();
    let on_this = object(&mut ());
    assert!([second, on_another, on_this].iter().all(|object| *object == first));
}

#[test]
fn diagnostics_are_data_in_the_order_of_the_source() {
    let files = MemoryFiles(&[("a.sml", b"fun first (x :: _) = x\nval n = lenght [1]")]);
    let analysis = Workspace::once().check(Input::new(&["a.sml".into()], &files, host()), &mut ());
    assert!(analysis.result.is_none());
    let found = analysis.diagnostics.iter().map(|diagnostic| {
        let file = &analysis.sources[diagnostic.span.file];
        (diagnostic.code, file.path.as_str(), file.line(diagnostic.span.start))
    });
    let expected = [(Code::MissingRule, "a.sml", 1), (Code::UnboundName, "a.sml", 2)];
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn an_interface_is_written_against_another_standard_library() {
    let files = MemoryFiles(&[
        ("small/basis.mlb", b"answer.sml"),
        ("small/answer.sml", b"val answer = 42"),
        ("a.sml", b"val copy = answer"),
    ]);
    let (paths, directory) = (["a.sml".into()], Path::new("small"));
    let library = Library::Other { files: &files, directory };
    let input = Input { library, ..Input::new(&paths, &files, host()) };
    let analysis = frontend::interface(input, &mut ());
    let text = analysis.result.unwrap_or_else(|| panic!("{:?}", analysis.diagnostics));
    assert!(text.contains("val copy : int"), "{text}");
}
