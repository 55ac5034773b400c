//! The stack machine's [`DataSource`]: the numbers for `read`, and the table cell that a name
//! stands for.

use super::columns::Columns;
use super::each::RowLoop;
use super::table::Rows;
use crate::diagnostic::Error;
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;
use crate::lang::vm::{Cell, DataSource};
use crate::util::output::Output;

/// All the data of a running program.
pub struct Data<'a> {
    /// The source of the numbers for `read`, to which this adds the cells.
    pub numbers: &'a mut dyn DataSource,
    pub columns: &'a Columns,
    /// Set while code for each row runs.
    pub chunk: Option<Chunk<'a>>,
}

/// The rows that a loop is running for.
pub struct Chunk<'a> {
    pub row_loop: &'a RowLoop,
    pub rows: Rows<'a>,
    /// The position in `rows` of the loop's first row.
    pub start: usize,
}

impl<'a> Data<'a> {
    pub fn new(numbers: &'a mut dyn DataSource, columns: &'a Columns) -> Self {
        Self { numbers, columns, chunk: None }
    }
}

impl DataSource for Data<'_> {
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        self.numbers.number(output)
    }

    fn warn(&mut self, warning: Error, output: &mut Output) -> Result<(), Error> {
        self.numbers.warn(warning, output)
    }

    fn cell(&self, name: Slot, index: Option<f64>, memory: &Memory) -> Option<Cell> {
        let (rows, column, position) = if let Some(Chunk { row_loop, rows, start }) = self.chunk
            && let Some(column) = row_loop.column_of_cell(name)
        {
            // A column's bare name, `city`, stands for the current row's cell.
            (rows, column, start + row_loop.current_row(memory))
        } else {
            // This is `city[i]`, or the key of the current group.
            self.columns.cell(name, index, memory)?
        };
        // A parameter of that name is not the column. This search is slow, so it comes last.
        if memory.is_shadowed(name) {
            return None;
        }
        Some(Cell {
            text: rows.text(column, position)?.into_owned(),
            is_number: rows.type_of(column).is_numeric(),
            value: rows.value(column, position),
        })
    }
}
