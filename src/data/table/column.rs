//! Joins one column's cells from all its batches and files, and decides their values.

use super::cell::Features;
use super::cells::{Cells, WantedColumn};
use super::file::TableFile;
use super::notation::{Basis, Notation, NotationError, infer_notation};
use super::summary::{Labels, Summaries};
use super::texts::Texts;
use super::{CellType, Census, errors, warnings};
use crate::diagnostic::Error;
use crate::util::alloc;

/// A column whose cells have all been seen.
pub struct Column {
    pub census: Census,
    pub type_: CellType,
    /// The values, with NaN for a missing cell; or the error to report if code uses them.
    pub values: Result<Vec<f64>, Error>,
    pub texts: Option<Texts>,
    /// The warnings to report when code first uses the values.
    pub warnings: Vec<Error>,
}

impl Column {
    /// The column that has each row's file, given each file's name and its number of rows.
    pub fn of_file_names<'f>(files: impl Iterator<Item = (&'f str, usize)>) -> Result<Self, Error> {
        let (mut texts, mut census) = (Texts::default(), Census::default());
        census.stated = Some(CellType::Text);
        for (name, rows) in files {
            texts.repeat(name, rows).map_err(|_| errors::no_memory())?;
            census.count_more(CellType::Text, rows);
        }
        let values = Err(errors::file_name_as_number());
        Ok(Self { census, type_: CellType::Text, values, texts: Some(texts), warnings: Vec::new() })
    }

    pub fn values_were_taken(&self) -> bool {
        self.values.as_ref().is_ok_and(|values| values.len() < self.census.len())
    }
}

/// A column that is being converted: its cells so far.
#[derive(Default)]
pub struct Conversion {
    pub values: Vec<f64>,
    /// None unless the texts are wanted.
    pub texts: Option<Texts>,
    pub parts: Vec<FilePart>,
}

/// What is known of a column in one file.
#[derive(Default)]
pub struct FilePart {
    /// The file's position among the table's.
    file: usize,
    first_row: usize,
    pub census: Census,
    /// Which notation the values were stored in, and the row and the other value of each ambiguous
    /// cell, in case that notation proves wrong.
    uses_alternate: bool,
    other_values: Vec<(usize, f64)>,
    pub summaries: Summaries,
    /// The decimal marks that the file's other columns prove, and how many of its rows have no
    /// label.
    pub marks: Features,
    pub unlabelled_rows: usize,
}

impl Conversion {
    pub fn keep_texts(&mut self) {
        // Texts cannot start with a later file, since they would lack the rows before it.
        if self.parts.is_empty() {
            self.texts.get_or_insert_default();
        }
    }

    /// Forgets the cells so far, but not what is known about them.
    pub fn clear(&mut self) {
        self.values.clear();
        self.part().other_values.clear();
        if let Some(texts) = &mut self.texts {
            *texts = Texts::default();
        }
    }

    pub fn begin_file(&mut self, file: usize, column: &WantedColumn) {
        self.parts.push(FilePart {
            file,
            first_row: self.parts.last().map_or(0, |last| last.first_row + last.census.len()),
            uses_alternate: column.uses_alternate,
            ..FilePart::default()
        });
    }

    pub fn part(&mut self) -> &mut FilePart {
        self.parts.last_mut().expect("a file has begun")
    }

    /// Adds a batch's cells, the first of which is in this row of the file. `labels` is given if
    /// warnings are wanted.
    pub fn add(
        &mut self,
        cells: &Cells,
        first_row: usize,
        labels: Option<&mut Labels>,
    ) -> Result<(), Error> {
        let start = self.values.len();
        alloc::reserve(&mut self.values, cells.values.len()).map_err(|_| errors::no_memory())?;
        self.values.extend_from_slice(&cells.values);
        let part = self.part();
        part.census.append(&cells.census, first_row);
        alloc::reserve(&mut part.other_values, cells.other_values.len())
            .map_err(|_| errors::no_memory())?;
        part.other_values
            .extend(cells.other_values.iter().map(|&(row, value)| (start + row, value)));
        if let Some(labels) = labels
            && part.census.count_of(CellType::Date) == 0
        {
            part.summaries.see(&cells.values, labels);
        }
        Ok(())
    }

    /// Corrects the ambiguous cells of one file, if they were stored in another notation than this.
    pub fn settle(&mut self, part: usize, notation: Notation) {
        let part = &mut self.parts[part];
        for (row, second) in std::mem::take(&mut part.other_values) {
            if notation.is_alternate != part.uses_alternate {
                self.values[row] = second;
            }
        }
    }

    pub fn finish(mut self, name: &str, files: &[&TableFile]) -> Column {
        let mut census = Census::default();
        for part in &self.parts {
            census.append(&part.census, part.first_row);
        }
        let mut warnings = warnings::about_cells(name, &census);
        let settled = (0..self.parts.len()).try_for_each(|index| {
            let part = &self.parts[index];
            let file = files[part.file];
            if let Some(cell) = part.census.first_without_number(census.type_()) {
                return Err(errors::type_mismatch(cell, name, census.type_(), &census, file));
            }
            let notation = part
                .notation(&census, file)
                .map_err(|why| errors::bad_notation(why, name, &part.census).1)?;
            warnings.extend(part.warnings(name, Some(notation)));
            self.settle(index, notation);
            Ok(())
        });
        // The scan keeps no values for a column whose first lines show text.
        let values = settled.and_then(|()| {
            if self.values.len() < census.len() {
                Err(errors::not_text(name))
            } else {
                Ok(self.values)
            }
        });
        Column { values, texts: self.texts, type_: census.type_(), census, warnings }
    }
}

impl FilePart {
    /// The column's notation in this file. If the file's own cells do not decide it, those of all
    /// the files may.
    fn notation(&self, all: &Census, file: &TableFile) -> Result<Notation, NotationError> {
        let with =
            |features| infer_notation(all.type_(), features, self.marks, &file.format, &file.hints);
        match (with(self.census.features), with(all.features)) {
            (
                Err(NotationError::Ambiguous(_)) | Ok(Notation { basis: Basis::Assumed, .. }),
                Ok(other @ Notation { basis: Basis::Certain, .. }),
            ) => Ok(if all.type_() == CellType::Date {
                other
            } else {
                Notation::borrowed(other.is_alternate, &file.format)
            }),
            (own, _) => own,
        }
    }

    pub fn warnings(&self, name: &str, notation: Option<Notation>) -> Vec<Error> {
        let mut found = self.summaries.warnings(name, self.unlabelled_rows);
        found.extend(notation.and_then(|notation| match notation.basis {
            Basis::Assumed => warnings::assumed_point(name, &self.census),
            Basis::Borrowed => warnings::borrowed_mark(name, &self.census, notation.is_alternate),
            Basis::Certain | Basis::Likely => None,
        }));
        found
    }
}
