//! A table that has been read to its end, from one file or several.
//!
//! If all of the program is known, one scan converts the columns that it names, and a large table's
//! text is not kept. Otherwise the text is kept, and scanned again when a new column is used.

use super::batches::BlockSource;
use super::cell::Features;
use super::column::{Column, Conversion};
use super::converter::Converter;
use super::file::{Sampling, TableFile};
use super::format::{Header, SkippedLines, add_skipped, line_of_row};
use super::names::FILE_COLUMN;
use super::scan::Batch;
use super::source::{Block, BlockSpan};
use super::texts::Texts;
use super::{CellType, Census, Hints, Names, Need, PendingWarnings, RowPlace, errors};
use crate::data::input::Reader;
use crate::diagnostic::Error;
use crate::lang::builtin::InterruptCheck;
use crate::util::alloc;
use crate::util::output::Output;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// The text of this many blocks is kept in any case, so that an error can show its row.
const ALWAYS_KEPT: usize = 4;

/// What a program can need of a table, when all of that program is known beforehand.
#[derive(Default)]
pub struct Needs {
    pub names: FxHashSet<(String, Need)>,
    pub has_row_code: bool,
    /// Whether it writes the table, and so needs all its text.
    pub writes: bool,
    /// Whether it stores to a variable or an array with the name of the column of file names.
    pub has_own_file: bool,
}

#[derive(Default)]
pub struct Table {
    pub(super) files: Vec<LoadedFile>,
    pub names: Names,
    pub row_count: usize,
    /// How many of the columns come from files. Steps have added the rest.
    loaded_width: usize,
    /// Whether a column's values may be moved into its array without a copy, since nothing else
    /// will need them.
    may_take_values: bool,
    columns: FxHashMap<usize, Column>,
    /// The decimal marks that the files prove.
    pub(super) marks: Features,
    censuses: OnceCell<Vec<Census>>,
    pub warnings: PendingWarnings,
}

pub(super) struct LoadedFile {
    pub file: TableFile,
    /// Where each of the table's columns is in this file, if it is there.
    positions: FxHashMap<usize, usize>,
    pub rows: Range<usize>,
    /// The lines after the preamble that are not rows.
    pub skipped: Vec<SkippedLines>,
    /// The text, if it is kept.
    blocks: Option<Vec<KeptBlock>>,
}

struct KeptBlock {
    block: Arc<Block>,
    /// The row of the file at which it starts, and the byte at which each of its rows does.
    first_row: usize,
    row_starts: Vec<u32>,
}

/// The columns that are being converted, by their positions in the table.
type Conversions = BTreeMap<usize, Conversion>;

