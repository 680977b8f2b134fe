//! Benchmarks run by emlc and by its peers, and the ratios between them.

use anyhow::{Context, Result};

use crate::chart::Bars;
use crate::lab::Lab;
use crate::process::{Figure, Job};
use crate::report::{Table, megabytes, milliseconds};

/// The commands that do one piece of work. A peer is `None` if it is left out or has no version of the work.
pub struct Entrants {
    pub emlc: Job,
    pub peers: Vec<Option<Job>>,
}

pub struct Row {
    name: String,
    emlc: Figure,
    peers: Vec<Option<Figure>>,
}

impl Entrants {
    pub fn race(&self, lab: &Lab, name: &str, arguments: &[&str]) -> Result<Row> {
        let present = [&self.emlc].into_iter().chain(self.peers.iter().flatten());
        let jobs: Vec<Job> = present.map(|job| job.clone().with(arguments)).collect();
        let figures =
            lab.race(&jobs.iter().collect::<Vec<_>>()).with_context(|| name.to_owned())?;
        let mut rest = figures[1..].iter().copied();
        let peers = self.peers.iter().map(|job| job.as_ref().and_then(|_| rest.next())).collect();
        Ok(Row { name: name.to_owned(), emlc: figures[0], peers })
    }
}

impl Row {
    fn ratio(&self, peer: usize) -> Option<f64> {
        self.peers[peer].map(|figure| self.emlc.seconds / figure.seconds)
    }
}

pub struct Comparison {
    pub peers: &'static [&'static str],
    pub rows: Vec<Row>,
}

impl Comparison {
    fn ratios(&self, prefix: &str, peer: usize) -> Vec<f64> {
        self.rows
            .iter()
            .filter(|row| row.name.starts_with(prefix))
            .filter_map(|row| row.ratio(peer))
            .collect()
    }

    /// The geometric mean of emlc's time over a peer's, in the rows whose name starts with `prefix`.
    pub fn mean(&self, prefix: &str, peer: usize) -> Option<f64> {
        let ratios = self.ratios(prefix, peer);
        (!ratios.is_empty()).then(|| {
            (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
        })
    }

    pub fn worst(&self, prefix: &str, peer: usize) -> Option<f64> {
        self.ratios(prefix, peer).into_iter().reduce(f64::max)
    }

    pub fn table(&self) -> Table {
        let mut header = vec!["Benchmark".to_owned(), "emlc, ms".to_owned()];
        header.extend(self.peers.iter().map(|peer| format!("over {peer}")));
        header.push(format!("Peak MB: emlc / {}", self.peers.join(" / ")));
        let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".to_owned());
        let cells = |row: &Row| {
            let mut cells = vec![row.name.clone(), milliseconds(row.emlc.seconds)];
            cells.extend(
                (0..self.peers.len())
                    .map(|peer| or_dash(row.ratio(peer).map(|ratio| format!("{ratio:.2}")))),
            );
            let figures = [Some(row.emlc)].into_iter().chain(row.peers.iter().copied());
            let peaks: Vec<_> =
                figures.map(|figure| or_dash(figure.map(|it| megabytes(it.peak_bytes)))).collect();
            cells.push(peaks.join(" / "));
            cells
        };
        Table { header, rows: self.rows.iter().map(cells).collect() }
    }

    /// Bars against the first two peers: a pair for each labelled prefix of the rows' names.
    pub fn bars(&self, groups: impl IntoIterator<Item = (String, String)>) -> Bars {
        let pair = |(label, prefix): (String, String)| {
            (label, [0, 1].map(|peer| self.mean(&prefix, peer)))
        };
        Bars { peers: [self.peers[0], self.peers[1]], rows: groups.into_iter().map(pair).collect() }
    }
}
