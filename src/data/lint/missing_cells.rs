//! Warns if a step or code for each row gets a missing cell, as NaN, and never tests for that.

use crate::analysis::reach;
use crate::data::each::{RowLoop, RowVariable};
use crate::data::table::{AnyTable, CellType, RowPlace, Rows};
use crate::diagnostic::{Error, ErrorKind, Setting, Step};
use crate::lang::code::{Code, Inst, Place, Symbols};
use crate::lang::vm::memory::Memory;
use crate::util::text::{counted, quoted, truncated};
use rustc_hash::FxHashSet;

/// Counts the missing cells in each column that one loop reads.
pub struct MissingCells {
    counts: Vec<MissingCount>,
    /// None for code for each row.
    step: Option<Step>,
}

struct MissingCount {
    variable: RowVariable,
    rows: usize,
    first: Option<RowPlace>,
}

impl MissingCells {
    pub fn new(row_loop: &RowLoop, step: Option<Step>, symbols: &Symbols) -> Self {
        let variables = untested(&row_loop.code, &row_loop.variables, symbols);
        let counts =
            variables.into_iter().map(|variable| MissingCount { variable, rows: 0, first: None });
        Self { counts: counts.collect(), step }
    }

    /// Counts the missing cells in the chunk that has run, whose first row is at position `start`. In
    /// a step, a cell counts only if its row's result hides that it was missing.
    pub fn see(&mut self, rows: Rows, start: usize, results: &[f64], memory: &Memory) {
        let is_hidden = |&at: &usize| match self.step {
            None => true,
            Some(Step::Where) => results[at].abs() > 0.0,
            Some(_) => !results[at].is_nan(),
        };
        for count in &mut self.counts {
            let values = memory.elements(count.variable.array);
            // Most chunks have none, and this test is the quickest.
            if values.iter().fold(false, |found, value| found | value.is_nan()) {
                for at in (0..values.len()).filter(|&at| values[at].is_nan()).filter(is_hidden) {
                    count.rows += 1;
                    count.first.get_or_insert_with(|| rows.place_of_row(start + at));
                }
            }
        }
    }

    /// The warnings, once the code has run for all the rows.
    pub fn warnings(&self, table: AnyTable, symbols: &Symbols) -> Vec<Error> {
        let column_count = self.counts.iter().filter(|count| count.rows > 0).count();
        let mut warnings = Vec::new();
        for count in &self.counts {
            let Some(first_row) = &count.first else { continue };
            let RowVariable { slot, column, .. } = count.variable;
            let name = truncated(symbols.name(slot), 60);
            let message = format!(
                "column {} has missing cells, so `{name}` is NaN in {}",
                quoted(table.names().name(column)),
                counted(count.rows, "row")
            );
            // If two columns have gaps, as debit and credit do, skipping the gaps could skip every
            // row.
            let help = if column_count > 1 {
                format!("to count them as 0, write `(isnan({name}) ? 0 : {name})`")
            } else {
                format!("to pass over them, put the code in `if (!isnan({name})) {{ ... }}`")
            };
            let warning = match self.step {
                None => Error::new(ErrorKind::Warning, message).help(help),
                Some(step) => {
                    let outcome = if step == Step::Where { "is kept" } else { "gets a value" };
                    Error::advisory(message)
                        .note(format!("such a row {outcome} all the same"))
                        .setting(
                            "to leave those rows out, first",
                            Setting::Step(Step::Where, format!("!isnan({name})")),
                        )
                }
            };
            // After a step, the column's first missing cell may be in none of these rows.
            let warning = if let Some(census) = table.census(column)
                && census.count_of(CellType::Missing) == count.rows
                && let Some(cell) = census.first_of_type(&[CellType::Missing])
            {
                cell.place.label(warning, "the first is here")
            } else {
                first_row.add_to(warning, "first in")
            };
            warnings.push(warning);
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
                // The tested value may have been computed from any column, so none gets a warning.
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
