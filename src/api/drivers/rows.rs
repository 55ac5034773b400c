//! Runs code for each row of a table, with the columns as its variables.

use super::join::{Joined, Purpose, compile_joined};
use super::{Job, check};
use crate::api::Ending;
use crate::api::engine::{Abort, Author, Engine, Lowering};
use crate::api::report::Break;
use crate::data::each::{self, RowLoop, RowVariable};
use crate::data::misses::Statement;
use crate::data::missing;
use crate::data::rows::Rows;
use crate::data::table::{Names, OpenStream, Table};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::Code;
use crate::lang::compile::StatementBuffer;
use crate::lang::vm::{DataSource, Machine};
use crate::util::source::Source;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

/// Compiles the job's current input, and runs it on the loaded table or else on standard input.
/// After any error nothing more runs, since a total from some of the rows is a wrong number.
pub fn run_for_each_row(job: &mut Job, buffer: &mut StatementBuffer) -> Result<(), Break> {
    let outcome = match compile_joined(job, buffer, Purpose::EachRow) {
        Ok(Joined { code, source: Some(source) }) => {
            // The table is lent to the pass, and the job gets it back afterwards.
            let mut columns = job.columns.take();
            let prepared = columns
                .as_mut()
                .map_or(Ok(()), |columns| columns.prepare(&code, &mut job.engine.machine));
            let outcome = match prepared {
                Ok(()) => {
                    run_pass(job, code, &source, columns.as_mut().map(|columns| &mut columns.table))
                }
                Err(error) => job.fail(error),
            };
            job.columns = columns;
            outcome
        }
        Err(Break::CheckRest) => check::check_rest(job, buffer).and(Err(Break::SkipInput)),
        other => other.map(|_| ()),
    };
    outcome.map_err(|why| if let Break::End(_) = why { why } else { Break::End(Ending::Finished) })
}

fn run_pass(
    job: &mut Job,
    body: Code,
    source: &Arc<Source>,
    table: Option<&mut Table>,
) -> Result<(), Break> {
    let mut headless = None;
    let (mut rows, variables) = match open_rows(job, &body, source, table, &mut headless) {
        Ok(opened) => opened,
        Err(error) => return job.fail(error),
    };
    if rows.warnings().are_wanted {
        let statement = Statement { code: &body, source, machine: &job.engine.machine };
        let warnings = job.misses.check(statement, Some(rows.any_table()), &variables);
        job.report_all(warnings)?;
    }
    let counters = each::counters(&body, &job.engine.machine.symbols);
    let row_loop = RowLoop::new(body, variables, &mut job.engine.machine.symbols);
    if let Some(linter) = &mut job.linter {
        let Machine { symbols, memory, .. } = &job.engine.machine;
        let is_set =
            |slot| memory.get(slot).is_some() || row_loop.own_variables().any(|own| own == slot);
        let warnings = linter.check_run(&row_loop.code, source, symbols, &is_set);
        job.report_all(warnings)?;
    }

    if let Err(abort) = run_loop(&row_loop, source, &mut rows, job.engine, &mut job.io) {
        if let Abort::Error(_) = abort {
            job.report_all(rows.warnings().take())?;
        }
        return job.abort(abort, source, Some(rows.any_table()));
    }
    let machine = &mut job.engine.machine;
    for counter in counters {
        machine.set(counter, machine.memory.get(counter).or(Some(0.0)));
    }
    if rows.warnings().are_wanted {
        let warnings =
            missing::warnings(&row_loop.code, &row_loop.variables, &rows, &machine.symbols);
        rows.warnings().extend(warnings);
    }
    job.report_all(rows.warnings().take())
}

/// The rows for some code, and its variables. `headless` is the place for a second table, which is
/// needed if the first line of one that is all text turns out to be a row.
fn open_rows<'t>(
    job: &mut Job,
    code: &Code,
    source: &Arc<Source>,
    table: Option<&'t mut Table>,
    headless: &'t mut Option<Table>,
) -> Result<(Rows<'t>, Vec<RowVariable>), Error> {
    let interrupter = job.engine.machine.interrupter.clone();
    let poll = &|| interrupter.is_pending();
    let machine = &mut job.engine.machine;
    let uses_header = |names: &Names, machine: &Machine| {
        let variables = each::variables(code, names, machine);
        variables.iter().any(|variable| names.is_from_header(machine.symbols.name(variable.slot)))
    };
    let Some(mut table) = table else {
        let mut opened = OpenStream::open(
            job.io.inputs.take_standard()?,
            &job.options.table_hints(),
            &mut machine.output,
            poll,
        )?;
        if !uses_header(opened.names(), machine) {
            opened = opened.without_assumed_header(&mut machine.output, poll)?;
        }
        let variables = each::variables(code, opened.names(), machine);
        each::refuse_sums(code, source, &variables, &machine.symbols)?;
        let stream = opened.start(variables.iter().map(|variable| variable.column).collect());
        return Ok((Rows::Streamed(Box::new(stream)), variables));
    };
    if !uses_header(&table.names, machine) {
        *headless =
            table.without_assumed_header(job.options.element_limit(), &mut machine.output, poll)?;
        table = headless.as_mut().unwrap_or(table);
    }
    let variables = each::variables(code, &table.names, machine);
    each::refuse_sums(code, source, &variables, &machine.symbols)?;
    let columns = Vec::from_iter(variables.iter().map(|variable| variable.column));
    Ok((Rows::of_table(table, &columns, &mut machine.output, poll)?, variables))
}

/// Runs the loop. Like parameters, the columns' variables get their old values back afterwards.
fn run_loop(
    row_loop: &RowLoop,
    source: &Arc<Source>,
    rows: &mut Rows,
    engine: &mut Engine,
    numbers: &mut dyn DataSource,
) -> Result<(), Abort> {
    let mut old_values = Vec::new();
    for variable in row_loop.own_variables() {
        old_values.push((variable, engine.machine.memory.get(variable)));
        engine.set(variable, Some(0.0));
    }
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        let lowering = engine.lower(&row_loop.code);
        let outcome = run_chunks(row_loop, source, rows, engine, &lowering, numbers);
        engine.finish(lowering, &row_loop.code, source);
        outcome
    }));
    row_loop.unload(&mut engine.machine);
    for (variable, value) in old_values {
        engine.set(variable, value);
    }
    outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
}

fn run_chunks(
    row_loop: &RowLoop,
    source: &Arc<Source>,
    rows: &mut Rows,
    engine: &mut Engine,
    lowering: &Lowering,
    numbers: &mut dyn DataSource,
) -> Result<(), Abort> {
    let interrupter = engine.machine.interrupter.clone();
    while let Some(count) =
        rows.next_chunk(&mut engine.machine.output, &|| interrupter.is_pending())?
    {
        row_loop.load_chunk(rows, count, &mut engine.machine);
        match engine.run_from(lowering.entry(), &row_loop.code, source, numbers, Author::Program) {
            Err(Abort::Error(error))
                if error.kind() == ErrorKind::Runtime && error.undefined_value().is_none() =>
            {
                return Err(rows
                    .place_of_row(row_loop.current_row(&engine.machine))
                    .add_to(error)
                    .into());
            }
            outcome => outcome?,
        }
    }
    Ok(())
}
