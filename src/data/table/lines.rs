//! Decides what each line of a table is: a row, with a cell for each column, or something else.

use super::CellType;
use super::cell::{content, type_of};
use super::format::{SkipReason, TableDialect, TableFormat};
use super::simd::regular_row;
use super::split::{Separator, Split, awaits_quote, split, unquoted};
use crate::data::input::lines::{BYTE_ORDER_MARK, after_line_end, first_line};
use crate::data::input::{decoded, is_sheet_error, is_space};
use crate::util::source::Span;
use std::borrow::Cow;

/// What the text at the start of a line turns out to be.
pub struct Record {
    /// Its bytes, without the line end. A row with a quoted cell may have several lines.
    pub length: usize,
    /// None for a row.
    pub reason: Option<SkipReason>,
    pub ambiguity: Option<Ambiguity>,
}

/// A second way in which a record could have been meant, which calls for a warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ambiguity {
    /// A comment has a row's width and numbers.
    CommentOrRow,
    /// Each line of a row with a quoted cell has a row's width.
    CellOrRows,
    /// A short row holds this character, which separates the cells of other tables.
    OtherSeparator(char),
}

/// Why there is no record.
#[derive(Clone, Copy, Debug)]
pub enum NoRecord {
    /// It takes more of the text to tell.
    NeedsMore,
    /// The quote at this byte does not close.
    OpenQuote(usize),
    /// The row has this many cells, of which the first extra one starts at this byte.
    TooManyCells(usize, usize),
    TooFewCells(usize),
    /// A word stands here, where other rows have a number.
    Shifted(Span),
}

/// Whether a line is a comment wherever it stands. `#1,bolt` is a row.
pub fn is_comment(line: &[u8], separator: Separator) -> bool {
    match line {
        [b'#', b'\t', ..] => separator != Separator::Char('\t'),
        _ => matches!(line, [b'#'] | [b'#', b' ', ..]),
    }
}

/// If a line holds no data however it is split, the reason: it is blank, a rule or a count of rows.
pub fn filler(line: &[u8], separator: Separator) -> Option<SkipReason> {
    if line.first().is_some_and(u8::is_ascii_alphabetic) {
        return None;
    }
    let text = decoded(line);
    let text = text.trim_matches(is_space);
    let is_drawing = |c: char| {
        "-=+:| \t".contains(c) || matches!(c, '─'..='╿') || separator == Separator::Char(c)
    };
    if text.is_empty() {
        Some(SkipReason::Blank)
    } else if text.chars().all(is_drawing)
        && ["--", "==", ":-", "-:", "|-", "─", "━", "═"].iter().any(|stroke| text.contains(stroke))
        || text.starts_with("```")
    {
        Some(SkipReason::Rule)
    } else {
        is_row_count(text).then_some(SkipReason::RowCount)
    }
}

/// `(2 rows)`, `2 rows in set (0.01 sec)`, `[5 rows x 3 columns]` and the like.
fn is_row_count(text: &str) -> bool {
    let inside = text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let Some((count, rest)) = inside.unwrap_or(text).split_once(" row") else { return false };
    let rest = rest.strip_prefix('s').unwrap_or(rest);
    let fits_brackets = rest.is_empty() || rest == " affected" || rest.starts_with(" x ");
    count.parse::<u64>().is_ok()
        && ((inside.is_some() && fits_brackets)
            || rest.starts_with(" in set")
            || rest == " selected.")
}

#[inline(always)]
pub fn is_empty(cell: &[u8]) -> bool {
    !matches!(cell, [b'#'..=b'~', ..] | [b'"', b'#'..=b'~', ..])
        && unquoted(cell).iter().all(|byte| matches!(byte, 0x1a | 0xc2 | 0xa0))
}

/// Whether a line with all its cells needs no slower test, given its first byte and its cell in
/// [`TableFormat::digit_column`].
#[inline(always)]
pub fn is_plainly_row(first: u8, digit_cell: &[u8]) -> bool {
    first != b'#'
        && first != BYTE_ORDER_MARK[0]
        && matches!(digit_cell, [.., b'0'..=b'9'] | [.., b'0'..=b'9', b'"'])
}

