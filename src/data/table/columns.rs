//! Whole columns of a table that has been loaded: their numbers, and what else they hold.

use super::notation::{Cell, Proof, Unreadable};
use super::rows::Step;
use super::split::Separator;
use super::{Cursor, Poll, Table, Totals, faults, go_on};
use crate::diagnostic::Error;
use crate::util::alloc;
use crate::util::text::counted;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    numbers: usize,
    missing: usize,
    texts: usize,
    proof: Proof,
}

impl Table {
    fn each_row(
        &self,
        poll: Poll,
        mut visit: impl FnMut(&Cursor) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut cursor = Cursor::default();
        while let Step::Row = self.step(&mut cursor)? {
            go_on(poll)?;
            visit(&cursor)?;
        }
        Ok(())
    }

    /// The numbers of some columns, in one pass.
    pub fn convert(&mut self, columns: &[usize], poll: Poll) -> Result<Vec<Vec<f64>>, Error> {
        self.settle_mark(columns, poll)?;
        let mut arrays = vec![Vec::new(); columns.len()];
        if !arrays.iter_mut().all(|array| alloc::reserve(array, self.rows.unwrap_or(0)).is_ok()) {
            return Err(faults::no_memory());
        }
        let mut last = Cursor::default();
        self.each_row(poll, |cursor| {
            last.row.start = cursor.row.start;
            for (array, &column) in arrays.iter_mut().zip(columns) {
                array.push(self.value(cursor, column)?);
            }
            Ok(())
        })?;
        last = Cursor::before(last.row.start);
        if self.warns && matches!(self.step(&mut last)?, Step::Row) && self.may_be_total(&last) {
            self.warn_of_total(columns, &arrays, poll)?;
        }
        Ok(arrays)
    }

    fn warn_of_total(
        &mut self,
        columns: &[usize],
        arrays: &[Vec<f64>],
        poll: Poll,
    ) -> Result<(), Error> {
        let (mut totals, mut row) = (Totals::new(columns.len()), 0);
        self.each_row(poll, |cursor| {
            for (column, array) in columns.iter().copied().enumerate().zip(arrays) {
                totals.add(self, cursor, column, array[row]);
            }
            totals.end_row(self, cursor);
            row += 1;
            Ok(())
        })?;
        totals.warning().into_iter().for_each(|warning| self.warn(warning));
        Ok(())
    }

    /// If the first lines left the decimal mark open and these columns need it, asks all the cells.
    pub fn settle_mark(&mut self, columns: &[usize], poll: Poll) -> Result<(), Error> {
        if !self.notation.is_open() || self.rows.is_none() {
            return Ok(());
        }
        // Where commas separate, only a quoted cell could prove a decimal comma.
        let marks: &[u8] = if self.layout.separator == Separator::Char(',') { b"," } else { b",." };
        let mut needs_mark = false;
        self.each_row(poll, |cursor| {
            needs_mark |= columns.iter().map(|&column| self.cell(cursor, column)).any(|cell| {
                cell.iter().any(|byte| marks.contains(byte))
                    && self.notation.value(cell) != Err(Unreadable::Text)
            });
            Ok(())
        })?;
        if needs_mark {
            let numeric = self.tallies(poll)?.iter().filter(|tally| tally.numbers >= tally.texts);
            let proof = numeric.fold(Proof::default(), |proof, tally| proof.and(tally.proof));
            self.notation = self.notation.clone().proved(proof);
        }
        Ok(())
    }

    fn tallies(&self, poll: Poll) -> Result<&[Tally], Error> {
        if self.tallies.get().is_none() {
            let mut tallies = vec![Tally::default(); self.layout.width];
            self.each_row(poll, |cursor| {
                for (column, tally) in tallies.iter_mut().enumerate() {
                    let cell = self.notation.classify(self.cell(cursor, column));
                    tally.proof = tally.proof.and(Proof::of(cell));
                    *match cell {
                        Cell::Missing => &mut tally.missing,
                        Cell::Number(..) => &mut tally.numbers,
                        Cell::Text => &mut tally.texts,
                    } += 1;
                }
                Ok(())
            })?;
            let _ = self.tallies.set(tallies);
        }
        Ok(self.tallies.get().map_or(&[], Vec::as_slice))
    }

    /// What a column holds, such as "3 numbers, 1 missing". Of a stream, only the start is known.
    pub fn contents(&self, column: usize, poll: Poll) -> String {
        let tally = self.rows.and_then(|_| self.tallies(poll).ok()).map(|tallies| tallies[column]);
        let Some(Tally { numbers, missing, texts, .. }) = tally else {
            return if self.layout.numeric[column] { "numbers" } else { "text" }.to_owned();
        };
        let missing = if missing > 0 { format!(", {missing} missing") } else { String::new() };
        match (numbers, texts) {
            (_, 0) => counted(numbers, "number") + &missing,
            (0, _) => "text".to_owned(),
            _ => format!(
                "text in {}; {}{missing}",
                counted(texts, "cell"),
                counted(numbers, "number")
            ),
        }
    }
}
