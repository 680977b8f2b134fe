//! Measures emlc beside other compilers, and writes the figures of `docs/performance.md`.

mod chart;
mod comparison;
mod grid;
mod lab;
mod page;
mod process;
mod report;
mod suites;
mod tools;
mod tower;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Parser;

use crate::lab::Lab;
use crate::page::Part;
use crate::process::Clock;
use crate::tools::Peer;

/// Builds each benchmark with emlc and its peers, checks that they print the same, and compares their times.
#[derive(Parser)]
pub struct Options {
    /// Run only the benchmarks whose name holds one of these, such as `programs`, `dispatch/2x` or `build/hello`
    filters: Vec<String>,
    /// The compiler to measure [default: a release build of this checkout]
    #[arg(long, value_name = "PATH")]
    emlc: Option<PathBuf>,
    /// How often to run each executable; the fastest run counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Which time to compare
    #[arg(long, value_enum, default_value_t = Clock::Wall)]
    clock: Clock,
    /// Peers to leave out
    #[arg(long, value_enum, value_delimiter = ',', value_name = "PEER")]
    without: Vec<Peer>,
    /// Keep the sources and executables in this directory, for profiling
    #[arg(long, value_name = "DIRECTORY")]
    keep: Option<PathBuf>,
    /// Run the smallest benchmarks once, to check that they build and agree; the times mean nothing
    #[arg(long, conflicts_with = "runs")]
    quick: bool,
    /// Put the figures and the chart in docs/performance.md; with the filter `modules`, only that suite's
    #[arg(long, conflicts_with_all = ["without", "quick"])]
    write_docs: bool,
}

impl Options {
    fn is_modules_only(&self) -> bool {
        self.filters == ["modules"]
    }
}

/// A path in the repository.
fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

fn run(options: Options) -> Result<()> {
    let write_docs = options.write_docs;
    ensure!(
        !write_docs || options.filters.is_empty() || options.is_modules_only(),
        "--write-docs takes no filter but `modules`, the one suite with a part of the page to itself"
    );
    let lab = Lab::new(options)?;
    let mut has_measured = false;
    for part in [Part::Main, Part::Modules] {
        let sections = suites::run(&lab, part)?;
        if sections.is_empty() {
            continue;
        }
        let figures = report::markdown(&lab.conditions(), &sections);
        print!("{}{figures}", if has_measured { "\n" } else { "" });
        has_measured = true;
        if write_docs {
            page::write(part, &figures)?;
            if part == Part::Main {
                page::write_chart(&chart::svg(&sections))?;
            }
        }
    }
    ensure!(has_measured, "no benchmark has such a name");
    Ok(())
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
