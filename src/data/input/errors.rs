//! The errors for data that `read` cannot take, with help for what the data seems to be.

use super::{Reader, is_sheet_error, is_space};
use crate::diagnostic::{Error, Setting};
use crate::util::numeral;
use crate::util::text::quoted;
use std::ops::Range;

/// The start of a help, which the front end ends with its own words, such as "use `-t`".
pub const AS_TABLE: &str = "to take the data as a table with named columns";

pub fn empty_field(reader: &Reader, at: usize) -> Error {
    let error =
        reader.error("empty field in the data".to_owned(), at..at, "a number is missing here");
    error.help("fill it in; `nan` can stand for a missing value").setting(AS_TABLE, Setting::Table)
}

/// The error for numbers on a line that `read` has only partly taken.
pub fn left_over(reader: &Reader) -> Error {
    let rest = reader.blanked..reader.line().len();
    let error = reader.error("data is left over".to_owned(), rest, "`read` did not take this");
    error.help("`while (read(x))` takes all of it").setting(AS_TABLE, Setting::Table)
}

/// The error for a field that is not a number, with help for what it seems to be.
pub fn not_a_number(reader: &Reader, field: Range<usize>, may_be_header: bool) -> Error {
    let text = &reader.line()[field.clone()];
    let unquoted = text.trim_matches('"');
    let starts_as_number = unquoted.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c));
    let has_digit = unquoted.contains(|c: char| c.is_ascii_digit());
    let words = || reader.line().split(|c: char| is_space(c) || ",;|".contains(c));
    let is_among_numbers = words().any(|word| numeral::signed(word).is_some());
    let is_header = may_be_header && !starts_as_number;

    let message = format!("{} in the data is not a number", quoted(text));
    let error_with = |label| reader.error(message.clone(), field.clone(), label);
    let comma_error =
        || reader.error(format!("{message}: it has a comma"), field.clone(), "this has a comma");
    let error = if unquoted.starts_with(['–', '—', '‐', '‑', '‒']) {
        error_with("this starts with a dash").help("type `-` for a minus")
    } else if unquoted.starts_with(['$', '€', '£', '¥']) && has_digit {
        error_with("this has a currency sign").help("leave only the number")
    } else if unquoted.starts_with(['“', '”', '‘', '\'']) {
        error_with("this is in the wrong kind of quote").help("type `\"`, or leave the quotes out")
    } else if is_sheet_error(unquoted) {
        error_with("a spreadsheet's error").help("`nan` can stand for a missing value")
    } else if !starts_as_number && is_among_numbers {
        error_with("this looks like a label")
    } else if is_header {
        error_with("this looks like a header")
            .setting("to pass over it", Setting::SkipLines(reader.line_number()))
    } else if unquoted.contains(is_space) && starts_as_number {
        error_with("this has a space between its digits").help("write numbers like `1000`")
    } else if let Some(separator) = text.chars().find(|c| ";|:".contains(*c)) {
        error_with("these look like several fields").setting(
            format!("if `{separator}` separates the fields"),
            Setting::Separator(Some(separator)),
        )
    } else if unquoted.contains(',') && (unquoted == text || text.contains("\",")) {
        // This is `1,2` or `"1","2"`. In `"1,2"` the comma separates nothing.
        comma_error()
            .setting("if commas separate the fields", Setting::Separator(Some(',')))
            .help("a decimal comma must become a point")
    } else if unquoted.contains(',') {
        comma_error().help("write numbers like `1000` and `2.5`")
    } else if starts_as_number && has_digit && !unquoted.ends_with(|c: char| c.is_ascii_digit()) {
        error_with("this has a unit or other text after the number").help("leave only the number")
    } else {
        error_with("`read` stops here")
    };
    if is_header || words().filter(|word| !word.is_empty()).count() > 1 {
        return error.setting(AS_TABLE, Setting::Table);
    }
    error
}
