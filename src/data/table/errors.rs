//! The errors in a table's data. Each points at its place, and names the setting that would cure
//! it, if one would.

use super::cell::{self, pattern};
use super::census::Example;
use super::file::TableFile;
use super::format::{Header, TableFormat};
use super::lines::NoRecord;
use super::notation::NotationError;
use super::scan::Stop;
use super::source::BlockSpan;
use super::split::unquoted;
use super::{CellType, Census, ColumnType, Feature, Hints, Names};
use crate::data::input::lines::{first_line, last_line_start};
use crate::data::input::{SIZE_LIMIT, decoded, is_sheet_error};
use crate::diagnostic::{Error, ErrorKind, Setting, Step};
use crate::lang::vm::array::CapacityError;
use crate::stdlib::calendar;
use crate::util::source::{Source, Span};
use crate::util::text::{counted, quoted, truncated};
use std::ops::Range;
use std::sync::Arc;

pub const COLUMNS_LISTED: usize = 30;
pub const OTHER_SEPARATOR: &str = "if something else separates the cells";
const ROW_AT_A_TIME: &str = "to read standard input a row at a time, with no table loaded";

pub fn no_memory() -> Error {
    Error::new(ErrorKind::Input, "there is not enough memory for this table")
        .setting(ROW_AT_A_TIME, Setting::EachRow)
}

pub fn too_large(row: &BlockSpan, limit: usize) -> Error {
    let message = format!("this table is past the limit of {limit} elements in all arrays");
    let kind = if CapacityError::PastLimit(limit).is_over_budget() {
        ErrorKind::Budget
    } else {
        ErrorKind::Input
    };
    row.error(message, "by this row").of_kind(kind).setting(ROW_AT_A_TIME, Setting::EachRow)
}

pub fn too_long((source, span): (Arc<Source>, Span)) -> Error {
    let message = format!("row is longer than the limit of {} MiB", SIZE_LIMIT >> 20);
    Error::new(ErrorKind::Input, message).label(&source, span, "it starts here")
}

pub fn not_kept(file: &str) -> Error {
    let message =
        format!("`{file}` was loaded for a program that does not use this column in this way");
    Error::new(ErrorKind::Input, message)
}

/// The error for a column whose only text, in its first lines, has turned out not to be in a row.
pub fn not_text(name: &str) -> Error {
    let message = format!("a line that is not a row made column {} look like text", quoted(name));
    Error::new(ErrorKind::Input, message).help("take any repeated titles out of the table")
}

pub fn file_name_as_number() -> Error {
    Error::new(ErrorKind::Input, "column `file` holds the names of files, which are not numbers")
        .setting("for a result for each file", Setting::Step(Step::By, "file".to_owned()))
}

pub fn ambiguous_commas(row: &BlockSpan) -> Error {
    row.error("this table can be read in two ways", "one number, or several cells?")
        .setting("if commas separate cells", Setting::Separator(Some(',')))
        .setting("if each line is one number", Setting::DecimalMark)
}

/// The error at which a scan stopped, in this line.
pub fn bad_row(stop: &Stop, line: &BlockSpan, format: &TableFormat) -> Error {
    let start = line.bytes.start;
    let part = |bytes: Range<usize>| BlockSpan {
        block: line.block.clone(),
        bytes: start + bytes.start..start + bytes.end,
    };
    let miscount = |count| {
        let columns = counted(format.dialect.width, "column");
        format!("this row has {}, but the table has {columns}", counted(count, "cell"))
    };
    let open_quote = |at, message: String| {
        part(at..at + 1)
            .error(message, "it opens here")
            .help("close it; a quote within a quoted cell is written twice")
    };
    let error = match *stop {
        Stop::OutOfMemory => return no_memory(),
        Stop::TooLong => return too_long(part(0..0).excerpt()),
        Stop::NoRecord(NoRecord::OpenQuote(at)) => {
            return open_quote(at, "this quote is never closed".to_owned());
        }
        Stop::NoRecord(NoRecord::NeedsMore) => {
            let at = memchr::memrchr(b'"', line.text()).unwrap_or(0);
            return open_quote(
                at,
                format!("this quote does not close within the limit of {} MiB", SIZE_LIMIT >> 20),
            );
        }
        Stop::NoRecord(NoRecord::TooManyCells(count, at)) => {
            let separator = format.dialect.separator;
            let extra = at..at + first_line(&line.block.text[start + at..]).len();
            part(extra)
                .error(miscount(count), "too many")
                .help(format!("put a cell that holds {separator} in double quotes"))
        }
        Stop::NoRecord(NoRecord::TooFewCells(count)) => line
            .error(miscount(count), "which cell is missing?")
            .help("where blanks separate, write a missing cell as `-` or `NA`"),
        Stop::NoRecord(NoRecord::Shifted(word)) => part(word.range())
            .error("this row does not line up with the others", "other rows have a number here")
            .help("put a cell that holds a space in quotes"),
    };
    error.setting(OTHER_SEPARATOR, Setting::Separator(None))
}

