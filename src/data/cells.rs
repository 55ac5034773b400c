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
    /// The numbers for `read`.
    pub numbers: &'a mut dyn DataSource,
    pub columns: Option<&'a Columns>,
    /// While code for each row runs: its loop, the rows, and the position at which the current
    /// chunk starts.
    pub row_loop: Option<(&'a RowLoop, Rows<'a>, usize)>,
}

impl<'a> Data<'a> {
    pub fn new(numbers: &'a mut dyn DataSource, columns: Option<&'a Columns>) -> Self {
        Self { numbers, columns, row_loop: None }
    }
}

impl DataSource for Data<'_> {
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        self.numbers.number(output)
    }

    fn cell(&self, name: Slot, index: Option<f64>, memory: &Memory) -> Option<Cell> {
        let (rows, column, position) = if let Some((row_loop, rows, first)) = self.row_loop
            && let Some(column) = row_loop.column_of_cell(name)
        {
            (rows, column, first + row_loop.current_row(memory))
        } else {
            self.columns?.cell(name, index, memory)?
        };
        if memory.is_hidden(name) {
            return None;
        }
        Some(Cell {
            text: rows.text(column, position)?.into_owned(),
            is_number: rows.type_of(column).is_numeric(),
            value: rows.value(column, position),
        })
    }
}
