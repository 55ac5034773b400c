//! Warns if code for each row gets a missing cell, as NaN, and never tests for that.

use crate::analysis::reach;
use crate::data::each::{RowLoop, RowVariable};
use crate::data::table::{AnyTable, CellType, RowPlace, Rows};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Code, Inst, Place, Symbols};
use crate::lang::vm::memory::Memory;
use crate::util::text::{counted, quoted, truncated};
use rustc_hash::FxHashSet;

/// Counts the missing cells in each column that one loop reads.
#[derive(Default)]
pub struct MissingCells(Vec<Count>);

struct Count {
    variable: RowVariable,
    rows: usize,
    first: Option<RowPlace>,
}

impl MissingCells {
    pub fn new(row_loop: &RowLoop, symbols: &Symbols) -> Self {
        let variables = untested(&row_loop.code, &row_loop.variables, symbols);
        let counts = variables.into_iter().map(|variable| Count { variable, rows: 0, first: None });
        Self(counts.collect())
    }

    /// Counts the missing cells in the loaded chunk, whose first row is at position `start`.
    pub fn see(&mut self, rows: Rows, start: usize, memory: &Memory) {
        for count in &mut self.0 {
            let values = memory.elements(count.variable.array);
            count.rows += values.iter().filter(|value| value.is_nan()).count();
            if count.rows > 0 && count.first.is_none() {
                count.first = values
                    .iter()
                    .position(|value| value.is_nan())
                    .map(|at| rows.place_of_row(start + at));
            }
        }
    }

    /// The warnings, once the code has run for all the rows.
    pub fn warnings(&self, table: AnyTable, symbols: &Symbols) -> Vec<Error> {
        let column_count = self.0.iter().filter(|count| count.rows > 0).count();
        let mut warnings = Vec::new();
        for count in &self.0 {
            let Some(first_row) = &count.first else { continue };
            let RowVariable { slot, column, .. } = count.variable;
            let name = truncated(symbols.name(slot), 60);
            let message = format!(
                "column {} has missing cells, so `{name}` is NaN in {}",
                quoted(&table.names().main[column]),
                counted(count.rows, "row")
            );
            // If two columns have gaps, as debit and credit do, skipping the gaps could skip every
            // row.
            let help = if column_count > 1 {
                format!("to count them as 0, write `(isnan({name}) ? 0 : {name})`")
            } else {
                format!("to pass over them, put the code in `if (!isnan({name})) {{ ... }}`")
            };
            let warning = Error::new(ErrorKind::Warning, message);
            // After a step, the column's first missing cell may be in none of these rows.
            let warning = if let Some(census) = table.census(column)
                && census.count_of(CellType::Missing) == count.rows
                && let Some(cell) = census.first_of_type(&[CellType::Missing])
            {
                cell.place.label(warning, "the first is here")
            } else {
                first_row.add_to(warning, "first in")
            };
            warnings.push(warning.help(help));
        }
        warnings
    }
}

/// The variables that the code reads, and that no test for NaN could cover.
fn untested(code: &Code, variables: &[RowVariable], symbols: &Symbols) -> Vec<RowVariable> {
    let routines = reach::routines(code, symbols, |_| true);
    let (mut read, mut tested) = (FxHashSet::default(), FxHashSet::default());
    for Code { insts, .. } in routines.iter().map(|routine| &routine.code).chain([code]) {
        for (at, &inst) in insts.iter().enumerate() {
            let subject = match (inst, &insts[..at]) {
                (Inst::Eval(Place::Var(slot)), _) => {
                    read.insert(slot);
                    continue;
                }
                (Inst::Eq | Inst::Ne, [.., a @ Inst::Eval(_), b]) if a == b => a,
                (Inst::Call(call), [.., last]) if symbols.name(call.name) == "isnan" => last,
                _ => continue,
            };
            match variables.iter().find(|variable| Some(variable.slot) == subject.used_slot()) {
                Some(variable) => tested.insert(variable.column),
                // A test of anything but a column may cover any of them.
                None => return Vec::new(),
            };
        }
    }
    variables
        .iter()
        .copied()
        .filter(|variable| read.contains(&variable.slot) && !tested.contains(&variable.column))
        .collect()
}
