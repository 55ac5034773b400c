//! Scans one block: finds its rows, and in each the cells of the columns that are wanted.
//!
//! This needs nothing from the blocks before it, so several threads can each scan one.

use super::cell::{CellParser, Features};
use super::cells::{Cells, WantedColumn};
use super::format::{SkipReason, SkippedLines, TableFormat, add_skipped};
use super::lines::{Ambiguity, NoRecord, is_empty, is_plainly_row};
use super::simd::Index;
use super::source::{Block, BlockSpan};
use super::split::Separator;
use crate::data::input::SIZE_LIMIT;
use crate::data::input::lines::{BYTE_ORDER_MARK, after_line_end, count_line_ends, first_line};
use crate::util::alloc::{self, OutOfMemory, Task};
use crate::util::source::Span;
use std::ops::Range;
use std::sync::Arc;

/// A block of more bytes than this has a very long row, whose cells need a check on memory.
const LARGE_BLOCK: usize = 1 << 20;

/// What to look for in each block of a file.
pub struct ScanPlan {
    pub format: Arc<TableFormat>,
    /// The parser for the `mark_columns`.
    pub parser: CellParser,
    pub columns: Vec<WantedColumn>,
    /// The columns to search for a decimal mark. Empty if the first lines have shown one.
    pub mark_columns: Vec<usize>,
}

/// What a block holds.
pub struct Batch {
    pub block: Arc<Block>,
    /// The byte at which each row starts.
    pub row_starts: Vec<u32>,
    /// One for each of the plan's columns.
    pub columns: Vec<Cells>,
    /// The features in each of the plan's `mark_columns`.
    pub mark_columns: Vec<Features>,
    /// The lines that are not rows, counted from 0 at the start of the block.
    pub skipped: Vec<SkippedLines>,
    pub line_count: usize,
    /// The first line with each kind of ambiguity.
    pub ambiguities: Vec<(Ambiguity, BlockSpan)>,
    /// How many rows have nothing in their first column of text, as a row of totals may.
    pub unlabelled_rows: usize,
    /// Why the scan stopped before the end of the block, and the line at which it did.
    pub stop: Option<(Stop, BlockSpan)>,
}

