//! The rows that code runs for, a chunk at a time, from a loaded table or from a stream.

use super::table::{AnyTable, Census, RowPlace, Stream, Table, Warnings};
use crate::diagnostic::Error;
use crate::lang::builtin::InterruptCheck;
use crate::util::output::Output;
use std::ops::Range;

/// The values of this many rows stay in the processor's cache while the code runs for them.
const CHUNK_ROWS: usize = 4096;

pub enum Rows<'a> {
    /// A table, and the rows of the latest chunk.
    Loaded(&'a mut Table, Range<usize>),
    Streamed(Box<Stream>),
}

impl<'a> Rows<'a> {
    /// Fails if one of these columns has no values.
    pub fn of_table(
        table: &'a mut Table,
        columns: &[usize],
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        table.convert(columns, output, poll)?;
        for &column in columns {
            table.column(column)?.values.as_ref().map_err(Error::clone)?;
        }
        Ok(Self::Loaded(table, 0..0))
    }

    /// Moves on to the next chunk, and gives its number of rows. None at the end.
    pub fn next_chunk(
        &mut self,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Option<usize>, Error> {
        match self {
            Self::Loaded(table, chunk) => {
                *chunk = chunk.end..table.row_count.min(chunk.end + CHUNK_ROWS);
                Ok(Some(chunk.len()).filter(|&count| count > 0))
            }
            Self::Streamed(stream) => stream.next(output, poll),
        }
    }

    /// A column's values in the latest chunk.
    pub fn values(&self, column: usize) -> &[f64] {
        match self {
            Self::Loaded(table, chunk) => &table.values(column)[chunk.clone()],
            Self::Streamed(stream) => stream.values(column),
        }
    }

    /// The place of a row of the latest chunk.
    pub fn place_of_row(&self, row: usize) -> RowPlace {
        match self {
            Self::Loaded(table, chunk) => table.place_of_row(chunk.start + row),
            Self::Streamed(stream) => stream.place_of_row(row),
        }
    }

    pub fn census(&self, column: usize) -> Option<&Census> {
        match self {
            Self::Loaded(table, _) => table.census(column, &|| false),
            Self::Streamed(stream) => Some(stream.census(column)),
        }
    }

    pub fn warnings(&mut self) -> &mut Warnings {
        match self {
            Self::Loaded(table, _) => &mut table.warnings,
            Self::Streamed(stream) => &mut stream.warnings,
        }
    }

    pub fn any_table(&self) -> AnyTable<'_> {
        match self {
            Self::Loaded(table, _) => AnyTable::Loaded(table),
            Self::Streamed(stream) => AnyTable::Streamed(stream),
        }
    }
}
