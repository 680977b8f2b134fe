//! The promise, tested on random programs of several units.
//!
//! `emlc check` must give each the errors that a brute-force reading of the modular rules gives.
//! An accepted one must have exactly one best case for every argument, and must run that case.

mod generate;
mod model;
mod oracle;
mod source;
mod verdict;

use std::collections::BTreeSet;

use crate::folder::emlc_on;
use crate::seeds::seeds;
use generate::generate;
use model::{Program, Term};
use source::Writer;
use verdict::{CODES, Errors};

const CALLS_OF_EACH_FUNCTION: usize = 24;
const PROGRAMS_IN_ONE_BUILD: usize = 12;

/// The errors that the compiler finds, and the text that it was given.
fn reported(program: &Program) -> (Errors, String) {
    let lines = Writer { program, prefix: "U".into() }.lines();
    let source: String = lines.iter().map(|line| format!("{}\n", line.1)).collect();
    let output = emlc_on("check --message-format short", &source);
    let report = output.stderr;
    let parse = |message: &str| {
        let line: usize = message.split(':').nth(1)?.parse().ok()?;
        let code = CODES.iter().find(|code| message.contains(&format!("error[{code}]")))?;
        Some((lines[line - 1].0?, *code))
    };
    let errors: Option<Errors> = report.lines().map(parse).collect();
    let errors = errors.unwrap_or_else(|| panic!("an unexpected message:\n{report}\n{source}"));
    assert_eq!(output.status == 0, errors.is_empty(), "{report}\n{source}");
    (errors, source)
}

/// Every argument that the whole program can make, for each function.
fn all_calls(program: &Program) -> impl Iterator<Item = (usize, Vec<Term>)> {
    (0..program.functions.len())
        .map(|function| (function, program.arguments(function, &program.concrete_classes())))
}

fn keeps_promise(program: &Program) -> bool {
    all_calls(program).all(|(function, values)| {
        values.iter().all(|value| program.result(function, value).is_some())
    })
}

#[test]
fn accepted_programs_have_one_best_case_for_every_argument() {
    let (mut accepted, mut rejected, mut unsound, mut codes) = (0, 0, 0, BTreeSet::new());
    for seed in seeds(0..200) {
        let mut program = generate(seed);
        let mut expected = program.errors();
        let (mut found, source) = reported(&program);
        if found.is_empty() {
            assert!(
                keeps_promise(&program),
                "seed {seed} is accepted, but can go wrong:\n{source}"
            );
            accepted += 1;
        } else {
            rejected += 1;
            unsound += usize::from(!keeps_promise(&program));
        }
        // What follows from an orphan or a repeated case is the compiler's to leave out.
        for first in ["orphan-case", "ambiguous-cases"] {
            if expected.iter().any(|error| error.1 == first) {
                let stays = |error: &(_, &str)| {
                    error.1 == first || (first != "orphan-case" && error.1 != "bad-super")
                };
                expected.retain(stays);
                found.retain(stays);
            }
        }
        assert_eq!(found, expected, "seed {seed}:\n{source}");
        codes.extend(found.iter().map(|error| error.1));
    }
    let shares =
        format!("{accepted} accepted, {rejected} rejected, of which {unsound} can go wrong");
    println!("{shares}");
    assert!(accepted > rejected / 2 && rejected > accepted / 4, "{shares}");
    assert!(unsound > rejected / 4, "the oracle must be able to object: {shares}");
    assert_eq!(codes, CODES.into(), "every rule must be broken by some program");
}

/// The text of an accepted program, then calls with the results that they must print.
fn with_calls(seed: u64, program: &Program) -> (String, Vec<(String, String)>) {
    let writer = Writer { program, prefix: format!("Seed{seed}Unit") };
    let mut calls = Vec::new();
    for (function, mut values) in all_calls(program) {
        // One call for each result comes first, so that every case that can run does.
        fastrand::Rng::with_seed(seed).shuffle(&mut values);
        let mut results = BTreeSet::new();
        let (new, repeated): (Vec<_>, Vec<_>) =
            values.iter().partition(|value| results.insert(program.result(function, value)));
        let ty = program.functions[function].ty();
        let whole =
            new.into_iter().chain(repeated).filter_map(|value| program.complete(value, &ty, 3));
        for value in whole.take(CALLS_OF_EACH_FUNCTION.max(results.len())) {
            let result =
                program.result(function, &value).expect("an accepted program has a best case");
            calls.push((writer.call(function, &value), result));
        }
    }
    (writer.lines().into_iter().map(|line| line.1 + "\n").collect(), calls)
}

#[test]
fn compiled_programs_run_the_best_case() {
    let accepted = seeds(0..60).filter_map(|seed| {
        let mut program = generate(seed);
        program.errors().is_empty().then(|| with_calls(seed, &program))
    });
    let mut count = 0;
    for batch in accepted.collect::<Vec<_>>().chunks(PROGRAMS_IN_ONE_BUILD) {
        let calls: Vec<_> = batch.iter().flat_map(|program| &program.1).collect();
        let declarations = batch.iter().map(|program| program.0.as_str());
        let source = declarations
            .chain(calls.iter().map(|call| call.0.as_str()))
            .collect::<Vec<_>>()
            .join("\n");
        for command in ["run", "run -O0"] {
            let output = emlc_on(command, &source);
            assert!(output.status == 0, "{}\n{source}", output.stderr);
            let printed = output.stdout;
            assert_eq!(printed.lines().count(), calls.len());
            for (line, (call, expected)) in printed.lines().zip(&calls) {
                assert_eq!(line, expected, "{command:?}: {call}\n{source}");
            }
        }
        count += calls.len();
    }
    println!("{count} calls");
    assert!(count > 0);
}
