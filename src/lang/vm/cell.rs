//! The instructions that use a table's cell as text, as in `city == "Oslo"`.
//!
//! The machine knows nothing of tables. It asks its [`DataSource`](super::DataSource) whether a name
//! stands for a cell, and keeps the answer only until the instruction that uses it.

use super::access::Lvalue;
use super::{Execution, RuntimeError};
use crate::lang::code::{Place, TextTest};
use crate::lang::value::Reference;

/// A copy of a table's cell, as the data source hands it to the machine.
pub struct Cell {
    pub text: String,
    /// Whether its column holds numbers, which print as numbers and not as they were typed.
    pub is_number: bool,
    /// The number that it stands for, such as a date's seconds. None if its column has no values.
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

    /// Removes and gives the cell that a popped value refers to, if it refers to one. Any newer cells
    /// are dropped, since their references were above this one on the stack.
    pub(super) fn take_cell(&mut self, value: f64) -> Option<Cell> {
        let Reference::Cell(position) = Reference::of(value)? else { return None };
        self.cells.drain(position..).next()
    }
}
