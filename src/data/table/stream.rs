//! A table that is read a batch at a time, in constant memory.
//!
//! A stream sniffs its format from fewer lines than a loaded table does. If later lines show that
//! it guessed wrongly, it stops with an error, so that it never gives a different number than
//! loading would.

use super::cell::Features;
use super::column::Conversion;
use super::converter::Converter;
use super::file::{FILE_LINES, SAMPLE_BYTES, Sampling, TableFile};
use super::format::Header;
use super::notation::{Notation, infer_notation};
use super::scan::Batch;
use super::source::Block;
use super::texts::Texts;
use super::{
    CellType, Census, Feature, Hints, Names, Need, Needs, PendingWarnings, RowPlace, Table, errors,
    warnings,
};
use crate::data::input::Reader;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::InterruptCheck;
use crate::util::output::Output;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Stream {
    pub(super) file: TableFile,
    columns: Vec<Wanted>,
    converter: Converter,
    /// The latest batch, and how many of its rows come before any error.
    batch: Option<Batch>,
    pub(super) row_count: usize,
    has_ended: bool,
    /// The error in the row after those that were last handed out.
    error: Option<Error>,
    /// What has been read so far. It is kept until there are as many lines as a loaded table
    /// sniffs, to check the format against them.
    prefix: Option<Prefix>,
    pub warnings: PendingWarnings,
}

/// A column that the code uses.
#[derive(Default)]
struct Wanted {
    column: usize,
    needs_values: bool,
    needs_texts: bool,
    needs_one_type: bool,
    /// Whether code prints it, and has been compiled for the type that its first lines show.
    is_printed: bool,
    /// The notation in which its ambiguous cells have been read. None until it has had one.
    notation: Option<Notation>,
}

#[derive(Default)]
struct Prefix {
    blocks: Vec<Arc<Block>>,
    values: Vec<Vec<f64>>,
}

/// A stream whose first lines have been sniffed, and whose columns are still to be chosen.
pub struct OpenStream {
    file: TableFile,
    reader: Reader,
}

impl OpenStream {
    /// `is_used` tells whether the code may use a name.
    pub fn open(
        mut reader: Reader,
        hints: &Hints,
        is_used: &dyn Fn(&str) -> bool,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        let file = TableFile::open(&mut reader, hints, Sampling::Stream(is_used), output, poll)?;
        errors::check_typed_names(hints, &file.names)?;
        Ok(Self { file, reader })
    }

    pub fn names(&self) -> &Names {
        &self.file.names
    }

    /// Whether a column is empty in the first lines, and there are more.
    pub fn has_unknown_type(&self, column: usize) -> bool {
        self.file.sampled_type(column) == CellType::Missing && !self.file.is_all_sampled()
    }

    /// Loads all of the input as a table, instead of streaming it.
    pub fn load(
        self,
        needs: Option<&Needs>,
        max_elements: usize,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Table, Error> {
        let readers = [Ok(self.reader)].into_iter();
        Table::load(readers, &self.file.hints, needs, max_elements, output, poll)
    }

    /// If the table is all text, so that its header was only assumed, opens it again with that line
    /// as a row.
    pub fn without_assumed_header(
        self,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        if self.file.format.header != Header::Assumed {
            return Ok(self);
        }
        Self::open(
            self.reader,
            &Hints { has_header: Some(false), ..self.file.hints },
            &|_| true,
            output,
            poll,
        )
    }

    pub fn start(self) -> Stream {
        let Self { mut file, reader } = self;
        let mut warnings = PendingWarnings::new(file.hints.warns);
        warnings.extend(std::mem::take(&mut file.warnings));
        Stream {
            converter: Converter::new(&file, 0, file.blocks(reader, true), Vec::new()),
            prefix: (!file.is_all_sampled()).then(Prefix::default),
            file,
            columns: Vec::new(),
            batch: None,
            row_count: 0,
            has_ended: false,
            error: None,
            warnings,
        }
    }
}

impl Stream {
    /// Adds to what is needed of the columns. No row may have been read yet.
    pub fn require(&mut self, needs: &[(usize, Need)]) {
        let earlier = self.columns.drain(..).map(|wanted| (wanted.column, wanted));
        let mut columns = BTreeMap::from_iter(earlier);
        for &(column, need) in needs {
            let wanted = columns.entry(column).or_insert(Wanted { column, ..Wanted::default() });
            let is_for_texts = need.is_for_texts(self.file.sampled_type(column));
            wanted.is_printed |= need == Need::Cells;
            wanted.needs_one_type |= need != Need::Texts;
            wanted.needs_texts |= is_for_texts;
            wanted.needs_values |= !is_for_texts;
        }
        self.columns = columns.into_values().collect();
        let conversion = |wanted: &Wanted| {
            (
                wanted.column,
                Conversion {
                    texts: wanted.needs_texts.then(Texts::default),
                    ..Conversion::default()
                },
            )
        };
        let (source, conversions) =
            (self.converter.batches.take_source(), self.columns.iter().map(conversion));
        self.converter = Converter::new(&self.file, 0, source, conversions.collect());
        if let Some(prefix) = &mut self.prefix {
            prefix.values = vec![Vec::new(); self.columns.len()];
        }
    }

