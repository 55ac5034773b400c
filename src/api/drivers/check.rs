//! The driver that compiles statements and runs none: for `inspect`, and for the rest of a file
//! after a compile-time error.

use super::Job;
use super::join::Joined;
use crate::analysis::parse::Detail;
use crate::analysis::views::{self, View};
use crate::api::report::Break;
use crate::data::each::{self, RowLoop};
use crate::data::input::InputRole;
use crate::data::table::CellType;
use crate::diagnostic::{Cause, Error};
use crate::lang::builtin::Type;
use crate::lang::code::listing::listing;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::vm::Machine;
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
    let outcome = run(buffer, &mut Checker::new(Scratch::new(job).job, View::Errors, true));
    job.linter = linter;
    outcome
}

/// Compiles all of the job's inputs, and writes a view of them to the output.
pub fn inspect(job: &mut Job, view: View) {
    let scratch = Scratch::new(job);
    scratch.job.for_each_input(|job| inspect_input(job, view));
    // No input is left to break off.
    let _ = lint_program(scratch.job);
}

fn inspect_input(job: &mut Job, view: View) -> Result<(), Break> {
    let mut buffer = StatementBuffer::default();
    if view == View::Tokens {
        while job.read(&mut buffer, true)? {
            show(job, views::tokens(&buffer))?;
        }
        return Ok(());
    }
    let is_for_each_row = job.io.inputs.role() != InputRole::Program;
    let mut checker = Checker::new(job, view, false);
    checker.row_code = is_for_each_row.then(Joined::default);
    run(&mut buffer, &mut checker)?;

    if let Some(Joined { code, source: Some(source), .. }) = checker.row_code
        && job.io.reporter.compile_errors == 0
    {
        let machine = &mut job.engine.machine;
        let uses = job
            .columns
            .as_ref()
            .map_or(Vec::new(), |columns| each::column_uses(&code, &columns.table.names, machine));
        if let Err(error) = each::refuse_sums(&code, &source, &uses, &machine.symbols) {
            return job.report(error);
        } else if view == View::Code {
            let row_loop =
                RowLoop::new(code, &uses, |_| CellType::Number, false, &mut machine.symbols);
            return show(
                job,
                listing(
                    &row_loop.code,
                    &source,
                    &job.engine.machine.symbols,
                    DrawingChars::new(job.options.ascii),
                ),
            );
        }
    }
    Ok(())
}

/// Gives the warnings that need the whole program to be known.
fn lint_program(job: &mut Job) -> Result<(), Break> {
    let (Some(linter), true) = (&mut job.linter, job.io.reporter.wants_warnings()) else {
        return Ok(());
    };
    let Machine { symbols, memory, .. } = &job.engine.machine;
    let mut warnings = linter.check_uncalled(symbols);
    if !job.io.reporter.has_failed {
        warnings.extend(linter.check_program(symbols, &|slot| memory.get(slot).is_some()));
        let is_set = |slot| match symbols.type_of(slot) {
            Type::Array => !memory.elements(slot).is_empty(),
            _ => memory.get(slot).is_some(),
        };
        // Beside a table, a variable or an array may be a column.
        let unset = linter.check_unset(symbols, &is_set).into_iter();
        warnings.extend(
            unset.filter(|warning| job.columns.is_none() || *warning.cause() != Cause::Other),
        );
    }
    job.report_all(warnings)
}

fn show(job: &mut Job, view: String) -> Result<(), Break> {
    match job.engine.machine.output.text(&(view + "\n")) {
        Ok(()) => Ok(()),
        Err(error) => job.report(Error::unwritable(&error)),
    }
}

struct Checker<'j, 'a> {
    job: &'j mut Job<'a>,
    view: View,
    /// Whether too many errors end the input.
    is_capped: bool,
    /// The statements so far, if the input is code for each row, which is listed as one loop.
    row_code: Option<Joined>,
}

impl<'j, 'a> Checker<'j, 'a> {
    fn new(job: &'j mut Job<'a>, view: View, is_capped: bool) -> Self {
        Self { job, view, is_capped, row_code: None }
    }

    fn show_parse(&mut self, statement: &Statement, has_compiled: bool) -> Result<(), Break> {
        let (record, source) = (self.job.record.get_mut(), statement.source());
        let view = match self.view {
            View::Tree => {
                views::tree::draw(record, source, DrawingChars::new(self.job.options.ascii))
            }
            View::Parse => views::moves::as_text(record, source),
            View::Json => views::moves::as_json(record, source, has_compiled),
            _ => return Ok(()),
        };
        show(self.job, view)
    }
}

impl Driver for Checker<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        let has_text = self.job.read(buffer, true)?;
        if has_text && self.view == View::Json {
            show(self.job, views::tokens_as_json(buffer))?;
        }
        if has_text && let Some(row_code) = &mut self.row_code {
            row_code.source = Some(buffer.source.clone());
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
        self.job.lint_text(statement, &routine.code, Some(&routine), false)?;
        self.job.engine.machine.symbols.define(routine);
        Ok(Outcome::Done)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        self.show_parse(statement, true)?;
        if self.view == View::Code && self.row_code.is_none() {
            let symbols = &self.job.engine.machine.symbols;
            show(
                self.job,
                listing(
                    code,
                    statement.source(),
                    symbols,
                    DrawingChars::new(self.job.options.ascii),
                ),
            )?;
        }
        self.job.lint_text(statement, code, None, false)?;
        match &mut self.row_code {
            Some(row_code) => row_code.code.append(code),
            None => self.job.lint_calls(statement, code)?,
        }
        Ok(Outcome::Done)
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        self.show_parse(statement, false)?;
        self.job.reject(errors, statement, self.is_capped)
    }
}
