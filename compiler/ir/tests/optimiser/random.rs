//! Random modules print the same after optimising. `EMLC_RANDOM_MODULES` says how many to try.

use emlc_ir::pass_names;
use rayon::prelude::*;

use crate::generator::generate;
use crate::interpreter::run;
use crate::optimised;

const FUEL: usize = 100_000;

/// Gives whether the module ended soon enough to be compared.
fn agrees(seed: u64, disabled: &[&str]) -> bool {
    let module = generate(seed);
    let Some(expected) = run(&module, FUEL) else { return false };
    let found = std::panic::catch_unwind(|| run(&optimised(&module, disabled), 2 * FUEL));
    let printed = found.ok().flatten().map(|trace| trace.printed);
    assert_eq!(printed, Some(expected.printed), "seed {seed}, without {disabled:?}");
    true
}

fn count() -> u64 {
    std::env::var("EMLC_RANDOM_MODULES").map_or(100, |count| count.parse().expect("it is a number"))
}

#[test]
fn all_passes_keep_the_output() {
    let compared = (0..count()).into_par_iter().filter(|&seed| agrees(seed, &[])).count();
    assert!(compared as u64 > count() / 2);
}

#[test]
fn any_pass_can_be_left_out() {
    let names = pass_names();
    let without_one = |&seed: &u64| agrees(seed, &[names[seed as usize % names.len()]]);
    let compared = (count()..2 * count()).into_par_iter().filter(without_one).count();
    assert!(compared as u64 > count() / 2);
}

#[test]
fn the_result_is_deterministic() {
    for module in (0..5).map(generate) {
        assert_eq!(optimised(&module, &[]).to_string(), optimised(&module, &[]).to_string());
    }
}