    pub(super) fn marks(&self) -> Features {
        self.converter.marks
    }

    /// Whether all of its rows have been read.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn names_mut(&mut self) -> &mut Names {
        &mut self.file.names
    }

    pub fn names(&self) -> &Names {
        &self.file.names
    }

    /// Reads some more rows. False at the end.
    pub fn next(&mut self, output: &mut Output, poll: InterruptCheck) -> Result<bool, Error> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        let first_row = self.converter.rows;
        for conversion in &mut self.converter.conversions {
            conversion.clear();
        }
        self.batch = self.converter.next(output, poll)?;
        let errors = (0..self.columns.len()).filter_map(|index| self.settle(index).err());
        if let Some((row, error)) = errors.min_by_key(|&(row, _)| row) {
            self.error = Some(error);
            self.row_count = self.with_values(row.saturating_sub(first_row));
            return Ok(true);
        }
        self.check_prefix(output, poll)?;
        match &self.batch {
            Some(batch) => self.warnings.about_lines(batch),
            None => self.warn_about_columns(),
        }
        self.row_count = self.with_values(self.converter.rows - first_row);
        self.has_ended = self.batch.is_none();
        Ok(!self.has_ended)
    }

    /// How many of the first `count` rows have the values that are needed. That is 0 if a column of
    /// text is needed for its values.
    fn with_values(&self, count: usize) -> usize {
        self.columns
            .iter()
            .filter_map(|wanted| self.values(wanted.column))
            .map(<[f64]>::len)
            .fold(count, usize::min)
    }

    /// Checks a column's cells in the latest batch, and decides their values. An error comes with
    /// the first row that must not be used.
    fn settle(&mut self, index: usize) -> Result<(), (usize, Error)> {
        let wanted = &mut self.columns[index];
        let conversion = &mut self.converter.conversions[index];
        let file = &self.file;
        let name = &file.names.main[wanted.column];
        let sample = &file.format.columns[wanted.column];
        let part = &conversion.parts[0];
        let census = &part.census;
        let type_ = match (sample.type_, census.first_present()) {
            (CellType::Missing, _) if wanted.is_printed => CellType::Number,
            (CellType::Missing, Some(first)) => first.type_,
            (type_, _) => type_,
        };
        let type_mismatch = if wanted.needs_values {
            census.first_without_number(type_)
        } else if wanted.needs_one_type {
            census.type_mismatch(type_)
        } else {
            None
        };
        let type_mismatch = type_mismatch.map(|cell| {
            let error = errors::type_mismatch(cell, name, type_, census, file);
            let is_mixed = wanted.is_printed && type_ != CellType::Text;
            (cell.row, if is_mixed { errors::offer_text(error, name, census) } else { error })
        });
        if !wanted.needs_values {
            return type_mismatch.map_or(Ok(()), Err);
        }
        let with =
            |features| infer_notation(type_, features, part.marks, &file.format, &file.hints);
        let ambiguous_cell = census.first(&[
            Feature::AmbiguousPoint,
            Feature::AmbiguousComma,
            Feature::AmbiguousOrder,
        ]);
        let is_misread = |now: Notation| {
            wanted.notation.is_some_and(|earlier| earlier.is_alternate != now.is_alternate)
        };
        let (row, error) =
            match with(census.features.union(sample.features)).or_else(|_| with(census.features)) {
                Err(why) => errors::bad_notation(why, name, census),
                Ok(now)
                    if let Some(cell) = ambiguous_cell
                        && is_misread(now) =>
                {
                    (0, errors::misread(cell, name))
                }
                Ok(now) => {
                    wanted.notation = ambiguous_cell.map(|_| now);
                    conversion.settle(0, now);
                    return type_mismatch.map_or(Ok(()), Err);
                }
            };
        // The values before a conflict may have been read with the wrong mark, so none of them is used.
        match type_mismatch {
            Some((mismatch_row, type_mismatch)) if mismatch_row <= row => Err((0, type_mismatch)),
            _ => Err((0, error)),
        }
    }

    /// Once enough lines have come, loads them as a table, and checks that the stream gave the same
    /// rows and values.
    fn check_prefix(&mut self, output: &mut Output, poll: InterruptCheck) -> Result<(), Error> {
        let Some(prefix) = &mut self.prefix else { return Ok(()) };
        if let Some(Batch { block, .. }) = &self.batch {
            prefix.blocks.push(block.clone());
            for (values, conversion) in prefix.values.iter_mut().zip(&self.converter.conversions) {
                values.extend(&conversion.values);
            }
            let is_enough = self.converter.rows >= FILE_LINES
                || block.offset + block.text.len() > SAMPLE_BYTES
                || block.is_last;
            if !is_enough || !self.converter.batches.is_between_rows() {
                return Ok(());
            }
        }
        let Some(Prefix { blocks, values }) = self.prefix.take() else { return Ok(()) };
        let with_values = self.columns.iter().zip(values).filter(|(wanted, _)| wanted.needs_values);
        let (names, values): (Vec<_>, Vec<_>) = with_values
            .map(|(wanted, values)| (self.file.names.main[wanted.column].clone(), values))
            .unzip();
        let hints = Hints { warns: false, ..self.file.hints.clone() };
        let needs = Needs {
            names: names.iter().map(|name| (name.clone(), Need::Values)).collect(),
            ..Needs::default()
        };
        let readers = [self.file.reread(&blocks)].into_iter();
        let table = match Table::load(readers, &hints, Some(&needs), usize::MAX, output, poll) {
            // A lack of memory for the check says nothing against the stream.
            Err(error) if error.kind() == ErrorKind::Input && error.location().is_none() => {
                return Ok(());
            }
            loaded => loaded?,
        };
        let mut agrees = table.row_count == self.converter.rows;
        for (name, streamed) in names.iter().zip(values) {
            let loaded = table.names.column(name).and_then(|column| table.values(column));
            let loaded = loaded.transpose().map_err(Error::clone)?;
            agrees &= loaded.is_some_and(|loaded| super::are_identical(loaded, &streamed));
        }
        if agrees { Ok(()) } else { Err(errors::misleading_start(&self.file)) }
    }

    fn warn_about_columns(&mut self) {
        for (wanted, conversion) in self.columns.iter().zip(&self.converter.conversions) {
            let name = &self.file.names.main[wanted.column];
            let part = &conversion.parts[0];
            if wanted.needs_values {
                self.warnings.extend(warnings::about_cells(name, &part.census));
                self.warnings.extend(part.warnings(name, wanted.notation));
            }
        }
    }

    fn conversion(&self, column: usize) -> Option<(&Wanted, &Conversion)> {
        let index = self.columns.binary_search_by_key(&column, |wanted| wanted.column).ok()?;
        Some((&self.columns[index], &self.converter.conversions[index]))
    }

    /// A column's values in the latest rows, if they are needed.
    pub(super) fn values(&self, column: usize) -> Option<&[f64]> {
        let (wanted, conversion) = self.conversion(column)?;
        if wanted.needs_values { Some(&conversion.values) } else { None }
    }

    pub(super) fn texts(&self, column: usize) -> Option<&Texts> {
        self.conversion(column)?.1.texts.as_ref()
    }

    /// A wanted column's census so far.
    pub(super) fn census(&self, column: usize) -> Option<&Census> {
        Some(&self.conversion(column)?.1.parts[0].census)
    }

    /// The text of each column in one of the latest rows. It is empty for a column that a step has
    /// added.
    pub(super) fn cells_of_row(&self, row: usize) -> Vec<Cow<'_, str>> {
        let batch = self.batch.as_ref().expect("there are rows");
        let mut cells =
            self.file.format.contents_of_row(&batch.block.text[batch.row_starts[row] as usize..]);
        cells.resize(self.names().main.len(), "".into());
        cells
    }

    /// The place of one of the latest rows.
    pub(super) fn place_of_row(&self, row: usize) -> RowPlace {
        RowPlace::Text(self.batch.as_ref().expect("there are rows").row(row))
    }
}
