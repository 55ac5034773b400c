//! Warns if code for each row gets a missing cell, as NaN, and never tests for that.

use super::each::RowVariable;
use super::rows::Rows;
use super::table::{Clue, missing_cells};
use crate::analysis::reach;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Inst, Place, Symbols};
use crate::util::text::{counted, truncated};
use rustc_hash::FxHashSet;

/// The warnings, once the code has run for all the rows.
pub fn warnings(
    code: &Code,
    variables: &[RowVariable],
    rows: &Rows,
    symbols: &Symbols,
) -> Vec<Error> {
    let warn =
        |RowVariable { slot, column }| {
            let (census, name) = (rows.census(column)?, truncated(symbols.name(slot), 60));
            let warning = missing_cells(&rows.any_table().names().own[column], census)?;
            let warning = warning.extend_message(&format!(
                "so `{name}` is NaN in {}",
                counted(census.count_of(Clue::Missing), "row")
            ));
            Some(warning.help(format!(
                "to pass over them, put the code in `if (!isnan({name})) {{ ... }}`"
            )))
        };
    untested(code, variables, symbols).into_iter().filter_map(warn).collect()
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
