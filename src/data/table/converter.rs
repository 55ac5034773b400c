//! Reads one file batch by batch, and adds each batch's cells to the columns that are being
//! converted.

use super::batches::{Batches, BlockSource};
use super::cell::Features;
use super::column::Conversion;
use super::errors;
use super::file::TableFile;
use super::scan::Batch;
use super::summary::Labels;
use crate::diagnostic::Error;
use crate::lang::builtin::InterruptCheck;
use crate::util::output::Output;

pub struct Converter {
    pub batches: Batches,
    pub conversions: Vec<Conversion>,
    warns: bool,
    /// How many rows there have been, and how many of those have no label.
    pub rows: usize,
    unlabelled_rows: usize,
    /// The features so far in each of the plan's `mark_columns`.
    mark_columns: Vec<Features>,
    /// The decimal marks that the file has proved so far.
    pub marks: Features,
}

impl Converter {
    /// Each conversion comes with its column's position in the file. `index` is the file's position
    /// among the table's.
    pub fn new(
        file: &TableFile,
        index: usize,
        source: BlockSource,
        columns: Vec<(usize, Conversion)>,
    ) -> Self {
        let wanted = |(position, conversion): (usize, Conversion)| {
            ((position, conversion.texts.is_some()), conversion)
        };
        let (positions, mut conversions): (Vec<_>, Vec<_>) =
            columns.into_iter().map(wanted).unzip();
        let batches = file.scan(source, &positions, true);
        for (conversion, column) in conversions.iter_mut().zip(&batches.plan.columns) {
            conversion.begin_file(index, column);
        }
        let mark_columns = vec![Features::default(); batches.plan.mark_columns.len()];
        Self {
            batches,
            conversions,
            warns: file.hints.warns,
            rows: 0,
            unlabelled_rows: 0,
            mark_columns,
            marks: file.format.marks(),
        }
    }

    pub fn next(
        &mut self,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Option<Batch>, Error> {
        let Some(mut batch) = self.batches.next(output, poll)? else { return Ok(None) };
        let format = &self.batches.plan.format;
        for (features, more) in self.mark_columns.iter_mut().zip(&batch.mark_columns) {
            *features = features.union(*more);
            self.marks = self.marks.union(features.proven_marks());
        }
        self.unlabelled_rows += batch.unlabelled_rows;
        let columns = &self.batches.plan.columns;
        for ((conversion, cells), wanted) in
            self.conversions.iter_mut().zip(&mut batch.columns).zip(columns)
        {
            let Some(texts) = &mut conversion.texts else { continue };
            texts
                .extend(&batch.block.text, &cells.spans, &wanted.parser)
                .map_err(|_| errors::no_memory())?;
            if wanted.is_only_texts() {
                cells.census = texts.census(&batch.block, &cells.spans, &wanted.parser);
            }
        }
        let mut labels = self.warns.then(|| Labels::new(&batch, format));
        for (conversion, cells) in self.conversions.iter_mut().zip(&batch.columns) {
            conversion.add(cells, self.rows, labels.as_mut())?;
            let part = conversion.part();
            part.marks = self.marks;
            part.unlabelled_rows = self.unlabelled_rows;
        }
        self.rows += batch.row_starts.len();
        Ok(Some(batch))
    }
}
