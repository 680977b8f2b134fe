//! Replaces the measured parts of `docs/performance.md`.

use std::fs;

use anyhow::{Context, Result};

use crate::repository;

const PAGE: &str = "docs/performance.md";
const END: &str = "<!-- to here. -->\n";

/// A stretch of the page whose figures all come from one run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Main,
    Modules,
}

impl Part {
    fn start(self) -> &'static str {
        match self {
            Self::Main => "<!-- The benchmark writes from here -->\n",
            Self::Modules => "<!-- The benchmark of modules writes from here -->\n",
        }
    }
}

pub fn write(part: Part, figures: &str) -> Result<()> {
    let path = repository(PAGE);
    let page =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let page = replace(&page, part, figures)
        .with_context(|| format!("{} lacks the lines\n{}{END}", path.display(), part.start()))?;
    Ok(fs::write(&path, page)?)
}

pub fn write_chart(chart: &str) -> Result<()> {
    Ok(fs::write(repository(PAGE).with_extension("svg"), chart)?)
}

fn replace(page: &str, part: Part, figures: &str) -> Option<String> {
    let start = part.start();
    let (before, rest) = page.split_once(start)?;
    let (_, after) = rest.split_once(END)?;
    Some(format!("{before}{start}\n{figures}\n{END}{after}"))
}

#[test]
fn only_the_marked_part_of_the_page_changes() {
    let page = include_str!("../../docs/performance.md");
    let changed = replace(page, Part::Modules, "new modules\n").expect("the page has its marks");
    assert!(changed.contains("Measured on"));
    let changed = replace(&changed, Part::Main, "new figures\n").expect("the page has its marks");
    assert!(changed.contains("new figures") && changed.contains("new modules"));
    assert!(!changed.contains("Measured on"));
    assert_eq!(changed.lines().next(), page.lines().next());
    assert_eq!(changed.lines().last(), page.lines().last());
}
