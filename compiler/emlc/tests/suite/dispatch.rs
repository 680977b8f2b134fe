//! Dispatch and matching on generated programs, large enough to need every kind of table.

use crate::folder::{Folder, lines};

fn emlc(line: &str, source: &str) -> String {
    let ended = Folder::with(&[("shapes.eml", source)]).emlc(&format!("{line} shapes.eml"));
    assert_eq!(ended.status, 0, "{}", ended.stderr);
    ended.stdout
}

fn report(source: &str) -> String {
    emlc("build --emit dispatch", source)
}

fn table_bytes(report: &str) -> usize {
    let total = report.lines().last().and_then(|line| line.strip_prefix("all tables: "));
    total.and_then(|total| total.split(' ').next()?.parse().ok()).expect("the report has a total")
}

/// Classes `C0`, `C1` and so on, in families `F0`, `F1` and so on of `size` each. Every third
/// implements `Third`. `all` has an object of each, whose `id` is its class's number.
fn hierarchy(families: usize, size: usize) -> String {
    let family = |index| format!("abstract class F{index}(id : int) extends Root(id)");
    let class = |index| {
        let interface = if index % 3 == 0 { "implements Third" } else { "" };
        format!("class C{index}() extends F{}({index}) {interface}", index / size)
    };
    let objects = lines(families * size, |index| format!("C{index} () ::"));
    format!(
        "interface Third abstract class Root(id : int) of {{id}}\n{}{}\
         fun objects () : Root list = {objects} []\n",
        lines(families, family),
        lines(families * size, class),
    )
}

/// Checks `f` against `expected`, an expression over the ids `a` and `b`, on every pair of
/// objects. Gives the report.
fn check_pairs(classes: &str, cases: &str, expected: &str) -> String {
    let source = format!(
        "{classes} fun f : #Root * Root -> int\n extend fun f (_, _) = ~1\n{cases}
         fun expected (a, b) = {expected}
         val all = objects ()
         fun wrong (x : Root) = List.filter (fn y : Root => f (x, y) <> expected (#id x, #id y)) all
         val () = print (Int.toString (length (List.concat (map wrong all))))"
    );
    assert_eq!(emlc("run", &source), "0");
    report(&source)
}

#[test]
fn a_case_for_each_class_needs_one_entry_for_each() {
    let cases = lines(200, |n| format!("extend fun f (C{n} _, C{n} _) = {n}"));
    let report = check_pairs(&hierarchy(1, 200), &cases, "if a = b then a else ~1");
    assert_eq!(table_bytes(&report), 200 * 8, "{report}");
}

#[test]
fn classes_that_the_cases_treat_alike_share_rows_and_columns() {
    for (families, size, end) in [(5, 24, "a switch"), (12, 10, "an indirect call")] {
        let case = |n| format!("extend fun f (F{} _, F{} _) = {n}", n / families, n % families);
        let cases = lines(families * families, case);
        let expected = format!("a div {size} * {families} + b div {size}");
        let report = check_pairs(&hierarchy(families, size), &cases, &expected);
        assert!(report.contains(&format!("tables, then {end}")), "{report}");
        assert!(report.contains(&format!("120 tags in {families} groups")), "{report}");
        assert!(report.contains(&format!("{families} rows of {families},")), "{report}");
    }
}

#[test]
fn a_few_cases_among_many_classes_need_no_table() {
    let cases =
        "extend fun f (C7 _, _) = 1 | f (F5 _, _) = 2 | f (C107 _, _) = 3 | f (F9 _, _) = 4";
    let expected = "case (a, a div 20) of (7, _) => 1 | (107, _) => 3 | (_, 5) => 2 | (_, 9) => 4 \
                    | _ => ~1";
    assert_eq!(table_bytes(&check_pairs(&hierarchy(12, 20), cases, expected)), 0);
}

#[test]
fn patterns_test_scattered_interfaces_and_overlapping_classes_in_order() {
    let cases = "extend fun f (F0 _, y) = \
                 case y of C3 _ => 0 | Third _ => 1 | C21 _ => 2 | F1 _ => 3 | C130 _ => 4 | _ => 5";
    let expected = "if a >= 20 then ~1 else if b = 3 then 0 else if b mod 3 = 0 then 1 \
                    else if b div 20 = 1 then 3 else if b = 130 then 4 else 5";
    check_pairs(&hierarchy(8, 20), cases, expected);
}

#[test]
fn the_code_of_a_match_is_linear_in_its_rules() {
    let code_size = |rules: usize| {
        let rule = |n| match n % 3 {
            0 => format!("({n}, _, _) => {n} |"),
            1 => format!("(_, {n}, _) => {n} |"),
            _ => format!("(_, _, \"{n}\") => {n} |"),
        };
        let source = format!(
            "val f = fn {} _ => ~1
             val () = app (print o Int.toString o f) [(30, 31, \"29\"), (30, 31, \"\"), (1, 2, \"3\")]",
            lines(rules, rule)
        );
        assert_eq!(emlc("run", &source), "2930~1");
        emlc("build -O0 --emit ir", &source).lines().count()
    };
    let (small, large) = (code_size(100), code_size(400));
    assert!(large < 5 * small, "{small} lines grow to {large}");
}

#[test]
fn the_manual_shows_the_report_that_its_example_gets() {
    let manual = include_str!("../../../../docs/dispatch.md");
    let block = |fence| manual.split(fence).nth(1).and_then(|rest| rest.split("```").next());
    assert_eq!(Some(&report(block("```eml\n").unwrap())[..]), block("```text\n"));
}
