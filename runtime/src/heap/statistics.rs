//! What `EML_GC_STATS` reports.

use crate::settings::Size;
use crate::{fatal, os};

#[derive(Default)]
pub struct Statistics {
    wanted: bool,
    pub allocated: usize,
    pub max_live: usize,
    pub minor: Collections,
    pub major: Collections,
}

#[derive(Default)]
pub struct Collections {
    count: usize,
    kept: usize,
    nanoseconds: u64,
}

impl Collections {
    pub fn record(&mut self, started: u64, kept: usize) {
        self.count += 1;
        self.kept += kept;
        self.nanoseconds += os::now() - started;
    }

    fn report(&self, kind: &str) {
        let (count, kept, time) = (self.count, Size(self.kept), self.nanoseconds / 1_000_000);
        fatal::report(format_args!("gc: {count} {kind} collections kept {kept} in {time} ms"));
    }
}

impl Statistics {
    pub fn new(wanted: bool) -> Statistics {
        Statistics { wanted, ..Statistics::default() }
    }

    /// The time spent collecting.
    pub fn nanoseconds(&self) -> u64 {
        self.minor.nanoseconds + self.major.nanoseconds
    }

    pub fn report(&self, nursery: usize) {
        if !self.wanted {
            return;
        }
        self.minor.report("minor");
        self.major.report("major");
        let [allocated, live, nursery] = [self.allocated, self.max_live, nursery].map(Size);
        fatal::report(format_args!(
            "gc: allocated {allocated}, most live {live}, nursery {nursery}"
        ));
    }
}
