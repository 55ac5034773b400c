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
    /// Prints the top of the stack, and gives its value. A text has none.
    pub(super) fn print_top(&mut self, how: Printed) -> io::Result<Option<f64>> {
        let value = self.pop();
        let cell = self.take_cell(value);
        self.print(value, cell, how)
    }

    pub(super) fn print_elements(&mut self, site: Site, how: Printed) -> Result<(), RuntimeError> {
        let array = self.pop_array()?;
        // The instruction before this one has fetched the array by its name.
        let name = self.code_at(site).insts[site.address.index() - 1].used_slot();
        for index in 0..self.memory.arrays.len(array) {
            self.check_interrupt()?;
            let cell = name.and_then(|name| self.data.cell(name, Some(index as f64), self.memory));
            self.print(self.memory.arrays.elements(array)[index], cell, how)?;
        }
        Ok(())
    }

    /// Prints a number, or a cell in its place. Gives the value that was printed, if there is one.
    fn print(&mut self, number: f64, cell: Option<Cell>, how: Printed) -> io::Result<Option<f64>> {
        let value = cell.as_ref().map_or(Some(number), |cell| cell.value);
        let prec = self.memory.get(Slot::PREC);
        let (output, cell) = (&mut *self.output, cell.filter(|cell| !cell.is_number));
        let text = cell.map(|cell| output.shown(cell.text.into()));
        match (text, value.unwrap_or(number), how) {
            (Some(text), _, Printed::AsResult) => output.text_result(&text)?,
            (Some(text), _, Printed::AsItem) => output.text(&(text + " "))?,
            (None, number, Printed::AsResult) => output.result(number, prec)?,
            (None, number, Printed::AsItem) => output.item(number, prec)?,
        }
        Ok(value)
    }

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
        let (first, cells) = (self.stack.len() - count as usize, &self.cells);
        let text_of = |value| match Reference::of(value)? {
            Reference::Cell(position) => Some(cells[position].text.as_str()),
            _ => None,
        };
        let (values, limit) = (&self.stack[first..], self.output.buffer_limit());
        printf::write(&mut self.output.buffer, format, values, &text_of, limit)?;
        while self.stack.len() > first {
            let value = self.pop();
            self.take_cell(value);
        }
        self.output.write_if_due()?;
        Ok(())
    }
}
