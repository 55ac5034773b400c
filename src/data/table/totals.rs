//! Notices a last row that holds the sums of the others, and so would count everything twice.

use super::faults::warning;
use super::split::unquoted;
use super::{Cursor, Table};
use crate::data::input::decoded;
use crate::diagnostic::Error;
use crate::util::text::quoted;

/// A label that has one of these as a word is a total's.
const WORDS: &str = "total totals sum sums subtotal all overall totale totaal totalt totaux totales \
    summe gesamt gesamtsumme insgesamt somme suma summa soma razem celkem yhteensä итого всего 合計 合计 总计 σ";
/// A sheet may show its cells rounded, and sum them in full.
const TOLERANCE: f64 = 1e-3;
/// A row with more than this many bytes after it is not the last.
const FOOTNOTES: usize = 4096;

/// Follows the rows, with the running sums of the columns that the program uses.
#[derive(Default)]
pub struct Totals {
    sums: Vec<f64>,
    rows: usize,
    /// An earlier row lacks a label, so the last one's lack of it means nothing.
    has_unlabelled_row: bool,
    /// For the latest row that looks like a total, with its number.
    found: Option<(usize, Error)>,
}

impl Totals {
    pub fn new(columns: usize) -> Self {
        Self { sums: vec![0.0; columns], ..Self::default() }
    }

    /// Takes a number of the current row: of the table's `column`, which is our `index`.
    #[inline(always)]
    pub fn add(
        &mut self,
        table: &Table,
        cursor: &Cursor,
        (index, column): (usize, usize),
        value: f64,
    ) {
        let sum = self.sums[index];
        if !value.is_nan() {
            self.sums[index] = sum + value;
        }
        if (value - sum).abs() < TOLERANCE * sum.abs() {
            self.suspect(table, cursor, column);
        }
    }

    #[cold]
    fn suspect(&mut self, table: &Table, cursor: &Cursor, column: usize) {
        if let Some(warning) =
            table.total(cursor, column, self.rows > 1 && !self.has_unlabelled_row)
        {
            self.found = Some((self.rows, warning));
        }
    }

    #[inline(always)]
    pub fn end_row(&mut self, table: &Table, cursor: &Cursor) {
        self.rows += 1;
        self.has_unlabelled_row = self.has_unlabelled_row || table.lacks_label(cursor);
    }

    /// Once the rows have ended.
    pub fn warning(self) -> Option<Error> {
        self.found.filter(|(row, _)| row + 1 == self.rows).map(|(_, warning)| warning)
    }
}

impl Table {
    /// Whether the first column of text is empty here, or else the first column.
    #[inline(always)]
    fn lacks_label(&self, cursor: &Cursor) -> bool {
        let label = self.cell(cursor, self.label_column);
        label.first().is_none_or(|&first| first <= b'"' && unquoted(label).is_empty())
    }

    fn is_called_total(&self, cursor: &Cursor) -> bool {
        (0..self.layout.width).any(|column| {
            let text = decoded(unquoted(self.cell(cursor, column))).to_lowercase();
            text.split(|c: char| !c.is_alphanumeric())
                .any(|word| WORDS.split(' ').any(|it| it == word))
        })
    }

    pub(super) fn may_be_total(&self, cursor: &Cursor) -> bool {
        self.lacks_label(cursor) || self.is_called_total(cursor)
    }

    fn total(&self, cursor: &Cursor, column: usize, may_lack_label: bool) -> Option<Error> {
        let is_total = self.reader.ahead().len() - cursor.row.end <= FOOTNOTES
            && ((may_lack_label && self.lacks_label(cursor)) || self.is_called_total(cursor));
        is_total.then(|| {
            let label =
                format!("its {} is the sum of those above", quoted(&self.names.own[column]));
            warning(
                &self.reader,
                "the last row looks like a total, but counts as a row",
                cursor.row.clone(),
                &label,
            )
            .help("take it out of the table, as with `sed '$d'`")
        })
    }
}
