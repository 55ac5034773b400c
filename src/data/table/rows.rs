//! Goes through a table's rows, and checks that each has the table's shape.

use super::notation::Cell;
use super::regular::row_of_width;
use super::split::{
    Separator, Split, after_row, is_comment, is_filler, line_end, split, starts_with_content,
    unquoted,
};
use super::{Poll, Table, faults, go_on};
use crate::data::input::SIZE_LIMIT;
use crate::diagnostic::Error;
use crate::util::alloc;
use crate::util::output::Output;
use crate::util::source::Span;
use std::ops::Range;

/// A longer row is not split again for each block that arrives.
const LONG_ROW: usize = 1 << 16;

/// A place among the rows. It starts before the first.
#[derive(Default)]
pub struct Cursor {
    /// The current row, in the text that the reader has ahead.
    pub(super) row: Range<usize>,
    /// Within the row. A framed row's first is only the space before the frame.
    cells: Vec<Span>,
    next: usize,
}

impl Cursor {
    /// Just before the row that starts there.
    pub(super) fn before(next: usize) -> Self {
        Self { next, ..Self::default() }
    }
}

pub(super) enum Step {
    Row,
    End,
    NeedsMore,
}

impl Table {
    /// Moves to the next row, waiting for it if need be. False at the end.
    #[inline]
    pub fn advance(
        &mut self,
        cursor: &mut Cursor,
        output: &mut Output,
        poll: Poll,
    ) -> Result<bool, Error> {
        loop {
            match self.step(cursor)? {
                Step::Row => return Ok(true),
                Step::End => return Ok(false),
                Step::NeedsMore => self.read_more(cursor, output, poll)?,
            }
        }
    }

    /// Passes up to `most` rows that plainly have the table's shape, and counts them.
    pub(super) fn pass_plain_rows(&self, cursor: &mut Cursor, most: usize) -> usize {
        let (ahead, layout) = (self.reader.ahead(), &self.layout);
        let Separator::Char(separator @ '\0'..='\x7f') = layout.separator else { return 0 };
        let mut count = 0;
        while let rest = &ahead[cursor.next..]
            && starts_with_content(rest)
            && count < most
            && !layout.is_framed
            && let Some(length @ ..SIZE_LIMIT) = row_of_width(rest, separator as u8, layout.width)
        {
            cursor.next += after_row(rest, length);
            count += 1;
        }
        count
    }

    #[inline(never)]
    fn read_more(
        &mut self,
        cursor: &mut Cursor,
        output: &mut Output,
        poll: Poll,
    ) -> Result<(), Error> {
        if self.rows.is_none() {
            self.reader.consume(std::mem::take(&mut cursor.next));
            cursor.row = 0..0;
        }
        let (before, unfinished) =
            (self.reader.ahead().len(), self.reader.ahead().len() - cursor.next);
        let wanted = before + if unfinished > LONG_ROW { unfinished / 4 } else { 1 };
        while self.reader.ahead().len() < wanted && !self.reader.has_ended() {
            self.reader.read_more(output)?;
        }
        // Each byte of a row could end a cell.
        cursor.cells.clear();
        let most = (self.reader.ahead().len() - cursor.next).min(SIZE_LIMIT) + 2;
        if unfinished > LONG_ROW && alloc::reserve(&mut cursor.cells, most).is_err() {
            return Err(faults::no_memory());
        }
        // An interrupted wait looks like the end of the text, which may be cut short.
        go_on(poll)
    }

