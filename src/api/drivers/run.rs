//! The driver that runs each statement as soon as it has compiled.

use super::lints::Runs;
use super::stages::{self, Stage};
use super::{DataLines, ErrorLimit, Job, check, groups, steps, stream};
use crate::api::Ending;
use crate::api::engine::Abort;
use crate::api::report::Break;
use crate::data::cells::Data;
use crate::data::input::InputRole;
use crate::data::lint;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::slot::Slot;
use crate::util::source::Source;
use std::sync::Arc;

/// Runs the job's current input. With a `result`, top-level values go there, and do not print.
pub fn run_input(job: &mut Job, result: Option<Slot>) -> Result<(), Break> {
    let mut buffer = StatementBuffer::default();
    if job.io.inputs.role() != InputRole::Program {
        // After an error nothing more runs, since a total from some of the rows is a wrong number.
        return run_on_rows(job).map_err(|why| {
            if let Break::End(_) = why { why } else { Break::End(Ending::Finished) }
        });
    }
    match run(&mut buffer, &mut Runner { job, result }) {
        Err(Break::CheckRest) => check::check_rest(job, &mut buffer),
        outcome => outcome,
    }
}

/// Runs a step, or code for each row.
fn run_on_rows(job: &mut Job) -> Result<(), Break> {
    let stages =
        if job.columns.is_loaded { stages::compile(job)? } else { stream::run_or_load(job)? };
    for mut stage in stages {
        match &mut stage {
            Stage::By(keys) => groups::run(job, keys)?,
            stage => steps::run(job, stage)?,
        }
        steps::finish(job, &[stage])?;
    }
    Ok(())
}

impl Job<'_> {
    /// Gets the table's columns ready for a statement, and warns if it may miss them. The inner error
    /// has not been reported.
    #[inline]
    pub(super) fn prepare(
        &mut self,
        code: &mut Code,
        source: &Arc<Source>,
    ) -> Result<Result<(), Error>, Break> {
        if self.columns.is_loaded {
            let columns = &mut *self.columns;
            let mut preparation = self.engine.preparation(code, source);
            if let Err(error) = columns
                .prepare(&mut preparation)
                .and_then(|()| columns.prepare_keys(&mut preparation))
            {
                return Ok(Err(error));
            }
            self.report_table_warnings()?;
        }
        if self.wants_data_warnings()
            && (self.columns.is_loaded || self.column_linter.awaits_uses())
        {
            let statement = lint::PendingStatement { code, source, machine: &self.engine.machine };
            let warnings = self.column_linter.check(statement, self.columns.any_table(), &[]);
            self.report_all(warnings)?;
        }
        Ok(Ok(()))
    }

    #[inline]
    pub(super) fn execute(&mut self, code: &Code, source: &Arc<Source>) -> Result<(), Abort> {
        self.engine.run(code, source, &mut Data::new(&mut self.io, self.columns))
    }
}

struct Runner<'j, 'a> {
    job: &'j mut Job<'a>,
    result: Option<Slot>,
}

impl Driver for Runner<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        self.job.read(buffer, DataLines::Keep)
    }

    fn context(&mut self, statement: &Statement) -> (&mut Symbols, CompileOptions<'_>) {
        self.job.compile_context(statement, self.result, None)
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        self.job.define(routine, statement, Runs::Now)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        let job = &mut *self.job;
        job.lint_text(statement, code, None, Runs::Now)?;
        job.lint_calls(statement, code)?;
        if let Err(error) = job.prepare(code, statement.source())? {
            return job.fail(error).map(|()| Outcome::Failed);
        }
        match job.execute(code, statement.source()) {
            Ok(()) => Ok(Outcome::Done),
            Err(abort) => job.abort(abort, statement.source()).map(|()| Outcome::Failed),
        }
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        if self.job.io.inputs.keeps_going() {
            return self.job.reject(errors, statement, ErrorLimit::Off);
        }
        self.job.reject(errors, statement, ErrorLimit::On)?;
        Err(Break::CheckRest)
    }
}
