//! Runs stages on the loaded table.
//!
//! An error while code runs gives [`Break::SkipInput`], which ends only a group if there is one. One
//! in the table, or in how the code uses it, would be the same for every group, and ends everything.

use super::rows::{PreparedLoop, check_memory};
use super::stages::{Key, KeyName, RowAction, Stage};
use super::{Job, executor};
use crate::api::Ending;
use crate::api::report::Break;
use crate::data::columns::Columns;
use crate::data::each;
use crate::data::table::{CellType, Need, Purpose, Selection, order};
use crate::diagnostic::Error;
use crate::lang::vm::Machine;

pub fn run(job: &mut Job, stage: &mut Stage) -> Result<(), Break> {
    match stage {
        Stage::Statement { code, source, is_prepared } => {
            if !*is_prepared {
                *is_prepared = true;
                job.lint_routines(code, source)?;
                job.prepare(code, source)?.or_else(|error| job.give_up(error))?;
            }
            return job
                .execute(code, source)
                .or_else(|abort| job.abort(abort, source).and(Err(Break::SkipInput)));
        }
        Stage::Rows(RowAction::Run, _) => return run_each(job, stage),
        Stage::Write(_) => return executor::run(job, std::slice::from_mut(stage)),
        Stage::Rows(..) => executor::run(job, std::slice::from_mut(stage))?,
        Stage::Sort(keys) => {
            let keys =
                keys.iter_mut().map(|key| sort_keys(job, key)).collect::<Result<Vec<_>, _>>()?;
            let order = order::sorted(&keys, job.columns.rows().len());
            job.columns.selection = job.columns.selection.subset(order);
        }
        Stage::By(_) => {
            unreachable!("`groups.rs` runs these, and there are no groups within groups")
        }
    }
    job.refill()
}

/// Gives the warnings that are due after the last run of some stages.
pub fn finish(job: &mut Job, stages: &[Stage]) -> Result<(), Break> {
    for prepared in
        stages.iter().flat_map(Stage::row_stages).filter_map(|stage| stage.prepared.as_ref())
    {
        let warnings = prepared.warnings(job.columns.rows().table, &job.engine.machine);
        job.columns.warnings().extend(warnings);
    }
    if let Some(Stage::Write(writer)) = stages.last() {
        let warnings = writer.warnings(job.columns.rows().table);
        job.columns.warnings().extend(warnings);
    }
    job.report_table_warnings()
}

fn run_each(job: &mut Job, stage: &mut Stage) -> Result<(), Break> {
    let (table, machine) = (&job.columns.table, &mut job.engine.machine);
    let uses_header = |code| each::uses_header(code, &table.names, machine);
    let mut headless = None;
    if job.columns.selection.is_whole() && !stage.codes().into_iter().any(uses_header) {
        let poll = &|| machine.interrupter.is_pending();
        let loaded =
            table.without_assumed_header(job.options.element_limit(), &mut machine.output, poll);
        headless = loaded.or_else(|error| job.give_up(error))?;
    }
    // For this code the first line is a row, so another table stands in for the loaded one.
    let loaded = headless.map(|headless| std::mem::replace(job.columns, Columns::new(headless)));
    let outcome = executor::run(job, std::slice::from_mut(stage));
    if let Some(loaded) = loaded {
        std::mem::replace(job.columns, loaded).unload(&mut job.engine.machine);
    }
    outcome
}

/// The column that a key names, if it is only a column's name. This also converts the column.
pub fn key_column(job: &mut Job, key: &Key) -> Result<Option<usize>, Break> {
    let columns = &mut *job.columns;
    let machine = &mut job.engine.machine;
    let Some(KeyName { need, .. }) = key.name else { return Ok(None) };
    let Some(used) = each::column_uses(&key.stage.code.code, &columns.table.names, machine).pop()
    else {
        return Ok(None);
    };
    let column = used.column;
    if columns.selection.added(column).is_none() {
        columns.uses.note_purpose(&used, Purpose::Key, &machine.symbols);
    }
    convert_key(columns, column, need, machine).or_else(|error| job.give_up(error))?;
    job.report_table_warnings()?;
    Ok(Some(column))
}

fn convert_key(
    columns: &mut Columns,
    column: usize,
    need: Need,
    machine: &mut Machine,
) -> Result<(), Error> {
    check_memory(columns.rows())?;
    columns.convert(&[(column, need)], machine)?;
    // The column's type is known only now. Unless it is text, the rows are ordered by its values.
    if columns.rows().type_of(column) != CellType::Text {
        columns.convert(&[(column, Need::Cells)], machine)?;
        columns.convert(&[(column, Need::Values)], machine)?;
    }
    Ok(())
}

fn sort_keys(job: &mut Job, key: &mut Key) -> Result<Vec<f64>, Break> {
    let Some(column) = key_column(job, key)? else {
        return executor::with_key(job, &mut key.stage, PreparedLoop::values);
    };
    let is_reversed = key.name.is_some_and(|name| name.is_reversed);
    let keys = order::sort_keys(job.columns.rows(), column);
    Ok(if is_reversed { keys.into_iter().map(|key| -key).collect() } else { keys })
}

impl Job<'_> {
    /// Reports an error after which nothing more runs.
    pub(super) fn give_up<T>(&mut self, error: Error) -> Result<T, Break> {
        self.report(error).and(Err(Break::End(Ending::Finished)))
    }

    /// Makes the columns' arrays those of the selected rows.
    pub(super) fn refill(&mut self) -> Result<(), Break> {
        self.columns.refill(&mut self.engine.machine).or_else(|error| self.give_up(error))
    }

    pub(super) fn select(&mut self, selection: Selection) -> Result<(), Break> {
        self.columns.selection = selection;
        self.refill()
    }
}