    #[inline]
    pub(super) fn step(&self, cursor: &mut Cursor) -> Result<Step, Error> {
        let (layout, ahead) = (&self.layout, self.reader.ahead());
        let most = if layout.takes_rest { layout.width } else { usize::MAX };
        loop {
            let start = cursor.next;
            let rest = &ahead[start..ahead.len().min(start + SIZE_LIMIT + 1)];
            let is_all = self.reader.has_ended() && rest.len() <= SIZE_LIMIT;
            let is_skipped =
                matches!(rest, [b'\n' | b'\r', ..]) || is_comment(rest, layout.separator);
            let outcome = if is_skipped {
                line_end(rest).map_or(Split::Unended, Split::Row)
            } else {
                split(rest, layout.separator, most, &mut cursor.cells)
            };
            let length = match outcome {
                Split::Row(length) => length,
                Split::Unended if is_all && rest.is_empty() => return Ok(Step::End),
                Split::Unended if is_all => rest.len(),
                Split::Unended | Split::InQuote(_) if !is_all && rest.len() <= SIZE_LIMIT => {
                    return Ok(Step::NeedsMore);
                }
                Split::Unended => return Err(faults::too_long(&self.reader, start)),
                Split::InQuote(at) | Split::StrayQuote(at) => {
                    return Err(faults::open_quote(
                        &self.reader,
                        start + at,
                        rest.len() > SIZE_LIMIT,
                    ));
                }
            };
            cursor.next = start + after_row(rest, length).min(rest.len());
            if !is_skipped && !is_filler(&rest[..length], &cursor.cells) {
                cursor.row = start..start + length;
                let is_plain =
                    cursor.cells.len() == layout.width && !layout.takes_rest && !layout.is_framed;
                return if is_plain {
                    Ok(Step::Row)
                } else {
                    self.check(cursor).map(|()| Step::Row)
                };
            }
        }
    }

    #[inline(never)]
    fn check(&self, cursor: &mut Cursor) -> Result<(), Error> {
        let layout = &self.layout;
        if layout.is_framed && self.cell(cursor, 0).trim_ascii().is_empty() {
            cursor.cells.remove(0);
        }
        let count = cursor.cells.len();
        let is_filled = |column| !unquoted(self.cell(cursor, column)).is_empty();
        if count > layout.most_cells + usize::from(layout.is_framed)
            || (layout.width..count).any(is_filled)
        {
            Err(self.too_many_cells(cursor, count))
        } else if count < layout.width && layout.separator == Separator::Blanks {
            Err(self.too_few_cells(cursor, count))
        } else if let Some(column) = layout.takes_rest.then(|| self.shifted_word(cursor)).flatten()
        {
            Err(self.shifted(cursor, column))
        } else {
            Ok(())
        }
    }

    /// A cell with a space in it pushes a word among the numbers, and a number into the last column.
    fn shifted_word(&self, cursor: &Cursor) -> Option<usize> {
        let last = self.cell(cursor, self.layout.width - 1).trim_ascii();
        let first_word = &last[..last.iter().position(u8::is_ascii_whitespace)?];
        let is_word = |&column: &usize| {
            let cell = self.cell(cursor, column);
            self.layout.numeric[column]
                && cell.first().is_some_and(u8::is_ascii_alphabetic)
                && self.notation.classify(cell) == Cell::Text
        };
        let column = (0..self.layout.width - 1).find(is_word)?;
        matches!(self.notation.classify(first_word), Cell::Number(..)).then_some(column)
    }

    /// Where a cell is in the text ahead. One that is cut off is empty.
    #[inline]
    pub(super) fn part(&self, cursor: &Cursor, column: usize) -> Range<usize> {
        let Range { start, end } = cursor.row;
        cursor
            .cells
            .get(column)
            .map_or(end..end, |cell| start + cell.start as usize..start + cell.end as usize)
    }

    #[inline]
    pub(super) fn cell(&self, cursor: &Cursor, column: usize) -> &[u8] {
        &self.reader.ahead()[self.part(cursor, column)]
    }

    /// A number of the current row, or NaN if it is missing.
    #[inline(always)]
    pub fn value(&self, cursor: &Cursor, column: usize) -> Result<f64, Error> {
        self.notation
            .value(self.cell(cursor, column))
            .map_err(|why| self.unreadable(cursor, column, why))
    }
}
