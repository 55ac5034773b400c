//! Notices a row that sums up others, such as a total, which would make a sum count them twice.
//!
//! Such a row must have both a label such as "Total" and a number that fits it. The numbers are
//! tested first, since that is much faster than searching every row for a word.

use super::format::TableFormat;
use super::lines::is_empty;
use super::scan::Batch;
use super::source::BlockSpan;
use crate::data::input::decoded;
use crate::diagnostic::{Error, ErrorKind};
use crate::util::text::quoted;
use rustc_hash::FxHashMap;
use wide::f64x4;

const TOTAL_WORDS: &str = "total totals sum sums subtotal subtotals overall totale totaal totalt totaux totales summe gesamt \
    gesamtsumme zwischensumme insgesamt somme suma summa soma razem celkem yhteensä итого всего 合計 合计 总计 小計 σ";
const AVERAGE_WORDS: &str = "average avg mean durchschnitt mittelwert moyenne promedio média 平均";
/// The relative error that a total may have, since a spreadsheet may show rounded cells but sum
/// exact ones.
const TOLERANCE: f64 = 5e-3;
/// Numbers are often near their mean by chance. After this many such, only the last row is tested
/// as an average.
const MAX_NEAR_MEAN: usize = 200;

/// After this many rows, too, only the last row is tested as an average.
const MAX_ROWS_FOR_MEANS: usize = 10_000;

/// What the words in a row say that it is.
#[derive(Clone, Copy, PartialEq)]
enum SummaryWord {
    Total,
    Average,
    /// The word "all", which only in the last row suggests a total.
    All,
    /// No label, which in the last row suggests a total if every other row has one.
    Absent,
    Other,
}

/// The labels of a batch's rows, each worked out once for all the columns that ask.
pub struct Labels<'a> {
    batch: &'a Batch,
    format: &'a TableFormat,
    known: FxHashMap<usize, SummaryWord>,
}

impl<'a> Labels<'a> {
    pub fn new(batch: &'a Batch, format: &'a TableFormat) -> Self {
        Self { batch, format, known: FxHashMap::default() }
    }

