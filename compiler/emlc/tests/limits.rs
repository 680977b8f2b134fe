//! Compiled programs under the limits that a shell can set.

use std::fs;
use std::process::Command;

const PROGRAM: &str = r#"
    fun grow (0, list) = list | grow (n, list) = grow (n - 1, n :: list)
    fun endless n = 1 + endless (n + 1)
    fun report n = print (Int.toString n)
    val () = print "started "
    val () = case CommandLine.arguments () of
               ["heap"] => report (length (grow (1000000000, [])))
             | ["stack"] => report (endless 0)
             | _ => report (length (grow (1000000, [])))
"#;

#[test]
fn a_small_address_space_is_enough_to_start_and_to_fail_clearly() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("program.sml"), PROGRAM).unwrap();
    let mut build = Command::new(env!("CARGO_BIN_EXE_emlc"));
    assert!(build.current_dir(&folder).args(["build", "program.sml"]).status().unwrap().success());
    for (argument, status, stdout, stderr) in [
        ("fits", 0, "started 1000000", ""),
        ("heap", 1, "started ", "out of memory"),
        ("stack", 1, "started ", "stack overflow"),
    ] {
        let script = r#"ulimit -v 200000 && exec ./program "$0""#;
        let mut shell = Command::new("sh");
        let ended = shell.current_dir(&folder).args(["-c", script, argument]).output().unwrap();
        let message = String::from_utf8_lossy(&ended.stderr);
        assert_eq!(ended.status.code(), Some(status), "{argument}: {message}");
        assert_eq!(String::from_utf8_lossy(&ended.stdout), stdout);
        assert_eq!(message.split(':').next(), Some(stderr));
    }
}
