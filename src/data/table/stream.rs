//! A table that is read a batch at a time, in constant memory.
//!
//! A stream must decide from fewer lines than a load has. Where later lines show that it has decided
//! wrongly, it stops with an error, so that it never gives another number than a load would.

use super::cell::TYPES;
use super::census::{Reading, reading};
use super::convert::Conversion;
use super::file::{FILE_LINES, SAMPLE_BYTES, STREAM_LINES, TableFile};
use super::format::Header;
use super::pass::Pass;
use super::scan::Batch;
use super::source::Block;
use super::{Census, Clue, Hints, Names, Needs, RowPlace, Table, Warnings, errors, warnings};
use crate::data::input::Reader;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::InterruptCheck;
use crate::util::output::Output;
use std::collections::BTreeSet;
use std::sync::Arc;

pub struct Stream {
    pub(super) file: TableFile,
    /// The columns that are wanted, and the reading that each has had so far.
    columns: Vec<(usize, Option<Reading>)>,
    pass: Pass,
    batch: Option<Batch>,
    /// The error in the row after those that were last handed out.
    error: Option<Error>,
    /// What has been read, until there is as much as a load would decide from.
    opening: Option<Opening>,
    pub warnings: Warnings,
}

struct Opening {
    blocks: Vec<Arc<Block>>,
    values: Vec<Vec<f64>>,
}

/// A stream whose first lines have been sniffed, and whose columns are still to be chosen.
pub struct OpenStream {
    file: TableFile,
    reader: Reader,
}

impl OpenStream {
    pub fn open(
        mut reader: Reader,
        hints: &Hints,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        Ok(Self { file: TableFile::open(&mut reader, hints, STREAM_LINES, output, poll)?, reader })
    }

    pub fn names(&self) -> &Names {
        &self.file.names
    }

    /// If the table is all text, and its header only assumed, makes that a row.
    pub fn without_assumed_header(
        self,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        if self.file.format.header != Header::Assumed {
            return Ok(self);
        }
        Self::open(self.reader, &Hints { has_header: Some(false), ..self.file.hints }, output, poll)
    }

    pub fn start(self, columns: BTreeSet<usize>) -> Stream {
        let Self { mut file, reader } = self;
        let pass = Pass::new(
            &file,
            0,
            file.blocks(reader, true),
            columns.iter().map(|&column| (column, Conversion::default())).collect(),
        );
        let mut warnings = Warnings::new(file.hints.warns);
        warnings.extend(std::mem::take(&mut file.warnings));
        let opening = (!file.is_all_sampled())
            .then(|| Opening { blocks: Vec::new(), values: vec![Vec::new(); columns.len()] });
        let columns = columns.into_iter().map(|column| (column, None)).collect();
        Stream { file, columns, pass, batch: None, error: None, opening, warnings }
    }
}

impl Stream {
    pub fn names(&self) -> &Names {
        &self.file.names
    }

    /// Reads some more rows, and gives their count. None at the end.
    pub fn next(
        &mut self,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Option<usize>, Error> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        let first_row = self.pass.rows;
        for conversion in &mut self.pass.conversions {
            conversion.values.clear();
        }
        self.batch = self.pass.next(output, poll)?;
        let errors = (0..self.columns.len()).filter_map(|index| self.settle(index).err());
        if let Some((row, error)) = errors.min_by_key(|&(row, _)| row) {
            self.error = Some(error);
            return Ok(Some(row.saturating_sub(first_row)));
        }
        self.check_opening(output, poll)?;
        match &self.batch {
            Some(batch) => self.warnings.about_lines(batch),
            None => self.warn_about_columns(),
        }
        Ok(self.batch.as_ref().map(|batch| batch.row_starts.len()))
    }

