//! Subtyping and `where` clauses, tested on random hierarchies through `emlc check`.

mod hierarchy;
mod implication;
mod types;

use fastrand::Rng;

use crate::random::accepted;
use crate::seeds::seeds;
use hierarchy::Hierarchy;
use implication::Implication;
use types::{GENERICS, random_type};

const IMPLICATIONS: usize = 150;
const FAMILY: usize = 16;

#[test]
fn no_accepted_implication_has_a_counter_example() {
    let (mut proved, mut refuted, mut only_by_extension) = (0, 0, 0);
    for seed in seeds(0..40) {
        let mut rng = Rng::with_seed(seed);
        let hierarchy = Hierarchy::random(&mut rng);
        let extended = hierarchy.extended();
        let questions: Vec<_> = (0..IMPLICATIONS).map(|_| Implication::random(&mut rng)).collect();
        let lines: Vec<String> = questions.iter().map(Implication::source).collect();
        let verdicts = accepted(&hierarchy.source, &lines, &["signature-mismatch", "bad-bounds"]);
        for ((question, line), is_accepted) in questions.iter().zip(&lines).zip(verdicts) {
            let is_false = question.has_counter_example(&hierarchy, &extended);
            assert!(!(is_accepted && is_false), "seed {seed}:\n{}\n{line}", hierarchy.source);
            let is_false_already = question.has_counter_example(&hierarchy, &hierarchy.ancestries);
            proved += usize::from(is_accepted);
            refuted += usize::from(is_false);
            only_by_extension += usize::from(is_false && !is_false_already);
        }
    }
    let shares =
        format!("{proved} proved, {refuted} false, {only_by_extension} only once extended");
    println!("{shares}");
    assert!(proved > refuted / 10 && refuted > proved / 10 && only_by_extension > 0, "{shares}");
}

#[test]
fn subtyping_is_reflexive_and_transitive() {
    let (mut chains, mut unrelated) = (0, 0);
    for seed in seeds(0..80) {
        let mut rng = Rng::with_seed(seed);
        let header = format!("{}{GENERICS}", Hierarchy::random(&mut rng).source);
        let (shape, depth) = (rng.fork(), rng.u32(..3));
        let mut family: Vec<String> =
            (0..FAMILY).map(|_| random_type(&mut shape.clone(), &mut rng, depth)).collect();
        family.sort();
        family.dedup();

        let upcasts = |sub| family.iter().map(move |sup| format!("fun f (x : {sub}) : {sup} = x"));
        let lines: Vec<String> = family.iter().flat_map(upcasts).collect();
        let verdicts = accepted(&header, &lines, &["type-mismatch"]);
        let is_below = |sub: usize, sup: usize| verdicts[sub * family.len() + sup];
        let all = || 0..family.len();
        for a in all() {
            assert!(is_below(a, a), "seed {seed}: {}\n{header}", family[a]);
            for b in all().filter(|&b| b != a && is_below(a, b)) {
                for c in all().filter(|&c| c != b && is_below(b, c)) {
                    let chain = [a, b, c].map(|it| &*family[it]).join(" <: ");
                    assert!(is_below(a, c), "seed {seed}: {chain}\n{header}");
                    chains += 1;
                }
            }
        }
        unrelated += verdicts.iter().filter(|&&it| !it).count();
    }
    println!("{chains} chains, {unrelated} pairs that are not related");
    assert!(chains > 0 && unrelated > 0);
}