    fn of(&mut self, row: usize) -> SummaryWord {
        *self.known.entry(row).or_insert_with(|| {
            let line = self.batch.row(row);
            let mut cells = Vec::new();
            let text = decoded(line.text()).to_lowercase();
            let words = Vec::from_iter(
                text.split(|c: char| !c.is_alphanumeric())
                    .filter(|word| word.starts_with(char::is_alphabetic)),
            );
            let has_any =
                |list: &str| words.iter().any(|&word| list.split(' ').any(|listed| listed == word));
            let is_row = self.format.record(line.text(), true, &mut cells).is_ok();
            let label = cells.get(self.format.label_column());
            if has_any(TOTAL_WORDS) {
                SummaryWord::Total
            } else if has_any(AVERAGE_WORDS) {
                SummaryWord::Average
            } else if has_any("all") {
                SummaryWord::All
            } else if is_row && label.is_some_and(|cell| is_empty(&line.text()[cell.range()])) {
                SummaryWord::Absent
            } else {
                SummaryWord::Other
            }
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Sum {
    total: f64,
    count: f64,
}

impl Sum {
    #[inline(always)]
    fn plus(self, other: Sum) -> Sum {
        Sum { total: self.total + other.total, count: self.count + other.count }
    }

    #[inline(always)]
    fn is_total(self, value: f64) -> bool {
        (value - self.total).abs() < TOLERANCE * self.total.abs()
    }

    /// Whether a value is the mean, as far as its rounding shows.
    fn is_mean(self, value: f64) -> bool {
        let rounding = if value as i64 as f64 == value { 0.5 } else { 0.05 };
        self.count > 1.0
            && (value * self.count - self.total).abs()
                <= 0.01 * self.total.abs() + rounding * self.count
    }
}

#[derive(Clone)]
struct Summary {
    row: usize,
    label: SummaryWord,
    line: BlockSpan,
}

/// Looks for summary rows in one column of one file.
#[derive(Clone, Default)]
pub struct Summaries {
    /// The sums of the ordinary rows: before the last summary, and since then.
    earlier: Sum,
    section: Sum,
    rows: usize,
    near_mean: usize,
    /// How many rows are labelled as an average and hold the mean.
    averages: usize,
    is_average_a_category: bool,
    /// The first row that is a summary wherever it stands, and the latest that may be one.
    first: Option<Summary>,
    latest: Option<Summary>,
    /// The top row and its value, if it calls itself a total.
    top: Option<(Summary, f64)>,
}

impl Summaries {
    pub fn see(&mut self, values: &[f64], labels: &mut Labels) {
        if self.rows == 0
            && let Some(&value) = values.first()
            && labels.of(0) == SummaryWord::Total
        {
            let summary = Summary { row: 0, label: SummaryWord::Total, line: labels.batch.row(0) };
            self.top = Some((summary, value));
        }
        let averages_before = self.averages;
        // In a long column, most batches are too small beside the sum so far to hold a total.
        let (ordinary, start) =
            self.sum_without_summaries(&values[..values.len().saturating_sub(1)]);
        let mut section = self.section.plus(ordinary);
        for (row, &value) in
            values.iter().enumerate().skip(start).filter(|(_, value)| !value.is_nan())
        {
            let all = self.earlier.plus(section);
            let is_total = section.is_total(value) || all.is_total(value);
            let tests_mean = self.tests_all_means(row) || row + 1 == values.len();
            let is_mean = tests_mean && (section.is_mean(value) || all.is_mean(value));
            if (is_total || is_mean) && self.is_summary(row, is_total, is_mean, labels) {
                self.earlier = all;
                section = Sum::default();
            } else {
                section = section.plus(Sum { total: value, count: 1.0 });
            }
        }
        // A word that most rows have without being the mean is a category, as in a rating.
        let averages = self.averages - averages_before;
        let is_labelled = |&row: &usize| labels.of(row) == SummaryWord::Average;
        if averages > 0 && (0..values.len()).filter(is_labelled).count() >= 2 * averages {
            self.is_average_a_category = true;
        }
        self.section = section;
        self.rows += values.len();
    }

    fn tests_all_means(&self, row: usize) -> bool {
        self.near_mean < MAX_NEAR_MEAN && self.rows + row < MAX_ROWS_FOR_MEANS
    }

    /// The fast path: if none of these values can be a summary, sums them four at a time. Gives the
    /// sum and how many values it covers, which otherwise is 0.
    fn sum_without_summaries(&self, values: &[f64]) -> (Sum, usize) {
        let (fours, _) = values.as_chunks::<4>();
        let (mut totals, mut sizes) = (f64x4::ZERO, f64x4::ZERO);
        for &four in fours {
            totals += f64x4::from_array(four);
            sizes += f64x4::from_array(four).abs();
        }
        let least = self.section.total.abs().min((self.section.total + self.earlier.total).abs());
        // With a missing value, the size is NaN and this is false.
        if 3.0 * sizes.reduce_add() < least && !self.tests_all_means(0) {
            let count = 4 * fours.len();
            return (Sum { total: totals.reduce_add(), count: count as f64 }, count);
        }
        (Sum::default(), 0)
    }

    /// Takes note of a row whose number fits a summary. Tells whether its label says so too.
    #[cold]
    fn is_summary(
        &mut self,
        row: usize,
        is_total: bool,
        is_mean: bool,
        labels: &mut Labels,
    ) -> bool {
        let label = labels.of(row);
        let (fits, is_sure) = match label {
            SummaryWord::Total => (is_total, true),
            SummaryWord::Average => (is_mean, self.tests_all_means(row)),
            SummaryWord::All | SummaryWord::Absent => (is_total, false),
            SummaryWord::Other => (false, false),
        };
        self.near_mean += usize::from(is_mean && !fits);
        self.averages += usize::from(fits && label == SummaryWord::Average);
        if fits {
            let summary = Summary { row: self.rows + row, label, line: labels.batch.row(row) };
            if is_sure {
                self.first.get_or_insert_with(|| summary.clone());
            }
            self.latest = Some(summary);
        }
        fits && is_sure
    }

    /// The warnings, once the file has ended. `unlabelled_rows` is how many of its rows have no
    /// label.
    pub fn warnings(&self, column: &str, unlabelled_rows: usize) -> Vec<Error> {
        let is_last = |summary: &&Summary| summary.row + 1 == self.rows;
        let last = self.latest.as_ref().filter(is_last).filter(|last| {
            last.label != SummaryWord::Absent || (unlabelled_rows == 1 && last.row > 1)
        });
        let top = self.top.iter().filter(|&&(_, value)| {
            let total = self.earlier.total + self.section.total - value;
            Sum { total, count: 0.0 }.is_total(value)
        });
        let first = self.first.iter().filter(|first| !is_last(first));
        let found = top.map(|(summary, _)| summary).chain(first).chain(last);
        let found = found
            .filter(|summary| summary.label != SummaryWord::Average || !self.is_average_a_category);
        let warning = |summary: &Summary| {
            let (what, how) = if summary.label == SummaryWord::Average {
                ("an average", "mean")
            } else {
                ("a total", "sum")
            };
            let (which, help) = if is_last(&summary) {
                ("the last row", "take it out of the table, as with `sed '$d'`")
            } else {
                ("this row", "take such rows out of the table, as with `grep -v`")
            };
            let message = format!("{which} looks like {what}, but counts as a row");
            let is_advisory = !is_last(&summary)
                || summary.label == SummaryWord::Average
                || self.first.as_ref().is_some_and(|first| first.row != summary.row);
            let warning = if is_advisory {
                Error::advisory(message)
            } else {
                Error::new(ErrorKind::Warning, message)
            };
            summary
                .line
                .label(warning, &format!("its {} is the {how} of the others", quoted(column)))
                .help(help)
        };
        found.map(warning).collect()
    }
}
