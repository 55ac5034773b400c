//! Runs the stages that take rows one at a time, on each batch of a table. A loaded table is one
//! batch, and gets its stages singly. A stream has many batches, on each of which they take turns.

use super::Job;
use super::rows::{LoopContext, PreparedLoop, RowCode, with_loops};
use super::stages::{RowAction, RowStage, Stage};
use crate::api::Ending;
use crate::api::engine::Abort;
use crate::api::report::Break;
use crate::data::table::Writer;
use crate::diagnostic::Error;

pub fn run(job: &mut Job, stages: &mut [Stage]) -> Result<(), Break> {
    let (mut loops, mut actions, mut writer) = (Vec::new(), Vec::new(), None);
    for stage in stages {
        match stage {
            Stage::Rows(action, stage) => {
                loops.push(prepared(job, stage)?);
                // On a stream, the next stage is prepared before this one has run.
                if let (RowAction::Add(name), Some(_)) = (&*action, &job.columns.stream) {
                    job.columns.add(job.engine.machine.symbols.name(*name), Vec::new());
                }
                actions.push(&*action);
            }
            Stage::Write(own) => writer = Some(own),
            _ => unreachable!("the other stages need all of the rows"),
        }
    }
    run_loops(job, &mut loops, |context, loops| {
        loop {
            let LoopContext { engine, columns, .. } = context;
            let machine = &mut engine.machine;
            let has_more =
                columns.next_batch(&mut machine.output, &|| machine.interrupter.is_pending())?;
            run_batch(context, loops, &actions, writer.as_deref_mut())?;
            if !has_more {
                return Ok(());
            }
        }
    })?;
    for (prepared, action) in loops.iter().zip(actions) {
        if let RowAction::Run = action {
            prepared.settle_counters(&mut job.engine.machine);
        }
    }
    Ok(())
}

fn run_batch(
    context: &mut LoopContext,
    loops: &mut [&mut PreparedLoop],
    actions: &[&RowAction],
    writer: Option<&mut Writer>,
) -> Result<(), Abort> {
    for (prepared, action) in loops.iter_mut().zip(actions) {
        match action {
            RowAction::Run => prepared.run(context, &mut |_| Ok(()))?,
            RowAction::Filter => {
                let kept = prepared.kept(context)?;
                context.columns.selection = context.columns.selection.subset(kept);
            }
            RowAction::Add(name) => {
                let values = prepared.values(context)?;
                context.columns.add(context.engine.machine.symbols.name(*name), values);
            }
        }
    }
    // The header is written even if there is no row.
    if let Some(writer) = writer {
        let machine = &mut context.engine.machine;
        writer.write(context.columns.rows(), &mut machine.output, &|| {
            machine.interrupter.is_pending()
        })?;
    }
    Ok(())
}

/// Does some work with the loop of a key, for the selected rows.
pub fn with_key<T>(
    job: &mut Job,
    key: &mut RowStage,
    work: impl FnOnce(&mut PreparedLoop, &mut LoopContext) -> Result<T, Abort>,
) -> Result<T, Break> {
    let prepared = prepared(job, key)?;
    run_loops(job, &mut [prepared], |context, loops| work(loops[0], context))
}

/// Does some work while these loops are lowered, and reports its error.
fn run_loops<T>(
    job: &mut Job,
    loops: &mut [&mut PreparedLoop],
    work: impl FnOnce(&mut LoopContext, &mut [&mut PreparedLoop]) -> Result<T, Abort>,
) -> Result<T, Break> {
    let mut context = LoopContext { engine: job.engine, io: &mut job.io, columns: job.columns };
    let outcome = with_loops(&mut context, loops, work);
    outcome.or_else(|abort| match (abort, loops.first()) {
        (Abort::Error(error), None) => job.give_up(error),
        (Abort::Error(error), Some(first)) => {
            job.report_table_warnings()?;
            job.abort(Abort::Error(error), first.source()).and(Err(Break::SkipInput))
        }
        (Abort::Exit(status), _) => Err(Break::End(Ending::Exit(status))),
    })
}

/// A stage's loop, which is made and linted when it is first wanted.
fn prepared<'s>(job: &mut Job, stage: &'s mut RowStage) -> Result<&'s mut PreparedLoop, Break> {
    let RowStage { code, prepared } = stage;
    if let Some(prepared) = prepared {
        return Ok(prepared);
    }
    let new = prepare(job, code.clone()).or_else(|error| job.give_up(error))?;
    new.lint(&code.code, job)?;
    if job.columns.stream.is_none() {
        job.report_table_warnings()?;
    }
    Ok(prepared.insert(new))
}

fn prepare(job: &mut Job, mut row_code: RowCode) -> Result<PreparedLoop, Error> {
    let columns = &mut *job.columns;
    columns.prepare(&mut job.engine.preparation(&mut row_code.code, &row_code.source))?;
    let uses = row_code.column_uses(columns.rows().table.names(), &job.engine.machine)?;
    columns.require(&uses, &mut job.engine.preparation(&mut row_code.code, &row_code.source))?;
    Ok(PreparedLoop::new(
        row_code,
        &uses,
        |column| columns.rows().type_of(column),
        &mut job.engine.machine,
    ))
}