impl Table {
    /// Reads all the files. `max_elements` limits the number of rows times the number of converted
    /// columns.
    pub fn load(
        readers: impl Iterator<Item = Result<Reader, Error>>,
        hints: &Hints,
        needs: Option<&Needs>,
        max_elements: usize,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        let mut table = Self {
            may_take_values: needs.is_some_and(|needs| !needs.has_row_code),
            warnings: PendingWarnings::new(hints.warns),
            ..Self::default()
        };
        let mut conversions = Conversions::default();
        for reader in readers {
            let mut reader = reader?;
            let file = TableFile::open(&mut reader, hints, Sampling::File, output, poll)?;
            let mut loaded = table.add_columns(file);
            for (name, need) in needs.iter().flat_map(|needs| &needs.names) {
                if let Some(column) = table.names.column(name) {
                    let conversion = conversions.entry(column).or_default();
                    // A column that starts empty may turn out to be text.
                    let type_ = loaded.sampled_type(column);
                    if need.is_for_texts(if type_ == CellType::Missing {
                        CellType::Text
                    } else {
                        type_
                    }) {
                        conversion.keep_texts();
                    }
                }
            }
            let max_rows = max_elements / conversions.len().max(1);
            let keeps_text = needs.is_none_or(|needs| needs.writes)
                || loaded.file.format.header == Header::Assumed;
            let (columns, mut converter) = loaded.converter(
                table.files.len(),
                loaded.file.blocks(reader, false),
                &mut conversions,
            );
            while let Some(batch) = converter.next(output, poll)? {
                if let Some(row) = max_rows.checked_sub(loaded.rows.end)
                    && row < batch.row_starts.len()
                {
                    return Err(errors::too_large(&batch.row(row), max_elements));
                }
                table.warnings.about_lines(&batch);
                loaded.record(batch, keeps_text)?;
            }
            table.marks = table.marks.union(converter.marks);
            conversions.extend(columns.into_iter().zip(converter.conversions));
            table.row_count = loaded.rows.end;
            table.warnings.extend(std::mem::take(&mut loaded.file.warnings));
            table.files.push(loaded);
        }
        errors::check_typed_names(hints, &table.names)?;
        if !needs.is_some_and(|needs| needs.has_own_file) {
            table.names.add_file_column();
        }
        table.loaded_width = table.names.main.len();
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
            if let Some(first) = earlier.find(|sample| sample.type_ != CellType::Missing) {
                Arc::make_mut(&mut file.format).columns[position].unit = first.unit.clone();
            }
        }
        let positions = columns.into_iter().zip(0..).collect();
        let rows = self.row_count..self.row_count;
        LoadedFile { file, positions, rows, skipped: Vec::new(), blocks: Some(Vec::new()) }
    }

    fn finish(&mut self, conversions: Conversions) {
        let files = Vec::from_iter(self.files.iter().map(|loaded| &loaded.file));
        for (column, conversion) in conversions {
            self.columns.insert(column, conversion.finish(&self.names.main[column], &files));
        }
    }

    pub fn is_converted(&self, column: usize) -> bool {
        self.columns.contains_key(&column)
    }

    /// Converts the columns that are not ready for these needs.
    pub fn convert(
        &mut self,
        needs: &[(usize, Need)],
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<(), Error> {
        if needs.iter().any(|&(column, _)| column == FILE_COLUMN) && !self.is_converted(FILE_COLUMN)
        {
            let files = self.files.iter().map(|loaded| (&**loaded.file.name(), loaded.rows.len()));
            self.columns.insert(FILE_COLUMN, Column::of_file_names(files)?);
        }
        let is_new =
            |column: &usize| self.columns.get(column).is_none_or(Column::values_were_taken);
        let mut conversions = Conversions::default();
        for &(column, need) in needs {
            let has_texts = self.columns.get(&column).is_some_and(|column| column.texts.is_some());
            if need.is_for_texts(self.type_of(column)) && !has_texts {
                conversions.entry(column).or_default().keep_texts();
            } else if is_new(&column) {
                conversions.entry(column).or_default();
            }
        }
        if conversions.is_empty() {
            return Ok(());
        }
        // Convert ever more columns in advance, so that a program that goes through a wide table
        // column by column does not need a scan for each.
        let ahead = if self.columns.len() < 8 { 0 } else { self.columns.len() };
        for column in (0..self.names.main.len()).filter(is_new).take(ahead) {
            conversions.entry(column).or_default();
        }
        for (index, loaded) in self.files.iter().enumerate() {
            let (columns, mut converter) =
                loaded.converter(index, loaded.kept()?, &mut conversions);
            while converter.next(output, poll)?.is_some() {}
            conversions.extend(columns.into_iter().zip(converter.conversions));
        }
        self.finish(conversions);
        // A column may have turned out to have another type than its first lines showed.
        self.convert(needs, output, poll)
    }

    /// Checks that a converted column meets a need. If that is for its values, the warnings about
    /// them become due.
    pub fn require(&mut self, column: usize, need: Need) -> Result<(), Error> {
        self.require_in_all_files(column)?;
        let converted = self.columns.get_mut(&column).expect("the column has been converted");
        let type_ = converted.type_;
        let is_for_texts = need.is_for_texts(type_);
        match &converted.values {
            Err(error)
                if need == Need::Cells && converted.census.type_mismatch(type_).is_some() =>
            {
                return Err(errors::offer_text(
                    error.clone(),
                    &self.names.main[column],
                    &converted.census,
                ));
            }
            Err(error) if !is_for_texts => return Err(error.clone()),
            Ok(_) if !is_for_texts => self.warnings.extend(std::mem::take(&mut converted.warnings)),
            _ => {}
        }
        Ok(())
    }

    fn require_in_all_files(&self, column: usize) -> Result<(), Error> {
        for loaded in self.files.iter().filter(|_| column != FILE_COLUMN) {
            if !loaded.positions.contains_key(&column) && !loaded.rows.is_empty() {
                return Err(errors::lacks_column(&loaded.file, &self.names.main[column]));
            }
        }
        Ok(())
    }

    /// Moves a converted column's values out, for its array. None if something else may still need
    /// them.
    pub fn take_values(&mut self, column: usize) -> Option<Vec<f64>> {
        let converted = self.columns.get_mut(&column)?;
        if !self.may_take_values || converted.texts.is_some() {
            return None;
        }
        converted.values.as_mut().ok().map(std::mem::take)
    }

    /// A converted column's values, or why it has none. None for any other column.
    pub fn values(&self, column: usize) -> Option<Result<&[f64], &Error>> {
        let column = self.complete(column)?;
        if column.values_were_taken() { None } else { Some(column.values.as_deref()) }
    }

    /// A column that has been converted, and that every file has.
    fn complete(&self, column: usize) -> Option<&Column> {
        self.columns.get(&column).filter(|column| column.census.len() == self.row_count)
    }

    pub fn texts(&self, column: usize) -> Option<&Texts> {
        self.complete(column)?.texts.as_ref()
    }

    /// A column's type, or until it is converted, the type that its first lines show.
    pub fn type_of(&self, column: usize) -> CellType {
        match self.columns.get(&column) {
            Some(converted) => converted.type_,
            None if column == FILE_COLUMN => CellType::Text,
            None => {
                self.files.first().map_or(CellType::Missing, |loaded| loaded.sampled_type(column))
            }
        }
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
        let mut censuses = vec![Census::default(); self.names.main.len()];
        for loaded in &self.files {
            let (columns, positions): (Vec<usize>, Vec<_>) = loaded
                .positions
                .iter()
                .map(|(&column, &position)| (column, (position, false)))
                .unzip();
            let mut batches = loaded.file.scan(loaded.kept()?, &positions, false);
            let mut row = loaded.rows.start;
            while let Some(batch) = batches.next(&mut Output::discarded(), poll)? {
                for (&column, cells) in columns.iter().zip(&batch.columns) {
                    censuses[column].append(&cells.census, row);
                }
                row += batch.row_starts.len();
            }
        }
        Ok(censuses)
    }

    /// If the table is all text, so that its header was only assumed, loads it again with that line
    /// as a row.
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
        let readers = self.files.iter().map(|loaded| loaded.file.reread(&loaded.kept_blocks()?));
        let hints = Hints { has_header: Some(false), ..self.files[0].file.hints.clone() };
        Table::load(readers, &hints, None, max_elements, output, poll).map(Some)
    }

    /// The file that a row is in, and the row's position there.
    fn file_of_row(&self, row: usize) -> (&LoadedFile, usize) {
        let loaded = &self.files[self.files.partition_point(|loaded| loaded.rows.end <= row)];
        (loaded, row - loaded.rows.start)
    }

    /// The text of each column in a row. It is empty for a column that a step has added.
    pub(super) fn cells_of_row(&self, row: usize) -> Result<Vec<Cow<'_, str>>, Error> {
        let (loaded, row) = self.file_of_row(row);
        let (block, start) =
            loaded.start_of_row(row).ok_or_else(|| errors::not_kept(loaded.file.name()))?;
        let mut cells = loaded.file.format.contents_of_row(&block.text[start..]);
        if self.files.len() > 1 {
            let cell = |column| match loaded.positions.get(&column) {
                Some(&position) => Ok(std::mem::take(&mut cells[position])),
                None if column >= self.loaded_width => Ok("".into()),
                None => Err(errors::lacks_column(&loaded.file, &self.names.main[column])),
            };
            return (0..self.names.main.len()).map(cell).collect();
        }
        cells.resize(self.names.main.len(), "".into());
        Ok(cells)
    }

    pub fn place_of_row(&self, row: usize) -> RowPlace {
        let (loaded, row) = self.file_of_row(row);
        match loaded.start_of_row(row) {
            Some((block, start)) => RowPlace::Text(BlockSpan::of_line(block, start)),
            None => RowPlace::Line(
                loaded.file.name().clone(),
                line_of_row(row, loaded.file.first_line, &loaded.skipped),
            ),
        }
    }
}

