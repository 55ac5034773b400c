//! Opens a table: settles its layout from its first lines, and then perhaps takes in the rest.

use super::header::may_be_header;
use super::layout::{Reading, stated_separator};
use super::names::Names;
use super::notation::Notation;
use super::sample::{Kind, proof};
use super::split::{Separator, line_end};
use super::unknown::Doubt;
use super::{Cursor, Hints, Poll, Table, faults, go_on};
use crate::data::input::{Reader, SIZE_LIMIT};
use crate::diagnostic::Error;
use crate::util::alloc::{self, Task};
use crate::util::output::Output;

/// The layout is settled from this many lines.
const FILE_LINES: usize = 1000;
/// A stream gets more only if these hold no number.
const STREAM_LINES: usize = 20;
/// Past this many bytes, a few lines will do.
const SAMPLE_BYTES: usize = 1 << 20;
const FEWEST_LINES: usize = 3;

impl Table {
    /// Reads all of a table, and checks its rows.
    pub fn load(
        reader: Reader,
        hints: &Hints,
        most_cells: usize,
        output: &mut Output,
        poll: Poll,
    ) -> Result<Self, Error> {
        let mut table = Self::open(reader, hints, FILE_LINES, output, poll)?;
        let (mut cursor, mut rows) = (Cursor::default(), 0);
        let most_rows = most_cells / table.layout.width.max(1);
        table.rows = Some(0);
        while table.advance(&mut cursor, output, poll)? {
            rows += 1;
            if rows > most_rows {
                return Err(table.too_large(&cursor, most_cells));
            }
            rows += table.pass_plain_rows(&mut cursor, most_rows - rows);
        }
        table.rows = Some(rows);
        Ok(table)
    }

    /// Reads only as far as it must. The rows are forgotten as they are passed.
    pub fn stream(
        reader: Reader,
        hints: &Hints,
        output: &mut Output,
        poll: Poll,
    ) -> Result<Self, Error> {
        Self::open(reader, hints, STREAM_LINES, output, poll)
    }

    fn open(
        mut reader: Reader,
        hints: &Hints,
        mut lines: usize,
        output: &mut Output,
        poll: Poll,
    ) -> Result<Self, Error> {
        let hints = pass_preamble(&mut reader, hints.clone(), output)?;
        let notation = Notation::new(&hints.missing, hints.decimal);
        loop {
            let length = first_lines(&mut reader, lines, output)?;
            go_on(poll)?;
            let text = &reader.ahead()[..length];
            faults::refuse_markup(&reader, text)?;
            if alloc::check(Task::Sniff { bytes: length }).is_err() {
                return Err(faults::no_memory());
            }
            let reading = Reading::best(text, &hints, &notation)
                .map_err(|reading| faults::two_readings(&reader, &reading))?;
            let has_number = reading.body().iter().any(|row| row.kinds.contains(&Kind::Number));
            let is_all = reader.has_ended() && length == reader.ahead().len();
            if !has_number && !is_all && lines < FILE_LINES {
                lines += STREAM_LINES;
                continue;
            }

            let (layout, has_header) = (reading.layout(), !reading.shape.titles.is_empty());
            let start = first_row(&reader, &reading, hints.has_header)?;
            let proof = proof(reading.body(), &layout.numeric, &notation);
            let notation = notation.knowing(proof, layout.separator != Separator::Char(';'));
            let (names, doubt) =
                (Names::new(&reading.shape.titles, layout.width), Doubt::of(&reader, &reading));
            reader.consume(start);
            let label_column =
                layout.numeric.iter().position(|is_numeric| !is_numeric).unwrap_or(0);
            let (rows, tallies, warnings, warned) = Default::default();
            return Ok(Self {
                reader,
                layout,
                notation,
                names,
                has_header,
                doubt,
                rows,
                tallies,
                label_column,
                warns: hints.warns,
                warnings,
                warned,
            });
        }
    }
}

/// Passes a byte-order mark, the lines to skip and a line such as `sep=;`, which adds to the hints.
fn pass_preamble(
    reader: &mut Reader,
    mut hints: Hints,
    output: &mut Output,
) -> Result<Hints, Error> {
    reader.put_line_back();
    first_lines(reader, 1, output)?;
    if reader.ahead().starts_with(b"\xef\xbb\xbf") {
        reader.consume(3);
    }
    let stated = stated_separator(reader.ahead());
    hints.separator = hints.separator.or(stated);
    for _ in 0..hints.skip_lines.max(usize::from(stated.is_some())) {
        if reader.next_line(output)?.is_none() {
            break;
        }
    }
    Ok(hints)
}

/// Waits for this many lines, and gives their length.
fn first_lines(reader: &mut Reader, lines: usize, output: &mut Output) -> Result<usize, Error> {
    let (mut length, mut searched, mut count) = (0, 0, 0);
    while count < lines && (length < SAMPLE_BYTES || count < FEWEST_LINES) {
        let text = reader.ahead();
        match line_end(&text[searched..]).map(|at| searched + at) {
            end if end.unwrap_or(text.len()) - length > SIZE_LIMIT => {
                return Err(faults::too_long(reader, length));
            }
            Some(end) => {
                count += usize::from(!text[..=end].ends_with(b"\r\n"));
                (length, searched) = (end + 1, end + 1);
            }
            None if reader.has_ended() => return Ok(text.len()),
            None => {
                searched = text.len();
                reader.read_more(output)?;
            }
        }
    }
    Ok(length)
}

/// Where the data starts. A narrow line above it is a title, unless it holds only numbers.
fn first_row(reader: &Reader, reading: &Reading, has_header: Option<bool>) -> Result<usize, Error> {
    let (rows, shape) = (&reading.sample.rows, &reading.shape);
    let above = &rows[..if shape.titles.is_empty() { shape.first } else { 0 }];
    let bare =
        above.iter().rev().take_while(|row| !row.kinds.iter().any(|kind| kind.is_text())).last();
    match (bare, rows.get(shape.first)) {
        (Some(row), _) if has_header.is_none() => Err(faults::title_or_row(reader, row)),
        (None, Some(row))
            if has_header.is_none() && shape.titles.is_empty() && may_be_header(reading.body()) =>
        {
            Err(faults::header_or_row(reader, row))
        }
        (Some(row), _) | (None, Some(row)) => Ok(row.at),
        (None, None) => Ok(rows.last().map_or(0, |row| row.at + row.text.len())),
    }
}
