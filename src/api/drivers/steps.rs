//! Runs stages on the loaded table.
//!
//! An error while code runs gives [`Break::SkipInput`], which ends only a group if there is one. One
//! in the table, or in how the code uses it, would be the same for every group, and ends everything.

use super::Job;
use super::rows::{Context, PreparedLoop, check_memory, with_loops};
use super::stages::{RowStage, Stage};
use crate::api::Ending;
use crate::api::engine::Abort;
use crate::api::report::Break;
use crate::data::columns::Columns;
use crate::data::table::{CellType, Need, Rows, Selection, order};
use crate::data::{each, lint, uses};
use crate::diagnostic::{Error, ErrorKind};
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
                .or_else(|abort| job.abort(abort, source, None).and(Err(Break::SkipInput)));
        }
        Stage::Each(stage) => return run_each(job, stage),
        Stage::Where(stage) => {
            let kept = with_loop(job, stage, PreparedLoop::kept)?;
            let columns = job.loaded();
            columns.selection = columns.selection.subset(kept);
        }
        Stage::Add(name, stage) => {
            let values = with_loop(job, stage, PreparedLoop::values)?;
            let columns = job.loaded();
            columns.selection.add(columns.table.names.add(name), values);
        }
        Stage::Sort(keys) => {
            let keys =
                keys.iter_mut().map(|key| sort_keys(job, key)).collect::<Result<Vec<_>, _>>()?;
            let columns = job.loaded();
            columns.selection =
                columns.selection.subset(order::sorted(&keys, columns.rows().len()));
        }
        Stage::By(keys) => {
            let (source, span) = (&keys[0].code.source, keys[0].code.code.spans[0]);
            let error = Error::new(ErrorKind::Compile, "the rows are in groups already")
                .label(source, span, "");
            return job.give_up(error.help("give all the keys directly after one another"));
        }
        Stage::Write(writer) => {
            let rows = job.columns.as_ref().expect("a table is loaded").rows();
            let machine = &mut job.engine.machine;
            let written =
                writer.write(rows, &mut machine.output, &|| machine.interrupter.is_pending());
            return written.or_else(|error| job.give_up(error));
        }
    }
    job.refill()
}

/// Gives the warnings that are due after a stage's last run.
pub fn finish(job: &mut Job, stage: &Stage) -> Result<(), Break> {
    let (Stage::Each(RowStage { prepared: Some(prepared), .. }), Some(columns)) =
        (stage, &mut job.columns)
    else {
        return Ok(());
    };
    let warnings = prepared.warnings(columns.any_table(), &job.engine.machine);
    columns.table.warnings.extend(warnings);
    job.report_table_warnings()
}

fn run_each(job: &mut Job, stage: &mut RowStage) -> Result<(), Break> {
    let columns = job.columns.as_ref().expect("a table is loaded");
    let (names, machine) = (&columns.table.names, &mut job.engine.machine);
    let mut headless = None;
    if columns.selection.is_whole() && !each::uses_header(&stage.code.code, names, machine) {
        let poll = &|| machine.interrupter.is_pending();
        match columns.table.without_assumed_header(
            job.options.element_limit(),
            &mut machine.output,
            poll,
        ) {
            Ok(table) => headless = table.map(Columns::new),
            Err(error) => return job.give_up(error),
        }
    }
    // For this code the first line is a row, so another table stands in for the loaded one.
    let loaded = headless.and_then(|headless| job.columns.replace(headless));
    let outcome = with_loop(job, stage, |prepared, context, rows| {
        prepared.run(context, rows, &mut |_| Ok(()))?;
        prepared.settle_counters(&mut context.engine.machine);
        Ok(())
    });
    if let Some(headless) = loaded.and_then(|loaded| job.columns.replace(loaded)) {
        headless.unload(&mut job.engine.machine);
    }
    outcome
}

