//! The compiler past its own limits, and it and its programs under those that a shell can set.

use crate::folder::{Ended, Folder, lines, printed};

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
    let folder = Folder::with(&[("program.sml", PROGRAM)]);
    assert_eq!(folder.emlc("build program.sml"), printed(""));
    for (argument, status, stdout, stderr) in [
        ("fits", 0, "started 1000000", ""),
        ("heap", 1, "started ", "out of memory"),
        ("stack", 1, "started ", "stack overflow"),
    ] {
        let ended = folder.shell(&format!("ulimit -v 200000; ./program {argument}"));
        assert_eq!((ended.status, &ended.stdout[..]), (status, stdout), "{ended:?}");
        assert_eq!(ended.stderr.split(':').next(), Some(stderr));
    }
}

#[test]
fn text_that_nests_too_deeply_gets_one_clear_error() {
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

/// `first`, then 40 copies of `next`, in which `$A` is the last one's number and `$B` its own.
fn tower(first: &str, next: &str) -> String {
    tower_of(40, first, next)
}

fn tower_of(height: usize, first: &str, next: &str) -> String {
    let storey = |n: usize| next.replace("$A", &n.to_string()).replace("$B", &(n + 1).to_string());
    format!("{first}\n{}", lines(height, storey))
}

fn build_within(kilobytes: u32, program: &str) -> Ended {
    let script = format!("ulimit -t 60 -v {kilobytes}; $EMLC run a.eml --message-format short");
    Folder::with(&[("a.eml", program)]).shell(&script)
}

fn assert_exceeds(program: &str, limit: &str) {
    let ended = build_within(1_500_000, program);
    let is_clear = ended.stderr.starts_with("a.eml:") && ended.stderr.lines().count() == 1;
    assert!(
        ended.status == 1 && is_clear && ended.stderr.contains("[limit-exceeded]"),
        "{ended:?}"
    );
    assert!(ended.stderr.contains(limit), "{ended:?}");
}

#[test]
fn types_that_double_reach_a_limit() {
    let parts = "the program's types have more than";
    assert_exceeds(&tower("fun f0 x = (x, x)", "fun f$B x = f$A (f$A x)"), parts);
    assert_exceeds(&tower("val x0 = fn y => y", "val x$B = (x$A, x$A)"), parts);
    assert_exceeds(&tower("type 'a t0 = 'a * 'a", "type 'a t$B = 'a t$A t$A"), parts);
    let shared = tower("val x0 = 1", "val x$B = (x$A, x$A)");
    assert_exceeds(&(shared + "val same = x40 = x40"), "too large to check");
}

#[test]
fn modules_that_double_reach_a_limit() {
    let functors =
        tower("functor F0 (X : sig end) = X", "functor F$B (X : sig end) = F$A (F$A (X))");
    let signatures =
        tower("signature S0 = sig end", "signature S$B = sig structure A : S$A and B : S$A end");
    [functors, signatures].iter().for_each(|it| assert_exceeds(it, "are expanded more than"));
}

#[test]
fn signatures_that_each_copy_all_before_them_reach_a_limit() {
    let types = lines(2000, |n| format!("type t{n}"));
    let each = lines(2000, |n| format!("signature S{} = S{n} where type t{n} = int", n + 1));
    assert_exceeds(&format!("signature S0 = sig {types} end {each}"), "have too many parts");
}

#[test]
fn too_many_instantiations_share_their_code() {
    let calls = tower("fun f0 x = 1", "fun f$B x = if true then 1 else f$A (SOME x) + f$A [x]");
    let ended = build_within(1_500_000, &(calls + "val () = print (Int.toString (f40 ()))"));
    assert_eq!(ended, printed("1"));
    let captures = "case any () of Box {x} => if null [x] then 0 else ".repeat(20);
    let boxes = "class 'a Box(x : 'a) of {x} fun any () : ? Box = hd [Box 1, Box 1.0, Box \"\"]";
    let program = format!("{boxes} val () = print (Int.toString ({captures} 1))");
    assert_eq!(build_within(1_500_000, &program), printed("1"));
}

/// Each passes a limit on types, the first three in the middle of one walk over a type.
#[test]
fn too_many_types_share_their_representation_or_reach_a_limit() {
    let done = |program: String| build_within(1_500_000, &(program + " val () = print \"done\""));
    let wrappers = tower("datatype 'a t0 = T0 of 'a", "datatype 'a t$B = T$B of 'a t$A t$A");
    assert_eq!(done(wrappers + "val none : int t40 option = NONE"), printed("done"));

    let opaque = |height, first: &str| {
        let first = format!("structure S0 = struct type 'a t = {first} end");
        let next = "structure S$B :> sig type 'a t end = struct type 'a t = 'a S$A.t S$A.t end";
        tower_of(height, &first, next) + &format!("val none : int S{height}.t option = NONE")
    };
    assert_eq!(done(opaque(20, "'a list")), printed("done"));
    assert_exceeds(&opaque(40, "'a * 'a"), "different types");

    let deep = " list".repeat(200);
    let test = format!("fun 'x f0 (x : 'x, y) = typecase [] : 'x{deep} of _ : int => 0 | _ => 1");
    let call = "fun f$B (x, y) = if true then 1 else f$A (x, SOME y) + f$A (x, [y])";
    assert_eq!(done(tower_of(15, &test, call) + "val n = f15 (1, ())"), printed("done"));
}

/// That no rule is missing says that 10 pigeons do not fit in 9 holes, which takes long to see.
#[test]
fn a_match_that_is_too_hard_to_judge_still_compiles() {
    let (pigeons, holes) = (10, 9);
    let row = |test: &dyn Fn(usize, usize) -> &'static str| {
        let places = (0..pigeons * holes).map(|at| test(at / holes, at % holes));
        format!("({})", places.collect::<Vec<_>>().join(","))
    };
    let mut rules = Vec::new();
    for first in 0..pigeons {
        rules.push(row(&|pigeon, _| if pigeon == first { "false" } else { "_" }) + " => \"out\"");
        for (second, shared) in (0..first).flat_map(|it| (0..holes).map(move |hole| (it, hole))) {
            let is_there = |pigeon, hole| hole == shared && [first, second].contains(&pigeon);
            rules.push(row(&|p, h| if is_there(p, h) { "true" } else { "_" }) + " => \"two\"");
        }
    }
    let program = format!("val () = print (case {} of {})", row(&|_, _| "true"), rules.join("\n|"));
    assert_eq!(build_within(1_500_000, &program), printed("two"));
}

