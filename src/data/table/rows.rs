//! A table as the steps so far have left it: some of its rows, in some order, with any added columns.
//!
//! A step never changes the table itself. It makes a new [`Selection`] from the last.

use super::texts::{TextCode, Texts};
use super::{AnyTable, CellType, RowPlace};
use crate::util::output::full_text;
use std::borrow::Cow;
use std::ops::Range;

/// A row's position in a table, or in a selection.
pub type RowIndex = u32;

#[derive(Default)]
pub struct Selection {
    /// The table's rows that are selected. None stands for all of them, in their order.
    rows: Option<Vec<RowIndex>>,
    /// The columns that have been added or replaced, each with a value for each selected row.
    added: Vec<(usize, Vec<f64>)>,
}

impl Selection {
    /// Whether it is all of the table, as that was loaded.
    pub fn is_whole(&self) -> bool {
        self.rows.is_none() && self.added.is_empty()
    }

    /// The rows at these positions, in this order.
    pub fn subset(&self, mut positions: Vec<RowIndex>) -> Self {
        let pick = |values: &[f64]| positions.iter().map(|&at| values[at as usize]).collect();
        let added = self.added.iter().map(|(column, values)| (*column, pick(values))).collect();
        if let Some(rows) = &self.rows {
            for position in &mut positions {
                *position = rows[*position as usize];
            }
        }
        Self { rows: Some(positions), added }
    }

    pub fn add(&mut self, column: usize, values: Vec<f64>) {
        self.added.retain(|&(earlier, _)| earlier != column);
        self.added.push((column, values));
    }

    /// Whether some added number is not whole.
    pub fn adds_fraction(&self) -> bool {
        self.added.iter().flat_map(|(_, values)| values).any(|value| value.fract().abs() > 0.0)
    }

    pub fn added(&self, column: usize) -> Option<&[f64]> {
        self.added.iter().find(|&&(added, _)| added == column).map(|(_, values)| &values[..])
    }
}

/// A table and a selection from it. Positions count the selected rows.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub table: AnyTable<'a>,
    pub selection: &'a Selection,
}

impl<'a> Rows<'a> {
    pub fn len(self) -> usize {
        self.selection.rows.as_ref().map_or(self.table.row_count(), Vec::len)
    }

    /// The table's row that stands at a position.
    #[inline]
    pub fn row(self, position: usize) -> usize {
        self.selection.rows.as_ref().map_or(position, |rows| rows[position] as usize)
    }

    /// The items for some positions, from a list that has one for each row of the table.
    fn pick<T: Copy>(self, items: &'a [T], positions: Range<usize>) -> Cow<'a, [T]> {
        match &self.selection.rows {
            None => items[positions].into(),
            Some(rows) => rows[positions].iter().map(|&row| items[row as usize]).collect(),
        }
    }

    pub fn type_of(self, column: usize) -> CellType {
        if self.selection.added(column).is_some() {
            CellType::Number
        } else {
            self.table.type_of(column)
        }
    }

    /// A column's values at some positions. None if it has none.
    pub fn values(self, column: usize, positions: Range<usize>) -> Option<Cow<'a, [f64]>> {
        match self.selection.added(column) {
            Some(values) => Some(values[positions].into()),
            None => Some(self.pick(self.table.values(column)?, positions)),
        }
    }

    pub fn value(self, column: usize, position: usize) -> Option<f64> {
        match self.selection.added(column) {
            Some(values) => Some(values[position]),
            None => Some(self.table.values(column)?[self.row(position)]),
        }
    }

    /// A column's texts, and the code of each at some positions. None if they have not been kept, as
    /// for an added column.
    pub fn codes(
        self,
        column: usize,
        positions: Range<usize>,
    ) -> Option<(&'a Texts, Cow<'a, [TextCode]>)> {
        if self.selection.added(column).is_some() {
            return None;
        }
        let texts = self.table.texts(column)?;
        Some((texts, self.pick(&texts.codes, positions)))
    }

    /// A cell as it was typed, or with every digit if it was added.
    pub fn text(self, column: usize, position: usize) -> Option<Cow<'a, str>> {
        if let Some(values) = self.selection.added(column) {
            let value = values[position];
            // Adding 0 turns -0 into 0.
            return Some(if value.is_nan() { "".into() } else { full_text(value + 0.0).into() });
        }
        let texts = self.table.texts(column)?;
        Some(texts.text(texts.codes[self.row(position)]).into())
    }

    pub fn place_of_row(self, position: usize) -> RowPlace {
        self.table.place_of_row(self.row(position))
    }
}
