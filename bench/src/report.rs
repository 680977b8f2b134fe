//! Results as Markdown, aligned so that they also read well on a terminal.

use crate::chart::Bars;

/// What one suite found.
pub struct Section {
    pub title: &'static str,
    pub table: Table,
    pub targets: Vec<Target>,
    pub bars: Option<Bars>,
}

/// A figure that should not exceed a limit.
pub struct Target {
    measure: String,
    figure: f64,
    limit: f64,
}

impl Target {
    /// `None` if the figure was not measured.
    pub fn new(measure: impl Into<String>, figure: Option<f64>, limit: f64) -> Option<Self> {
        Some(Self { measure: measure.into(), figure: figure?, limit })
    }

    fn cells(&self) -> Vec<String> {
        let verdict = if self.figure <= self.limit { "met" } else { "**missed**" };
        vec![
            self.measure.clone(),
            format!("{:.2}", self.figure),
            self.limit.to_string(),
            verdict.to_owned(),
        ]
    }
}

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[&str], rows: Vec<Vec<String>>) -> Self {
        Self { header: header.iter().map(|&cell| cell.to_owned()).collect(), rows }
    }

    /// The first column is set left, and the others right.
    fn markdown(&self) -> String {
        let width = |column: usize| {
            self.rows.iter().chain([&self.header]).fold(4, |w, row| w.max(row[column].len()))
        };
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let rule = |(column, &width): (usize, &usize)| {
            "-".repeat(width - 1) + if column == 0 { "-" } else { ":" }
        };
        let rule: Vec<String> = widths.iter().enumerate().map(rule).collect();
        let line = |row: &Vec<String>| {
            let rest =
                row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |"));
            format!("| {:1$} |{2}\n", row[0], widths[0], rest.collect::<String>())
        };
        [&self.header, &rule].into_iter().chain(&self.rows).map(line).collect()
    }
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.0}", seconds * 1e3)
}

pub fn megabytes(bytes: u64) -> String {
    let digits = usize::from(bytes < 10_000_000);
    format!("{:.digits$}", bytes as f64 / 1e6)
}

pub fn markdown(conditions: &str, sections: &[Section]) -> String {
    let targets = sections.iter().flat_map(|section| &section.targets).map(Target::cells).collect();
    let targets = Table::new(&["Measure", "Figure", "At most", "Target"], targets);
    let tables =
        [("Targets", &targets)].into_iter().chain(sections.iter().map(|it| (it.title, &it.table)));
    let tables = tables.filter(|(_, table)| !table.rows.is_empty());
    tables.fold(format!("{conditions}\n"), |text, (title, table)| {
        format!("{text}\n### {title}\n\n{}", table.markdown())
    })
}
