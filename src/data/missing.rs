//! Warns if code for each row gets a missing cell, as NaN, and never tests for that.

use super::table::{Cursor, Table};
use crate::analysis::reach;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Inst, Place, Symbols};
use crate::lang::slot::Slot;
use crate::util::text::truncated;
use rustc_hash::FxHashSet;

/// A count of the missing cells for each variable of the code. None for one that needs no warning.
pub struct MissingCells(Vec<Option<MissingCount>>);

/// How many cells were missing, and the warning for the first.
type MissingCount = (usize, Option<Error>);

impl MissingCells {
    pub fn new(code: &Code, symbols: &Symbols, variables: &[(Slot, usize)]) -> Self {
        let routines = reach::routines(code, symbols, |_| true);
        let (mut read, mut tested, mut tests_others) =
            (FxHashSet::default(), FxHashSet::default(), false);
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
                // A test of anything but a column may cover any of them.
                match subject
                    .used_slot()
                    .filter(|&slot| variables.iter().any(|&(variable, _)| variable == slot))
                {
                    Some(slot) => _ = tested.insert(slot),
                    None => tests_others = true,
                }
            }
        }
        let column_is_tested = |column| {
            variables
                .iter()
                .any(|(slot, its_column)| *its_column == column && tested.contains(slot))
        };
        let watch = |&(slot, column): &(Slot, usize)| {
            (read.contains(&slot) && !tests_others && !column_is_tested(column))
                .then_some((0, None))
        };
        Self(variables.iter().map(watch).collect())
    }

    #[cold]
    pub fn count(&mut self, variable: usize, table: &Table, cursor: &Cursor, column: usize) {
        if let Some((count, first)) = &mut self.0[variable] {
            *count += 1;
            first.get_or_insert_with(|| table.missing_cell(cursor, column));
        }
    }

    pub fn warnings(self, symbols: &Symbols, variables: &[(Slot, usize)]) -> Vec<Error> {
        let warn = |(watch, &(slot, _)): (Option<MissingCount>, &(Slot, usize))| {
            let ((count, first), name) = (watch?, truncated(symbols.name(slot), 60));
            let rows = crate::util::text::counted(count, "row");
            let warning = first?.extend_message(&format!("so `{name}` is NaN in {rows}"));
            Some(warning.help(format!(
                "to pass over them, put the code in `if (!isnan({name})) {{ ... }}`"
            )))
        };
        self.0.into_iter().zip(variables).filter_map(warn).collect()
    }
}
