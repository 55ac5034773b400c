//! Tries each separator on a table's first lines, and keeps the one that makes most sense of them.

use super::header::{Shape, shape};
use super::notation::{Cell, Notation};
use super::sample::{Census, Kind, Row, Sample, usual};
use super::split::{Separator, line_end};
use super::{DecimalMark, Hints};

/// Of two that do equally well, the first wins.
const SEPARATORS: [Separator; 5] = [
    Separator::Char('\t'),
    Separator::Char(';'),
    Separator::Char('|'),
    Separator::Char(','),
    Separator::Blanks,
];

/// One way to read the first lines.
pub struct Reading<'a> {
    pub sample: Sample<'a>,
    pub shape: Shape,
}

/// How rows are split and checked, once that is settled.
#[derive(Clone)]
pub struct Layout {
    pub separator: Separator,
    pub is_framed: bool,
    pub width: usize,
    /// More than the width, if rows usually end in separators.
    pub most_cells: usize,
    pub takes_rest: bool,
    /// Which columns held numbers in the first lines.
    pub numeric: Vec<bool>,
}

/// The separator that a first line such as `sep=;` names.
pub fn stated_separator(text: &[u8]) -> Option<char> {
    let line = str::from_utf8(&text[..line_end(text)?]).ok()?.trim_matches('"');
    let named = line.strip_prefix("sep=").or(line.strip_prefix("SEP="))?;
    named.chars().next().filter(|c| !c.is_alphanumeric())
}

impl<'a> Reading<'a> {
    /// An `Err` is a reading by commas that could as well be one column of numbers.
    pub fn best(text: &'a [u8], hints: &Hints, notation: &Notation) -> Result<Self, Box<Self>> {
        let by = |separator| {
            let sample = Sample::new(text, separator, notation);
            Self { shape: shape(&sample, hints.has_header), sample }
        };
        match hints.separator {
            Some(' ') => return Ok(by(Separator::Blanks)),
            Some(c) => return Ok(by(Separator::Char(c))),
            None => {}
        }
        let occurs = |separator: &Separator| match *separator {
            Separator::Char(c) => text.contains(&(c as u8)),
            Separator::Blanks => true,
        };
        let readings = SEPARATORS.into_iter().rev().filter(occurs).map(by);
        let split = readings.filter(Self::splits_rows).max_by_key(Self::merit);
        let single = by(Separator::NONE);
        let Some(split) = split else { return Ok(single) };

        let mark = |row: &Row| match (notation.classify(row.text), hints.decimal) {
            (Cell::Number(point, _), Some(DecimalMark::Point)) => point.is_some(),
            (Cell::Number(_, comma), Some(DecimalMark::Comma)) => comma.is_some(),
            (cell, _) => cell != Cell::Text,
        };
        if split.has_sound_header() || !single.body().iter().all(mark) || single.body().is_empty() {
            return Ok(split);
        }
        let is_one_word = single.shape.titles.first().is_some_and(|title| !title.contains(' '));
        let by_commas = split.sample.separator == Separator::Char(',');
        let is_ragged = || {
            let rows = split.sample.rows.iter().filter(|row| row.kinds.contains(&Kind::Number));
            rows.map(Row::len).any(|len| len != split.shape.width)
        };
        match () {
            _ if is_one_word || (by_commas && hints.decimal.is_some()) => Ok(single),
            _ if by_commas && is_ragged() => Err(Box::new(split)),
            _ => Ok(split),
        }
    }

    pub fn body(&self) -> &[Row<'a>] {
        &self.sample.rows[self.shape.first..]
    }

    /// Whether the separator is at work in the data, and not only in a line above it.
    fn splits_rows(&self) -> bool {
        let is_split = |row: &Row| row.len() > 1 || self.sample.is_framed;
        let body = self.body();
        (self.shape.width > 1 || self.sample.is_framed)
            && (body.is_empty() || body.iter().any(is_split))
            && (self.has_sound_header()
                || 2 * body.iter().filter(|row| is_split(row)).count() >= body.len())
    }

    /// Whether there is a header that every row fits, and that is not just the first of the data.
    fn has_sound_header(&self) -> bool {
        let Shape { ref titles, width, takes_rest, has_row_names, .. } = self.shape;
        let fits = |row: &Row| match self.sample.separator {
            Separator::Blanks => row.len() == width || (takes_rest && row.len() > width),
            Separator::Char(_) => row.filled_len() <= width,
        };
        // Tabs that only line columns up leave gaps in the header.
        let has_gap = self.sample.separator == Separator::Char('\t')
            && titles.windows(2).any(|pair| pair[0].is_empty() && !pair[1].is_empty())
            && !titles[0].is_empty();
        let is_figure = |title: &String| title.starts_with(|c: char| c.is_ascii_digit());
        let is_doubtful =
            has_gap || (has_row_names && titles.len() == 2) || titles.iter().all(is_figure);
        !is_doubtful && self.body().iter().all(fits)
    }

    /// Whether no cell ends within quotes, as some do when the separator is mistaken. The mark for
    /// inches opens none.
    fn keeps_quotes_whole(&self) -> bool {
        let columns = 0..self.shape.width - usize::from(self.shape.takes_rest);
        let is_whole = |cell: &[u8]| {
            let mut quotes = memchr::memrchr_iter(b'"', cell);
            let opens = |at: usize| cell[..at].last().is_none_or(u8::is_ascii_whitespace);
            !quotes.next().is_some_and(opens) || !quotes.count().is_multiple_of(2)
        };
        let with_header = &self.sample.rows[self.shape.first.saturating_sub(1)..];
        with_header.iter().all(|row| columns.clone().all(|column| is_whole(row.cell(column))))
    }

    /// What counts, most important first. Blanks occur in any text, so they come last unless they
    /// alone find a header, or nothing but numbers.
    fn merit(&self) -> ([bool; 4], usize) {
        let (body, rows) = (self.body(), &self.sample.rows);
        let is_in_most = self.sample.separator != Separator::Blanks
            && 2 * rows.iter().filter(|row| row.len() > 1).count() >= rows.len();
        let is_all_numbers = body.iter().all(|row| !row.kinds.iter().any(|kind| kind.is_text()));
        let digits = |row: &Row| -> usize {
            let numbers = (0..row.len()).filter(|&column| row.kind(column) == Kind::Number);
            numbers.flat_map(|column| row.cell(column)).filter(|it| it.is_ascii_digit()).count()
        };
        let signs =
            [self.keeps_quotes_whole(), self.has_sound_header(), is_all_numbers, is_in_most];
        (signs, body.iter().map(digits).sum())
    }

    pub fn layout(&self) -> Layout {
        let (&Shape { width, takes_rest, .. }, census) = (&self.shape, Census::of(self.body()));
        Layout {
            separator: self.sample.separator,
            is_framed: self.sample.is_framed,
            width,
            most_cells: usual(self.body().iter().map(Row::len)).max(width),
            takes_rest,
            numeric: (0..width).map(|column| census.is_numeric(column)).collect(),
        }
    }
}
