//! A diagnostic drawn with its source.

use std::fmt::{Debug, Display, Write};
use std::ops::Range;

use ariadne::{Cache, Color, Config, Fmt, IndexType, Label, Report, ReportKind, Source};
use emlc_syntax::{Diagnostic, FileId, SourceFile, Sources, Span};
use rustc_hash::FxHashMap;

use super::{heading, position};

/// A line of generated code can fill many screens, so a longer one is not drawn.
const MAX_LINE_BYTES: usize = 1000;

/// ariadne underlines only what has a label, so this stands in for one until it has drawn.
const UNLABELLED: &str = "\0";

pub struct Artist<'a> {
    sources: &'a Sources,
    colour: bool,
    prepared: FxHashMap<FileId, Source<String>>,
}

impl<'a> Artist<'a> {
    pub fn new(sources: &'a Sources, colour: bool) -> Self {
        Artist { sources, colour, prepared: FxHashMap::default() }
    }

    pub fn draw(&mut self, diagnostic: &Diagnostic) -> String {
        let colour = if diagnostic.is_error() { Color::Red } else { Color::Yellow };
        let heading = heading(diagnostic).fg(self.colour.then_some(colour));
        let mut text = format!("{heading}: {}", diagnostic.message);
        let mut places = vec![(diagnostic.span, diagnostic.label.as_deref().unwrap_or(UNLABELLED))];
        places.extend(diagnostic.related.iter().map(|(span, label)| (*span, label.as_str())));
        let drawing = self.drawing(&places, colour);
        for line in drawing.clone().unwrap_or_else(|| self.listing(&places)).lines() {
            write!(text, "\n{}", line.trim_end()).ok();
        }
        let notes = diagnostic.notes.iter().map(|note| ("note", note));
        for (kind, remark) in notes.chain(diagnostic.help.iter().map(|help| ("help", help))) {
            let kind = kind.fg(self.colour.then_some(Color::Cyan));
            write!(text, "\n  {kind}: {}", remark.trim_end().replace('\n', "\n        ")).ok();
        }
        if drawing.is_some() { text + "\n" } else { text }
    }

    /// The source, with a label at each place. The first place is the main one.
    fn drawing(&mut self, places: &[(Span, &str)], main_colour: Color) -> Option<String> {
        let mut labels = Vec::new();
        for (index, &(span, text)) in places.iter().enumerate() {
            let range = drawn_range(self.sources.get(span.file)?, span)?;
            labels.push((
                span.file,
                range,
                text,
                if index == 0 { main_colour } else { Color::Blue },
            ));
        }
        let main = (labels[0].0, labels[0].1.clone());
        labels.sort_by_key(|(file, range, ..)| (*file != main.0, *file, range.start));
        let labels = labels.into_iter().map(|(file, range, text, colour)| {
            // With the rightmost label on top, no two arrows cross.
            let order = -(range.start as i32);
            let label = Label::new((file, range)).with_order(order).with_color(colour);
            label.with_message(text.replace('\n', " "))
        });
        let config = Config::new().with_color(self.colour).with_index_type(IndexType::Byte);
        let report = Report::build(ReportKind::Error, main).with_config(config).with_labels(labels);
        let mut bytes = Vec::new();
        report.finish().write(self, &mut bytes).ok()?;
        // The first line is ariadne's own heading.
        Some(without_stand_in(String::from_utf8_lossy(&bytes).split_once('\n')?.1))
    }

    fn listing(&self, places: &[(Span, &str)]) -> String {
        let line = |&(span, label)| Some(format!("  {}: {label}\n", position(span, self.sources)?));
        places.iter().filter_map(line).collect::<String>().replace(UNLABELLED, "here")
    }
}

/// Turns the arrow to no label into plain carets, unless it shares its line with another.
fn without_stand_in(drawing: &str) -> String {
    let mut lines: Vec<String> = drawing.lines().map(String::from).collect();
    let arrow = lines.iter().position(|line| line.contains(UNLABELLED));
    if let Some(arrow) = arrow.filter(|&at| at > 0 && lines[at - 1].matches('┬').count() == 1) {
        lines[arrow - 1] = lines[arrow - 1].replace(['─', '┬'], "^");
        lines.remove(arrow);
    }
    lines.join("\n").replace(UNLABELLED, "here")
}

/// What to underline for a span: its first line, as a bracket down the margin is hard to read.
fn drawn_range(file: &SourceFile, span: Span) -> Option<Range<usize>> {
    let start = span.start as usize;
    let line_start = file.text.get(..start)?.rfind('\n').map_or(0, |at| at + 1);
    let line_end = file.text[start..].find('\n').map_or(file.text.len(), |at| start + at);
    (line_end - line_start <= MAX_LINE_BYTES).then_some(start..line_end.min(span.end as usize))
}

/// Hides what would break a line or steer the terminal, and keeps every offset as it was.
fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | '\t' => character,
        '\u{2028}' | '\u{2029}' => '\u{2424}',
        _ if character.is_ascii_control() => ' ',
        _ if character.is_control() => '\u{B7}',
        _ => character,
    };
    text.chars().map(shown).collect()
}

impl Cache<FileId> for Artist<'_> {
    type Storage = String;

    fn fetch(&mut self, file: &FileId) -> Result<&Source<String>, impl Debug> {
        let prepare = || Source::from(printable(&self.sources[*file].text));
        Ok::<_, ()>(&*self.prepared.entry(*file).or_insert_with(prepare))
    }

    fn display<'b>(&self, file: &'b FileId) -> Option<impl Display + 'b> {
        Some(self.sources[*file].path.clone())
    }
}