/// Whether a line's cells are all empty. `""` with nothing else but separators marks a row all the same.
fn is_blank(row: &[u8], cells: &[Span]) -> bool {
    let mut filled = cells.iter().map(|cell| &row[cell.range()]).filter(|cell| !cell.is_empty());
    let is_marked =
        row.starts_with(b"\"\"") && filled.next() == Some(b"\"\"") && filled.next().is_none();
    are_empty(row, cells) && !is_marked
}

pub fn are_empty(row: &[u8], cells: &[Span]) -> bool {
    cells.iter().all(|cell| is_empty(&row[cell.range()]))
}

impl TableDialect {
    /// Splits the first row of a text at its separators, and takes off its frame.
    pub fn split(&self, text: &[u8], cells: &mut Vec<Span>) -> Split {
        let outcome = split(text, self.separator, cells);
        if self.is_framed
            && matches!(outcome, Split::Row(_))
            && cells.len() > 1
            && is_empty(&text[cells[0].range()])
        {
            cells.remove(0);
            cells.pop_if(|last| is_empty(&text[last.range()]));
        }
        if self.separator == Separator::Char('|') && cells.len() > self.width {
            self.join_at_inner_bars(text, cells);
        }
        outcome
    }

    /// Rejoins cells that were split at a `|` inside one of them. A drawn table has a blank before
    /// each bar that separates, so the others are undone, if that gives the row the right width.
    fn join_at_inner_bars(&self, text: &[u8], cells: &mut Vec<Span>) {
        let mut joined = cells.clone();
        joined.dedup_by(|cell, before| {
            let is_inner = !text[before.range()].ends_with(b" ");
            if is_inner {
                before.end = cell.end;
            }
            is_inner
        });
        if joined.len() == self.width && self.width > 1 {
            *cells = joined;
        }
    }

    /// Turns the pieces of a row into one cell for each column, or fewer if its end is cut off.
    /// True if the row was split by position.
    pub fn fit(&self, row: &[u8], cells: &mut Vec<Span>) -> Result<bool, NoRecord> {
        if let Some(placed) = self.positions.as_ref().and_then(|positions| positions.cells(row)) {
            *cells = placed;
            return Ok(true);
        }
        let count = cells.len();
        if count < self.width && self.separator == Separator::Blanks {
            return Err(NoRecord::TooFewCells(count));
        } else if count > self.width && self.takes_rest {
            cells[self.width - 1].end = cells[count - 1].end;
        } else if count > self.width && !are_empty(row, &cells[self.width..]) {
            return Err(NoRecord::TooManyCells(count, cells[self.width].start as usize));
        }
        cells.truncate(self.width);
        Ok(false)
    }
}

impl TableFormat {
    /// The fast path: splits a line that is plainly a row, and gives its length.
    #[inline(always)]
    pub fn plain_row(&self, text: &[u8], cells: &mut Vec<Span>) -> Option<usize> {
        let length = match self.dialect.separator {
            Separator::Char(c @ '\0'..='\x7f') => regular_row(text, c as u8, cells)?,
            Separator::Blanks if let Split::Row(length) = split(text, Separator::Blanks, cells) => {
                // A count such as `(2 rows)` may have a row's width, and a digit in the right place.
                if cells.get(1).is_some_and(|cell| text[cell.range()].starts_with(b"row")) {
                    return None;
                }
                length
            }
            _ => return None,
        };
        let digit_cell = &text[cells.get(self.digit_column?)?.range()];
        (cells.len() == self.dialect.width && is_plainly_row(*text.first()?, digit_cell))
            .then_some(length)
    }

    /// The separator, if it is one byte and rows can be plain.
    pub fn plain_separator(&self) -> Option<u8> {
        match (self.dialect.separator, self.digit_column) {
            (Separator::Char(c @ '\0'..='\x7f'), Some(_)) => Some(c as u8),
            _ => None,
        }
    }

