//! What is wrong with a table, at its place in the data, with the option that settles it.

use super::layout::Reading;
use super::names::name_for;
use super::notation::Unreadable;
use super::sample::{Kind, Row};
use super::split::{Separator, line_end, unquoted};
use super::{Cursor, Table};
use crate::data::input::{Reader, SIZE_LIMIT, decoded};
use crate::diagnostic::{Error, ErrorKind, Location, Setting};
use crate::lang::vm::array::CapacityError;
use crate::util::text::{counted, quoted, truncated};
use std::ops::Range;

const OTHER_SEPARATOR: &str = "if something else separates the cells";
const ROW_AT_A_TIME: &str = "to read standard input a row at a time, with no table loaded";

pub fn fault(
    reader: &Reader,
    message: impl Into<String>,
    part: Range<usize>,
    label: &str,
) -> Error {
    let (source, span) = reader.excerpt(part);
    Error::new(ErrorKind::Input, message).label(&source, span, label)
}

pub fn warning(reader: &Reader, message: &str, part: Range<usize>, label: &str) -> Error {
    let (source, span) = reader.excerpt(part);
    Error::new(ErrorKind::Warning, message).label(&source, span, label)
}

pub fn about_row(reader: &Reader, message: &str, row: &Row, label: &str) -> Error {
    fault(reader, message, row.at..row.at + row.text.len(), label)
}

pub fn line_of(error: &Error) -> usize {
    error.location().map_or(1, |place| place.line)
}

pub fn no_memory() -> Error {
    Error::new(ErrorKind::Input, "there is not enough memory for this table")
        .setting(ROW_AT_A_TIME, Setting::EachRow)
}

pub fn too_long(reader: &Reader, start: usize) -> Error {
    let message = format!("row is longer than the limit of {} MiB", SIZE_LIMIT >> 20);
    fault(reader, message, start..start, "it starts here")
}

pub fn open_quote(reader: &Reader, at: usize, is_past_limit: bool) -> Error {
    let message = if is_past_limit {
        format!("this quote does not close within the limit of {} MiB", SIZE_LIMIT >> 20)
    } else {
        "this quote is never closed".to_owned()
    };
    fault(reader, message, at..at + 1, "it opens here")
        .help("close it; a quote within a quoted cell is written twice")
}

pub fn two_readings(reader: &Reader, reading: &Reading) -> Error {
    let rows = &reading.sample.rows;
    let row = rows
        .iter()
        .find(|row| row.len() > 1 && row.kinds.contains(&Kind::Number))
        .unwrap_or(&rows[0]);
    about_row(reader, "this table can be read in two ways", row, "one number, or several cells?")
        .setting("if commas separate cells", Setting::Separator(Some(',')))
        .setting("if each line is one number", Setting::DecimalMark)
}

pub fn title_or_row(reader: &Reader, row: &Row) -> Error {
    let error = about_row(
        reader,
        "this line has fewer cells than the rows below",
        row,
        "a title, or a row?",
    );
    let line = line_of(&error);
    error
        .setting("to pass over it", Setting::SkipLines(line))
        .setting("to keep it", Setting::Header(Some(false)))
}

pub fn header_or_row(reader: &Reader, row: &Row) -> Error {
    about_row(
        reader,
        "this line may be a header or a row",
        row,
        "unlike the rows below, but it has numbers",
    )
    .setting("", Setting::Header(None))
}

/// JSON and markup are text, but no table.
pub fn refuse_markup(reader: &Reader, text: &[u8]) -> Result<(), Error> {
    let start = text.trim_ascii_start();
    let mut values = serde_json::Deserializer::from_slice(start).into_iter::<serde_json::Value>();
    let is_json = matches!(start, [b'{' | b'[', ..])
        && match values.next() {
            Some(Err(error)) => error.is_eof(),
            _ => {
                let rest = &start[values.byte_offset()..];
                rest[..line_end(rest).unwrap_or(rest.len())].trim_ascii().is_empty()
            }
        };
    let has_tag = |tag: &str| {
        start.get(..tag.len()).is_some_and(|it| it.eq_ignore_ascii_case(tag.as_bytes()))
    };
    let (format, help) = match () {
        _ if is_json => ("JSON", "turn it into CSV first, as with `jq -r '.[] | [.a, .b] | @csv'`"),
        _ if ["<?xml", "<!doctype", "<html", "<table"].into_iter().any(has_tag) => {
            ("XML or HTML", "open it in a spreadsheet, and save it as CSV")
        }
        _ => return Ok(()),
    };
    let (at, message) =
        (text.len() - start.len(), format!("`{}` is {format}, not a table", reader.name));
    Err(fault(reader, message, at..at + 1, "").help(help))
}

