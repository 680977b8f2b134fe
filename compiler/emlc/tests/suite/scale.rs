//! Large generated programs, built with a small stack and little memory. `bench/` times them.

use crate::folder::{Folder, lines, printed};

/// `zero` is 0, which the optimiser cannot know, and `same` is a call that it cannot remove.
const START: &str = "val zero = length (CommandLine.arguments ())
                     fun same n = if zero > 0 then same (n - 1) + 1 else n\n";

fn assert_gives(declarations: &str, result: usize) {
    let program = format!("{START}{declarations}\nval () = print (Int.toString result)");
    let folder = Folder::with(&[("large.sml", &program)]);
    for level in ["-O0", "-O1"] {
        let ended = folder.shell(&format!("ulimit -s 256 -v 2000000; $EMLC run {level} large.sml"));
        assert_eq!(ended, printed(&result.to_string()), "{level}");
    }
}

#[test]
fn a_list_of_50_000_elements() {
    let elements =
        lines(50_000, |n| if n % 10 == 0 { format!("same {n},") } else { format!("{n},") });
    assert_gives(&format!("val result = foldl op + 0 [{elements} 0]"), 50_000 * 49_999 / 2);
}

#[test]
fn a_sum_of_50_000_terms() {
    assert_gives(
        &format!("val one = zero + 1 val result = {} 0", "one +\n".repeat(50_000)),
        50_000,
    );
}

#[test]
fn a_case_of_5_000_rules() {
    let rules = lines(5_000, |n| format!("({}, \"{}\") => {n} |", n / 50, n % 50));
    assert_gives(
        &format!("val result = case (same 73, Int.toString (same 9)) of {rules} _ => 0"),
        3_659,
    );
}

#[test]
fn a_program_of_200_000_lines() {
    let function = |n| format!("fun f{n} x =\n  if x > {n}\n  then x - {n}\n  else x + {n}");
    let functions = lines(50_000, function);
    let calls = lines(2_500, |n| format!("f{} zero +", n * 20));
    assert_gives(&format!("{functions} val result = {calls} 0"), 20 * 2_500 * 2_499 / 2);
}

#[test]
fn thousands_of_values_that_outlive_thousands_of_calls() {
    let values =
        lines(1_500, |n| format!("val (i{n}, r{n}, s{n}) = (same {n}, real (same 1), [same 2])"));
    let terms = lines(1_500, |n| format!("i{n} + floor r{n} + hd s{n} +"));
    let function = format!("fun total () = let {values} in {terms} 0 end val result = total ()");
    assert_gives(&function, 1_500 * 1_499 / 2 + 1_500 * 3);
}

#[test]
fn long_and_deep_programs_are_accepted() {
    let chain = |item: &str, separator: &str| vec![item; 50_000].join(separator);
    let program = [
        format!("val consed = {} :: nil", chain("1", "::")),
        format!("val choice = {} 0", chain("if true then 1 else", " ")),
        format!("val nested = {}1{}", "(".repeat(9_000), ")".repeat(9_000)),
        format!("val lists = {}1{}", "[".repeat(9_000), "]".repeat(9_000)),
    ];
    assert_eq!(Folder::with(&[("a.sml", &program.join("\n"))]).emlc("check a.sml"), printed(""));
}

#[test]
fn each_of_20_000_unbound_names_gets_its_error() {
    let folder = Folder::with(&[("a.sml", &lines(20_000, |n| format!("val name{n} = nome{n}")))]);
    let ended = folder.shell("ulimit -t 60; $EMLC check a.sml --message-format short");
    assert_eq!((ended.status, ended.stderr.matches("[unbound-name]").count()), (1, 20_000));
}
