//! The counts that a run reports.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::examination::Outcome;
use super::program::Sample;

/// A sample has a feature if its text has one of these.
const FEATURES: [(&str, &[&str]); 14] = [
    ("variance", &["+'", "-'"]),
    ("bounds", &[" where "]),
    ("equations", &[" learn"]),
    ("wildcards", &["?", "(exists "]),
    ("intersections", &[" & "]),
    ("with", &[" with {"]),
    ("literal types", &[" : 0)", " : 1)", " : 2)", "Type.sub"]),
    ("match types", &["= case 'key", "= case 'x"]),
    ("typecase", &["typecase "]),
    ("equality variables", &["''", "eqtype "]),
    ("local types", &["let datatype ", "let type ", "local "]),
    ("glue", &[" glue "]),
    ("signatures", &[" sig"]),
    ("functors", &["functor "]),
];

#[derive(Default)]
struct Share {
    written: usize,
    accepted: usize,
}

#[derive(Default)]
pub struct Tally {
    programs: Share,
    near_misses: Share,
    features: [Share; FEATURES.len()],
    rejections: BTreeMap<String, usize>,
    uninterpreted: usize,
    pub interfaces: usize,
}

impl Tally {
    /// A sample that shows a fault may have no outcome. It counts as accepted.
    pub fn count(&mut self, sample: &Sample, outcome: Option<&Outcome>) {
        let text = sample.text();
        let features = FEATURES.iter().zip(&mut self.features);
        let present = features.filter(|((_, signs), _)| signs.iter().any(|it| text.contains(it)));
        let kind = if sample.slip.is_some() { &mut self.near_misses } else { &mut self.programs };
        for share in present.map(|feature| feature.1).chain([kind]) {
            share.written += 1;
            share.accepted += usize::from(!matches!(outcome, Some(Outcome::Rejected(_))));
        }
        match outcome {
            Some(Outcome::Rejected(code)) => *self.rejections.entry(code.clone()).or_default() += 1,
            Some(Outcome::Accepted(None)) => self.uninterpreted += 1,
            _ => {}
        }
    }

    /// Why the run shows too little, if it does. A checker that refuses everything is sound.
    pub fn weakness(&self) -> Option<String> {
        let unused = FEATURES.iter().zip(&self.features).find(|(_, share)| share.accepted == 0);
        let few = self.programs.accepted * 2 < self.programs.written;
        let unused = unused.map(|((name, _), _)| format!("no accepted program has {name}"));
        unused.or(few.then(|| "most programs without a slip are refused".into()))
    }
}

impl Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "\n{:20}{:>9}{:>9}", "", "written", "accepted")?;
        let kinds = [("programs", &self.programs), ("near misses", &self.near_misses)];
        let features = FEATURES.iter().map(|feature| feature.0).zip(&self.features);
        for (name, Share { written, accepted }) in kinds.into_iter().chain(features) {
            let percent = 100 * accepted / written.max(&1);
            writeln!(out, "{name:20}{written:9}{accepted:9}{percent:4}%")?;
        }
        writeln!(out, "first errors: {:?}", self.rejections)?;
        writeln!(out, "built and run, but beyond the interpreter: {}", self.uninterpreted)?;
        write!(out, "also checked against their interfaces: {}", self.interfaces)
    }
}
