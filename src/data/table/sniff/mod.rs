//! Works out a file's [`TableFormat`] from its first lines. This is the only stage that guesses.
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

use super::cell::{CellParser, ColumnType, Feature, Features, unit_of};
use super::format::{
    ColumnSample, Header, SkipReason, SkippedLines, TableDialect, TableFormat, add_skipped,
};
use super::lines::{NoRecord, filler, is_comment};
use super::notation::suggests_comma;
use super::source::{Block, BlockSpan};
use super::split::{Separator, unquoted};
use super::{CellType, Census, Hints, Names};
use crate::data::input::lines::{BYTE_ORDER_MARK, after_line_end, first_line};
use crate::diagnostic::Error;
use line::SampleLine;
use separator::Candidate;
use std::ops::Range;
use std::sync::Arc;

pub struct Findings {
    pub format: TableFormat,
    pub names: Names,
    /// How many bytes of the sample come before the first line that the scanner must see.
    pub preamble_length: usize,
    pub warnings: Vec<Error>,
    pub rejected_headers: Vec<RejectedHeader>,
    /// Whether any row has a number. If none has, more lines may change the findings.
    pub has_number: bool,
    /// Whether there are two rows or more, all of one width.
    has_even_rows: bool,
}

impl Findings {
    /// Whether the rows are so plain that more of them are unlikely to change how the used cells are read.
    pub fn are_plain(&self, is_used: &dyn Fn(&str) -> bool) -> bool {
        let mut used = self
            .names
            .all()
            .filter(|(name, _)| is_used(name))
            .map(|(_, column)| &self.format.columns[column]);
        let is_plain = |features: Features| {
            let is_ambiguous =
                features.has(Feature::AmbiguousPoint) && suggests_comma(&self.format);
            features.are_of_plain_numbers() && !is_ambiguous
        };
        self.has_number
            && self.has_even_rows
            && self.warnings.is_empty()
            && used.all(|sample| sample.stated.is_some() || is_plain(sample.features))
    }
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
    let cells_of = |line: &SampleLine| {
        Vec::from_iter((0..line.len()).map(|column| unquoted(line.cell(column)).to_vec()))
    };
    let mut format = TableFormat {
        dialect: TableDialect {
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
    let cells = cells_by_column(&format, sample, preamble_length);
    format.columns = cells.iter().map(|cells| sum_up(sample, cells, hints, None)).collect();
    format.digit_column = digit_column(&format, &split.lines[..schema.first]);
    let names = Names::new(&format.titles, format.dialect.width, format.header == Header::Comment);
    for (column, stated) in hints.types_of(&names).into_iter().enumerate() {
        if stated.is_some() {
            format.columns[column] = sum_up(sample, &cells[column], hints, stated);
        }
    }
    if format.header == Header::Assumed
        && hints.column_types.iter().any(|(name, _)| names.is_from_header(name))
    {
        format.header = Header::Certain;
    }
    Ok(Findings {
        format,
        names,
        preamble_length,
        warnings,
        rejected_headers: RejectedHeader::all(&candidate),
        has_number: candidate.body().iter().any(SampleLine::has_number),
        has_even_rows: candidate.body().len() > 1
            && candidate.body().iter().all(|row| row.len() == schema.width),
    })
}

/// The lines in the first `length` bytes, each with the reason why it is not a row.
fn preamble(
    sample: &Block,
    length: usize,
    header: &[SampleLine],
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

/// Reads the sample's rows as the scanner will, and gives the bytes of each column's cells.
fn cells_by_column(format: &TableFormat, sample: &Block, mut at: usize) -> Vec<Vec<Range<usize>>> {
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
    columns
}

/// What a column's cells in the sample show, if it has this stated type.
fn sum_up(
    sample: &Arc<Block>,
    cells: &[Range<usize>],
    hints: &Hints,
    stated: Option<ColumnType>,
) -> ColumnSample {
    let census_with = |parser: &CellParser| {
        let mut census = Census::new(parser);
        for (row, bytes) in cells.iter().enumerate() {
            let place = || BlockSpan { block: sample.clone(), bytes: bytes.clone() };
            let cell = parser.parse(&sample.text[bytes.clone()]);
            census.count(cell.type_, cell.features, row, place);
        }
        census
    };
    let mut parser = hints.cell_parser();
    let mut census = census_with(&parser);
    if let Some(first_text) = census.first_of_type(&[CellType::Text])
        && let Some(unit) = unit_of(&first_text.text())
    {
        parser.unit = unit.to_owned();
    }
    if !parser.unit.is_empty() {
        match census_with(&parser) {
            measured if measured.type_() == CellType::Measure => census = measured,
            _ => parser.unit.clear(),
        }
    }
    if stated.is_some() {
        parser.stated = stated;
        census = census_with(&parser);
    }
    ColumnSample {
        type_: census.type_(),
        unit: parser.unit,
        stated: parser.stated,
        features: census.features,
    }
}

/// Picks [`TableFormat::digit_column`]: a column of numbers in which no line above the rows ends in a
/// digit, so that a repeated header or title cannot be taken for a row.
fn digit_column(format: &TableFormat, above: &[SampleLine]) -> Option<usize> {
    let TableDialect { is_framed, takes_rest, width, ref positions, .. } = format.dialect;
    // Where a cell may hold a space, a row of the right width may still have a gap.
    if is_framed
        || takes_rest
        || (positions.is_some() && !(0..width).all(|column| format.is_numeric(column)))
    {
        return None;
    }
    let ends_in_digit = |line: &SampleLine, column| {
        unquoted(line.cell(column)).last().is_some_and(u8::is_ascii_digit)
    };
    (0..width).find(|&column| {
        format.is_numeric(column)
            && !above.iter().any(|line| line.len() == width && ends_in_digit(line, column))
    })
}
