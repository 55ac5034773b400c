//! Notices a tab-separated row with a number missing, which shifts all that `read` takes after it.

use super::Reader;
use super::fields::AS_TABLE;
use crate::diagnostic::{Error, ErrorKind, Setting};
use crate::util::text::counted;

#[derive(Clone, Default)]
pub struct RaggedRows {
    /// All the rows so far have tabs, and agree.
    pub is_watching: bool,
    /// The numbers and tabs of the first row.
    shape: Option<(usize, usize)>,
    /// The numbers of this row so far.
    count: usize,
    /// For a row that ended early, which the last may.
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
            (self.warning, self.is_watching) = (self.pending.take(), false);
        } else if is_last_in_row {
            let count = std::mem::take(&mut self.count) + 1;
            if self.shape.is_none_or(|(numbers, _)| numbers != count) {
                self.end_other_row(reader, count);
            }
        } else {
            self.count += 1;
        }
    }

    #[cold]
    fn end_other_row(&mut self, reader: &Reader, count: usize) {
        let line = reader.line();
        let tabs = line.matches('\t').count();
        let (numbers, usual_tabs) = *self.shape.get_or_insert((count, tabs));
        if count >= numbers {
            self.is_watching = count == numbers && count > 1 && tabs + 1 >= count;
            return;
        }
        let message =
            format!("this row has {}, but those above have {numbers}", counted(count, "number"));
        let warning = reader.report(
            ErrorKind::Warning,
            message,
            0..line.len(),
            "`read` goes on in the next row",
        );
        let warning =
            warning.help("write `nan` for a missing value").setting(AS_TABLE, Setting::Table);
        match tabs >= usual_tabs {
            true => (self.warning, self.is_watching) = (Some(warning), false),
            false => self.pending = Some(warning),
        }
    }
}
