//! The driver that compiles statements and runs none: for `inspect`, and for the rest of a file
//! after a compile-time error.

use super::Job;
use super::join::Joined;
use crate::analysis::views::tree::Tree;
use crate::analysis::views::{self, View};
use crate::api::report::Break;
use crate::data::each::{self, RowLoop};
use crate::data::input::InputRole;
use crate::data::table::Clue;
use crate::diagnostic::Error;
use crate::lang::code::listing::listing;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Observer, Statement, StatementBuffer};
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
            let row_loop = RowLoop::new(code, &uses, |_| Clue::Number, false, &mut machine.symbols);
            return show(
                job,
                listing(&row_loop.code, &source, &job.engine.machine.symbols, drawing_chars(job)),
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
    }
    job.report_all(warnings)
}

fn drawing_chars(job: &Job) -> DrawingChars {
    if job.options.ascii { DrawingChars::ASCII } else { DrawingChars::BOXES }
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
    /// The reductions of the current statement, if the view shows them.
    tree: Option<Tree>,
    /// The statements so far, if the input is code for each row, which is listed as one loop.
    row_code: Option<Joined>,
}

impl<'j, 'a> Checker<'j, 'a> {
    fn new(job: &'j mut Job<'a>, view: View, is_capped: bool) -> Self {
        Self { job, view, is_capped, tree: None, row_code: None }
    }

    fn show_tree(&mut self, statement: &Statement) -> Result<(), Break> {
        let view = match self.tree.take() {
            Some(tree) if self.view == View::Json => {
                views::reductions_as_json(&tree, statement.source())
            }
            Some(tree) => tree.draw(statement.source(), drawing_chars(self.job)),
            None => return Ok(()),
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

    fn context(&mut self) -> (&mut Symbols, CompileOptions<'_>) {
        self.tree = match self.view {
            View::Tree => Some(Tree::default()),
            View::Json => Some(Tree::with_snapshots()),
            _ => None,
        };
        let observer = self.tree.as_mut().map(|tree| tree as &mut dyn Observer);
        (
            &mut self.job.engine.machine.symbols,
            CompileOptions { observer, ..CompileOptions::default() },
        )
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        self.show_tree(statement)?;
        if self.view == View::Code {
            let symbols = &self.job.engine.machine.symbols;
            show(self.job, views::routine(&routine, symbols, drawing_chars(self.job)))?;
        }
        self.job.lint_text(statement, &routine.code, Some(&routine), false)?;
        self.job.engine.machine.symbols.define(routine);
        Ok(Outcome::Done)
    }

    fn execute(&mut self, code: &mut Code, statement: &Statement) -> Result<Outcome, Break> {
        self.show_tree(statement)?;
        if self.view == View::Code && self.row_code.is_none() {
            let symbols = &self.job.engine.machine.symbols;
            show(self.job, listing(code, statement.source(), symbols, drawing_chars(self.job)))?;
        }
        self.job.lint_text(statement, code, None, false)?;
        match &mut self.row_code {
            Some(row_code) => row_code.code.append(code),
            None => self.job.lint_calls(statement, code)?,
        }
        Ok(Outcome::Done)
    }

    fn reject(&mut self, errors: Vec<Error>, statement: &Statement) -> Result<(), Break> {
        self.job.reject(errors, statement, self.is_capped)
    }
}
