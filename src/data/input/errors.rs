//! The errors for data that `read` cannot take, with help for what the data seems to be.

use super::{Reader, is_sheet_error, is_space};
use crate::diagnostic::{Error, Setting};
use crate::util::numeral;
use crate::util::text::quoted;
use std::ops::Range;

pub const AS_TABLE: &str = "to take the data as a table with named columns";

pub fn empty(reader: &Reader, at: usize) -> Error {
    let error =
        reader.error("empty field in the data".to_owned(), at..at, "a number is missing here");
    error.help("fill it in; `nan` can stand for a missing value").setting(AS_TABLE, Setting::Table)
}

/// The error for numbers on a line that `read` has only partly taken.
pub fn unread(reader: &Reader) -> Error {
    let rest = reader.blanked..reader.line().len();
    let error = reader.error("data is left over".to_owned(), rest, "`read` did not take this");
    error.help("`while (read(x))` takes all of it").setting(AS_TABLE, Setting::Table)
}

/// The error for a field that is not a number, with help for what it seems to be.
pub fn not_a_number(reader: &Reader, part: Range<usize>, may_be_header: bool) -> Error {
    let text = &reader.line()[part.clone()];
    let bare = text.trim_matches('"');
    let starts_as_number = bare.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c));
    let has_digit = bare.contains(|c: char| c.is_ascii_digit());
    let words = || reader.line().split(|c: char| is_space(c) || ",;|".contains(c));
    let is_among_numbers = words().any(|word| numeral::signed(word).is_some());
    let is_header = may_be_header && !starts_as_number;

    let message = format!("{} in the data is not a number", quoted(text));
    let labelled = |label| reader.error(message.clone(), part.clone(), label);
    let has_comma =
        || reader.error(format!("{message}: it has a comma"), part.clone(), "this has a comma");
    let error = if bare.starts_with(['–', '—', '‐', '‑', '‒']) {
        labelled("this starts with a dash").help("type `-` for a minus")
    } else if bare.starts_with(['$', '€', '£', '¥']) && has_digit {
        labelled("this has a currency sign").help("leave only the number")
    } else if bare.starts_with(['“', '”', '‘', '\'']) {
        labelled("this is in the wrong kind of quote").help("type `\"`, or leave the quotes out")
    } else if is_sheet_error(bare) {
        labelled("a spreadsheet's error").help("`nan` can stand for a missing value")
    } else if !starts_as_number && is_among_numbers {
        labelled("this looks like a label")
    } else if is_header {
        labelled("this looks like a header")
            .setting("to pass over it", Setting::SkipLines(reader.line_number()))
    } else if bare.contains(is_space) && starts_as_number {
        labelled("this has a space between its digits").help("write numbers like `1000`")
    } else if let Some(separator) = text.chars().find(|c| ";|:".contains(*c)) {
        labelled("these look like several fields").setting(
            format!("if `{separator}` separates the fields"),
            Setting::Separator(Some(separator)),
        )
    } else if bare.contains(',') && (bare == text || text.contains("\",")) {
        has_comma()
            .setting("if commas separate the fields", Setting::Separator(Some(',')))
            .help("a decimal comma must become a point")
    } else if bare.contains(',') {
        has_comma().help("write numbers like `1000` and `2.5`")
    } else if starts_as_number && has_digit && !bare.ends_with(|c: char| c.is_ascii_digit()) {
        labelled("this has a unit or other text after the number").help("leave only the number")
    } else {
        labelled("`read` stops here")
    };
    if is_header || words().filter(|word| !word.is_empty()).count() > 1 {
        return error.setting(AS_TABLE, Setting::Table);
    }
    error
}
