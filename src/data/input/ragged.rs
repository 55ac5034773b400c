//! Warns about a tab-separated row with a number missing, which shifts all that `read` takes after
//! it.

use super::Reader;
use super::errors::AS_TABLE;
use crate::diagnostic::{Error, ErrorKind, Setting};
use crate::util::text::counted;

#[derive(Clone, Default)]
pub struct RaggedRows {
    /// Whether all the rows so far have had tabs, and the same count of numbers.
    pub is_watching: bool,
    /// How many numbers and how many tabs the first row has.
    first_row: Option<(usize, usize)>,
    /// How many numbers the current row has had so far.
    count: usize,
    /// The warning for a short row. It is given only if more follows, since the last row may be
    /// short.
    pending: Option<Error>,
    pub warning: Option<Error>,
}

impl RaggedRows {
    pub fn new(is_watching: bool) -> Self {
        Self { is_watching, ..Self::default() }
    }

    /// Takes note of a number from the reader's line.
    pub fn count(&mut self, reader: &Reader, is_last_in_row: bool) {
        if self.pending.is_some() {
            self.warning = self.pending.take();
            self.is_watching = false;
        } else if is_last_in_row {
            let count = std::mem::take(&mut self.count) + 1;
            if self.first_row.is_none_or(|(numbers, _)| numbers != count) {
                self.end_other_row(reader, count);
            }
        } else {
            self.count += 1;
        }
    }

    /// Ends the first row, or one whose count of numbers differs from the first's.
    #[cold]
    fn end_other_row(&mut self, reader: &Reader, count: usize) {
        let line = reader.line();
        let tabs = line.matches('\t').count();
        let (numbers, usual_tabs) = *self.first_row.get_or_insert((count, tabs));
        if count >= numbers {
            self.is_watching = count == numbers && count > 1 && tabs + 1 >= count;
            return;
        }
        let message =
            format!("this row has {}, but those above have {numbers}", counted(count, "number"));
        let warning = reader
            .label(
                Error::new(ErrorKind::Warning, message),
                0..line.len(),
                "`read` goes on in the next row",
            )
            .help("write `nan` for a missing value")
            .setting(AS_TABLE, Setting::Table);
        if tabs >= usual_tabs {
            self.warning = Some(warning);
            self.is_watching = false;
        } else {
            self.pending = Some(warning);
        }
    }
}
