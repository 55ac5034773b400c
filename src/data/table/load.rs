//! A table that has been read to its end, from one file or several.
//!
//! If all of the program is known, one pass converts the columns that it names, and a large table's
//! text is not kept. Otherwise the text is kept, and scanned again when a new column is used.

use super::batches::Feed;
use super::convert::{Column, Conversion};
use super::file::{FILE_LINES, TableFile};
use super::format::{Header, PassedOver, line_of_row, pass_over};
use super::pass::Pass;
use super::scan::Batch;
use super::source::{Block, Place};
use super::{Census, Clue, Hints, Names, RowPlace, Warnings, errors};
use crate::data::input::Reader;
use crate::diagnostic::Error;
use crate::lang::builtin::InterruptCheck;
use crate::util::alloc;
use crate::util::output::Output;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// This much text is kept in any case, so that an error can show its row.
const ALWAYS_KEPT: usize = 4 << 20;

/// What a program, all of which is known, can need of a table.
#[derive(Default)]
pub struct Needs {
    pub names: FxHashSet<String>,
    pub has_row_code: bool,
}

pub struct Table {
    pub(super) files: Vec<LoadedFile>,
    pub names: Names,
    pub row_count: usize,
    /// Whether a column's values may be given away, since only its array will need them.
    gives_values_away: bool,
    columns: FxHashMap<usize, Column>,
    censuses: OnceCell<Vec<Census>>,
    pub warnings: Warnings,
}

pub(super) struct LoadedFile {
    pub file: TableFile,
    /// Where each of the table's columns is in this file, if it is there.
    positions: FxHashMap<usize, usize>,
    rows: Range<usize>,
    /// The lines after the preamble that are not rows.
    pub passed: Vec<PassedOver>,
    /// The text, if it is kept, with the row of the file at which each block starts.
    blocks: Option<Vec<(usize, Arc<Block>)>>,
}

/// The columns that a pass converts.
type Conversions = BTreeMap<usize, Conversion>;

impl Table {
    /// `max_elements` limits the rows, times the columns that are converted.
    pub fn load(
        readers: impl Iterator<Item = Result<Reader, Error>>,
        hints: &Hints,
        needs: Option<&Needs>,
        max_elements: usize,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        let mut table = Self {
            files: Vec::new(),
            names: Names::default(),
            row_count: 0,
            gives_values_away: needs.is_some_and(|needs| !needs.has_row_code),
            columns: FxHashMap::default(),
            censuses: OnceCell::new(),
            warnings: Warnings::new(hints.warns),
        };
        let mut conversions = Conversions::default();
        for reader in readers {
            let mut reader = reader?;
            let mut loaded =
                table.add_columns(TableFile::open(&mut reader, hints, FILE_LINES, output, poll)?);
            for column in needs
                .iter()
                .flat_map(|needs| &needs.names)
                .filter_map(|name| table.names.column(name))
            {
                conversions.entry(column).or_default();
            }
            let max_rows = max_elements / conversions.len().max(1);
            let keeps_text = needs.is_none() || loaded.file.format.header == Header::Assumed;
            let (columns, mut pass) =
                loaded.pass(table.files.len(), loaded.file.blocks(reader, false), &mut conversions);
            while let Some(batch) = pass.next(output, poll)? {
                if let Some(row) = max_rows
                    .checked_sub(loaded.rows.end)
                    .filter(|&row| row < batch.row_starts.len())
                {
                    return Err(errors::too_large(&batch.row(row), max_elements));
                }
                table.warnings.about_lines(&batch);
                loaded.record(batch, keeps_text)?;
            }
            conversions.extend(columns.into_iter().zip(pass.conversions));
            table.row_count = loaded.rows.end;
            table.warnings.extend(std::mem::take(&mut loaded.file.warnings));
            table.files.push(loaded);
        }
        table.finish(conversions);
        Ok(table)
    }