    /// Reads the record at the start of a text. For a row, `cells` gets the spans of its cells.
    /// `is_last` says that no more text will come.
    pub fn record(
        &self,
        text: &[u8],
        is_last: bool,
        cells: &mut Vec<Span>,
    ) -> Result<Record, NoRecord> {
        let dialect = &self.dialect;
        let line = first_line(text);
        let no_row = |reason, length| Ok(Record { length, reason: Some(reason), ambiguity: None });
        if let Some(reason) = filler(line, dialect.separator) {
            return no_row(reason, line.len());
        } else if dialect.has_comments && line.starts_with(b"#") {
            let is_split = matches!(dialect.split(line, cells), Split::Row(_));
            let has_numbers = is_split && self.has_numbers(line, cells);
            let has_full_width = is_split && cells.len() == dialect.width;
            if is_comment(line, dialect.separator) {
                let ambiguity = (has_numbers && has_full_width).then_some(Ambiguity::CommentOrRow);
                return Ok(Record {
                    length: line.len(),
                    reason: Some(SkipReason::Comment),
                    ambiguity,
                });
            } else if !has_numbers && (!has_full_width || self.is_word_among_numbers(line)) {
                return no_row(SkipReason::Comment, line.len());
            }
        }

        let length = match dialect.split(text, cells) {
            _ if !is_last && awaits_quote(text, dialect.separator) => {
                return Err(NoRecord::NeedsMore);
            }
            Split::Row(length) => length,
            Split::OpenQuote(_) if !is_last => return Err(NoRecord::NeedsMore),
            Split::OpenQuote(at) | Split::StrayQuote(at) => return Err(NoRecord::OpenQuote(at)),
        };
        let row = &text[..length];
        let below = &text[after_line_end(text, length)..];
        if is_blank(row, cells) {
            return no_row(SkipReason::Blank, length);
        } else if self.is_header(row, cells) {
            return no_row(SkipReason::Header, length);
        } else if self.may_be_title(row, cells) && self.header_follows(below, is_last)? {
            return no_row(SkipReason::Title, length);
        } else if dialect.positions.is_some()
            && dialect.width > 1
            && matches!(cells[..], [Span { start: 0, .. }])
        {
            if below.is_empty() && !is_last {
                return Err(NoRecord::NeedsMore);
            } else if below.starts_with(b" ") {
                return no_row(SkipReason::WrappedName, length);
            }
        }
        let is_placed = dialect.fit(row, cells)?;
        if dialect.takes_rest
            && !is_placed
            && let Some(word) = self.shifted_word(row, cells)
        {
            return Err(NoRecord::Shifted(word));
        }
        let ambiguity = if length > line.len() && self.are_rows(row) {
            Some(Ambiguity::CellOrRows)
        } else {
            self.other_separator(row, cells).map(Ambiguity::OtherSeparator)
        };
        Ok(Record { length, reason: None, ambiguity })
    }

