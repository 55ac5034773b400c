//! Notices a last row that holds the sums of the others, and so would count everything twice.

use super::faults::warning;
use super::split::unquoted;
use super::{Cursor, Table};
use crate::diagnostic::Error;
use crate::input::decoded;
use crate::text::quoted;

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
    /// For the current row, should it be the last.
    pub warning: Option<Error>,
}

impl Totals {
    /// `values` are the row's numbers, each with its column.
    #[inline]
    pub fn add(&mut self, table: &Table, cursor: &Cursor, values: &[(usize, f64)]) {
        if self.warning.is_some() || self.rows == 0 {
            self.warning = None;
            self.sums.resize(values.len(), 0.0);
        }
        for (sum, &(column, value)) in self.sums.iter_mut().zip(values) {
            if (value - *sum).abs() < TOLERANCE * sum.abs() {
                let may_lack_label = self.rows > 1 && !self.has_unlabelled_row;
                self.warning =
                    self.warning.take().or_else(|| table.total(cursor, column, may_lack_label));
            }
            *sum += if value.is_nan() { 0.0 } else { value };
        }
        self.rows += 1;
        self.has_unlabelled_row = self.has_unlabelled_row || table.lacks_label(cursor);
    }
}

impl Table {
    /// Whether the first column of text is empty here, or else the first column.
    #[inline]
    fn lacks_label(&self, cursor: &Cursor) -> bool {
        matches!(self.cell(cursor, self.label_column).trim_ascii(), b"" | b"\"\"")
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

    #[cold]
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
