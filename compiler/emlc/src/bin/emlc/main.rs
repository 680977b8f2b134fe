//! The EML compiler's command: arguments, messages and output files around the `emlc` library.

mod cli;
mod commands;
mod crashes;
mod dump;
mod explain;
mod failure;
mod output;
mod progress;
mod report;
mod running;
mod setup;

use std::process::ExitCode;

use emlc::Sources;

fn main() -> ExitCode {
    let cli = cli::Cli::read();
    let reporter = report::Reporter::new(cli.message_format);
    crashes::intercept();
    let outcome = emlc::on_big_stack(|| commands::execute(&cli.command, reporter));
    let outcome = outcome.unwrap_or_else(|error| Err(error.into()));
    ExitCode::from(outcome.unwrap_or_else(|failure| {
        reporter.fail(failure.error.into_iter().map(|error| *error).collect(), &Sources::new());
        failure.status
    }))
}
