//! Splits a line of `read`'s data into fields.

use super::is_space;
use super::reader::is_blank;
use crate::util::numeral;
use std::ops::Range;

pub enum DataField {
    /// A value, and where its field ends.
    Number(f64, usize),
    /// The line has no more fields.
    None,
    /// An empty field, at this position.
    Empty(usize),
    /// A field that is not a number.
    Text(Range<usize>),
}

/// Whether this is a thin space. Those group the digits of one number, and never separate two.
fn is_thin(c: char) -> bool {
    matches!(c, '\u{2009}' | '\u{202f}')
}

/// The field after the first `taken` bytes of a line.
pub fn next(line: &str, taken: usize, separator: Option<char>) -> DataField {
    let is_separator = |c| Some(c) == separator;
    let skip_spaces = |rest| str::trim_start_matches(rest, |c| is_space(c) && !is_separator(c));
    let mut rest = skip_spaces(&line[taken..]);
    if let Some(length) = sheet_error(rest, separator) {
        let start = line.len() - rest.len();
        return DataField::Text(start..start + length);
    } else if rest.is_empty()
        || rest.starts_with('#')
        || (taken == 0 && separator.is_some() && is_blank(rest))
    {
        return DataField::None;
    } else if let Some(after) = rest.strip_prefix(is_separator).filter(|_| taken > 0) {
        rest = skip_spaces(after);
    }

    let start = line.len() - rest.len();
    let ends_field = |c| (is_space(c) && !is_thin(c)) || is_separator(c) || c == '#';
    if let Some(length) = sheet_error(rest, separator).or_else(|| grouped(rest, separator)) {
        return DataField::Text(start..start + length);
    } else if let Some((value, length)) = numeral::short_decimal(rest.as_bytes())
        && rest[length..].chars().next().is_none_or(ends_field)
    {
        return DataField::Number(value, start + length);
    }
    let quote = rest.strip_prefix('"').and_then(|inside| inside.find('"')).map_or(0, |at| at + 2);
    let length = rest[quote..].find(ends_field).map_or(rest.len(), |at| quote + at);
    let text = if quote > 0 && quote == length {
        rest[1..quote - 1].trim()
    } else {
        rest[..length].trim_end()
    };
    match numeral::signed(text) {
        Some(value) => DataField::Number(value, start + length),
        None if text.is_empty() => DataField::Empty(start),
        None => DataField::Text(start..start + length),
    }
}

/// The length of a spreadsheet's error value such as `#N/A`, if one comes next. With other words
/// after it, it is a comment instead.
#[inline]
fn sheet_error(rest: &str, separator: Option<char>) -> Option<usize> {
    if !rest.starts_with('#') {
        return None;
    }
    let words = rest.split(|c| is_space(c) || Some(c) == separator);
    let mut words = words.filter(|word| !word.is_empty());
    let first = words.next().filter(|word| is_sheet_error(word))?;
    words.all(|word| is_sheet_error(word) || numeral::signed(word).is_some()).then_some(first.len())
}

/// If the next field has a no-break space between its thousands, gives its length up to the end of
/// the group after that space.
#[inline]
fn grouped(rest: &str, separator: Option<char>) -> Option<usize> {
    let before = rest.find(|c: char| !c.is_ascii_digit() && !matches!(c, '+' | '-' | '−' | '.'))?;
    let after = rest[before..].strip_prefix('\u{a0}').filter(|_| separator != Some('\u{a0}'))?;
    let is_group = after.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let follows_digit = rest[..before].ends_with(|c: char| c.is_ascii_digit());
    if is_group && follows_digit { Some(rest.len() - after.len() + 3) } else { None }
}

/// The first field that is not a number, or else [`DataField::None`].
pub fn first_bad_field(line: &str, mut taken: usize, separator: Option<char>) -> DataField {
    loop {
        match next(line, taken, separator) {
            DataField::Number(_, end) => taken = end,
            other => return other,
        }
    }
}

/// Whether a line can only be data: it holds numbers, or what a spreadsheet wrote in their place.
pub fn is_data(line: &str, separator: Option<char>) -> bool {
    match first_bad_field(line, 0, separator) {
        DataField::Text(part) => is_sheet_error(&line[part]),
        field => matches!(field, DataField::None),
    }
}

/// Whether a word is one of those that a spreadsheet shows for a formula that failed.
pub fn is_sheet_error(word: &str) -> bool {
    const ERRORS: &str = "N/A DIV/0! VALUE! REF! NAME? NUM! NULL! SPILL! CALC! ERROR!";
    word.strip_prefix('#').is_some_and(|rest| ERRORS.split(' ').any(|error| error == rest))
}
