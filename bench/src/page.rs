//! Replaces the measured part of `docs/performance.md`.

use std::fs;

use anyhow::{Context, Result};

use crate::repository;

const START: &str = "<!-- The benchmark writes from here -->\n";
const END: &str = "<!-- to here. -->\n";

pub fn write(figures: &str, chart: &str) -> Result<()> {
    let path = repository("docs/performance.md");
    let page =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let page = replace(&page, figures)
        .with_context(|| format!("{} lacks the lines\n{START}{END}", path.display()))?;
    fs::write(&path, page)?;
    Ok(fs::write(path.with_extension("svg"), chart)?)
}

fn replace(page: &str, figures: &str) -> Option<String> {
    let (before, rest) = page.split_once(START)?;
    let (_, after) = rest.split_once(END)?;
    Some(format!("{before}{START}\n{figures}\n{END}{after}"))
}

#[test]
fn only_the_marked_part_of_the_page_changes() {
    let page = include_str!("../../docs/performance.md");
    let changed = replace(page, "new figures\n").expect("the page has its marks");
    assert!(changed.contains("new figures") && !changed.contains("Measured on"));
    assert_eq!(changed.lines().next(), page.lines().next());
    assert_eq!(changed.lines().last(), page.lines().last());
}
