//! The instructions that print. Each takes a number, or a table's cell in its place.

use super::{Cell, Execution, RuntimeError};
use crate::lang::code::{FormatId, Site};
use crate::lang::slot::Slot;
use crate::lang::value::Reference;
use crate::util::output::printf;
use std::io;

/// How a value is printed: as a top-level result, or as an item of `print`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Printed {
    AsResult,
    AsItem,
}

impl Execution<'_, '_> {
    /// Pops a value and prints it. Gives the number for `_` to keep, which a cell of text lacks.
    pub(super) fn print_top(&mut self, how: Printed) -> io::Result<Option<f64>> {
        let value = self.pop();
        let cell = self.take_cell(value);
        self.print(value, cell, how)
    }

    pub(super) fn print_elements(&mut self, site: Site, how: Printed) -> Result<(), RuntimeError> {
        let array = self.pop_array()?;
        // If the array is a table's column, its cells are printed. The data source knows a column by
        // its name, which is in the `Eval` just before this instruction.
        let name = self.code_at(site).insts[site.address.index() - 1].used_slot();
        for index in 0..self.memory.arrays.len(array) {
            self.check_interrupt()?;
            let cell = name.and_then(|name| self.data.cell(name, Some(index as f64), self.memory));
            self.print(self.memory.arrays.elements(array)[index], cell, how)?;
        }
        Ok(())
    }

    /// Prints the cell if there is one, or else the number. Gives the value of what it printed.
    fn print(&mut self, number: f64, cell: Option<Cell>, how: Printed) -> io::Result<Option<f64>> {
        match cell {
            None => {
                self.print_number(number, how)?;
                Ok(Some(number))
            }
            Some(cell) if cell.is_number => {
                self.print_number(cell.value.unwrap_or(number), how)?;
                Ok(cell.value)
            }
            Some(cell) => {
                let text = self.output.shown(cell.text.into());
                match how {
                    Printed::AsResult => self.output.text_result(&text)?,
                    Printed::AsItem => self.output.text(&(text + " "))?,
                }
                Ok(cell.value)
            }
        }
    }

    fn print_number(&mut self, number: f64, how: Printed) -> io::Result<()> {
        let prec = self.memory.get(Slot::PREC);
        match how {
            Printed::AsResult => self.output.result(number, prec),
            Printed::AsItem => self.output.item(number, prec),
        }
    }

    /// Pops `count` values, and prints them through a format.
    pub(super) fn printf(
        &mut self,
        site: Site,
        format: FormatId,
        count: u32,
    ) -> Result<(), RuntimeError> {
        let format = &self.code_at(site).formats[format.0 as usize];
        for cell in &mut self.cells {
            cell.text = self.output.shown(std::mem::take(&mut cell.text).into()).into();
        }
        let text_of = |value| match Reference::of(value)? {
            Reference::Cell(position) => Some(self.cells[position].text.as_str()),
            _ => None,
        };
        let first = self.stack.len() - count as usize;
        let limit = self.output.buffer_limit();
        printf::write(&mut self.output.buffer, format, &self.stack[first..], &text_of, limit)?;
        // Drop the arguments, and the cells that they refer to.
        while self.stack.len() > first {
            let value = self.pop();
            self.take_cell(value);
        }
        self.output.write_if_due()?;
        Ok(())
    }
}