#[test]
fn little_memory_is_an_error_and_no_crash() {
    let chain = format!("val n = {} 1", "1 + ".repeat(150_000));
    let ended = build_within(600_000, &chain);
    assert!(ended.status == 1 && ended.stderr.contains("nested too deeply"), "{ended:?}");
    let ended = build_within(200_000, &format!("val list = [{} 1]", "1,".repeat(5_000_000)));
    assert!(ended.status == 1 && ended.stderr.contains("memory"), "{ended:?}");
}

#[test]
fn a_long_chain_of_projects_reaches_a_limit() {
    let folder = Folder::with(&[]);
    (0..=10_001).for_each(|n| folder.write(&format!("{n}.mlb"), format!("{}.mlb", n + 1)));
    let ended = folder.emlc("check 0.mlb");
    assert!(ended.status == 1 && ended.stderr.contains("nested more than 10000"), "{ended:?}");
}

#[test]
fn a_limit_ends_only_its_declaration() {
    let types = tower("fun f0 x = (x, x)", "fun f$B x = f$A (f$A x)").replace('\n', " ");
    let functors =
        tower("functor F0 (X : sig end) = X", "functor F$B (X : sig end) = F$A (F$A (X))")
            .replace('\n', " ");
    let program = format!(
        "structure S = struct {types} val kept = 1 end
         {functors}
         structure T = F40 (S) val fine = (S.f40 1, T.anything, S.kept + 1)
         val wrong = S.kept ^ \"\"
         abstract class A fun f : #A -> int class B extends A"
    );
    let ended = build_within(1_500_000, &program);
    let heading = |line: &str| {
        let (place, rest) = line.split_once('[')?;
        Some(format!("{} {}", place.split(':').nth(1)?, rest.split(']').next()?))
    };
    let found: Vec<_> = ended.stderr.lines().filter_map(heading).collect();
    assert_eq!(
        found,
        ["1 limit-exceeded", "2 limit-exceeded", "4 type-mismatch", "5 missing-local-default"],
        "{ended:?}"
    );
}
