//! The command as a user calls it: its files, its messages and its exit status.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

const HELLO: &str = "val () = print \"hello\\n\"\n";
const OTHER_MACHINE: &str = if cfg!(target_arch = "aarch64") { "x86_64" } else { "aarch64" };

struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Ended {
    status: i32,
    stdout: String,
    stderr: String,
}

fn printed(stdout: &str) -> Ended {
    Ended { status: 0, stdout: stdout.into(), stderr: String::new() }
}

fn refused(status: i32, line: &str) -> Ended {
    Ended { status, stdout: String::new(), stderr: format!("{line}\n") }
}

fn finish(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Ended { status: output.status.code().expect("no signal"), stdout, stderr }
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_emlc"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    fn emlc(&self, line: &str) -> Ended {
        finish(&mut self.command(line))
    }

    fn execute(&self, name: &str) -> Ended {
        finish(&mut Command::new(self.0.path().join(name)))
    }
}

fn hello() -> Folder {
    Folder::with(&[("hello.sml", HELLO)])
}

#[test]
fn files_run_in_order_and_the_last_names_the_executable() {
    let first = "infix 6 ++ fun a ++ b = a ^ b";
    let folder =
        Folder::with(&[("a.sml", first), ("src/b.eml", "val () = print (\"x\" ++ \"y\")")]);
    assert_eq!(folder.emlc("build a.sml src/b.eml"), printed(""));
    assert_eq!(folder.execute("b"), printed("xy"));
}

