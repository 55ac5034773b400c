//! Works out a file's [`Format`] from its first lines. This is the only stage that guesses.
//!
//! `separator.rs` tries each separator. For each, `sample.rs` splits the lines, `header.rs` finds
//! the header among them, and `schema.rs` matches it to the rows. `ambiguity.rs` then reports where
//! the best candidate may be wrong.

mod ambiguity;
mod header;
mod line;
mod markup;
mod positions;
mod sample;
mod schema;
mod separator;

pub use ambiguity::RejectedHeader;
pub use separator::stated_separator;

use super::cell::{self, MissingWords, unit_of};
use super::format::{ColumnSample, Dialect, Format, Header, SkipReason, SkippedLines, add_skipped};
use super::lines::{NoRecord, filler, is_comment};
use super::source::{Block, Place};
use super::split::{Separator, unquoted};
use super::{CellType, Census, Hints};
use crate::data::input::decoded;
use crate::data::input::lines::{BYTE_ORDER_MARK, after_line_end, first_line};
use crate::diagnostic::Error;
use line::Line;
use separator::Candidate;
use std::ops::Range;
use std::sync::Arc;

pub struct Findings {
    pub format: Format,
    /// How many bytes of the sample come before the first line that the scanner must see.
    pub preamble_length: usize,
    pub warnings: Vec<Error>,
    pub rejected_header: Option<RejectedHeader>,
    /// Whether any row has a number. If none has, more lines may change the findings.
    pub has_number: bool,
}

/// Sniffs a file's format from its first lines.
pub fn sniff(sample: &Arc<Block>, hints: &Hints) -> Result<Findings, Error> {
    markup::refuse_markup(sample)?;
    let mut candidate = Candidate::best(sample, hints)?;
    let warnings = ambiguity::check(&mut candidate, hints)?;
    candidate.take_header_from_comment(hints);

    let Candidate { sample: split, schema } = &candidate;
    let last_above = split.lines[..schema.first].last();
    let preamble_length =
        last_above.map_or(0, |line| after_line_end(&sample.text, line.end())).max(split.start);
    let header_lines = &split.lines[schema.header_lines.clone()];
    let titles = &split.lines[..schema.header_lines.start];
    // In one column of text, a line that equals the first is just another row.
    let may_repeat = schema.header != Header::Assumed || schema.width > 1;
    let cells_of = |line: &Line| {
        Vec::from_iter((0..line.len()).map(|column| unquoted(line.cell(column)).to_vec()))
    };
    let mut format = Format {
        dialect: Dialect {
            positions: schema.positions.clone(),
            width: schema.width,
            takes_rest: schema.takes_rest,
            ..split.dialect.clone()
        },
        header: schema.header,
        titles: schema.titles.clone(),
        header_cells: header_lines.iter().filter(|_| may_repeat).map(cells_of).collect(),
        title_starts: titles.iter().map(|line| unquoted(line.cell(0)).to_vec()).collect(),
        columns: Vec::new(),
        digit_column: None,
        preamble: preamble(sample, preamble_length, header_lines, split.dialect.separator),
    };
    format.columns =
        sample_columns(&format, sample, preamble_length, &MissingWords::new(&hints.missing));
    format.digit_column = digit_column(&format, &split.lines[..schema.first]);
    Ok(Findings {
        format,
        preamble_length,
        warnings,
        rejected_header: RejectedHeader::of(&candidate),
        has_number: candidate.body().iter().any(Line::has_number),
    })
}

/// The lines in the first `length` bytes, each with the reason why it is not a row.
fn preamble(
    sample: &Block,
    length: usize,
    header: &[Line],
    separator: Separator,
) -> Vec<SkippedLines> {
    let mut lines = Vec::new();
    let mut at = 0;
    let mut number = sample.first_line();
    while at < length {
        let line = first_line(&sample.text[at..]);
        let reason = if header.iter().any(|header| at < header.end() && header.at < at + line.len())
        {
            SkipReason::Header
        } else if is_comment(line, separator) {
            SkipReason::Comment
        } else {
            filler(line, separator).unwrap_or(SkipReason::Title)
        };
        add_skipped(&mut lines, SkippedLines::line(number, reason));
        at = after_line_end(&sample.text, at + line.len());
        number += 1;
    }
    lines
}

/// Reads the sample's rows as the scanner will, and sums up each column.
fn sample_columns(
    format: &Format,
    sample: &Arc<Block>,
    mut at: usize,
    missing: &MissingWords,
) -> Vec<ColumnSample> {
    let text = &sample.text[..];
    let mut cells = Vec::new();
    let mut columns: Vec<Vec<Range<usize>>> = vec![Vec::new(); format.dialect.width];
    while at < text.len() {
        if text[at..].starts_with(BYTE_ORDER_MARK) {
            at += BYTE_ORDER_MARK.len();
        }
        let record = match format.record(&text[at..], true, &mut cells) {
            // The sample may end within a quoted cell, whose lines are not rows.
            Err(NoRecord::OpenQuote(_)) => break,
            // The scanner will report a bad row.
            record => record.ok(),
        };
        if record.as_ref().is_some_and(|record| record.reason.is_none()) {
            for (column, cell) in columns.iter_mut().zip(&cells) {
                column.push(at + cell.start as usize..at + cell.end as usize);
            }
        }
        let length = record.map_or(first_line(&text[at..]).len(), |record| record.length);
        at = after_line_end(text, at + length);
    }
    let sum_up = |cells: &Vec<Range<usize>>| {
        let census_with = |unit: &str| {
            let mut census = Census::default();
            for (row, bytes) in cells.iter().enumerate() {
                let place = || Place { block: sample.clone(), bytes: bytes.clone() };
                let cell = cell::parse(&text[bytes.clone()], missing, unit);
                census.count(cell.type_, cell.features, row, place);
            }
            census
        };
        let plain = census_with("");
        let first_text = plain
            .first_of_type(&[CellType::Text])
            .map(|first| decoded(unquoted(first.place.text())));
        if let Some(unit) = first_text.as_deref().and_then(unit_of)
            && let census = census_with(unit)
            && census.type_() == CellType::Measure
        {
            return ColumnSample {
                type_: CellType::Measure,
                unit: unit.to_owned(),
                features: census.features,
            };
        }
        ColumnSample { type_: plain.type_(), unit: String::new(), features: plain.features }
    };
    columns.iter().map(sum_up).collect()
}

/// Picks [`Format::digit_column`]: a column of numbers in which no line above the rows ends in a
/// digit, so that a repeated header or title cannot be taken for a row.
fn digit_column(format: &Format, above: &[Line]) -> Option<usize> {
    let Dialect { is_framed, takes_rest, width, ref positions, .. } = format.dialect;
    // Where a cell may hold a space, a row of the right width may still have a gap.
    if is_framed
        || takes_rest
        || (positions.is_some() && !(0..width).all(|column| format.is_numeric(column)))
    {
        return None;
    }
    let ends_in_digit =
        |line: &Line, column| unquoted(line.cell(column)).last().is_some_and(u8::is_ascii_digit);
    (0..width).find(|&column| {
        format.is_numeric(column)
            && !above.iter().any(|line| line.len() == width && ends_in_digit(line, column))
    })
}
