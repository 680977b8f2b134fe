//! The command as a user calls it: its options, its files and its exit status.

use std::os::unix::fs::symlink;

use crate::folder::{Ended, Folder, HELLO, finish, hello, printed, refused, repository};

const OTHER_MACHINE: &str = if cfg!(target_arch = "aarch64") { "x86_64" } else { "aarch64" };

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
    let ended = finish(folder.command("run echo.sml -- -o b").env("TMPDIR", folder.path()));
    assert_eq!(ended, Ended { status: 1, ..printed("echo-ob") });
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn no_environment_variable_is_needed() {
    assert_eq!(finish(hello().command("run hello.sml").env_clear()), printed("hello\n"));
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
fn the_same_input_gives_the_same_object_anywhere_and_with_any_number_of_threads() {
    for (program, options) in [
        ("examples/interpreter/interpreter.mlb", "--target x86_64"),
        ("examples/interpreter/interpreter.mlb", "--target aarch64"),
        ("run/bench/programs.mlb", ""),
        ("run/uniform/captures.eml", "-O0"),
    ] {
        let program = repository("tests").join(program);
        let objects = ["1", "2", "7"].map(|threads| {
            let folder = Folder::with(&[]);
            let mut build = folder.command(&format!("build {options} --emit obj -o a.o"));
            assert_eq!(finish(build.arg(&program).env("RAYON_NUM_THREADS", threads)), printed(""));
            folder.read("a.o")
        });
        assert!(objects.iter().all(|object| *object == objects[0]), "{program:?} {options}");
    }
}

#[test]
fn help_lists_every_subcommand_and_version_gives_the_number() {
    let help = hello().emlc("--help").stdout;
    for name in ["build", "run", "check", "interface", "explain", "completions", "setup"] {
        assert!(help.contains(&format!("\n  {name} ")), "{help}");
        assert!(hello().emlc(&format!("{name} --help")).stdout.contains(&format!("emlc {name}")));
    }
    assert_eq!(
        hello().emlc("--version"),
        printed(&format!("emlc {}\n", env!("CARGO_PKG_VERSION")))
    );
}

#[test]
fn no_shell_reads_the_names_that_the_linker_gets() {
    let folder = hello();
    folder.write("$(touch hit) `touch hit`/kept", "");
    let temporary = folder.path().join("$(touch hit) `touch hit`");
    let mut build = folder.command("build hello.sml -o");
    assert_eq!(finish(build.arg("a; touch hit").env("TMPDIR", temporary)), printed(""));
    assert_eq!((folder.execute("a; touch hit"), folder.file_count()), (printed("hello\n"), 3));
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
    assert_eq!(folder.shell(script), printed("dispatch\n"));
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
    let ended = finish(bare.env("PATH", folder.path()).env("HOME", folder.path()));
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
    symlink("hello.sml", folder.path().join("link")).unwrap();
    for output in ["p.mlb", "./hello.sml", "link", "other.sml", "."] {
        let ended = folder.emlc(&format!("build p.mlb -o {output}"));
        assert!(ended.status == 2 && ended.stderr.contains("will not overwrite"), "{ended:?}");
    }
    assert_eq!(folder.read("hello.sml"), HELLO.as_bytes());
    let line = "error[write-failed]: cannot write `gone/out`: there is no such file or directory";
    assert_eq!(folder.emlc("build p.mlb -o gone/out"), refused(1, line));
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
