//! The benchmarks. Each suite gives one section of the report.

mod classes;
mod dispatch;
mod fields;
mod growth;
mod hello;
mod memory;
mod programs;

use anyhow::Result;

use crate::lab::Lab;
use crate::report::Section;

pub fn run(lab: &Lab) -> Result<Vec<Section>> {
    let mut sections = Vec::new();
    for suite in [
        programs::run,
        dispatch::run,
        fields::run,
        memory::run,
        hello::run,
        classes::run,
        growth::run,
    ] {
        sections.push(suite(lab)?);
    }
    sections.retain(|section| !section.table.rows.is_empty());
    Ok(sections)
}
