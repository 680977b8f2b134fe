//! Match types, tested on random hierarchies and types.

mod universe;

use std::collections::BTreeSet;

use crate::folder::emlc_on;
use crate::random::accepted;
use crate::seeds::seeds;
use universe::{GENERICS, Inhabited, Universe};

const MISMATCH: &[&str] = &["type-mismatch"];

/// The answer to `question` for each pair, by rows.
fn table(
    prelude: &str,
    rows: &[Inhabited],
    columns: &[Inhabited],
    question: fn(&str, &str) -> String,
) -> Vec<Vec<bool>> {
    let row = |a: &Inhabited| columns.iter().map(|b| question(&a.ty, &b.ty)).collect::<Vec<_>>();
    let questions: Vec<_> = rows.iter().flat_map(row).collect();
    accepted(prelude, &questions, MISMATCH).chunks(columns.len()).map(<[bool]>::to_vec).collect()
}

/// Two types are disjoint if a match type passes over the one for the other. No inhabited type may
/// then be below both, not even one whose class comes in a later unit.
#[test]
fn disjoint_types_have_no_inhabited_subtype_in_common() {
    let (mut disjoint_pairs, mut overlapping_pairs) = (0, 0);
    for seed in seeds(0..12) {
        let mut universe = Universe::new(seed);
        let early =
            format!("structure Early = struct\n{GENERICS}{}end open Early\n", universe.unit(7));
        let types: Vec<_> = (0..32).map(|at| universe.ty(at % 3, true)).collect();
        let is_disjoint = table(&early, &types, &types, |a, b| {
            format!(
                "local type 'x M = case 'x of {b} => unit | _ => real in val _ : {a} M = 0.5 end"
            )
        });
        let late = early + &universe.unit(6);
        let mut below = types.clone();
        below.extend((0..24).map(|at| universe.ty(at % 2, true)));
        let is_below = table(&late, &below, &types, |a, b| format!("fun up (x : {a}) : {b} = x"));
        for (a, b) in (0..types.len()).flat_map(|a| (0..types.len()).map(move |b| (a, b))) {
            let shared = (0..below.len()).find(|&sub| is_below[sub][a] && is_below[sub][b]);
            if let Some(sub) = shared {
                let [sub, first, second] = [&below[sub].ty, &types[a].ty, &types[b].ty];
                assert!(
                    !is_disjoint[a][b],
                    "seed {seed}: {sub} is below the disjoint {first} and {second}\n{late}"
                );
            }
            assert!(a != b || is_below[a][a], "seed {seed}: {} is not below itself", types[a].ty);
            disjoint_pairs += usize::from(is_disjoint[a][b]);
            overlapping_pairs += usize::from(shared.is_some() && types[a].ty != types[b].ty);
        }
    }
    println!("{disjoint_pairs} pairs are disjoint, and {overlapping_pairs} overlap");
    assert!(disjoint_pairs > 0 && overlapping_pairs > 0);
}

const RULES: usize = 4;

/// A match type whose rules give their own numbers, and the `typecase` that has it.
fn numbered_rules(universe: &mut Universe, name: usize) -> String {
    let generic = ["'t list", "'t Source", "'t Cell", "('t * 'u)", "('t * int)"];
    let mut pattern = || match universe.rng.usize(..generic.len() * 4) {
        at if at < generic.len() => generic[at].into(),
        _ => universe.ty(1, false).ty,
    };
    let patterns: Vec<String> = (0..RULES).map(|_| pattern()).collect();
    let rules = |head: &str| -> String {
        patterns.iter().enumerate().map(|(at, ty)| format!("{head}{ty} => {at} | ")).collect()
    };
    format!(
        "type 'x M{name} <: int = case 'x of {}_ => {RULES}\n\
         fun 'x which{name} (x : 'x) : 'x M{name} = typecase x of {}_ => {RULES}\n",
        rules(""),
        rules("y : ")
    )
}

#[test]
fn typecase_runs_the_rule_that_its_type_reduces_to() {
    let mut rules_run = BTreeSet::new();
    for seed in seeds(0..4) {
        let mut universe = Universe::new(seed);
        let mut prelude = format!(
            "structure Classes = struct\n{GENERICS}{}end open Classes\n",
            universe.unit(10)
        );
        prelude.extend((0..6).map(|name| numbered_rules(&mut universe, name)));
        let subjects: Vec<_> = (0..150).map(|at| (at % 6, universe.ty(2, true))).collect();
        let claims: Vec<_> =
            subjects.iter().flat_map(|it| (0..=RULES).map(move |rule| (it, rule))).collect();
        let questions =
            claims.iter().map(|((name, it), rule)| format!("val _ : {} M{name} = {rule}", it.ty));
        let holds = accepted(&prelude, &questions.collect::<Vec<_>>(), MISMATCH);
        let reduced: Vec<_> = claims.iter().zip(holds).filter(|it| it.1).map(|it| it.0).collect();
        let calls = reduced.iter().map(|((name, Inhabited { ty, value }), _)| {
            format!(
                "val x : {ty} = {value} val () = print (Int.toString (which{name} x) ^ \"\\n\")\n"
            )
        });
        let source: String = [prelude.clone()].into_iter().chain(calls).collect();
        let output = emlc_on("run", &source);
        assert!(output.status == 0, "seed {seed}: {}", output.stderr);
        let printed = output.stdout;
        assert_eq!(printed.lines().count(), reduced.len());
        for (line, ((name, subject), rule)) in printed.lines().zip(reduced) {
            assert_eq!(
                line,
                rule.to_string(),
                "seed {seed}: which{name} at {}\n{prelude}",
                subject.ty
            );
            rules_run.insert(*rule);
        }
    }
    assert_eq!(rules_run.len(), RULES + 1, "every rule must be reached");
}