    /// Matches a new file's columns to the table's by name, and adds those that it lacks.
    fn add_columns(&mut self, mut file: TableFile) -> LoadedFile {
        let columns = self.names.merge(&file.names);
        // Numbers with different units must not be added up, even if they are in different files.
        for (position, column) in columns.iter().enumerate() {
            let mut earlier = self.files.iter().filter_map(|earlier| {
                Some(&earlier.file.format.columns[*earlier.positions.get(column)?])
            });
            if let Some(first) = earlier.find(|sample| sample.type_ != Clue::Missing) {
                Arc::make_mut(&mut file.format).columns[position].unit = first.unit.clone();
            }
        }
        let (positions, rows) =
            (columns.into_iter().zip(0..).collect(), self.row_count..self.row_count);
        LoadedFile { file, positions, rows, passed: Vec::new(), blocks: Some(Vec::new()) }
    }

    fn finish(&mut self, conversions: Conversions) {
        let files = Vec::from_iter(self.files.iter().map(|loaded| &loaded.file));
        for (column, conversion) in conversions {
            self.columns.insert(column, conversion.finish(&self.names.own[column], &files));
        }
    }

    pub fn is_converted(&self, column: usize) -> bool {
        self.columns.contains_key(&column)
    }

    /// Converts those of some columns that have not been converted.
    pub fn convert(
        &mut self,
        columns: &[usize],
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<(), Error> {
        let is_new = |column: &usize| !self.columns.contains_key(column);
        let mut conversions: Conversions = columns
            .iter()
            .copied()
            .filter(is_new)
            .map(|column| (column, Conversion::default()))
            .collect();
        if conversions.is_empty() {
            return Ok(());
        }
        // A program that goes through a wide table column by column must not need a pass for each.
        let ahead = if self.columns.len() < 8 { 0 } else { self.columns.len() };
        conversions.extend(
            (0..self.names.own.len())
                .filter(is_new)
                .take(ahead)
                .map(|column| (column, Conversion::default())),
        );
        for (index, loaded) in self.files.iter().enumerate() {
            let (columns, mut pass) = loaded.pass(index, loaded.kept()?, &mut conversions);
            while pass.next(output, poll)?.is_some() {}
            conversions.extend(columns.into_iter().zip(pass.conversions));
        }
        self.finish(conversions);
        Ok(())
    }

    /// A column that has been converted. The first call gives its warnings to the table.
    pub fn column(&mut self, column: usize) -> Result<&mut Column, Error> {
        let has_it = |loaded: &LoadedFile| loaded.positions.contains_key(&column);
        if let Some(lacking) =
            self.files.iter().find(|loaded| !has_it(loaded) && !loaded.rows.is_empty())
        {
            return Err(errors::lacks_column(&lacking.file, &self.names.own[column]));
        }
        let converted = self.columns.get_mut(&column).expect("the column has been converted");
        if converted.values.is_ok() {
            self.warnings.extend(std::mem::take(&mut converted.warnings));
        }
        Ok(converted)
    }

    /// A converted column's values, to become its array.
    pub fn values_for_array(&mut self, column: usize) -> Result<Vec<f64>, Error> {
        let (gives_away, file) = (self.gives_values_away, self.files[0].file.name().clone());
        let values = &mut self.column(column)?.values;
        if gives_away && values.is_ok() {
            return std::mem::replace(values, Err(errors::not_kept(&file)));
        }
        let values = values.as_ref().map_err(Error::clone)?;
        alloc::probe(size_of_val(&values[..])).map_err(|_| errors::no_memory())?;
        Ok(values.clone())
    }

    /// The values of a column for which [`Self::column`] has found some.
    pub fn values(&self, column: usize) -> &[f64] {
        self.columns[&column].values.as_deref().unwrap_or_default()
    }

    /// The census of any column, unless that would need text that has not been kept.
    pub fn census(&self, column: usize, poll: InterruptCheck) -> Option<&Census> {
        if let Some(converted) = self.columns.get(&column) {
            return Some(&converted.census);
        } else if self.censuses.get().is_none() {
            let _ = self.censuses.set(self.count_all(poll).ok()?);
        }
        self.censuses.get()?.get(column)
    }

    fn count_all(&self, poll: InterruptCheck) -> Result<Vec<Census>, Error> {
        let mut censuses = vec![Census::default(); self.names.own.len()];
        for loaded in &self.files {
            let (columns, positions): (Vec<usize>, Vec<usize>) = loaded.positions.iter().unzip();
            let (mut batches, mut row) =
                (loaded.file.scan(loaded.kept()?, &positions, false), loaded.rows.start);
            while let Some(batch) = batches.next(&mut Output::discarded(), poll)? {
                for (&column, cells) in columns.iter().zip(&batch.columns) {
                    censuses[column].append(&cells.census, row);
                }
                row += batch.row_starts.len();
            }
        }
        Ok(censuses)
    }

    /// If the table is all text, and its header only assumed, the same table with that as a row.
    pub fn without_assumed_header(
        &self,
        max_elements: usize,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Option<Table>, Error> {
        if self.files.is_empty()
            || self.files.iter().any(|loaded| loaded.file.format.header != Header::Assumed)
        {
            return Ok(None);
        }
        let blocks = |loaded: &LoadedFile| {
            Vec::from_iter(loaded.blocks.iter().flatten().map(|(_, block)| block.clone()))
        };
        let readers = self.files.iter().map(|loaded| loaded.file.reread(&blocks(loaded)));
        let hints = Hints { has_header: Some(false), ..self.files[0].file.hints.clone() };
        Table::load(readers, &hints, None, max_elements, output, poll).map(Some)
    }

    pub fn place_of_row(&self, row: usize) -> RowPlace {
        let loaded = &self.files[self.files.partition_point(|loaded| loaded.rows.end <= row)];
        let row = row - loaded.rows.start;
        match loaded.text_of_row(row) {
            Some(place) => RowPlace::Text(place),
            None => RowPlace::Line(
                loaded.file.name().clone(),
                line_of_row(row, loaded.file.first_line, &loaded.passed),
            ),
        }
    }
}

impl LoadedFile {
    /// Starts a pass, which takes the conversions of the columns that this file has. Gives those too.
    fn pass(&self, index: usize, feed: Feed, conversions: &mut Conversions) -> (Vec<usize>, Pass) {
        let taken = conversions.extract_if(.., |column, _| self.positions.contains_key(column));
        let (columns, wanted) = taken
            .map(|(column, conversion)| (column, (self.positions[&column], conversion)))
            .unzip();
        (columns, Pass::new(&self.file, index, feed, wanted))
    }

    /// Takes note of a batch's lines, in the first pass.
    fn record(&mut self, batch: Batch, keeps_text: bool) -> Result<(), Error> {
        alloc::reserve(&mut self.passed, batch.passed.len()).map_err(|_| errors::no_memory())?;
        for &lines in &batch.passed {
            pass_over(&mut self.passed, lines);
        }
        self.blocks.take_if(|_| !keeps_text && batch.block.offset > ALWAYS_KEPT);
        if let Some(blocks) = &mut self.blocks {
            blocks.push((self.rows.len(), batch.block));
        }
        self.rows.end += batch.row_starts.len();
        Ok(())
    }

    fn kept(&self) -> Result<Feed, Error> {
        let blocks = self.blocks.as_ref().ok_or_else(|| errors::not_kept(self.file.name()))?;
        Ok(Feed::Kept(Vec::from_iter(blocks.iter().map(|(_, block)| block.clone())).into_iter()))
    }

    fn text_of_row(&self, row: usize) -> Option<Place> {
        let blocks = self.blocks.as_ref()?;
        let (first_row, block) =
            &blocks[blocks.partition_point(|&(first_row, _)| first_row <= row) - 1];
        let batch =
            self.file.scan(Feed::Kept(Vec::new().into_iter()), &[], false).plan.scan(block.clone());
        Some(batch.row(row - first_row))
    }
}
