//! Source files and positions in them.

use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

/// A range of bytes in one file's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Stands for the place of what is built in. It belongs to no file.
    pub const BUILTIN: Span = Span { file: FileId(u32::MAX - 1), start: 0, end: 0 };

    pub fn bytes(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn text(self, sources: &Sources) -> &str {
        &sources[self.file].text[self.start as usize..self.end as usize]
    }

    /// Whether it lies in the standard library, or is built in.
    pub fn is_library(self, sources: &Sources) -> bool {
        sources.get(self.file).is_none_or(|file| file.is_library)
    }

    /// Whether `next` starts on the line on which this ends.
    pub fn shares_line(self, next: Span, sources: &Sources) -> bool {
        let file = sources.get(self.file).filter(|_| self.file == next.file);
        file.is_some_and(|file| file.line(self.end) == file.line(next.start))
    }

    /// Whether `inner` starts within this.
    pub fn holds(self, inner: Span) -> bool {
        self.file == inner.file && (self.start..self.end).contains(&inner.start)
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}

pub struct SourceFile {
    /// The path as messages show it.
    pub path: String,
    pub text: String,
    /// Whether the file is part of the standard library.
    pub is_library: bool,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn new(path: String, text: String, is_library: bool) -> SourceFile {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        SourceFile { path, text, is_library, line_starts }
    }

    /// The line of a byte offset, counting from one.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The bytes of a line, without its indentation.
    pub fn line_range(&self, line: u32) -> std::ops::Range<u32> {
        let start = self.line_starts[line as usize - 1];
        let text = self.text[start as usize..].lines().next().unwrap_or_default();
        start + (text.len() - text.trim_start().len()) as u32..start + text.len() as u32
    }

    /// The column of a byte offset in characters, counting from one.
    pub fn column(&self, offset: u32) -> u32 {
        let start = self.line_starts[self.line(offset) as usize - 1];
        self.text[start as usize..offset as usize].chars().count() as u32 + 1
    }
}

pub type Sources = PrimaryMap<FileId, SourceFile>;