pub fn lacks_column(file: &TableFile, name: &str) -> Error {
    let message = format!("`{}` has no column {}", file.name(), quoted(name));
    let label = if file.format.header == Header::None {
        "this file has no header"
    } else {
        "this is its header"
    };
    file.header_place()
        .error(message, label)
        .help("columns are matched by name, so give it the same name in every file")
}

/// Checks that each name with a stated type is a column's.
pub fn check_typed_names(hints: &Hints, names: &Names) -> Result<(), Error> {
    let is_unknown = |(name, _): &&(String, ColumnType)| names.column(name).is_none();
    let Some((name, type_)) = hints.column_types.iter().find(is_unknown) else { return Ok(()) };
    let message = format!("a type is stated for {}, which is no column", quoted(name));
    let listed = Vec::from_iter(names.main.iter().take(COLUMNS_LISTED).map(|name| quoted(name)));
    let note = match names.main.len() - listed.len() {
        _ if listed.is_empty() => "the table is empty".to_owned(),
        0 => format!("the columns are {}", listed.join(", ")),
        more => format!("the columns are {}, and {more} more", listed.join(", ")),
    };
    let error = Error::new(ErrorKind::Input, message).note(note);
    Err(match names.nearest(name) {
        Some(near) => offer_type(error, &format!("if you mean {}", quoted(near)), near, type_),
        None => error,
    })
}

pub fn offer_type(error: Error, condition: &str, name: &str, type_: &ColumnType) -> Error {
    error.setting(condition, Setting::Type(name.to_owned(), type_.to_string()))
}

/// Offers each of some patterns of dates.
pub fn offer_patterns(error: Error, name: &str, cell: &str, patterns: Vec<String>) -> Error {
    patterns.into_iter().fold(error, |error, pattern| {
        let date = pattern::parse(&pattern, cell.as_bytes()).and_then(calendar::date_text);
        let condition = format!("if this is the date {}", date.unwrap_or_default());
        offer_type(error, &condition, name, &ColumnType::Pattern(pattern))
    })
}

/// Adds to the error for a column of mixed types, in a use that text would serve.
pub fn offer_text(error: Error, name: &str, census: &Census) -> Error {
    if census.stated.is_some() {
        error
    } else {
        offer_type(error, "if its cells are codes or names", name, &ColumnType::Text)
    }
}

fn about_cell(cell: &Example, name: &str, problem: &str, label: &str) -> Error {
    let text = cell.place.text();
    let start = cell.place.bytes.start + text.len() - text.trim_ascii_start().len();
    let place = BlockSpan {
        block: cell.place.block.clone(),
        bytes: start..start + text.trim_ascii().len(),
    };
    place.error(
        format!("{} in column {} {problem}", quoted(&decoded(unquoted(text))), quoted(name)),
        label,
    )
}

/// The error for a cell that has no value in a column of this type.
pub fn type_mismatch(
    cell: &Example,
    name: &str,
    type_: CellType,
    census: &Census,
    file: &TableFile,
) -> Error {
    let text = cell.text();
    let format = &file.format;
    let stated =
        file.names.column(name).and_then(|column| format.columns.get(column)?.stated.as_ref());
    let noun = |type_| match type_ {
        CellType::Date => "a date",
        CellType::Time => "a time",
        CellType::Text => "text",
        _ => "a number",
    };
    let usual = census.first_of_type(&[type_]).map(Example::text);
    let mut error = if let Some(stated) = stated {
        let problem = format!(
            "is not {}",
            noun(if type_ == CellType::Text { CellType::Number } else { type_ })
        );
        about_cell(cell, name, &problem, &format!("the column's stated type is `{stated}`"))
    } else if type_ == CellType::Measure
        && let Some(unit) = usual.as_deref().and_then(cell::unit_of)
    {
        let problem = format!("is not a number of {}", quoted(unit));
        about_cell(cell, name, &problem, "other cells have that unit")
    } else if type_ == CellType::Text {
        about_cell(cell, name, "is not a number", "text")
    } else {
        about_cell(cell, name, &format!("is not {}", noun(type_)), noun(cell.type_))
    };
    if format.titles.iter().flatten().any(|title| *title == text) {
        return error.help("if this is another file's header, load the two as separate files");
    } else if is_later_header(cell, format) {
        let skip = Setting::SkipLines(cell.place.line() - 1);
        return error.setting("if the table starts at this line", skip);
    } else if cell.row == 0 && format.header == Header::None && type_ != CellType::Text {
        error = error.setting("if this line is the header", Setting::Header(Some(true)));
    }
    let mut patterns = pattern::suggestions(&text);
    let first = census.first_present().map(Example::text).unwrap_or_default();
    patterns.retain(|pattern| pattern::parse(pattern, first.as_bytes()).is_some());
    if !patterns.is_empty() {
        offer_patterns(error, name, &text, patterns)
    } else if let Some("K" | "M" | "G" | "T" | "Ki" | "Mi" | "Gi") = cell::unit_of(&text) {
        error.help(
            "if a command wrote these sizes, ask it for plain numbers, not ones for people to read",
        )
    } else if type_ == CellType::Text
        && 4 * census.count_of(CellType::Number) < census.count_of(CellType::Text)
    {
        let example = format!("{name} == {:?}", truncated(&text, 30));
        error
            .help("this column holds text, which has no value")
            .setting("for a result for each of its texts", Setting::Step(Step::By, name.to_owned()))
            .setting("to keep only some rows", Setting::Step(Step::Where, example))
    } else if text.contains(char::is_numeric) && !is_sheet_error(&text) {
        error.help("correct the cell in the data")
    } else {
        error.setting("to take it as a missing value", Setting::Missing(text.into()))
    }
}

