//! Diagnostics on standard error, in the format that was asked for.

mod human;
mod json;

use std::io::{self, IsTerminal, Write};

use emlc_syntax::{Code, Diagnostic, Sources, Span};

use crate::cli::MessageFormat;
use crate::crashes;
use crate::failure::Failure;

/// Past so many, nobody reads drawings, and each diagnostic gets one line.
const MAX_DRAWN: usize = 100;

#[derive(Clone, Copy)]
pub struct Reporter {
    format: MessageFormat,
    colour: bool,
}

impl Reporter {
    pub fn new(format: MessageFormat) -> Reporter {
        let setting = |name| std::env::var_os(name).unwrap_or_default();
        let is_wanted = setting("NO_COLOR").is_empty() && setting("TERM") != "dumb";
        Reporter { format, colour: is_wanted && io::stderr().is_terminal() }
    }

    pub fn is_for_people(self) -> bool {
        self.format == MessageFormat::Human
    }

    /// Shows errors that stop the command.
    pub fn fail(self, mut errors: Vec<Diagnostic>, sources: &Sources) -> Failure {
        for fault in errors.iter_mut().filter(|error| error.code == Code::InternalError) {
            fault.notes.extend(crashes::first_panic().map(|place| format!("it arose at {place}")));
        }
        let failure = Failure::reported(&errors);
        self.show(&errors, sources);
        failure
    }

    pub fn show(self, diagnostics: &[Diagnostic], sources: &Sources) {
        let mut artist = human::Artist::new(sources, self.colour);
        let mut stderr = io::BufWriter::new(io::stderr().lock());
        for (index, diagnostic) in diagnostics.iter().enumerate() {
            let text = match self.format {
                MessageFormat::Json => json::object(diagnostic, sources).to_string(),
                MessageFormat::Human if index < MAX_DRAWN => artist.draw(diagnostic),
                _ => short(diagnostic, sources),
            };
            // There is nowhere left to report a failure to report.
            writeln!(stderr, "{text}").ok();
        }
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

/// `error[code]`.
fn heading(diagnostic: &Diagnostic) -> String {
    format!("{}[{}]", severity(diagnostic), diagnostic.code.as_str())
}

/// `file:line:column`, if the span is in a file.
fn position(span: Span, sources: &Sources) -> Option<String> {
    let file = sources.get(span.file)?;
    Some(format!("{}:{}:{}", file.path, file.line(span.start), file.column(span.start)))
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = position(diagnostic.span, sources).unwrap_or("emlc".into());
    format!("{place}: {}: {}", heading(diagnostic), diagnostic.message.replace('\n', " "))
}
