//! Generated programs, which must do the same in the interpreter and in every build.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use libtest_mimic::{Failed, Trial};

use crate::builds::Build;
use crate::generator::{generate, prelude};
use crate::interpreter::{Ending, NoEnding, interpret};
use crate::seeds::seeds;
use crate::{Verdict, compare, running};

/// Linking and starting qemu take longer than compiling one program, so several share that.
const PROGRAMS_IN_ONE_BUILD: usize = 10;
/// One program in so many is large. Each kind has at most so many bytes.
const LARGE_EVERY: u64 = 10;
const MAX_BYTES: [usize; 2] = [8_000, 24_000];
const FUEL: u64 = 6_000_000;

pub fn trials(can_cross: bool) -> Vec<Trial> {
    let seeds: Vec<_> = seeds(0..200).collect();
    let trial = |batch: &[u64]| {
        let batch = batch[0]..batch[0] + batch.len() as u64;
        let name =
            format!("generated programs {batch:?}{}", if can_cross { "" } else { " (host)" });
        Trial::test(name, move || test(batch, can_cross))
    };
    seeds.chunks(PROGRAMS_IN_ONE_BUILD).map(trial).collect()
}

/// Programs that show a fault are left in their folder.
fn test(seeds: Range<u64>, can_cross: bool) -> Verdict {
    let name = format!("generated-{}-{}", seeds.start, seeds.end);
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name).join("all.mlb");
    let folder = project.with_file_name("");
    fs::create_dir_all(&folder)?;
    let files: String =
        seeds.clone().map(|seed| format!("local seed{seed}.eml in end\n")).collect();
    fs::write(&project, format!("$(SML_LIB)/basis/basis.mlb\nprelude.eml\n{files}"))?;
    fs::write(folder.join("prelude.eml"), prelude(seeds.start))?;
    match agrees(seeds, &project, can_cross) {
        Ok(()) => Ok(fs::remove_dir_all(folder)?),
        Err(fault) => {
            Err(format!("{}: {}", project.display(), fault.message().unwrap_or("")).into())
        }
    }
}

/// Programs that are too large or too slow give way to others, so that every seed counts.
fn write_and_interpret(seeds: Range<u64>, project: &Path) -> Result<Ending, Failed> {
    for attempt in 0..10 {
        for seed in seeds.clone() {
            let is_large = seed % LARGE_EVERY == 0;
            let mut variants =
                (0..).map(|variant| generate(seed + (variant << 40) + (attempt << 56), is_large));
            let text = variants
                .find(|text| text.len() <= MAX_BYTES[usize::from(is_large)])
                .unwrap_or_default();
            fs::write(project.with_file_name(format!("seed{seed}.eml")), text)?;
        }
        match interpret(project, FUEL) {
            Err(NoEnding::OutOfFuel) => {}
            ending => return ending.map_err(|why| format!("{why:?}").into()),
        }
    }
    Err("every attempt runs out of fuel".into())
}

fn agrees(seeds: Range<u64>, program: &Path, can_cross: bool) -> Verdict {
    let nursery = ["64", "512", "4K"][seeds.start as usize % 3];
    let expected = write_and_interpret(seeds, program)?;
    let builds = [Build::UNOPTIMISED, Build::OPTIMISED, Build::UNOPTIMISED_CROSS, Build::CROSS];
    for build in builds.into_iter().filter(|build| can_cross || !build.is_cross) {
        let executable = build.compile(program)?;
        for nursery in [None, Some(nursery)] {
            let ended = executable.command(nursery).output()?;
            let what = format!("the {} build, with the nursery {nursery:?},", build.name());
            if ended.status.code() != Some(expected.status) {
                return Err(format!("{what} ends with {}", ended.status).into());
            }
            compare(&what, &expected.stdout, &ended.stdout)?;
        }
    }
    Ok(())
}

/// The interpreter's own test. It cannot run a program that needs the operating system.
pub fn test_interpreter(programs: &[PathBuf]) -> Verdict {
    let mut count = 0;
    for program in programs.iter().filter(|program| !running::has_environment(program)) {
        match interpret(program, FUEL) {
            Ok(ending) => {
                let expected = fs::read(program.with_extension("out"))?;
                compare(
                    &format!("the output of {}", program.display()),
                    &expected,
                    &ending.stdout,
                )?;
                count += 1;
            }
            Err(NoEnding::Rejected(why)) => {
                return Err(format!("{}: {why}", program.display()).into());
            }
            Err(NoEnding::OutOfFuel | NoEnding::Unsupported) => {}
        }
    }
    if count >= 40 { Ok(()) } else { Err(format!("it can run only {count} programs").into()) }
}
