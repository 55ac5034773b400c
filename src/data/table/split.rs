//! Finds the cells of one row, between its separators and outside its quotes.
//!
//! This is written by hand because the `csv` crate takes a quote that never closes for a long cell,
//! and knows nothing of blanks as a separator.

use super::simd::regular_row;
use crate::data::input::decoded;
use crate::data::input::lines::first_line;
use crate::util::source::Span;
use std::borrow::Cow;
use std::fmt;

/// How far past a line with `\"` its row may reach, if that is not an escaped quote.
const FURTHEST_CLOSE: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Char(char),
    /// Runs of spaces and tabs.
    Blanks,
}

impl Separator {
    /// The separator of a table that has one column. No text holds this character.
    pub const NONE: Self = Self::Char('\0');

    /// At most how many cells a text has.
    pub fn max_cells(self, text: &[u8]) -> usize {
        match self {
            Self::Char(c) => {
                memchr::memmem::find_iter(text, c.encode_utf8(&mut [0; 4])).count() + 1
            }
            Self::Blanks => text.len().div_ceil(2),
        }
    }
}

/// A separator as a message names it.
impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Char('\t') => f.write_str("a tab"),
            Self::Char(c) => write!(f, "`{c}`"),
            Self::Blanks => f.write_str("a space"),
        }
    }
}

pub enum Split {
    /// The row has this many bytes before its line end, or before the end of the text.
    Row(usize),
    /// The text ends inside the quote that opens at this byte.
    OpenQuote(usize),
    /// The quote that opens at this byte runs on to another line, and does not end a cell there.
    StrayQuote(usize),
}

/// Puts the spans of the first row's cells in `cells`. They include any quotes.
#[inline(always)]
pub fn split(text: &[u8], separator: Separator, cells: &mut Vec<Span>) -> Split {
    match separator {
        Separator::Char(c)
            if c.is_ascii()
                && let Some(length) = regular_row(text, c as u8, cells) =>
        {
            Split::Row(length)
        }
        Separator::Char(c) => at_char(text, c.encode_utf8(&mut [0; 4]).as_bytes(), cells),
        Separator::Blanks => {
            let line = first_line(text);
            at_blanks(line, cells);
            Split::Row(line.len())
        }
    }
}

/// A cell without its quotes, or the spaces on either side of those.
#[inline]
pub fn unquoted(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside.trim_ascii(),
        bare => bare,
    }
}

/// A cell's text: its quotes are taken off, and those within it are single.
#[inline]
pub fn unescaped(cell: &[u8]) -> Cow<'_, str> {
    let quoted @ [b'"', inside @ .., b'"'] = cell.trim_ascii() else { return decoded(cell) };
    if !inside.contains(&b'"') {
        return decoded(inside);
    }
    decoded(inside).replace(if is_in_quotes(quoted) { "\"\"" } else { "\\\"" }, "\"").into()
}

/// Whether a cell is quoted as RFC 4180 has it.
pub fn is_in_quotes(cell: &[u8]) -> bool {
    cell.starts_with(b"\"") && quoted_length(cell, Escape::Doubled) == Some(cell.len())
}

/// How a quote is written inside a quoted cell.
#[derive(Clone, Copy, PartialEq)]
enum Escape {
    /// `""`, as RFC 4180 has it.
    Doubled,
    /// `\"`, or else `""`.
    Backslash,
}

/// Splits as RFC 4180 does, unless the row is well formed only if `\"` is an escaped quote.
fn at_char(text: &[u8], separator: &[u8], cells: &mut Vec<Span>) -> Split {
    let line = first_line(text);
    if has_escaped_quote(line) {
        let near = &text[..text.len().min(line.len() + FURTHEST_CLOSE)];
        for (escape, text) in [(Escape::Doubled, near), (Escape::Backslash, line)] {
            let split = with_escape(text, separator, escape, cells);
            let is_well_formed = |cell: &Span| match text[cell.range()].trim_ascii() {
                quoted @ [b'"', ..] => quoted_length(quoted, escape) == Some(quoted.len()),
                bare => !bare.ends_with(b"\""),
            };
            if matches!(split, Split::Row(length) if length < line.len() + FURTHEST_CLOSE)
                && cells.iter().all(is_well_formed)
            {
                return split;
            }
        }
    }
    with_escape(text, separator, Escape::Doubled, cells)
}

fn has_escaped_quote(line: &[u8]) -> bool {
    memchr::memmem::find(line, b"\\\"").is_some()
}

