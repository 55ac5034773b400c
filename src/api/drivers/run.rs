//! The driver that runs each statement as soon as it has compiled.

use super::{Job, check, rows};
use crate::api::Warnings;
use crate::api::report::Break;
use crate::data::misses;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::slot::Slot;

/// Runs the job's current input. With a `result`, top-level values go there, and do not print.
pub fn run_input(job: &mut Job, result: Option<Slot>) -> Result<(), Break> {
    let mut buffer = StatementBuffer::default();
    if job.io.inputs.is_for_each_row() {
        return rows::run_for_each_row(job, &mut buffer);
    }
    match run(&mut buffer, &mut Runner { job, result }) {
        Err(Break::CheckRest) => check::check_rest(job, &mut buffer),
        outcome => outcome,
    }
}

struct Runner<'j, 'a> {
    job: &'j mut Job<'a>,
    result: Option<Slot>,
}

impl Driver for Runner<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        self.job.read(buffer, false)
    }

    fn context(&mut self) -> (&mut Symbols, CompileOptions<'_>) {
        let options = CompileOptions { result: self.result, ..CompileOptions::default() };
        (&mut self.job.engine.machine.symbols, options)
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        self.job.lint_text(statement, &routine.code, Some(&routine), true)?;
        self.job.engine.define(routine);
        Ok(Outcome::Done)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        let job = &mut *self.job;
        job.lint_text(statement, code, None, true)?;
        job.lint_calls(statement, code)?;
        if let Some(columns) = &mut job.columns {
            if let Err(error) = columns.prepare(code, &mut job.engine.machine) {
                return job.fail(error).map(|()| Outcome::Failed);
            }
            let warnings = columns.table.warnings.take();
            job.report_all(warnings)?;
        }
        if job.options.warnings != Warnings::Off
            && (job.columns.is_some() || job.misses.awaits_uses())
        {
            let statement = misses::Statement {
                code,
                source: statement.source(),
                machine: &job.engine.machine,
            };
            let warnings = job.misses.check(
                statement,
                job.columns.as_ref().map(|columns| columns.any_table()),
                &[],
            );
            job.report_all(warnings)?;
        }
        match job.engine.run(code, statement.source(), &mut job.io) {
            Ok(()) => Ok(Outcome::Done),
            Err(abort) => job.abort(abort, statement.source(), None).map(|()| Outcome::Failed),
        }
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        let keeps_going = self.job.io.inputs.keeps_going();
        self.job.reject(errors, statement, !keeps_going)?;
        if keeps_going { Ok(()) } else { Err(Break::CheckRest) }
    }
}
