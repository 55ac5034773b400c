//! One interface to a loaded table and to a stream.

use super::cell::Features;
use super::file::TableFile;
use super::texts::Texts;
use super::{CellType, Census, Names, RowPlace, Stream, Table};
use crate::diagnostic::Error;
use std::borrow::Cow;

/// A loaded table, or a stream's latest rows.
#[derive(Clone, Copy)]
pub enum AnyTable<'a> {
    Loaded(&'a Table),
    Streamed(&'a Stream),
}

impl<'a> AnyTable<'a> {
    pub fn names(self) -> &'a Names {
        match self {
            Self::Loaded(table) => &table.names,
            Self::Streamed(stream) => stream.names(),
        }
    }

    /// Whether the program is known to name a column somewhere, which is why it has been converted.
    pub fn is_named_by_program(self, column: usize) -> bool {
        matches!(self, Self::Loaded(table) if table.is_converted(column))
    }

    pub(super) fn has_several_files(self) -> bool {
        matches!(self, Self::Loaded(table) if table.files.len() > 1)
    }

    pub fn row_count(self) -> usize {
        match self {
            Self::Loaded(table) => table.row_count,
            Self::Streamed(stream) => stream.row_count,
        }
    }

    pub fn type_of(self, column: usize) -> CellType {
        match self {
            Self::Loaded(table) => table.type_of(column),
            Self::Streamed(stream) => stream.file.sampled_type(column),
        }
    }

    pub(super) fn values(self, column: usize) -> Option<&'a [f64]> {
        match self {
            Self::Loaded(table) => table.values(column)?.ok(),
            Self::Streamed(stream) => stream.values(column),
        }
    }

    pub(super) fn texts(self, column: usize) -> Option<&'a Texts> {
        match self {
            Self::Loaded(table) => table.texts(column),
            Self::Streamed(stream) => stream.texts(column),
        }
    }

    /// Whether a column's texts are known, and none of them is this.
    pub fn lacks_text(self, column: usize, text: &str) -> bool {
        self.texts(column).is_some_and(|texts| texts.find(text).is_none())
    }

    /// The decimal marks that the rows so far have proved.
    pub(super) fn marks(self) -> Features {
        match self {
            Self::Loaded(table) => table.marks,
            Self::Streamed(stream) => stream.marks(),
        }
    }

    pub fn census(self, column: usize) -> Option<&'a Census> {
        match self {
            Self::Loaded(table) => table.census(column, &|| false),
            Self::Streamed(stream) => stream.census(column),
        }
    }

    pub(super) fn cells_of_row(self, row: usize) -> Result<Vec<Cow<'a, str>>, Error> {
        match self {
            Self::Loaded(table) => table.cells_of_row(row),
            Self::Streamed(stream) => Ok(stream.cells_of_row(row)),
        }
    }

    pub(super) fn place_of_row(self, row: usize) -> RowPlace {
        match self {
            Self::Loaded(table) => table.place_of_row(row),
            Self::Streamed(stream) => stream.place_of_row(row),
        }
    }

    /// The first file that has columns, or else the first.
    pub(super) fn first_file(self) -> Option<&'a TableFile> {
        match self {
            Self::Loaded(table) => {
                let files = || table.files.iter().map(|loaded| &loaded.file);
                files().find(|file| file.format.dialect.width > 0).or(files().next())
            }
            Self::Streamed(stream) => Some(&stream.file),
        }
    }
}
