//! The EML compiler's command. No other crate does any I/O.

mod backend;
mod cli;
mod commands;
mod disk;
mod explain;
mod failure;
mod frontend;
mod output;
mod progress;
mod report;
mod target;
mod threads;
mod toolchain;

/// What the build script puts in the binary.
mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

use std::process::ExitCode;

use emlc_syntax::Sources;

fn main() -> ExitCode {
    let cli = cli::Cli::read();
    let reporter = report::Reporter::new(cli.message_format);
    let outcome = threads::guarded(|| commands::execute(&cli.command, reporter));
    ExitCode::from(outcome.unwrap_or_else(|failure| {
        reporter.fail(failure.error.into_iter().map(|error| *error).collect(), &Sources::new());
        failure.status
    }))
}
