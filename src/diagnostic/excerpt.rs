//! The source text that codespan draws for an error: only the labelled lines, shortened if they are
//! long, with control characters spelled out.

use super::SourceLabel;
use crate::util::source::{Source, Span};
use crate::util::text::escaped;
use codespan_reporting::files::{Error, Files};
use std::ops::Range;
use std::sync::Arc;

/// Of a line with more bytes than this, only the parts around the labels are shown.
const LONG_LINE: u32 = 160;
/// The bytes shown on each side of a label's ends.
const CONTEXT_BYTES: usize = 32;
const ELLIPSIS: &str = "...";

#[derive(Default)]
pub struct Excerpts(Vec<Excerpt>);

#[derive(Default)]
struct Excerpt {
    name: String,
    text: String,
    /// Each line's range in `text`, and its number in the input.
    lines: Vec<(Range<usize>, usize)>,
    /// Where each label starts in `text`, and its column in the input.
    columns: Vec<(usize, usize)>,
}

/// Which excerpt a label is in, and where.
type LabelPosition = (usize, Range<usize>);

impl Excerpts {
    /// One excerpt for each source, and each label's place in them.
    pub fn around(labels: &[SourceLabel]) -> (Self, Vec<LabelPosition>) {
        let mut excerpts = Self::default();
        let mut places: Vec<Option<LabelPosition>> = vec![None; labels.len()];
        while let Some(first) = places.iter().position(Option::is_none) {
            let source = &labels[first].source;
            // A label over several lines is drawn on the first.
            let mut spans: Vec<(Span, usize)> = (labels.iter().zip(0..))
                .filter(|(label, _)| Arc::ptr_eq(&label.source, source))
                .map(|(&SourceLabel { span, .. }, index)| {
                    (Span { end: span.end.min(source.line_span(span.start).end), ..span }, index)
                })
                .collect();
            spans.sort_by_key(|(span, _)| span.start);

            let mut excerpt = Excerpt { name: escaped(&source.name), ..Excerpt::default() };
            let line = |(span, _): &(Span, usize)| source.line_span(span.start);
            for neighbours in spans.chunk_by(|a, b| line(a) == line(b)) {
                let marks: Vec<Span> = neighbours.iter().map(|(span, _)| *span).collect();
                for (range, (_, index)) in excerpt.push(source, &marks).into_iter().zip(neighbours)
                {
                    places[*index] = Some((excerpts.0.len(), range));
                }
            }
            excerpts.0.push(excerpt);
        }
        (excerpts, places.into_iter().flatten().collect())
    }
}

impl Excerpt {
    /// Adds the line that all of `marks` are on, and gives their new ranges.
    fn push(&mut self, source: &Source, marks: &[Span]) -> Vec<Range<usize>> {
        let line = source.line_span(marks[0].start);
        let number = source.line_number(line.start);
        if self.lines.last().is_some_and(|&(_, last)| last + 1 < number) {
            // Codespan would print a single line between two labelled ones, but draws dots for two.
            self.end_line(0);
            self.end_line(0);
        }

        let mut ends: Vec<u32> = marks.iter().flat_map(|mark| [mark.start, mark.end]).collect();
        ends.push(line.end);
        ends.sort_unstable();
        let mut moved = Vec::new();
        let mut from = line.start;
        for (index, &to) in ends.iter().enumerate() {
            let between = source.slice(Span { start: from, end: to });
            let head = if index > 0 { CONTEXT_BYTES } else { 0 };
            let tail = if index + 1 < ends.len() { CONTEXT_BYTES } else { 0 };
            if line.end - line.start > LONG_LINE && between.len() > head + tail + ELLIPSIS.len() {
                self.text += &escaped(&between[..between.floor_char_boundary(head)]);
                self.text += ELLIPSIS;
                self.text += &escaped(&between[between.ceil_char_boundary(between.len() - tail)..]);
            } else {
                self.text += &escaped(between);
            }
            moved.push(self.text.len());
            from = to;
        }
        self.end_line(number);

        let new_place = |at| moved[ends.partition_point(|&end| end < at)];
        self.columns
            .extend(marks.iter().map(|mark| (new_place(mark.start), source.column(mark.start))));
        marks.iter().map(|mark| new_place(mark.start)..new_place(mark.end)).collect()
    }

    fn end_line(&mut self, number: usize) {
        self.text.push('\n');
        let start = self.lines.last().map_or(0, |(range, _)| range.end);
        self.lines.push((start..self.text.len(), number));
    }
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, at: usize) -> Result<usize, Error> {
        Ok(self.0[id].lines.partition_point(|(range, _)| range.start <= at) - 1)
    }

    fn line_number(&'a self, id: usize, line: usize) -> Result<usize, Error> {
        self.0[id].lines.get(line).map(|&(_, number)| number).ok_or(Error::FileMissing)
    }

    fn column_number(&'a self, id: usize, _line: usize, at: usize) -> Result<usize, Error> {
        let column = self.0[id].columns.iter().find(|&&(start, _)| start == at);
        column.map(|&(_, column)| column).ok_or(Error::FileMissing)
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, Error> {
        self.0[id].lines.get(line).map(|(range, _)| range.clone()).ok_or(Error::FileMissing)
    }
}