/// Does some work with a stage's loop and the selected rows.
pub fn with_loop<T>(
    job: &mut Job,
    stage: &mut RowStage,
    work: impl FnOnce(&mut PreparedLoop, &mut Context, Rows) -> Result<T, Abort>,
) -> Result<T, Break> {
    let prepared = match &mut stage.prepared {
        Some(prepared) => prepared,
        None => {
            let prepared = prepare_loop(job, stage).or_else(|error| job.give_up(error))?;
            prepared.lint(&stage.code.code, job, None)?;
            job.report_table_warnings()?;
            stage.prepared.insert(prepared)
        }
    };
    let columns = job.columns.as_ref().expect("a table is loaded");
    let mut context = Context { engine: job.engine, io: &mut job.io, columns: Some(columns) };
    let outcome = with_loops(&mut context, std::slice::from_mut(prepared), |context, loops| {
        work(&mut loops[0], context, columns.rows())
    });
    outcome.or_else(|abort| job.abort(abort, prepared.source(), None).and(Err(Break::SkipInput)))
}

fn prepare_loop(job: &mut Job, stage: &RowStage) -> Result<PreparedLoop, Error> {
    let columns = job.columns.as_mut().expect("a table is loaded");
    let mut row_code = stage.code.clone();
    let mut preparation = job.engine.preparation(&mut row_code.code, &row_code.source);
    columns.prepare(&mut preparation)?;
    let uses = each::column_uses(preparation.code, &columns.table.names, preparation.machine);
    lint::refuse_adding_to_columns(
        preparation.code,
        preparation.source,
        &uses,
        &preparation.machine.symbols,
    )?;
    columns.require(&uses, &mut preparation)?;
    Ok(PreparedLoop::new(
        row_code,
        &uses,
        |column| columns.rows().type_of(column),
        &mut job.engine.machine,
    ))
}

/// If a key is only a column's name, perhaps after a `-`: that column, and whether there is a `-`.
/// This also converts the column, to meet the `need`.
pub fn key_column(
    job: &mut Job,
    key: &RowStage,
    need: Need,
) -> Result<Option<(usize, bool)>, Break> {
    let columns = job.columns.as_mut().expect("a table is loaded");
    let machine = &mut job.engine.machine;
    let Some((_, is_negated)) = uses::key_variable(&key.code.code) else { return Ok(None) };
    let Some(column) = each::column_uses(&key.code.code, &columns.table.names, machine)
        .first()
        .map(|used| used.column)
    else {
        return Ok(None);
    };
    // Groups have no reversed order, so for them `-column` is an ordinary expression.
    if is_negated && need == Need::Texts {
        return Ok(None);
    }
    convert_key(columns, column, need, machine).or_else(|error| job.give_up(error))?;
    job.report_table_warnings()?;
    Ok(Some((column, is_negated)))
}

fn convert_key(
    columns: &mut Columns,
    column: usize,
    need: Need,
    machine: &mut Machine,
) -> Result<(), Error> {
    check_memory(columns.rows())?;
    columns.convert(&[(column, need)], machine)?;
    // Only that conversion has shown whether the column has values, which then decide the order.
    if columns.rows().type_of(column) != CellType::Text {
        columns.convert(&[(column, Need::Values)], machine)?;
    }
    Ok(())
}

fn sort_keys(job: &mut Job, key: &mut RowStage) -> Result<Vec<f64>, Break> {
    let Some((column, is_reversed)) = key_column(job, key, Need::Cells)? else {
        return with_loop(job, key, PreparedLoop::values);
    };
    let keys = order::sort_keys(job.loaded().rows(), column);
    Ok(if is_reversed { keys.into_iter().map(|key| -key).collect() } else { keys })
}

impl Job<'_> {
    pub(super) fn loaded(&mut self) -> &mut Columns {
        self.columns.as_mut().expect("a table is loaded")
    }

    /// Reports an error after which nothing more runs.
    pub(super) fn give_up<T>(&mut self, error: Error) -> Result<T, Break> {
        self.report(error).and(Err(Break::End(Ending::Finished)))
    }

    /// Makes the columns' arrays those of the selected rows.
    pub(super) fn refill(&mut self) -> Result<(), Break> {
        let columns = self.columns.as_mut().expect("a table is loaded");
        columns.refill(&mut self.engine.machine).or_else(|error| self.give_up(error))
    }

    pub(super) fn select(&mut self, selection: Selection) -> Result<(), Break> {
        self.loaded().selection = selection;
        self.refill()
    }
}
