//! The instructions that use a table's cell as text, as in `city == "Oslo"`.
//!
//! The machine knows nothing of tables. It asks its [`DataSource`](super::DataSource) whether a name
//! stands for a cell, and keeps the answer only until the instruction that uses it.

use super::access::Lvalue;
use super::{Execution, RuntimeError};
use crate::lang::code::{Place, TextTest};
use crate::lang::slot::Slot;
use crate::lang::value::Reference;
use std::io;

pub struct Cell {
    pub text: String,
    /// Whether its column holds numbers, which print as numbers and not as they were typed.
    pub is_number: bool,
    pub value: Option<f64>,
}

impl TextTest {
    pub fn holds(self, cell: &str, string: &str) -> bool {
        match self {
            TextTest::Equals => cell == string,
            TextTest::Differs => cell != string,
            TextTest::Contains => cell.to_uppercase().contains(&string.to_uppercase()),
        }
    }
}

/// How a value is printed: as a top-level result, or as an item of `print`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Printed {
    AsResult,
    AsItem,
}

impl Execution<'_, '_> {
    /// A reference to the cell that a place stands for, or else the place's value.
    pub(super) fn fetch_cell(&mut self, place: Place) -> Result<f64, RuntimeError> {
        let lvalue = self.lvalue(place);
        let index = if let Lvalue::Element(_, index) = lvalue { Some(index) } else { None };
        let Some(cell) = self.data.cell(place.slot(), index, self.memory) else {
            return self.fetch(lvalue);
        };
        self.cells.push(cell);
        Ok(Reference::to_cell(self.cells.len() - 1))
    }

    /// The cell that a value refers to, if it refers to one. Any newer ones are dropped.
    pub(super) fn take_cell(&mut self, value: f64) -> Option<Cell> {
        let Reference::Cell(position) = Reference::of(value)? else { return None };
        self.cells.drain(position..).next()
    }

    /// Prints a number, or a cell in its place. Gives the value that was printed, if there is one.
    pub(super) fn print(
        &mut self,
        number: f64,
        cell: Option<Cell>,
        how: Printed,
    ) -> io::Result<Option<f64>> {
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
}
