//! How a caller follows the compiler's progress.

use std::time::{Duration, Instant};

use emlc_ir::PassEvent;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Parsing,
    Checking,
    FindingRuntime,
    Lowering,
    Optimising,
    Generating,
    Linking,
}

/// Stages do not nest, but one may run more than once.
pub trait Observer {
    fn started(&mut self, _stage: Stage) {}

    /// The stage is over, whether or not it succeeded.
    fn ended(&mut self, _stage: Stage, _time: Duration) {}

    /// A pass of `Stage::Optimising` has run.
    fn passed(&mut self, _pass: &PassEvent) {}
}

/// For a caller that does not care.
impl Observer for () {}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Stage::Parsing => "parsing",
            Stage::Checking => "checking",
            Stage::FindingRuntime => "finding the runtime",
            Stage::Lowering => "lowering",
            Stage::Optimising => "optimising",
            Stage::Generating => "generating code",
            Stage::Linking => "linking",
        }
    }

    pub(crate) fn run<T>(
        self,
        observer: &mut dyn Observer,
        work: impl FnOnce(&mut dyn Observer) -> T,
    ) -> T {
        observer.started(self);
        let started = Instant::now();
        let result = work(observer);
        observer.ended(self, started.elapsed());
        result
    }
}
