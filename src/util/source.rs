//! Program text and places in it.

use std::ops::Range;
use std::sync::Arc;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The limit on a statement's size keeps every offset within 32 bits.
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A few consecutive lines of one input: those of a top-level statement, or a line of data.
///
/// Routines and errors share it, so it lives exactly as long as something can point into it.
#[derive(Debug, Default)]
pub struct Source {
    pub name: Arc<str>,
    /// Every line ends in `\n`, however it ended in the input.
    text: String,
    lines: Vec<LineStart>,
}

#[derive(Debug)]
struct LineStart {
    at: u32,
    number: usize,
    /// The number of bytes before this line in the input, where a line end may be CR LF.
    offset: usize,
}

impl Source {
    pub fn new(name: Arc<str>) -> Self {
        Self { name, text: String::new(), lines: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.lines.clear();
    }

    /// Appends a line, which has this number and this byte offset in the input.
    pub fn push_line(&mut self, line: &str, number: usize, offset: usize) {
        self.lines.push(LineStart { at: self.text.len() as u32, number, offset });
        self.text.push_str(line);
        self.text.push('\n');
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    fn line_index(&self, at: u32) -> usize {
        self.lines.partition_point(|line| line.at <= at) - 1
    }

    /// The line that holds byte `at`, without its newline.
    pub fn line_span(&self, at: u32) -> Span {
        let index = self.line_index(at);
        let next = self.lines.get(index + 1).map_or(self.text.len() as u32, |line| line.at);
        Span { start: self.lines[index].at, end: next - 1 }
    }

    pub fn line_number(&self, at: u32) -> usize {
        self.lines[self.line_index(at)].number
    }

    /// The column of byte `at`, in characters, from 1.
    pub fn column(&self, at: u32) -> usize {
        self.slice(Span { end: at, ..self.line_span(at) }).chars().count() + 1
    }

    /// The byte offsets in the input at which a span starts and ends.
    pub fn offsets(&self, span: Span) -> [usize; 2] {
        [span.start, span.end].map(|at| self.offset(at))
    }

    /// The offset in the input of byte `at`.
    pub fn offset(&self, at: u32) -> usize {
        let line = &self.lines[self.line_index(at)];
        line.offset + (at - line.at) as usize
    }
}
