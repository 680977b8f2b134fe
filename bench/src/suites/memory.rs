//! Peak memory against live data, on the program that keeps a large heap.

use anyhow::{Context, Result};

use super::programs;
use crate::lab::Lab;
use crate::process::{Clock, Job};
use crate::report::{Section, Table, Target, megabytes};

/// A header and three fields.
const NODE_BYTES: u64 = 32;

/// Several sizes, because the peak depends on where the last full collection falls.
const SCALES: [u32; 5] = [100, 140, 200, 280, 400];

pub fn run(lab: &Lab) -> Result<Section> {
    let mut rows = Vec::new();
    let mut ratios = Vec::new();
    if lab.selects("memory/heap") {
        let workshop = lab.workshop("memory/heap")?;
        let program = programs::build(&workshop, "heap")?;
        // What a nearly empty heap costs stands for the nursery and the code.
        let (_, floor) = live_and_peak(&program, 1)?;
        for &scale in if lab.quick() { &[10][..] } else { &SCALES } {
            let (live, peak) = live_and_peak(&program, scale)?;
            let ratio = peak.saturating_sub(floor) as f64 / live as f64;
            rows.push(vec![
                megabytes(live),
                megabytes(peak),
                megabytes(floor),
                format!("{ratio:.2}"),
            ]);
            ratios.push(ratio);
        }
    }
    let worst = ratios.into_iter().reduce(f64::max);
    Ok(Section {
        title: "Memory",
        table: Table::new(
            &["Live, MB", "Peak, MB", "Nursery and code, MB", "The rest over live"],
            rows,
        ),
        targets: Target::new("Peak memory beyond the nursery over live data, worst", worst, 3.0)
            .into_iter()
            .collect(),
        bars: None,
    })
}

fn live_and_peak(program: &Job, scale: u32) -> Result<(u64, u64)> {
    let (output, figure) = program.clone().with([scale.to_string()]).measure(Clock::Wall)?;
    let nodes = output
        .lines()
        .find_map(|line| line.strip_prefix("nodes "))
        .context("heap printed no count of nodes")?;
    Ok((nodes.parse::<u64>()? * NODE_BYTES, figure.peak_bytes))
}
