//! Finds the cells of one row.
//!
//! This is written by hand because the `csv` crate is too slow (see docs/performance.md), and takes
//! a quote that never closes for a long cell.

use super::regular::regular_row;
use crate::util::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Char(char),
    /// Runs of spaces and tabs.
    Blanks,
}

impl Separator {
    /// For a table of one column. No text holds this.
    pub const NONE: Self = Self::Char('\0');
}

pub enum Split {
    /// The row has this many bytes before its line end.
    Row(usize),
    /// The text ran out, so its last cell may go on.
    Unended,
    /// The text ran out within the quote that opens here.
    InQuote(usize),
    /// The quote that opens here ran on to another line, and was not closed there.
    StrayQuote(usize),
}

/// Where blanks separate, the last of the `most` cells takes the rest of the line.
#[inline(always)]
pub fn split(text: &[u8], separator: Separator, most: usize, cells: &mut Vec<Span>) -> Split {
    match separator {
        Separator::Char(c)
            if c.is_ascii()
                && let Some(length) = regular_row(text, c as u8, cells) =>
        {
            Split::Row(length)
        }
        Separator::Char(c) => at_char(text, c.encode_utf8(&mut [0; 4]).as_bytes(), cells),
        Separator::Blanks => at_blanks(text, most, cells),
    }
}

pub fn line_end(text: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', text)
}

/// Where the next row starts, after one of this length and its line end.
#[inline(always)]
pub fn after_row(text: &[u8], length: usize) -> usize {
    length + if text[length..].starts_with(b"\r\n") { 2 } else { 1 }
}

/// A cell without its quotes, or the spaces on either side of those.
#[inline]
pub fn unquoted(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside.trim_ascii(),
        bare => bare,
    }
}

fn at_char(text: &[u8], separator: &[u8], cells: &mut Vec<Span>) -> Split {
    cells.clear();
    let (mut start, mut at) = (0, 0);
    while let Some(&byte) = text.get(at) {
        if matches!(byte, b'\n' | b'\r') {
            cells.push(Span::new(start..at));
            return Split::Row(at);
        } else if byte == separator[0] && text[at..].starts_with(separator) {
            cells.push(Span::new(start..at));
            at += separator.len();
            start = at;
        } else if byte == b'"' && text[start..at].iter().rev().all(|&it| it == b' ') {
            let Some(end) = after_quotes(text, at) else { return Split::InQuote(at) };
            if !ends_cell(&text[end..], separator) && line_end(&text[at..end]).is_some() {
                return Split::StrayQuote(at);
            }
            at = end;
        } else {
            at += 1;
        }
    }
    cells.push(Span::new(start..text.len()));
    Split::Unended
}

/// Where the quoted part that opens here ends.
fn after_quotes(text: &[u8], open: usize) -> Option<usize> {
    let mut end = open;
    while text.get(end) == Some(&b'"') {
        end += memchr::memchr(b'"', &text[end + 1..])? + 2;
    }
    Some(end)
}

fn ends_cell(rest: &[u8], separator: &[u8]) -> bool {
    let rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
    matches!(rest, [] | [b'\n' | b'\r' | 0x1a, ..]) || rest.starts_with(separator)
}

/// The length of the blank that starts here, if one does. A no-break space is one, unless it
/// stands between a digit and exactly three more.
#[inline]
fn blank(line: &[u8], at: usize) -> Option<usize> {
    let length = match line[at..] {
        [b' ' | b'\t' | 0x1a, ..] => return Some(1),
        [0xc2, 0xa0, ..] => 2,
        _ => return None,
    };
    let digits = line[at + length..].iter().take(4).take_while(|it| it.is_ascii_digit()).count();
    (digits != 3 || !line[..at].last().is_some_and(u8::is_ascii_digit)).then_some(length)
}

fn at_blanks(text: &[u8], most: usize, cells: &mut Vec<Span>) -> Split {
    cells.clear();
    let end = line_end(text);
    let (line, mut at) = (&text[..end.unwrap_or(text.len())], 0);
    while at < line.len() {
        if let Some(length) = blank(line, at) {
            at += length;
            continue;
        }
        let start = at;
        at = match line[at] {
            _ if cells.len() + 1 == most => line.len(),
            b'"' => at + quote_in_line(&line[at..]).unwrap_or(1),
            _ => at + 1,
        };
        while at < line.len() && blank(line, at).is_none() {
            at += 1;
        }
        cells.push(Span::new(start..at));
    }
    end.map_or(Split::Unended, Split::Row)
}

/// The length of the quoted part that a line starts with. R writes `\"` where others write `""`.
fn quote_in_line(line: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match line.get(at..)? {
            [b'"' | b'\\', b'"', ..] => 2,
            [b'"', ..] => return Some(at + 1),
            _ => 1,
        };
    }
}

/// Whether a line is a comment wherever it stands.
#[inline(always)]
pub fn is_comment(text: &[u8], separator: Separator) -> bool {
    match text {
        [b'#', b'\t', ..] => separator != Separator::Char('\t'),
        _ => matches!(text, [b'#'] | [b'#', b' ' | b'\n' | b'\r', ..]),
    }
}

/// Whether a row holds nothing: it is blank, its cells are empty, or it is a rule of dashes or the
/// fence of a Markdown block.
#[inline(always)]
pub fn is_filler(row: &[u8], cells: &[Span]) -> bool {
    !starts_with_content(row) && has_no_content(row, cells)
}

/// Whether its first byte shows that a row is neither a filler nor a comment.
#[inline(always)]
pub fn starts_with_content(row: &[u8]) -> bool {
    matches!(row, [b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..])
}

fn has_no_content(row: &[u8], cells: &[Span]) -> bool {
    let is_void = |cell: &Span| {
        let mut bytes = unquoted(&row[cell.range()]).iter();
        bytes.all(|byte| matches!(byte, 0x1a | 0xc2 | 0xa0))
    };
    let is_rule = || {
        cells.iter().flat_map(|cell| &row[cell.range()]).all(|byte| b"-=+:| \t".contains(byte))
            && row.windows(2).any(|pair| matches!(pair, b"--" | b"==" | b":-" | b"-:" | b"|-"))
    };
    cells.iter().all(is_void) || is_rule() || (cells.len() == 1 && row.starts_with(b"```"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_way_agrees_across_the_end_of_a_block() {
        let (mut fast, mut slow, mut taken) = (Vec::new(), Vec::new(), 0);
        for (number, before) in
            (0..5usize.pow(6)).flat_map(|number| [0, 60, 63].map(|it| (number, it)))
        {
            let middle = (0..6).map(|place| b"a,\"\n "[number / 5usize.pow(place) % 5]);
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
