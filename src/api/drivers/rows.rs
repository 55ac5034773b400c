//! Runs code for each row of a table, with the columns as its variables.

use super::Job;
use super::join::{Joined, Purpose, compile_joined};
use crate::api::engine::{Abort, Engine};
use crate::api::report::Break;
use crate::data::each::{self, Rows};
use crate::data::table::Table;
use crate::lang::code::Code;
use crate::lang::compile::StatementBuffer;
use crate::lang::vm::{DataSource, Machine};
use crate::util::source::Source;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

/// Compiles the job's current input, and runs it on the loaded table or else on standard input.
pub fn run_for_each_row(job: &mut Job, buffer: &mut StatementBuffer) -> Result<(), Break> {
    let outcome = compile_and_run(job, buffer);
    job.io.reporter.has_data_error |= outcome.is_err();
    outcome
}

fn compile_and_run(job: &mut Job, buffer: &mut StatementBuffer) -> Result<(), Break> {
    let Joined { code, source: Some(source) } = compile_joined(job, buffer, Purpose::EachRow)?
    else {
        return Ok(());
    };
    let code = each::row_loop(code);
    let mut stream = None;
    let machine = &mut job.engine.machine;
    let opened = match &mut job.columns {
        Some(columns) => columns.prepare(&code, machine),
        None => job.io.inputs.take_standard().and_then(|reader| {
            let (hints, poll) = (job.options.table_hints(), || machine.interrupter.is_pending());
            stream = Some(Table::stream(reader, &hints, &mut machine.output, &poll)?);
            Ok(())
        }),
    };
    if let Err(error) = opened {
        return job.fail(error);
    }

    let loaded = job.columns.as_ref().map(|columns| &columns.table);
    if let (Some(linter), Some(table)) = (&mut job.linter, stream.as_ref().or(loaded)) {
        let Machine { symbols, memory, .. } = &job.engine.machine;
        let is_set =
            |slot| memory.get(slot).is_some() || table.names.column(symbols.name(slot)).is_some();
        let warnings = linter.check_run(&code, &source, symbols, &is_set);
        job.report_all(warnings)?;
    }
    let loaded = job.columns.as_mut().map(|columns| &mut columns.table);
    let table = stream.as_mut().or(loaded).expect("a table is open");
    let outcome = run_loop(&code, &source, table, job.engine, &mut job.io);
    let warnings = table.take_warnings();
    job.report_all(warnings)?;
    outcome.or_else(|abort| job.abort(abort, &source, stream.as_ref()))
}

/// Runs the loop. Like parameters, the columns' variables get their old values back afterwards.
fn run_loop(
    code: &Code,
    source: &Arc<Source>,
    table: &mut Table,
    engine: &mut Engine,
    numbers: &mut dyn DataSource,
) -> Result<(), Abort> {
    let variables = each::variables(code, source, &engine.machine.symbols, table)?;
    let mut rows = Rows::new(code, &variables, table, &engine.machine, numbers)?;
    let mut old_values = Vec::new();
    for &(variable, _) in &variables {
        old_values.push((variable, engine.machine.memory.get(variable)));
        engine.set(variable, Some(0.0));
    }
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| engine.run(code, source, &mut rows)));
    for (variable, value) in old_values {
        engine.set(variable, value);
    }
    match outcome.unwrap_or_else(|panic| panic::resume_unwind(panic)) {
        Err(Abort::Error(error)) => Err(Abort::Error(rows.locate(error))),
        outcome => {
            rows.warn(outcome.is_ok(), &engine.machine.symbols);
            outcome
        }
    }
}
