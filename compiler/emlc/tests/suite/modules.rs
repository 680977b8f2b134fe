//! Modules at scale, in little memory. `bench/` times them.

use crate::folder::{Ended, Folder, lines, printed};

fn within(megabytes: u32, command: &str, folder: &Folder) -> Ended {
    // A quarter of the limit is set aside for the stack.
    folder.shell(&format!("ulimit -t 60 -v {}; $EMLC {command}", megabytes * 1024))
}

fn run(megabytes: u32, program: &str) -> Ended {
    within(megabytes, "run a.sml", &Folder::with(&[("a.sml", program)]))
}

/// Each signature holds the two before it, so the last has thousands of substructures.
#[test]
fn signatures_that_nest_and_functors_that_pass_them_on() {
    let values = lines(20, |n| format!("val op{n} : t -> t list"));
    let bodies = lines(20, |n| format!("fun op{n} x = [x]"));
    let part = |n: usize| {
        let (a, b, own) = (n, n + 1, n + 2);
        format!(
            "signature IN{own} = sig structure A : S{a} structure B : S{b} end
             signature S{own} = sig include IN{own} type t val it : t val size : t -> int {values} end
             functor F{own} (X : IN{own}) : S{own} = struct
               open X datatype t = T of B.t val it = T B.it fun size (T b) = 1 + B.size b {bodies}
             end
             structure P{own} = F{own} (structure A = P{a} structure B = P{b})"
        )
    };
    let pass = |n| format!("functor Pass{n} (X : S16) : S16 = X structure P16 = Pass{n} (P16)");
    let program = format!(
        "signature S0 = sig type t val it : t val size : t -> int end signature S1 = S0
         structure P0 = struct type t = int val it = 0 fun size n = n end structure P1 = P0
         {} {} val () = print (Int.toString (P16.size P16.it))",
        lines(15, part),
        lines(100, pass)
    );
    assert_eq!(run(1000, &program), printed("15"));
}

/// Written out, the last functor has 65,536 copies of a long body, of which one function is used.
#[test]
fn code_of_instances_that_is_never_used_is_not_copied() {
    let unused = lines(200, |n| format!("fun unused{n} x = [x + X.n, {n}]"));
    let double = |n: usize| {
        format!(
            "functor F{} (X : N) = struct structure Idle = F{n} (X) structure Used = F{n} (X) open Used end",
            n + 1
        )
    };
    let program = format!(
        "signature N = sig val n : int end
         functor F0 (X : N) = struct {unused} fun get () = X.n + 1 end {}
         structure S = F16 (val n = 6) val () = print (Int.toString (S.get ()))",
        lines(16, double)
    );
    assert_eq!(run(600, &program), printed("7"));
}

#[test]
fn thousands_of_structures_that_each_open_the_one_before() {
    let next = |n: usize| format!("structure S{} = struct open S{n} val x{n} = {n} end", n + 1);
    let program = format!(
        "structure S0 = struct end {} val sum : int = S5000.x0 + S5000.x4999",
        lines(5_000, next)
    );
    assert_eq!(within(400, "check a.sml", &Folder::with(&[("a.sml", &program)])), printed(""));
}

#[test]
fn thousands_of_projects_that_each_import_the_one_before() {
    let folder = Folder::with(&[("0.mlb", "$(SML_LIB)/basis/basis.mlb")]);
    for n in 1..=3_000 {
        folder.write(
            &format!("{n}.mlb"),
            format!("$(SML_LIB)/basis/basis.mlb {}.mlb {n}.sml", n - 1),
        );
        folder.write(
            &format!("{n}.sml"),
            format!("val x{n} = length [1] structure S{n} = struct val y = x1 end"),
        );
    }
    assert_eq!(within(400, "check 3000.mlb", &folder), printed(""));
}

#[test]
fn sharing_constraints_between_the_specifications_of_a_long_signature() {
    let each = |n| format!("structure A{0} : S sharing type A{0}.t = A{n}.t", n + 1);
    let program = format!(
        "signature S = sig type t val x : t end
         functor F (structure A0 : S {}) = struct val ends = [A0.x, A5000.x] end
         val () = print \"ok\"",
        lines(5000, each)
    );
    assert_eq!(run(600, &program), printed("ok"));
}
