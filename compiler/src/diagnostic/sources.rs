use codespan_reporting::files::{Files, SimpleFiles};
use std::ops::Range;

/// The text of every file that a diagnostic may point into, as it was when it was read.
#[derive(Default)]
pub struct Sources(pub(super) SimpleFiles<String, String>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(super) usize);

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Sources {
    pub fn add(&mut self, name: String, text: &str) -> FileId {
        FileId(self.0.add(name, text.strip_prefix('\u{feff}').unwrap_or(text).into()))
    }

    pub fn name(&self, file: FileId) -> &str {
        self.0.get(file.0).map_or("", |file| file.name())
    }

    pub fn text(&self, file: FileId) -> &str {
        self.0.get(file.0).map_or("", |file| file.source())
    }

    /// The line and column of a byte, counted from one.
    pub fn position(&self, file: FileId, byte: usize) -> (usize, usize) {
        self.0.location(file.0, byte).map_or((1, 1), |at| (at.line_number, at.column_number))
    }

    /// The first of the words, on the first line that has as many of them as can be found in order.
    pub fn find(&self, file: FileId, words: &[&str]) -> Span {
        let has_all = |count: usize| {
            self.text(file)
                .lines()
                .position(|line| words[..count].iter().all(|word| line.contains(word)))
        };
        match (1..=words.len()).rev().find_map(has_all) {
            Some(line) if !words[0].is_empty() => self.find_on_line(file, line + 1, words[0]),
            _ => Span::new(file, 0..0),
        }
    }

    /// The word on a line that ends with `name`, or failing that the whole line.
    pub fn find_on_line(&self, file: FileId, line: usize, name: &str) -> Span {
        let range = self.0.line_range(file.0, line.saturating_sub(1)).unwrap_or_default();
        let text = &self.text(file)[range.clone()];
        let is_boundary = |c: char| c.is_whitespace() || "[(;,".contains(c);
        let within = match text.find(name).filter(|_| !name.is_empty()) {
            Some(at) => text[..at].trim_end_matches(|c| !is_boundary(c)).len()..at + name.len(),
            None => text.trim_end().len() - text.trim().len()..text.trim_end().len(),
        };
        Span::new(file, range.start + within.start..range.start + within.end)
    }
}

impl Span {
    pub fn new(file: FileId, Range { start, end }: Range<usize>) -> Self {
        Self { file, start, end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Some of its bytes, counted from its start.
    pub fn part(self, bytes: Range<usize>) -> Self {
        Self::new(self.file, self.start + bytes.start..self.start + bytes.end)
    }

    /// The least span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self::new(self.file, self.start.min(other.start)..self.end.max(other.end))
    }
}
