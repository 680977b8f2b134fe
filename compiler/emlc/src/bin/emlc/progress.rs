//! The stages of a build: timed for `--timings`, and shown on a terminal if they take long.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::{Duration, Instant};

use emlc::{Observer, Stage};
use emlc_ir::PassEvent;

const QUIET_FOR: Duration = Duration::from_millis(800);
const REDRAW_EVERY: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1B[K";

#[derive(Default)]
struct StatusLine {
    /// `None` between stages, when other text may be written.
    activity: Option<String>,
    is_drawn: bool,
}

pub struct Progress {
    started: Instant,
    line: Arc<Mutex<StatusLine>>,
    /// In the order in which they first ended.
    stages: Vec<(Stage, Duration)>,
    passes: Vec<(&'static str, Duration)>,
}

impl Progress {
    pub fn start(may_draw: bool) -> Progress {
        let (started, line) = (Instant::now(), Arc::default());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        if may_draw && io::stderr().is_terminal() && !is_dumb {
            let line = Arc::downgrade(&line);
            thread::Builder::new().spawn(move || redraw(&line, started)).ok();
        }
        Progress { started, line, stages: Vec::new(), passes: Vec::new() }
    }

    fn show(&self, activity: Option<String>) {
        let Ok(mut line) = self.line.lock() else { return };
        if activity.is_none() && std::mem::take(&mut line.is_drawn) {
            write!(io::stderr(), "{CLEAR_LINE}").ok();
        }
        line.activity = activity;
    }

    /// A table of where the time went.
    pub fn timings(&self) -> String {
        let total = self.started.elapsed();
        let mut table = String::new();
        let mut row = |name: &str, time: Duration| {
            let share = 100.0 * time.div_duration_f64(total);
            writeln!(table, "{name:<22}{:>10.1} ms{share:>5.0}%", time.as_secs_f64() * 1e3).ok();
        };
        for &(stage, time) in &self.stages {
            row(stage.name(), time);
            if stage == Stage::Optimising {
                self.passes.iter().for_each(|&(pass, time)| row(&format!("  {pass}"), time));
            }
        }
        row("total", total);
        table
    }
}

impl Observer for Progress {
    fn started(&mut self, stage: Stage) {
        self.show(Some(stage.name().into()));
    }

    fn ended(&mut self, stage: Stage, time: Duration) {
        add(&mut self.stages, stage, time);
        self.show(None);
    }

    fn passed(&mut self, pass: &PassEvent) {
        add(&mut self.passes, pass.name, pass.time);
        self.show(Some(format!("{} ({} of {})", Stage::Optimising.name(), pass.step, pass.steps)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.show(None);
    }
}

fn add<Name: PartialEq>(times: &mut Vec<(Name, Duration)>, name: Name, time: Duration) {
    match times.iter_mut().find(|(known, _)| *known == name) {
        Some((_, total)) => *total += time,
        None => times.push((name, time)),
    }
}

fn redraw(line: &Weak<Mutex<StatusLine>>, started: Instant) {
    thread::sleep(QUIET_FOR);
    while let Some(shared) = line.upgrade() {
        if let Ok(mut line) = shared.lock()
            && let Some(activity) = &line.activity
        {
            let seconds = started.elapsed().as_secs_f64();
            let text = format!("{CLEAR_LINE}emlc: {activity}, {seconds:.1} s");
            line.is_drawn = io::stderr().write_all(text.as_bytes()).is_ok();
        }
        thread::sleep(REDRAW_EVERY);
    }
}