impl Table {
    fn about_cell(&self, message: String, cursor: &Cursor, column: usize, label: &str) -> Error {
        let (part, cell) = (self.part(cursor, column), self.cell(cursor, column));
        let start = part.start + cell.len() - cell.trim_ascii_start().len();
        fault(&self.reader, message, start..start + cell.trim_ascii().len(), label)
    }

    fn miscount(&self, count: usize) -> String {
        format!(
            "this row has {}, but the table has {}",
            counted(count, "cell"),
            counted(self.layout.width, "column")
        )
    }

    pub(super) fn too_many_cells(&self, cursor: &Cursor, count: usize) -> Error {
        let extra = self.part(cursor, self.layout.width).start..cursor.row.end;
        let separator = match self.layout.separator {
            Separator::Char('\t') => "a tab".to_owned(),
            Separator::Char(c) => format!("`{c}`"),
            Separator::Blanks => "a space".to_owned(),
        };
        fault(&self.reader, self.miscount(count), extra, "too many")
            .help(format!("put a cell that holds {separator} in quotes"))
            .setting(OTHER_SEPARATOR, Setting::Separator(None))
    }

    pub(super) fn too_few_cells(&self, cursor: &Cursor, count: usize) -> Error {
        fault(&self.reader, self.miscount(count), cursor.row.clone(), "which cell is missing?")
            .help("where blanks separate, write a missing cell as `-` or `NA`")
            .setting(OTHER_SEPARATOR, Setting::Separator(None))
    }

    pub(super) fn shifted(&self, cursor: &Cursor, column: usize) -> Error {
        let message = "this row does not line up with the others".to_owned();
        self.about_cell(message, cursor, column, "other rows have a number here")
            .help("put a cell that holds a space in quotes")
            .setting(OTHER_SEPARATOR, Setting::Separator(None))
    }

    pub(super) fn too_large(&self, cursor: &Cursor, limit: usize) -> Error {
        let message = format!("this table is past the limit of {limit} elements in all arrays");
        let kind = if CapacityError::PastLimit(limit).is_over_budget() {
            ErrorKind::Budget
        } else {
            ErrorKind::Input
        };
        fault(&self.reader, message, cursor.row.clone(), "by this row")
            .of_kind(kind)
            .setting(ROW_AT_A_TIME, Setting::EachRow)
    }

    #[cold]
    pub(super) fn unreadable(&self, cursor: &Cursor, column: usize, why: Unreadable) -> Error {
        let (text, name) = (decoded(unquoted(self.cell(cursor, column))), &self.names.own[column]);
        let (problem, label) = match why {
            Unreadable::Text => ("is not a number", "text"),
            Unreadable::Ambiguous => ("can be read in two ways", "a decimal mark, or thousands?"),
            Unreadable::OtherMark if self.notation.is_chosen() => {
                ("is not a number", "not with the decimal mark that was given")
            }
            Unreadable::OtherMark => {
                ("has a decimal mark that other cells contradict", "a table has only one")
            }
        };
        let message = format!("{} in column {} {problem}", quoted(&text), quoted(name));
        let error = self.about_cell(message, cursor, column, label);
        match why {
            Unreadable::Text if self.has_header && name_for(&text) == *name => {
                error.help("the header is repeated here: take this line out")
            }
            Unreadable::Text
                if !self.has_header && self.rows.is_some() && cursor.row.start == 0 =>
            {
                error.setting("if this line is the header", Setting::Header(Some(true)))
            }
            Unreadable::Text if !self.layout.numeric[column] => {
                error.help("hoc has only numbers; a date, a time or a number with a unit is text")
            }
            Unreadable::Text => error.setting(
                "to take it as a missing value",
                Setting::Missing(truncated(&text, 60).into()),
            ),
            _ => error.setting("to say which mark is the decimal one", Setting::DecimalMark),
        }
    }

    pub fn missing_cell(&self, cursor: &Cursor, column: usize) -> Error {
        let message = format!("column {} has missing cells", quoted(&self.names.own[column]));
        warning(&self.reader, &message, self.part(cursor, column), "the first is here")
    }

    /// Adds the current row to an error in the code that was running for it.
    pub fn in_row(&self, error: Error, cursor: &Cursor) -> Error {
        let (source, span) = self.reader.excerpt(cursor.row.clone());
        let Location { file, line, .. } = Location::of(&source, span);
        error.extend_message(&format!("in the row at {file}:{line}")).label(&source, span, "")
    }
}
