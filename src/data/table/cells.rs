//! Parses one column's cells in one block.

use super::cell::{CellParser, ParsedCell, PlainNumber};
use super::source::{Block, BlockSpan};
use super::split::unquoted;
use super::{CellType, Census, Feature};
use crate::util::source::Span;
use std::sync::Arc;

const SECONDS_IN_1970: f64 = 365.0 * 86_400.0;

pub struct WantedColumn {
    /// Its position in the file.
    pub position: usize,
    pub parser: CellParser,
    /// What is wanted besides a census.
    pub keeps_values: bool,
    pub keeps_texts: bool,
    /// Whether an ambiguous cell probably means its `alternate_value`.
    pub uses_alternate: bool,
    /// Whether the notation is certain, so that an ambiguous cell's other value need not be kept.
    pub is_settled: bool,
}

impl WantedColumn {
    pub fn is_only_texts(&self) -> bool {
        self.keeps_texts && !self.keeps_values
    }
}

/// A column's cells in one block.
#[derive(Default)]
pub struct Cells {
    /// Where each cell is in the block.
    pub spans: Vec<Span>,
    /// The likely value of each cell.
    pub values: Vec<f64>,
    /// The row and the less likely value of each ambiguous cell.
    pub other_values: Vec<(usize, f64)>,
    pub census: Census,
}

impl Cells {
    /// Parses the cells, once all their spans are known.
    #[inline(never)]
    pub fn parse(&mut self, block: &Arc<Block>, column: &WantedColumn) {
        let spans = std::mem::take(&mut self.spans);
        self.census = Census::new(&column.parser);
        if column.keeps_values {
            self.values = vec![0.0; spans.len()];
        }
        let mut row = 0;
        while let Some(span) = spans.get(row) {
            let cell = column.parser.parse(&block.text[span.range()]);
            if cell.features.has(Feature::ShortDate) {
                self.census.short_dates.see(cell, unquoted(&block.text[span.range()]));
            }
            let place = || BlockSpan { block: block.clone(), bytes: span.range() };
            self.census.count(cell.type_, cell.features, row, place);
            if column.keeps_values {
                self.keep(row, cell, column);
            }
            row += 1;
            if column.keeps_values
                && cell.type_ == CellType::Number
                && column.parser.takes_plain_numbers()
                && span.range().len() <= PlainNumber::LONGEST
            {
                row += self.plain_numbers(&block.text, &spans, row, column);
            }
        }
        #[expect(clippy::manual_range_contains, reason = "a missing cell is not beyond")]
        let is_beyond = |found, &value: &f64| found | (value < 0.0) | (value >= SECONDS_IN_1970);
        self.census.is_beyond_1970 = self.values.iter().fold(false, is_beyond);
        if column.keeps_texts {
            self.spans = spans;
        }
    }

    #[inline(always)]
    fn keep(&mut self, row: usize, cell: ParsedCell, column: &WantedColumn) {
        let (likely, second) = if column.uses_alternate {
            (cell.alternate_value, cell.value)
        } else {
            (cell.value, cell.alternate_value)
        };
        if !column.is_settled && likely.to_bits() != second.to_bits() {
            self.other_values.push((row, second));
        }
        self.values[row] = likely;
    }

    /// The fast path: takes the cells from this row on, for as long as they are plain numbers that
    /// show nothing new about the column. Gives how many it took.
    #[inline(never)]
    fn plain_numbers(
        &mut self,
        text: &[u8],
        spans: &[Span],
        row: usize,
        column: &WantedColumn,
    ) -> usize {
        let plain =
            PlainNumber::new(column.uses_alternate, column.is_settled, self.census.features);
        let mut count = 0;
        for (&span, value) in spans[row..].iter().zip(&mut self.values[row..]) {
            let Some(number) = plain.parse(text, span) else { break };
            *value = number;
            count += 1;
        }
        self.census.count_more(CellType::Number, count);
        count
    }
}
