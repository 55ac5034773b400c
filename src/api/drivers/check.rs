//! The driver that compiles statements and runs none: for `inspect`, and for the rest of a file
//! after a compile-time error.

use super::lints::Runs;
use super::stages::{self, RowStage};
use super::{DataLines, ErrorLimit, Job};
use crate::analysis::parse::Detail;
use crate::analysis::views::{self, View};
use crate::api::report::Break;
use crate::data::input::InputRole;
use crate::diagnostic::{Cause, Error};
use crate::lang::builtin::Type;
use crate::lang::code::listing::listing;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::vm::Machine;
use crate::util::source::Source;
use crate::util::text::DrawingChars;

/// Lends out a job, and then undoes whatever has been added to its symbols, even after a panic.
struct Scratch<'j, 'a> {
    job: &'j mut Job<'a>,
    saved: Symbols,
}

impl<'j, 'a> Scratch<'j, 'a> {
    fn new(job: &'j mut Job<'a>) -> Self {
        Self { saved: job.engine.machine.symbols.clone(), job }
    }
}

impl Drop for Scratch<'_, '_> {
    fn drop(&mut self) {
        std::mem::swap(&mut self.job.engine.machine.symbols, &mut self.saved);
    }
}

/// Reports the further compile-time errors of an input that has had one, but no warnings.
pub fn check_rest(job: &mut Job, buffer: &mut StatementBuffer) -> Result<(), Break> {
    let linter = job.linter.take();
    let outcome = {
        let scratch = Scratch::new(job);
        run(buffer, &mut Checker::new(scratch.job, View::Errors, ErrorLimit::On))
    };
    job.linter = linter;
    outcome
}

/// Compiles all of the job's inputs, and writes a view of them to the output.
pub fn inspect(job: &mut Job, view: View) {
    let scratch = Scratch::new(job);
    scratch.job.for_each_input(|job| inspect_input(job, view));
    // A `Break` would only stop the reading of inputs, which has ended.
    let _ = lint_program(scratch.job);
}

fn inspect_input(job: &mut Job, view: View) -> Result<(), Break> {
    let mut buffer = StatementBuffer::default();
    if view == View::Tokens {
        while job.read(&mut buffer, DataLines::Skip)? {
            show(job, views::tokens(&buffer))?;
        }
        return Ok(());
    }
    if job.io.inputs.role() == InputRole::Program || !matches!(view, View::Errors | View::Code) {
        return run(&mut buffer, &mut Checker::new(job, view, ErrorLimit::Off));
    }
    for stage in stages::compile(job)? {
        for RowStage { code, .. } in stage.row_stages() {
            match code.column_uses(&job.columns.table.names, &job.engine.machine) {
                Err(error) => job.report(error)?,
                Ok(_) if view == View::Code => show_listing(job, &code.code, &code.source)?,
                Ok(_) => {}
            }
        }
    }
    Ok(())
}

/// Gives the warnings that need the whole program to be known.
fn lint_program(job: &mut Job) -> Result<(), Break> {
    let Some(linter) = &mut job.linter else { return Ok(()) };
    if !job.io.reporter.wants_warnings() {
        return Ok(());
    }
    let Machine { symbols, memory, .. } = &job.engine.machine;
    let mut warnings = linter.check_uncalled(symbols);
    if !job.io.reporter.has_failed {
        let is_set = |slot| match symbols.type_of(slot) {
            Type::Array => !memory.elements(slot).is_empty(),
            _ => memory.get(slot).is_some(),
        };
        warnings.extend(linter.check_program(symbols, &is_set));
        let mut unset = linter.check_unset(symbols, &is_set);
        if job.columns.is_loaded {
            // An unset variable or array may be one of the table's columns.
            unset.retain(|warning| matches!(warning.cause(), Cause::UndefinedRoutine(_)));
        }
        warnings.extend(unset);
    }
    job.report_all(warnings)
}

fn show_listing(job: &mut Job, code: &Code, source: &Source) -> Result<(), Break> {
    let chars = DrawingChars::new(job.options.ascii);
    show(job, listing(code, source, &job.engine.machine.symbols, chars))
}

fn show(job: &mut Job, text: String) -> Result<(), Break> {
    match job.engine.machine.output.text(&(text + "\n")) {
        Ok(()) => Ok(()),
        Err(error) => job.report(Error::unwritable(&error)),
    }
}

struct Checker<'j, 'a> {
    job: &'j mut Job<'a>,
    view: View,
    limit: ErrorLimit,
}

impl<'j, 'a> Checker<'j, 'a> {
    fn new(job: &'j mut Job<'a>, view: View, limit: ErrorLimit) -> Self {
        Self { job, view, limit }
    }

    fn show_parse(&mut self, statement: &Statement, has_compiled: bool) -> Result<(), Break> {
        let (record, source) = (self.job.record.get_mut(), statement.source());
        let text = match self.view {
            View::Tree => {
                views::tree::draw(record, source, DrawingChars::new(self.job.options.ascii))
            }
            View::Parse => views::moves::as_text(record, source),
            View::Json => views::moves::as_json(record, source, has_compiled),
            _ => return Ok(()),
        };
        show(self.job, text)
    }
}

impl Driver for Checker<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        let has_text = self.job.read(buffer, DataLines::Skip)?;
        if has_text && self.view == View::Json {
            show(self.job, views::tokens_as_json(buffer))?;
        }
        Ok(has_text)
    }

    fn context(&mut self, statement: &Statement) -> (&mut Symbols, CompileOptions<'_>) {
        let detail = match self.view {
            View::Tree | View::Parse => Some(Detail::EmitLog),
            View::Json => Some(Detail::Snapshots),
            _ => None,
        };
        self.job.compile_context(statement, None, detail)
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        self.show_parse(statement, true)?;
        if self.view == View::Code {
            let symbols = &self.job.engine.machine.symbols;
            show(
                self.job,
                views::routine(&routine, symbols, DrawingChars::new(self.job.options.ascii)),
            )?;
        }
        self.job.refuse_redefining_in_groups(&routine)?;
        self.job.lint_text(statement, &routine.code, Some(&routine), Runs::LaterOrNever)?;
        self.job.engine.machine.symbols.define(routine);
        Ok(Outcome::Done)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        self.show_parse(statement, true)?;
        if self.view == View::Code {
            show_listing(self.job, code, statement.source())?;
        }
        self.job.lint_text(statement, code, None, Runs::LaterOrNever)?;
        self.job.lint_calls(statement, code)?;
        Ok(Outcome::Done)
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        self.show_parse(statement, false)?;
        self.job.reject(errors, statement, self.limit)
    }
}