/// Whether it takes more text to tell if the `\"` in the first line is an escaped quote.
pub fn awaits_quote(text: &[u8], separator: Separator) -> bool {
    let (Separator::Char(c), line) = (separator, first_line(text)) else { return false };
    text.len() < line.len() + FURTHEST_CLOSE
        && has_escaped_quote(line)
        && matches!(
            with_escape(
                text,
                c.encode_utf8(&mut [0; 4]).as_bytes(),
                Escape::Doubled,
                &mut Vec::new()
            ),
            Split::OpenQuote(_)
        )
}

fn with_escape(text: &[u8], separator: &[u8], escape: Escape, cells: &mut Vec<Span>) -> Split {
    cells.clear();
    let (mut start, mut at) = (0, 0);
    while let Some(&byte) = text.get(at).filter(|byte| !matches!(byte, b'\n' | b'\r')) {
        if byte == separator[0] && text[at..].starts_with(separator) {
            cells.push(Span::new(start..at));
            at += separator.len();
            start = at;
        } else if byte == b'"' && text[start..at].iter().rev().all(|&before| before == b' ') {
            let Some(length) = quoted_length(&text[at..], escape) else {
                return Split::OpenQuote(at);
            };
            if !ends_cell(&text[at + length..], separator)
                && first_line(&text[at..at + length]).len() < length
            {
                return Split::StrayQuote(at);
            }
            at += length;
        } else {
            at += 1;
        }
    }
    cells.push(Span::new(start..at));
    Split::Row(at)
}

/// The length of the quoted part that a text starts with. None if its quote does not close.
fn quoted_length(text: &[u8], escape: Escape) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', text.get(at..)?)? + 1;
        let backslashes = text[..at - 1].iter().rev().take_while(|&&byte| byte == b'\\').count();
        if escape == Escape::Backslash && backslashes % 2 == 1 {
            continue;
        } else if text.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

fn ends_cell(rest: &[u8], separator: &[u8]) -> bool {
    let rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
    matches!(rest, [] | [b'\n' | b'\r' | 0x1a, ..]) || rest.starts_with(separator)
}

/// The length of the blank that starts here, if one does. A no-break space is one, unless it groups
/// thousands: it stands between a digit and exactly three more.
#[inline]
fn blank(line: &[u8], at: usize) -> Option<usize> {
    let length = match line[at..] {
        [b' ' | b'\t' | 0x1a, ..] => return Some(1),
        [0xc2, 0xa0, ..] => 2,
        _ => return None,
    };
    let digits =
        line[at + length..].iter().take(4).take_while(|byte| byte.is_ascii_digit()).count();
    (digits != 3 || !line[..at].last().is_some_and(u8::is_ascii_digit)).then_some(length)
}

/// The words of a line, between blanks. A quoted part is one word.
pub fn words(line: &[u8]) -> Vec<Span> {
    let mut words = Vec::new();
    at_blanks(line, &mut words);
    words
}

fn at_blanks(line: &[u8], cells: &mut Vec<Span>) {
    cells.clear();
    // Once one quote has not closed, none after it can, and searching again would be quadratic.
    let (mut at, mut may_quote) = (0, true);
    while at < line.len() {
        if let Some(length) = blank(line, at) {
            at += length;
            continue;
        }
        let start = at;
        if line[at] == b'"' && may_quote {
            // R writes `\"` in such tables.
            let length = quoted_length(&line[at..], Escape::Backslash);
            may_quote = length.is_some();
            at += length.unwrap_or(0);
        }
        while at < line.len() && blank(line, at).is_none() {
            at += 1;
        }
        cells.push(Span::new(start..at));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_way_agrees_across_the_end_of_a_block() {
        let (mut fast, mut slow, mut taken) = (Vec::new(), Vec::new(), 0);
        for (number, before) in
            (0..6usize.pow(6)).flat_map(|number| [0, 60, 63].map(|before| (number, before)))
        {
            let middle = (0..6).map(|place| b"a,\"\n \\"[number / 6usize.pow(place) % 6]);
            let text = [vec![b','; before], middle.collect(), vec![b'\r'; 70]].concat();
            if let Some(length) = regular_row(&text, b',', &mut fast) {
                assert!(
                    matches!(at_char(&text, b",", &mut slow), Split::Row(same) if same == length)
                );
                assert_eq!(fast, slow, "{}", text.escape_ascii());
                taken += 1;
            }
        }
        assert!(taken > 20_000, "{taken}");
    }
}