    /// Settles a column's values in the latest batch. An error comes with the first row that is bad.
    fn settle(&mut self, index: usize) -> Result<(), (usize, Error)> {
        let ((column, earlier), conversion) =
            (&mut self.columns[index], &mut self.pass.conversions[index]);
        let (file, part) = (&self.file, &conversion.parts[0]);
        let (name, sample, census) =
            (&file.names.own[*column], &file.format.columns[*column], &part.census);
        let type_ = match (sample.type_, census.first(&TYPES[1..])) {
            (Clue::Missing, Some(first)) => first.type_(),
            (type_, _) => type_,
        };
        let misfit = census
            .without_value(type_)
            .map(|cell| (cell.row, errors::misfit(cell, name, type_, census, file)));
        let with = |clues| reading(type_, clues, part.marks, &file.format, &file.hints);
        let open_cell = census.first(&[Clue::OpenPoint, Clue::OpenComma, Clue::OpenOrder]);
        let unreadable = match (
            with(census.clues.union(sample.clues)).or_else(|_| with(census.clues)),
            open_cell,
        ) {
            (Err(why), _) => Some(errors::unreadable(why, name, census)),
            (Ok(now), Some(cell))
                if earlier.is_some_and(|earlier| earlier.is_other != now.is_other) =>
            {
                Some((0, errors::misread(cell, name)))
            }
            (Ok(now), _) => {
                *earlier = open_cell.map(|_| now);
                conversion.settle(0, now);
                None
            }
        };
        // The values before a conflict may have been read with the wrong mark, so none of them is used.
        match (unreadable, misfit) {
            (Some((row, error)), misfit) if misfit.as_ref().is_none_or(|misfit| row < misfit.0) => {
                Err((0, error))
            }
            (Some(_), Some((_, error))) => Err((0, error)),
            (_, misfit) => misfit.map_or(Ok(()), Err),
        }
    }

    /// Once enough lines have come, loads them as a table, and checks that this gives the same.
    fn check_opening(&mut self, output: &mut Output, poll: InterruptCheck) -> Result<(), Error> {
        let Some(opening) = &mut self.opening else { return Ok(()) };
        if let Some(Batch { block, .. }) = &self.batch {
            opening.blocks.push(block.clone());
            for (values, conversion) in opening.values.iter_mut().zip(&self.pass.conversions) {
                values.extend(&conversion.values);
            }
            let is_enough = self.pass.rows >= FILE_LINES
                || block.offset + block.text.len() > SAMPLE_BYTES
                || block.is_last;
            if !is_enough || !self.pass.batches.is_between_rows() {
                return Ok(());
            }
        }
        let Some(Opening { blocks, values }) = self.opening.take() else { return Ok(()) };
        let names = Vec::from_iter(
            self.columns.iter().map(|&(column, _)| self.file.names.own[column].clone()),
        );
        let (hints, needs) = (
            Hints { warns: false, ..self.file.hints.clone() },
            Needs { names: names.iter().cloned().collect(), ..Needs::default() },
        );
        let readers = [self.file.reread(&blocks)].into_iter();
        let mut table = match Table::load(readers, &hints, Some(&needs), usize::MAX, output, poll) {
            // A lack of memory for the check says nothing against the stream.
            Err(error) if error.kind() == ErrorKind::Input && error.location().is_none() => {
                return Ok(());
            }
            loaded => loaded?,
        };
        let mut agrees = table.row_count == self.pass.rows;
        for (name, streamed) in names.iter().zip(values) {
            let bits = |values: Vec<f64>| values.into_iter().map(f64::to_bits);
            agrees &= match table.names.column(name) {
                Some(column) => bits(table.values_for_array(column)?).eq(bits(streamed)),
                None => false,
            };
        }
        if agrees { Ok(()) } else { Err(errors::misleading_start(&self.file)) }
    }

    fn warn_about_columns(&mut self) {
        for (&(column, reading), conversion) in self.columns.iter().zip(&self.pass.conversions) {
            let (name, part) = (&self.file.names.own[column], &conversion.parts[0]);
            self.warnings.extend(warnings::about_cells(name, &part.census));
            self.warnings.extend(part.warnings(name, reading));
        }
    }

    fn conversion(&self, column: usize) -> &Conversion {
        &self.pass.conversions[self.columns.partition_point(|&(wanted, _)| wanted < column)]
    }

    /// A wanted column's values in the latest rows.
    pub fn values(&self, column: usize) -> &[f64] {
        &self.conversion(column).values
    }

    /// A wanted column's census so far.
    pub fn census(&self, column: usize) -> &Census {
        &self.conversion(column).parts[0].census
    }

    /// The place of one of the latest rows.
    pub fn place_of_row(&self, row: usize) -> RowPlace {
        RowPlace::Text(self.batch.as_ref().expect("there are rows").row(row))
    }
}
