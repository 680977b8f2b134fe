//! The benchmarks. Each suite gives one section of the report.

mod classes;
mod dispatch;
mod fields;
mod growth;
mod hello;
mod memory;
mod modules;
mod programs;

use anyhow::Result;

use crate::lab::Lab;
use crate::page::Part;
use crate::report::Section;

type Suite = fn(&Lab) -> Result<Section>;

pub fn run(lab: &Lab, part: Part) -> Result<Vec<Section>> {
    let suites: &[Suite] = match part {
        Part::Main => &[
            programs::run,
            dispatch::run,
            fields::run,
            memory::run,
            hello::run,
            classes::run,
            growth::run,
        ],
        Part::Modules => &[modules::run],
    };
    let mut sections = Vec::new();
    for suite in suites {
        sections.push(suite(lab)?);
    }
    sections.retain(|section| !section.table.rows.is_empty());
    Ok(sections)
}
