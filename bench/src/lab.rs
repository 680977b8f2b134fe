//! What every suite works with: the compilers that are present, a place to build, and fair timing.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use tempfile::TempDir;

use crate::process::{Clock, Figure, Job};
use crate::tools::Peer;
use crate::{Options, repository};

pub struct Lab {
    options: Options,
    emlc: PathBuf,
    versions: BTreeMap<Peer, String>,
}

impl Lab {
    pub fn new(options: Options) -> Result<Self> {
        let emlc = match &options.emlc {
            Some(path) => {
                path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?
            }
            None => build_emlc()?,
        };
        let mut versions = BTreeMap::new();
        let peers = if options.is_modules_only() { &[Peer::Poly] } else { Peer::value_variants() };
        for &peer in peers.iter().filter(|peer| !options.without.contains(peer)) {
            if let Some(version) = peer.version() {
                versions.insert(peer, version);
                continue;
            }
            let missing =
                format!("{} is not installed (on Debian: {})", peer.name(), peer.debian_packages());
            ensure!(!options.write_docs, "{missing}, and the page needs every peer");
            eprintln!("{missing}, so it is left out");
        }
        Ok(Self { options, emlc, versions })
    }

    pub fn selects(&self, name: &str) -> bool {
        self.options.filters.is_empty()
            || self.options.filters.iter().any(|filter| name.contains(filter))
    }

    pub fn quick(&self) -> bool {
        self.options.quick
    }

    /// The argument of a program whose work grows with a scale.
    pub fn scale(&self) -> &'static str {
        if self.quick() { "1" } else { "100" }
    }

    pub fn workshop(&self, name: &str) -> Result<Workshop<'_>> {
        eprintln!("{name}");
        let (directory, temporary) = match &self.options.keep {
            Some(root) => (std::path::absolute(root.join(name))?, None),
            None => tempfile::tempdir()
                .map(|temporary| (temporary.path().to_owned(), Some(temporary)))?,
        };
        fs::create_dir_all(&directory)
            .with_context(|| format!("cannot make {}", directory.display()))?;
        Ok(Workshop { lab: self, directory, _temporary: temporary })
    }

    /// Times jobs that must all print the same.
    pub fn race(&self, jobs: &[&Job]) -> Result<Vec<Figure>> {
        let mut agreed = None;
        self.take_turns(jobs, |index, output| {
            let expected = agreed.get_or_insert_with(|| output.to_owned());
            ensure!(
                output == expected,
                "{} printed {output:?}, but {} {expected:?}",
                jobs[index].name(),
                jobs[0].name()
            );
            Ok(())
        })
    }

    /// Runs the jobs in turn, so that a slow spell of the machine falls on all of them. `verify`
    /// gets each job's index and output. Each job gets its least time and its greatest memory.
    pub fn take_turns(
        &self,
        jobs: &[&Job],
        mut verify: impl FnMut(usize, &str) -> Result<()>,
    ) -> Result<Vec<Figure>> {
        let mut figures = vec![Figure { seconds: f64::INFINITY, peak_bytes: 0 }; jobs.len()];
        for _ in 0..if self.quick() { 1 } else { self.options.runs } {
            for (index, (job, best)) in jobs.iter().zip(&mut figures).enumerate() {
                let (output, figure) = job.measure(self.options.clock)?;
                verify(index, &output)?;
                best.seconds = best.seconds.min(figure.seconds);
                best.peak_bytes = best.peak_bytes.max(figure.peak_bytes);
            }
        }
        Ok(figures)
    }

    /// A sentence on the machine, the peers and the timing.
    pub fn conditions(&self) -> String {
        let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        let model = model.map_or("an unknown processor", |(_, name)| name);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let peers: String = self
            .versions
            .iter()
            .map(|(peer, version)| format!(", {} {version}", peer.name()))
            .collect();
        let clock = match self.options.clock {
            Clock::Wall => "elapsed",
            Clock::Cpu => "CPU",
        };
        let timing = match self.quick() {
            true => "This was a quick check, whose times mean nothing".to_owned(),
            false => format!("Each time is the least {clock} time of {} runs", self.options.runs),
        };
        format!(
            "Measured on {model} ({}, {cores} cores){peers}.\n{timing}.",
            std::env::consts::ARCH
        )
    }
}

fn build_emlc() -> Result<PathBuf> {
    let target = repository("target");
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--release", "--package", "emlc", "--target-dir"])
        .arg(&target)
        .current_dir(repository(""));
    ensure!(cargo.status().context("cannot start cargo")?.success(), "emlc did not build");
    Ok(target.join("release/emlc"))
}

/// The text of these files under `bench/`, joined.
pub fn sources(paths: &[&str]) -> Result<String> {
    let read = |path| {
        fs::read_to_string(repository("bench").join(path))
            .with_context(|| format!("cannot read {path}"))
    };
    paths.iter().map(|&path| read(path)).collect()
}

/// The directory where one benchmark is built.
pub struct Workshop<'a> {
    lab: &'a Lab,
    directory: PathBuf,
    _temporary: Option<TempDir>,
}

/// A command that builds an executable.
pub struct Build {
    pub command: Job,
    pub executable: PathBuf,
}

impl Build {
    /// The command that runs what was built.
    pub fn product(&self) -> Job {
        Job::new(self.executable.parent().unwrap_or(Path::new(".")), &self.executable)
    }

    pub fn finish(self) -> Result<Job> {
        self.command.run()?;
        Ok(self.product())
    }
}

impl Workshop<'_> {
    pub fn write(&self, file: &str, text: &str) -> Result<()> {
        fs::write(self.directory.join(file), text).with_context(|| format!("cannot write {file}"))
    }

    /// The command that checks a file, which has been written.
    pub fn check(&self, file: &str) -> Job {
        Job::new(&self.directory, &self.lab.emlc).with(["check", file])
    }

    /// The command with which Poly/ML compiles a file and runs it, unless Poly/ML is left out.
    pub fn poly_script(&self, file: &str) -> Option<Job> {
        let is_present = self.lab.versions.contains_key(&Peer::Poly);
        is_present.then(|| Job::new(&self.directory, "poly").with(["--script", file]))
    }

    /// Writes `text` as `file`, whose stem names the executable.
    pub fn emlc(&self, file: &str, text: &str) -> Result<Build> {
        self.write(file, text)?;
        let executable = self.directory.join(file).with_extension("");
        let command = Job::new(&self.directory, &self.lab.emlc)
            .with(["build", file, "-o"])
            .with([&executable]);
        Ok(Build { command, executable })
    }

    /// `None` if the peer is left out.
    pub fn peer(&self, peer: Peer, executable: &str, text: &str) -> Result<Option<Build>> {
        if !self.lab.versions.contains_key(&peer) {
            return Ok(None);
        }
        let file = format!("{executable}.{}", peer.extension());
        self.write(&file, text)?;
        let command = peer.build(&self.directory, &file, executable);
        Ok(Some(Build { command, executable: self.directory.join(executable) }))
    }

    /// Builds with a peer, and gives the command that runs the result.
    pub fn built_by(&self, peer: Peer, executable: &str, text: &str) -> Result<Option<Job>> {
        self.peer(peer, executable, text)?.map(Build::finish).transpose()
    }
}
