//! Small programs that mix the type system's features, and near misses of them. Whatever the checker
//! accepts must run without going wrong, and alike in the interpreter and in an executable.

mod annotations;
mod batch;
mod classes;
mod declarations;
mod descriptions;
mod dice;
mod examination;
mod findings;
mod hierarchy;
mod interfaces;
mod program;
mod routes;
mod scope;
mod tally;
mod types;
mod uses;
mod values;
mod variation;

use std::env;
use std::ops::Range;

use libtest_mimic::Trial;

use self::batch::Expectation;
use self::examination::{Outcome, examine};
use self::findings::Findings;
use self::program::{Sample, samples};
use self::tally::Tally;
use crate::Verdict;
use crate::builds::Build;
use crate::seeds::seeds;

const USUAL_SEEDS: Range<u64> = 0..200;
const SEEDS_IN_ONE_BUILD: usize = 20;

pub fn trial() -> Trial {
    let seeds = seeds(USUAL_SEEDS);
    Trial::test(format!("mixtures {seeds:?}"), || {
        emlc::on_big_stack(|| test(seeds)).map_err(|fault| fault.message)?
    })
}

fn test(seeds: Range<u64>) -> Verdict {
    let (mut tally, mut findings) = (Tally::default(), Findings::default());
    for (number, first) in seeds.clone().step_by(SEEDS_IN_ONE_BUILD).enumerate() {
        let mut batch = Vec::new();
        for sample in (first..seeds.end).take(SEEDS_IN_ONE_BUILD).flat_map(samples) {
            if let Some(folder) = env::var_os("KEEP_SAMPLES") {
                findings::save(&sample, folder.as_ref(), &sample.name())?;
            }
            if let Err(why) = judge(&sample, &mut tally, &mut batch) {
                findings.add(&sample, &why)?;
            }
        }
        let build = [Build::UNOPTIMISED, Build::OPTIMISED][number % 2];
        for (sample, why) in batch::disagreements(&batch, build) {
            findings.add(sample, &why)?;
        }
    }
    println!("{tally}");
    findings.verdict()?;
    let weakness = tally.weakness().filter(|_| seeds.count() >= USUAL_SEEDS.count());
    weakness.map_or(Ok(()), |why| Err(why.into()))
}

/// Does all that needs no executable, and adds the sample to `batch` if it is accepted.
fn judge(sample: &Sample, tally: &mut Tally, batch: &mut Vec<Expectation>) -> Result<(), String> {
    let outcome = examine(sample);
    tally.count(sample, outcome.as_ref().ok());
    let outcome = outcome?;
    if let Outcome::Accepted(printed) = &outcome {
        batch.push((sample.clone(), printed.clone()));
    }
    tally.interfaces += usize::from(interfaces::compare(sample, &outcome)?);
    Ok(())
}