impl LoadedFile {
    /// Moves the conversions of this file's columns into a converter. Gives those columns, and the
    /// converter.
    fn converter(
        &self,
        index: usize,
        source: BlockSource,
        conversions: &mut Conversions,
    ) -> (Vec<usize>, Converter) {
        let taken = conversions.extract_if(.., |column, _| self.positions.contains_key(column));
        let (columns, wanted) = taken
            .map(|(column, conversion)| (column, (self.positions[&column], conversion)))
            .unzip();
        (columns, Converter::new(&self.file, index, source, wanted))
    }

    /// Records a batch's rows and skipped lines, and perhaps its text, while the file is first
    /// read.
    fn record(&mut self, batch: Batch, keeps_text: bool) -> Result<(), Error> {
        alloc::reserve(&mut self.skipped, batch.skipped.len()).map_err(|_| errors::no_memory())?;
        for &lines in &batch.skipped {
            add_skipped(&mut self.skipped, lines);
        }
        let first_row = self.rows.len();
        self.rows.end += batch.row_starts.len();
        if !keeps_text && batch.block.offset > ALWAYS_KEPT * self.file.hints.block_size {
            self.blocks = None;
        }
        if let Some(blocks) = &mut self.blocks {
            blocks.push(KeptBlock { block: batch.block, first_row, row_starts: batch.row_starts });
        }
        Ok(())
    }

    fn kept(&self) -> Result<BlockSource, Error> {
        Ok(BlockSource::Kept(self.kept_blocks()?.into_iter()))
    }

    fn kept_blocks(&self) -> Result<Vec<Arc<Block>>, Error> {
        let blocks = self.blocks.as_ref().ok_or_else(|| errors::not_kept(self.file.name()))?;
        Ok(blocks.iter().map(|kept| kept.block.clone()).collect())
    }

    /// The block and the byte at which a row starts, if the text has been kept.
    fn start_of_row(&self, row: usize) -> Option<(&Arc<Block>, usize)> {
        let blocks = self.blocks.as_ref()?;
        let kept = &blocks[blocks.partition_point(|kept| kept.first_row <= row) - 1];
        Some((&kept.block, kept.row_starts[row - kept.first_row] as usize))
    }

    /// A column's title in this file, from all the lines of its header.
    pub fn title(&self, column: usize) -> Option<String> {
        let position = *self.positions.get(&column)?;
        let lines = self.file.format.titles.iter().map(|titles| titles[position].as_str());
        Some(Vec::from_iter(lines).join(" "))
    }

    fn sampled_type(&self, column: usize) -> CellType {
        self.positions
            .get(&column)
            .map_or(CellType::Missing, |&position| self.file.sampled_type(position))
    }
}
