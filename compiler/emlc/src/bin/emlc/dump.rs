//! `--dump-pass`: the IR on standard error, as the optimiser changes it.

use std::io::{self, Write};
use std::time::Duration;

use emlc::{Observer, Stage};
use emlc_ir::PassEvent;

/// Prints the module after each of `passes`, and hands every event on.
pub struct Dumper<'a> {
    pub passes: &'a [String],
    pub next: &'a mut dyn Observer,
}

impl Observer for Dumper<'_> {
    fn started(&mut self, stage: Stage) {
        self.next.started(stage);
    }

    fn ended(&mut self, stage: Stage, time: Duration) {
        self.next.ended(stage, time);
    }

    fn passed(&mut self, pass: &PassEvent) {
        self.next.passed(pass);
        if self.passes.iter().any(|name| name == pass.name) {
            let dump = format!("; after {} (step {})\n{}\n", pass.name, pass.step, pass.module);
            io::stderr().write_all(dump.as_bytes()).ok();
        }
    }
}