    /// The text of each column in the row at the start of a text.
    pub fn contents_of_row<'t>(&self, text: &'t [u8]) -> Vec<Cow<'t, str>> {
        let mut cells = Vec::with_capacity(self.dialect.width + 1);
        if self.plain_row(text, &mut cells).is_none() {
            self.record(text, true, &mut cells).expect("the scan has found a row here");
        }
        cells.resize(self.dialect.width, Span::default());
        // The blanks beside a bar only line it up.
        let is_padded = self.dialect.is_framed || self.dialect.separator == Separator::Char('|');
        let cell = |cell: &Span| {
            content(if is_padded { text[cell.range()].trim_ascii() } else { &text[cell.range()] })
        };
        cells.iter().map(cell).collect()
    }

    /// Whether a line has a number in some column of numbers.
    fn has_numbers(&self, line: &[u8], cells: &[Span]) -> bool {
        cells.iter().enumerate().any(|(column, cell)| {
            self.is_numeric(column) && type_of(&line[cell.range()]) == CellType::Number
        })
    }

    /// Whether a line such as `#note` stands in a table that is one column of numbers.
    fn is_word_among_numbers(&self, line: &[u8]) -> bool {
        self.dialect.width == 1
            && self.is_numeric(0)
            && line.get(1).is_some_and(u8::is_ascii_alphabetic)
            && type_of(line) == CellType::Text
            && !is_sheet_error(decoded(line).trim())
    }

    /// Whether a line is one of the header's again. A time in it may differ, as in `sar`'s, unless
    /// a number is in its place or nothing else is the same.
    fn is_header(&self, line: &[u8], cells: &[Span]) -> bool {
        let is_same = |(title, cell): (&Vec<u8>, &Span)| unquoted(&line[cell.range()]) == title;
        let may_differ = |(title, cell): (&Vec<u8>, &Span)| {
            title.contains(&b':')
                && type_of(title) == CellType::Time
                && type_of(&line[cell.range()]) != CellType::Number
        };
        self.header_cells.iter().any(|titles| {
            let pairs = || titles.iter().zip(cells);
            titles.len() == cells.len()
                && pairs().all(|pair| is_same(pair) || may_differ(pair))
                && pairs().any(is_same)
        })
    }

    fn may_be_title(&self, line: &[u8], cells: &[Span]) -> bool {
        !self.title_starts.is_empty()
            && (self.title_starts.iter().any(|start| start == unquoted(&line[cells[0].range()]))
                || !self.has_numbers(line, cells))
    }

    /// Whether the header is repeated below, within as many lines as the file's opening title has.
    fn header_follows(&self, mut below: &[u8], is_last: bool) -> Result<bool, NoRecord> {
        let mut cells = Vec::new();
        let mut lines_left = self.title_starts.len();
        while lines_left > 0 {
            if below.is_empty() {
                return if is_last { Ok(false) } else { Err(NoRecord::NeedsMore) };
            }
            let line = first_line(below);
            below = &below[after_line_end(below, line.len())..];
            let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
            if filler(line, self.dialect.separator).is_none() {
                if matches!(self.dialect.split(line, &mut cells), Split::Row(_))
                    && self.is_header(line, &cells)
                {
                    return Ok(true);
                }
                lines_left -= 1;
            }
        }
        Ok(false)
    }

    /// Detects a row that a space within a cell has shifted to the right: a word is in a column of
    /// numbers, and the last column starts with a number. Gives that word.
    fn shifted_word(&self, row: &[u8], cells: &[Span]) -> Option<Span> {
        let (last, others) = cells.split_last()?;
        let last = &row[last.range()];
        let first_word = &last[..last.iter().position(u8::is_ascii_whitespace)?];
        let is_word = |&(column, cell): &(usize, &Span)| {
            self.is_numeric(column)
                && row[cell.start as usize].is_ascii_alphabetic()
                && type_of(&row[cell.range()]) == CellType::Text
        };
        let (_, &word) = others.iter().enumerate().find(is_word)?;
        (type_of(first_word) == CellType::Number).then_some(word)
    }

    /// The separator of another kind of table, if a short row holds one outside quotes and numbers.
    fn other_separator(&self, row: &[u8], cells: &[Span]) -> Option<char> {
        if cells.len() >= self.dialect.width {
            return None;
        }
        let is_suspect = |cell: &&[u8]| {
            !cell.starts_with(b"\"") && (cells.len() == 1 || type_of(cell) == CellType::Text)
        };
        let suspects = cells.iter().map(|cell| row[cell.range()].trim_ascii()).filter(is_suspect);
        suspects.flatten().find(|byte| b",;\t|".contains(byte)).map(|&byte| byte.into())
    }

    /// Whether each line of a row would have the table's width, were its quotes only text.
    fn are_rows(&self, row: &[u8]) -> bool {
        let Separator::Char(separator) = self.dialect.separator else { return false };
        let row = decoded(row);
        let mut lines = row.split(['\n', '\r']).filter(|line| !line.is_empty());
        self.dialect.width > 1
            && lines.all(|line| line.split(separator).count() == self.dialect.width)
    }
}