pub enum Stop {
    NoRecord(NoRecord),
    TooLong,
    OutOfMemory,
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl ScanPlan {
    pub fn scan(&self, block: Arc<Block>) -> Batch {
        let mut batch = Batch {
            block: block.clone(),
            row_starts: Vec::new(),
            columns: self.columns.iter().map(|_| Cells::default()).collect(),
            mark_columns: vec![Features::default(); self.mark_columns.len()],
            skipped: Vec::new(),
            line_count: 0,
            ambiguities: Vec::new(),
            unlabelled_rows: 0,
            stop: None,
        };
        let mut at = 0;
        if let Err(stop) = self.scan_rows(&block, &mut at, &mut batch) {
            batch.stop = Some((stop, BlockSpan::of_line(&block, at)));
        }
        for (wanted, cells) in self.columns.iter().zip(&mut batch.columns) {
            // The converter counts a column of text, since it parses each distinct text only once.
            if !wanted.is_only_texts() {
                cells.parse(&block, wanted);
            }
        }
        batch
    }

    fn scan_rows(&self, block: &Arc<Block>, at: &mut usize, batch: &mut Batch) -> Result<(), Stop> {
        let format = &*self.format;
        let text = &block.text[..];
        let mut cells = Vec::new();
        let label_column = format.label_column();
        let searches_marks = !self.mark_columns.is_empty() && self.may_have_marks(text);
        if text.len() > LARGE_BLOCK {
            alloc::check(Task::SplitRow { cells: format.dialect.separator.max_cells(text) })?;
        }
        let mut index = format.plain_separator().filter(|_| !searches_marks).map(|_| Index::new());
        let mut last_run = *at;
        while *at < text.len() {
            if let Some(index) = &mut index {
                // If few rows are plain, a short index wastes little.
                let length = 2 * (*at - std::mem::replace(&mut last_run, *at));
                *at = self.plain_rows(*at..text.len().min(*at + length), index, batch)?;
                if *at == text.len() {
                    break;
                }
            }
            if text[*at..].starts_with(BYTE_ORDER_MARK) {
                *at += BYTE_ORDER_MARK.len();
                continue;
            }
            let rest = &text[*at..];
            let (length, is_row) = match format.plain_row(rest, &mut cells) {
                Some(length) if length <= SIZE_LIMIT => (length, true),
                _ => self.any_record(*at, &mut cells, batch)?,
            };
            if is_row {
                if batch.row_starts.len() == batch.row_starts.capacity() {
                    self.reserve_rows(batch, text.len() / (length + 1))?;
                }
                // A row may end before its last columns.
                let cell =
                    |column: usize| cells.get(column).map_or(length..length, |cell| cell.range());
                for (wanted, column) in self.columns.iter().zip(&mut batch.columns) {
                    let bytes = cell(wanted.position);
                    column.spans.push(Span::new(*at + bytes.start..*at + bytes.end));
                }
                if searches_marks {
                    self.search_marks(rest, &cells, batch);
                }
                batch.unlabelled_rows += usize::from(is_empty(&rest[cell(label_column)]));
                batch.row_starts.push(*at as u32);
            }
            batch.line_count += 1;
            *at += after_line_end(rest, length);
        }
        Ok(())
    }

    /// The fastest path: takes the rows in some bytes of the block for as long as they are plainly
    /// rows, and gives the byte after them.
    #[inline(never)]
    fn plain_rows(
        &self,
        bytes: Range<usize>,
        index: &mut Index,
        batch: &mut Batch,
    ) -> Result<usize, OutOfMemory> {
        let format = &*self.format;
        let block = batch.block.clone();
        let (from, text) = (bytes.start, &block.text[bytes.start..]);
        let (Some(separator), Some(digit_column)) = (format.plain_separator(), format.digit_column)
        else {
            return Ok(from);
        };
        index.fill(&text[..bytes.len()], separator);
        let (width, label_column) = (format.dialect.width, format.label_column());
        let mut unlabelled_rows = 0;
        let rows = index.rows(text, width, |row| {
            let is_row = is_plainly_row(text[row.start()], &text[row.cell(digit_column)]);
            unlabelled_rows += usize::from(is_row && is_empty(&text[row.cell(label_column)]));
            is_row
        });
        let Some(last) = rows.last() else { return Ok(from) };
        let length = after_line_end(text, last.cell(width - 1).end);
        while batch.row_starts.capacity() - batch.row_starts.len() < rows.len() {
            self.reserve_rows(batch, rows.len() * block.text.len() / length)?;
        }
        batch.row_starts.extend(rows.iter().map(|row| (from + row.start()) as u32));
        for (wanted, column) in self.columns.iter().zip(&mut batch.columns) {
            let cells = rows.iter().map(|row| row.cell(wanted.position));
            column.spans.extend(cells.map(|cell| Span::new(from + cell.start..from + cell.end)));
        }
        batch.line_count += rows.len();
        batch.unlabelled_rows += unlabelled_rows;
        Ok(from + length)
    }

    /// Reads a record that is not plainly a row. Gives its length, and whether it is a row after all.
    #[inline(never)]
    fn any_record(
        &self,
        at: usize,
        cells: &mut Vec<Span>,
        batch: &mut Batch,
    ) -> Result<(usize, bool), Stop> {
        let block = &batch.block;
        let line = batch.line_count;
        let rest = &block.text[at..];
        if rest.len() > SIZE_LIMIT && first_line(rest).len() > SIZE_LIMIT {
            return Err(Stop::TooLong);
        }
        let record = self.format.record(rest, block.is_last, cells).map_err(Stop::NoRecord)?;
        if let Some(ambiguity) = record.ambiguity
            && batch.ambiguities.iter().all(|&(earlier, _)| earlier != ambiguity)
        {
            let place = BlockSpan { block: block.clone(), bytes: at..at + record.length };
            batch.ambiguities.push((ambiguity, place));
        }
        let later_lines = count_line_ends(&rest[..record.length]);
        let skipped = match record.reason {
            Some(reason) => SkippedLines { first_line: line, count: 1 + later_lines, reason },
            None => SkippedLines {
                first_line: line + 1,
                count: later_lines,
                reason: SkipReason::Continuation,
            },
        };
        add_skipped(&mut batch.skipped, skipped);
        batch.line_count += later_lines;
        Ok((record.length, record.reason.is_none()))
    }

    /// Makes room for more rows, of which the block may have about `estimate`.
    #[cold]
    fn reserve_rows(&self, batch: &mut Batch, estimate: usize) -> Result<(), OutOfMemory> {
        // One short row must not make a wide table reserve far too much.
        let more = estimate
            .min((1 << 16) / self.columns.len().max(1))
            .max(batch.row_starts.capacity())
            .max(1);
        alloc::check(Task::Scan { values: more + more * self.columns.len() })?;
        let spare = batch.row_starts.capacity() - batch.row_starts.len();
        batch.row_starts.reserve_exact(spare + more);
        for column in &mut batch.columns {
            column.spans.reserve_exact(spare + more);
        }
        Ok(())
    }

    fn may_have_marks(&self, text: &[u8]) -> bool {
        // Where commas separate, only a quoted cell can hold one.
        let comma = if self.format.dialect.separator == Separator::Char(',') { b'"' } else { b',' };
        memchr::memchr2(b'.', comma, text).is_some()
    }

    #[inline(never)]
    fn search_marks(&self, row: &[u8], cells: &[Span], batch: &mut Batch) {
        for (&position, features) in self.mark_columns.iter().zip(&mut batch.mark_columns) {
            let cell = cells.get(position).map_or(&[][..], |cell| &row[cell.range()]);
            if cell.iter().any(|byte| matches!(byte, b'.' | b',')) {
                *features = features.union(self.parser.parse(cell).features);
            }
        }
    }
}

impl Batch {
    /// A row's first line.
    pub fn row(&self, row: usize) -> BlockSpan {
        BlockSpan::of_line(&self.block, self.row_starts[row] as usize)
    }
}