#[test]
fn run_passes_arguments_and_status_and_leaves_nothing() {
    let program = "val () = app print (CommandLine.name () :: CommandLine.arguments ())
                   val () = OS.Process.exit OS.Process.failure";
    let folder = Folder::with(&[("echo.sml", program)]);
    let ended = finish(folder.command("run echo.sml -- -o b").env("TMPDIR", folder.0.path()));
    assert_eq!(ended, Ended { status: 1, ..printed("echo-ob") });
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn no_environment_variable_is_needed() {
    assert_eq!(finish(hello().command("run hello.sml").env_clear()), printed("hello\n"));
}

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
fn every_kind_of_output_can_be_emitted() {
    let program = "class A() class B() extends A() fun greet : A -> string
        extend fun greet _ = \"a\" | greet (B _) = \"b\"
        fun again 0 = () | again n = (app (print o greet) [A (), B ()]; again (n - 1))
        val () = again 2";
    let folder = Folder::with(&[("p.eml", program)]);
    for (kind, name) in
        [("ir", "again"), ("clif", "again"), ("asm", "again"), ("dispatch", "greet")]
    {
        let ended = folder.emlc(&format!("build p.eml -O0 --emit {kind}"));
        assert!(ended.status == 0 && ended.stdout.contains(name), "{kind}: {ended:?}");
    }
    // An ELF header names its machine at byte 18. No set-up is needed short of linking.
    for (target, machine) in [("amd64", 62), ("arm64", 183)] {
        assert_eq!(folder.emlc(&format!("build p.eml --emit obj --target {target}")), printed(""));
        assert_eq!((&folder.read("p.o")[..4], folder.read("p.o")[18]), (&b"\x7FELF"[..], machine));
    }
}

#[test]
fn the_same_input_gives_the_same_object() {
    let folder = hello();
    assert_eq!(folder.emlc("build hello.sml --emit obj -o a.o"), printed(""));
    assert_eq!(folder.emlc("build hello.sml --emit obj -o b.o"), printed(""));
    assert!(folder.read("a.o") == folder.read("b.o"));
}

#[test]
fn timings_name_each_stage() {
    let table = hello().emlc("build hello.sml --timings").stderr;
    for stage in ["parsing", "checking", "lowering", "optimising", "generating", "linking", "total"]
    {
        assert!(table.lines().any(|row| row.starts_with(stage) && row.contains(" ms")), "{table}");
    }
}

#[test]
fn explain_prints_a_page_or_lists_them() {
    let folder = hello();
    assert!(folder.emlc("explain orphan-case").stdout.starts_with("# orphan-case\n"));
    assert_eq!(folder.emlc("explain error[syntax]"), folder.emlc("explain syntax"));
    assert_eq!(folder.emlc("explain").stdout.lines().count(), emlc_syntax::Code::ALL.len());
    assert!(folder.emlc("explain orfan-case").stderr.contains("did you mean `orphan-case`?"));
}

#[test]
fn bash_completes_an_option_s_values() {
    let folder = hello();
    folder.write("emlc.bash", folder.emlc("completions bash").stdout);
    let script = "source emlc.bash; COMP_WORDS=(emlc build --emit di); COMP_CWORD=3
                  _emlc emlc di --emit; echo $COMPREPLY";
    let ended = finish(Command::new("bash").args(["-c", script]).current_dir(&folder.0));
    assert_eq!(ended, printed("dispatch\n"));
}

#[test]
fn a_wrong_call_exits_with_two() {
    let calls = ["", "build", "frob", "build hello.sml --target z80", "build hello.sml --emit x"];
    for line in calls.into_iter().chain(["check hello.sml --mlb-path-var X", "explain nothing"]) {
        assert_eq!(hello().emlc(line).status, 2, "{line}");
    }
}

#[test]
fn a_call_in_another_compiler_s_style_gets_advice() {
    for (line, advice) in [
        ("hello.sml", "`emlc build hello.sml`"),
        ("run hello.sml word", "arguments follow `--`"),
        ("explain orphan", "did you mean `orphan-case`?"),
    ] {
        let ended = hello().emlc(line);
        assert!(ended.status == 2 && ended.stderr.contains(advice), "{ended:?}");
    }
}

#[test]
fn a_file_that_cannot_be_read_gets_one_line() {
    let folder = Folder::with(&[("notes.txt", ""), ("d.sml/x", ""), ("b.sml", "\x7FELF\0")]);
    for (name, why) in [
        ("gone.sml", "there is no such file or directory"),
        ("d.sml", "it is a directory"),
        ("b.sml", "it is a binary file, not source text"),
        ("notes.txt", "a program's files end in .sml, .sig, .fun, .eml, .emli or .mlb"),
    ] {
        let line = format!("error[missing-file]: cannot read `{name}`: {why}");
        assert_eq!(folder.emlc(&format!("build {name}")), refused(1, &line));
    }
}

#[test]
fn a_missing_tool_gets_one_line() {
    let folder = hello();
    let line = "error[toolchain]: cannot run the linker `no-such-cc`: it is not installed, or not \
                on the search path";
    assert_eq!(folder.emlc("build hello.sml --linker no-such-cc"), refused(1, line));

    let mut bare = folder.command(&format!("build hello.sml --target {OTHER_MACHINE}"));
    let ended = finish(bare.env("PATH", folder.0.path()).env("HOME", folder.0.path()));
    let line = format!(
        "error[toolchain]: this machine is not set up for {OTHER_MACHINE}-unknown-linux-gnu: run \
         `emlc setup {OTHER_MACHINE}`"
    );
    assert_eq!(ended, refused(1, &line));
}

#[test]
fn a_failed_build_leaves_the_earlier_executable() {
    let folder = Folder::with(&[("hello.sml", HELLO), ("bad.sml", "val x = 1 + \"\"")]);
    assert_eq!(folder.emlc("build hello.sml -o out"), printed(""));
    for failing in ["bad.sml", "hello.sml --linker false", "hello.sml --linker true"] {
        assert_eq!(folder.emlc(&format!("build {failing} -o out")).status, 1, "{failing}");
        assert_eq!(folder.execute("out"), printed("hello\n"));
    }
    assert_eq!(folder.file_count(), 3);
}

#[test]
fn output_never_overwrites_source() {
    let project = "$(SML_LIB)/basis/basis.mlb hello.sml";
    let folder = Folder::with(&[("p.mlb", project), ("hello.sml", HELLO), ("other.sml", HELLO)]);
    symlink("hello.sml", folder.0.path().join("link")).unwrap();
    for output in ["p.mlb", "./hello.sml", "link", "other.sml", "."] {
        let ended = folder.emlc(&format!("build p.mlb -o {output}"));
        assert!(ended.status == 2 && ended.stderr.contains("will not overwrite"), "{ended:?}");
    }
    assert_eq!(folder.read("hello.sml"), HELLO.as_bytes());
    let line = "error[write-failed]: cannot write `gone/out`: there is no such file or directory";
    assert_eq!(folder.emlc("build p.mlb -o gone/out"), refused(1, line));
}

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
fn path_variables_may_use_each_other() {
    let project = "$(SML_LIB)/basis/basis.mlb $(LIB)/$(TARGET_OS).sml";
    let folder = Folder::with(&[("p.mlb", project), ("third/party/linux.sml", HELLO)]);
    let mut run = folder.command("run p.mlb --mlb-path-var LIB=$(ROOT)/party --mlb-path-var");
    assert_eq!(finish(run.arg("ROOT third")), printed("hello\n"));
    let circular = folder.emlc("check p.mlb --mlb-path-var LIB=$(A) --mlb-path-var A=$(LIB)");
    assert!(circular.stderr.contains("`LIB` is defined in terms of itself"), "{circular:?}");
}

#[test]
fn long_and_deep_programs_are_accepted() {
    let chain = |item: &str, separator: &str| vec![item; 50_000].join(separator);
    let program = [
        format!("val list = [{}]", chain("1", ",")),
        format!("val sum = {}", chain("1", "+")),
        format!("val consed = {} :: nil", chain("1", "::")),
        format!("val choice = {} 0", chain("if true then 1 else", " ")),
        format!("val nested = {}1{}", "(".repeat(9_000), ")".repeat(9_000)),
    ];
    assert_eq!(Folder::with(&[("a.sml", &program.join("\n"))]).emlc("check a.sml"), printed(""));
}

#[test]
fn past_a_limit_there_is_one_clear_error() {
    let deep = |start: &str, opener: &str| format!("{start} {}", opener.repeat(300_000));
    for (name, text) in [
        ("a.sml", deep("val x =", "(")),
        ("a.sml", deep("val x =", "let val y = ")),
        ("a.sml", deep("val x =", "1 + ")),
        ("a.sml", deep("val", "[")),
        ("a.sml", deep("type t =", "int -> ")),
        ("a.sml", deep("", "local ")),
        ("a.sml", deep("", "structure A = struct ")),
        ("a.sml", deep("signature A =", "sig include ")),
        ("a.mlb", deep("", "local ")),
    ] {
        let ended = Folder::with(&[(name, &text)]).emlc(&format!("check {name}"));
        let is_clear =
            ended.stderr.starts_with("error[limit-exceeded]") && ended.stderr.len() < 300;
        assert!(ended.status == 1 && is_clear, "{}: {ended:?}", &text[..30]);
    }
}
