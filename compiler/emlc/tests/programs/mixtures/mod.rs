//! Small programs that mix the type system's features, and near misses of them. Whatever the checker
//! accepts must run without going wrong, and alike in the interpreter and in an executable.

mod annotations;
mod batch;
mod classes;
mod declarations;
mod descriptions;
mod dice;
mod examination;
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

use std::fs;
use std::ops::Range;
use std::path::Path;

use libtest_mimic::Trial;

use self::batch::Expectation;
use self::examination::{Outcome, examine};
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
    let (mut tally, mut faults) = (Tally::default(), Vec::new());
    for (number, first) in seeds.clone().step_by(SEEDS_IN_ONE_BUILD).enumerate() {
        let mut batch = Vec::new();
        for seed in (first..seeds.end).take(SEEDS_IN_ONE_BUILD) {
            for (sample, why) in examine_seed(seed, &mut tally, &mut batch) {
                faults.push(keep(&sample, &why)?);
            }
        }
        let build = [Build::UNOPTIMISED, Build::OPTIMISED][number % 2];
        for (sample, why) in batch::disagreements(&batch, build) {
            faults.push(keep(sample, &why)?);
        }
    }
    println!("{tally}");
    if !faults.is_empty() {
        return Err(format!("{} disagreements:\n{}", faults.len(), faults.join("\n")).into());
    }
    let weakness = tally.weakness().filter(|_| seeds.count() >= USUAL_SEEDS.count());
    weakness.map_or(Ok(()), |why| Err(why.into()))
}

/// Adds the accepted samples to `batch`, and gives those that already show a fault.
fn examine_seed(
    seed: u64,
    tally: &mut Tally,
    batch: &mut Vec<Expectation>,
) -> Vec<(Sample, String)> {
    let mut judge = |sample: &Sample| {
        if let Some(folder) = std::env::var_os("KEEP_SAMPLES") {
            let path = Path::new(&folder).join(sample.name() + ".eml");
            fs::write(path, sample.text())
                .map_err(|error| format!("it cannot be kept: {error}"))?;
        }
        let outcome = examine(sample)
            .inspect_err(|_| tally.count(sample, &Outcome::Accepted(Some(Vec::new()))))?;
        tally.count(sample, &outcome);
        if let Outcome::Accepted(printed) = &outcome {
            batch.push((sample.clone(), printed.clone()));
        }
        tally.interfaces += usize::from(interfaces::compare(sample, &outcome)?);
        Ok(())
    };
    samples(seed)
        .into_iter()
        .filter_map(|sample| judge(&sample).err().map(|why| (sample, why)))
        .collect()
}

/// Saves a sample that shows a fault, and gives the line that reports it.
fn keep(sample: &Sample, why: &str) -> std::io::Result<String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mixtures");
    fs::create_dir_all(&folder)?;
    let (path, why) = (folder.join(sample.name() + ".eml"), why.replace('\n', " "));
    fs::write(
        &path,
        format!("(* {} *)\n{}", why.replace("*)", "* )").replace("(*", "( *"), sample.text()),
    )?;
    Ok(format!("{}: {why}", path.display()))
}