/// Whether a cell's line looks like the header of another table: it is all text, and either follows
/// a blank line or has several different words where numbers should be.
fn is_later_header(cell: &Example, format: &TableFormat) -> bool {
    let (before, _) = cell.place.block.text.split_at(cell.place.bytes.start);
    let start = last_line_start(before);
    let line = first_line(&cell.place.block.text[start..]);
    let mut cells = Vec::new();
    format.dialect.split(line, &mut cells);
    let is_text = |cell: &Span| cell::type_of(&line[cell.range()]) == CellType::Text;
    let numeric_columns = (0..cells.len()).filter(|&column| format.is_numeric(column));
    let mut words = Vec::from_iter(numeric_columns.map(|column| &line[cells[column].range()]));
    words.dedup();
    let follows_blank_line =
        [&b"\n\n"[..], b"\n\r\n", b"\r\r"].iter().any(|blank| before[..start].ends_with(blank));
    cell.row > 0
        && cells.iter().all(is_text)
        && (words.len() > 1 || (follows_blank_line && !words.is_empty()))
}

/// The error for a column whose notation cannot be decided, and the row in which that shows.
pub fn bad_notation(why: NotationError, name: &str, census: &Census) -> (usize, Error) {
    let first = |features: &[Feature]| census.first(features).expect("the census has the feature");
    let is_date = matches!(
        why,
        NotationError::AgainstHint(Feature::DayFirst | Feature::MonthFirst)
            | NotationError::Conflict(Feature::DayFirst, _)
            | NotationError::Ambiguous([Feature::AmbiguousOrder])
    );
    match why {
        NotationError::AgainstHint(feature) => {
            let (problem, label) = if is_date {
                ("is not a date", "not in the order that was given")
            } else {
                ("is not a number", "not with the decimal mark that was given")
            };
            let cell = first(&[feature]);
            (cell.row, about_cell(cell, name, problem, label))
        }
        NotationError::Conflict(one, other) => {
            let earlier = first(&[one, other]);
            let later = std::cmp::max_by_key(first(&[one]), first(&[other]), |cell| cell.row);
            let problem = if is_date {
                "has its day and month in another order than other cells"
            } else {
                "has a decimal mark that other cells contradict"
            };
            let error = earlier
                .place
                .label(about_cell(later, name, problem, "a column has only one"), "unlike this");
            (later.row, error.help("write all the column's cells in the same way"))
        }
        NotationError::Ambiguous(features) => {
            let label = if is_date {
                "which is the day, and which the month?"
            } else {
                "a decimal mark, or thousands?"
            };
            let cell = first(features);
            let error =
                with_setting(about_cell(cell, name, "can be read in two ways", label), is_date);
            let may_have_year_first = census.short_dates.may_have_year_first();
            (
                cell.row,
                if may_have_year_first { offer_year_first(error, name, cell) } else { error },
            )
        }
    }
}

pub fn offer_year_first(error: Error, name: &str, cell: &Example) -> Error {
    let mut patterns = pattern::suggestions(&cell.text());
    patterns.retain(|pattern| pattern.starts_with("%y"));
    offer_patterns(error, name, &cell.text(), patterns)
}

fn with_setting(error: Error, is_date: bool) -> Error {
    if is_date {
        error.setting("to say which", Setting::DateOrder)
    } else {
        error.setting("to say which mark is the decimal one", Setting::DecimalMark)
    }
}

/// The error for a stream whose later rows show that an ambiguous cell was given the wrong value.
pub fn misread(cell: &Example, name: &str) -> Error {
    let error = about_cell(cell, name, "has been read in the wrong way", "later rows show that");
    with_setting(error, cell.type_ == CellType::Date)
}

pub fn misleading_start(file: &TableFile) -> Error {
    let error = file
        .header_place()
        .error("later lines show that this stream's first lines were read wrongly", "");
    error.setting("to have more lines decide", Setting::LoadTable(None))
}
