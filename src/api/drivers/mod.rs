//! The drivers of the [main loop](crate::lang::run), and what they share.
//!
//! | driver | what it does with a statement |
//! | --- | --- |
//! | `run.rs` | runs it |
//! | `check.rs` | only reports its errors, or shows how it compiles |
//! | `join.rs` | joins it to the others, for a formula or the code for each row |
//! | `stages.rs` | keeps it, to be run for each group of rows |
//! | `plan.rs` | notes what it will need of a table |

pub mod check;
mod executor;
mod group_errors;
mod groups;
pub mod join;
mod lints;
pub mod plan;
mod rows;
pub mod run;
mod stages;
mod start_state;
mod steps;
mod stream;
mod streamable;

use super::engine::{Abort, Engine};
use super::help::add_help;
use super::report::{Break, Reporter};
use super::{Ending, Interpreter, Options, Warnings};
use crate::analysis::advice::Adviser;
use crate::analysis::lint::Linter;
use crate::analysis::parse::{Detail, ParseRecord};
use crate::analysis::recovery::Recovery;
use crate::data::columns::Columns;
use crate::data::input::statements::StatementReader;
use crate::data::input::{Input, InputQueue, InputRole, NumberReader};
use crate::data::lint::ColumnLinter;
use crate::data::table;
use crate::diagnostic::{Error, ErrorKind, Setting};
use crate::lang::code::{Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::Outcome;
use crate::lang::slot::Slot;
use crate::lang::vm::{DataSource, Machine};
use crate::util::alloc::{self, Task};
use crate::util::output::Output;
use crate::util::source::Source;
use crate::util::text::quoted;
use lints::Runs;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::sync::Arc;

/// A file that was to be run gets at most this many compile-time errors, and at most this many groups
/// have theirs shown.
const MAX_ERRORS: usize = 20;

/// What becomes of the lines of numbers that follow a `read`.
#[derive(Clone, Copy, PartialEq)]
enum DataLines {
    /// They are left for the `read`, when it runs.
    Keep,
    /// They are skipped, since it will not run.
    Skip,
}

/// Whether [`MAX_ERRORS`] compile-time errors end an input.
#[derive(Clone, Copy, PartialEq)]
enum ErrorLimit {
    On,
    Off,
}

/// An interpreter at work on a list of inputs.
pub struct Job<'a> {
    engine: &'a mut Engine,
    options: &'a Options,
    columns: &'a mut Columns,
    column_linter: &'a mut ColumnLinter,
    linter: Option<&'a mut Linter>,
    recovery: &'a mut Recovery,
    adviser: Adviser,
    reader: StatementReader,
    /// The parser's moves in the latest statement, if a view or the lints have asked for them.
    record: RefCell<ParseRecord>,
    /// The routines that the current input has defined.
    defined: FxHashSet<Slot>,
    /// Whether an earlier input has put the rows in groups.
    has_groups: bool,
    io: JobIo<'a>,
}

/// The part of a job that a running program uses: `read` takes its data from the inputs, and
/// reports bad data at once.
pub struct JobIo<'a> {
    inputs: InputQueue<'a>,
    numbers: &'a mut NumberReader,
    reporter: Reporter<'a>,
    /// The keys of the group that code is running for, each after a tab.
    group_key: Option<Vec<u8>>,
    /// The error that has ended that group, which has not been reported yet.
    group_error: Option<Error>,
    /// The warnings that built-ins have given, so that a call in a loop gives each only once.
    warnings: table::PendingWarnings,
}

impl DataSource for JobIo<'_> {
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        match self.numbers.read(&mut self.inputs, output) {
            // Bad data ends the data, but not the program.
            Err(error) if error.kind() == ErrorKind::Input && self.numbers.is_poisoned() => {
                self.reporter.deliver(error, output)?;
                Ok(None)
            }
            Ok(number) if let Some(warning) = self.numbers.take_warning() => {
                self.reporter.deliver(warning, output)?;
                Ok(number)
            }
            number => number,
        }
    }

    fn warn(&mut self, warning: Error, output: &mut Output) -> Result<(), Error> {
        self.warnings.extend([warning]);
        self.warnings.take().into_iter().try_for_each(|new| self.reporter.deliver(new, output))
    }
}

impl<'a> Job<'a> {
    pub fn new(
        hoc: &'a mut Interpreter,
        inputs: impl IntoIterator<Item = Input>,
        report: &'a mut dyn FnMut(Error),
    ) -> Self {
        let Interpreter {
            engine,
            standard,
            data,
            columns,
            column_linter,
            recovery,
            linter,
            options,
            ..
        } = hoc;
        // A panic in the caller's code may have left a stream behind.
        if !columns.is_loaded {
            *columns = Columns::default();
        }
        let reporter = Reporter::new(report, engine.machine.interrupter.clone());
        Self {
            engine,
            options,
            columns,
            column_linter,
            linter: linter.as_mut(),
            recovery,
            adviser: Adviser::default(),
            reader: StatementReader::default(),
            record: RefCell::default(),
            defined: FxHashSet::default(),
            has_groups: false,
            io: JobIo {
                inputs: InputQueue::new(inputs, standard),
                numbers: data,
                reporter,
                warnings: table::PendingWarnings::new(options.warnings != Warnings::Off),
                group_key: None,
                group_error: None,
            },
        }
    }

    /// Calls `handle` for each input in turn, until it asks to end.
    pub fn for_each_input(
        &mut self,
        mut handle: impl FnMut(&mut Self) -> Result<(), Break>,
    ) -> Ending {
        while !self.io.inputs.is_finished() {
            let outcome = self.begin_input().and_then(|()| handle(self));
            if let Err(Break::End(ending)) = outcome {
                return ending;
            }
            self.io.inputs.next_input();
        }
        Ending::Finished
    }

    fn begin_input(&mut self) -> Result<(), Break> {
        self.recovery.begin(self.io.inputs.is_interactive());
        self.io.reporter.compile_errors = 0;
        self.adviser.begin_input();
        self.defined.clear();
        let name =
            self.io.inputs.open().or_else(|error| self.report(error).and(Err(Break::SkipInput)))?;
        self.reader = StatementReader::new(name, self.io.inputs.role() != InputRole::Program);
        Ok(())
    }

    /// Goes on to the next input, which must exist, without leaving the handler of this one.
    fn begin_next_input(&mut self) -> Result<(), Break> {
        self.io.inputs.next_input();
        self.begin_input()
    }

    /// Writes out what is left of the output and the statistics.
    pub fn finish(mut self) {
        let mut written = self.engine.machine.output.flush();
        if let Some(stats) = &mut self.engine.optimizer.stats {
            written = written.and(stats.report());
        }
        if let Err(error) = written {
            // A `Break` would only stop the reading of inputs, which has ended.
            let _ = self.report(Error::unwritable(&error));
        }
    }

    /// Fills the buffer with the next lines that are to be compiled. False at the end of the input.
    fn read(&mut self, buffer: &mut StatementBuffer, data_lines: DataLines) -> Result<bool, Break> {
        loop {
            match self.read_lines(buffer, data_lines) {
                Ok(false) => return Ok(false),
                Ok(true)
                    if !self.reader.takes_all
                        && (buffer.is_blank() || self.recovery.is_stray_body(buffer)) => {}
                Ok(true) => {
                    self.adviser.see(buffer);
                    return Ok(true);
                }
                Err(error) => self.fail(error)?,
            }
        }
    }

    fn read_lines(
        &mut self,
        buffer: &mut StatementBuffer,
        data_lines: DataLines,
    ) -> Result<bool, Error> {
        let Machine { symbols, output, interrupter, .. } = &mut self.engine.machine;
        let JobIo { inputs, numbers, .. } = &mut self.io;
        numbers.begin_line();
        if data_lines == DataLines::Skip && self.reader.has_seen_read {
            numbers.skip(inputs, output)?;
        }
        let has_text = self.reader.next(buffer, symbols, inputs, output)?;
        // An interrupted wait looks like the end of the input, so the last line may be cut short.
        if interrupter.is_pending() && !inputs.has_text_at_hand() {
            return Err(Error::interrupted());
        }
        Ok(has_text)
    }

    /// What to compile a statement with. Its parse is recorded if a view wants that in some `detail`,
    /// or if the lints will look at it.
    #[inline]
    fn compile_context(
        &mut self,
        statement: &Statement,
        result: Option<Slot>,
        detail: Option<Detail>,
    ) -> (&mut Symbols, CompileOptions<'_>) {
        let has_room =
            || alloc::check(Task::RecordParse { tokens: statement.tokens().len() }).is_ok();
        let mut detail = detail.or_else(|| self.linter_for(statement).map(|_| Detail::Moves));
        if detail.is_some() && !has_room() {
            detail = None;
        }
        if detail.is_some() || !self.record.get_mut().events.is_empty() {
            self.record.get_mut().begin(detail.unwrap_or_default());
        }
        let observer = detail.map(|_| &self.record as _);
        (&mut self.engine.machine.symbols, CompileOptions { observer, result, builtin: None })
    }

    /// Lints a routine, and defines it.
    fn define(
        &mut self,
        routine: Routine,
        statement: &Statement,
        runs: Runs,
    ) -> Result<Outcome, Break> {
        self.refuse_redefining_in_groups(&routine)?;
        self.lint_text(statement, &routine.code, Some(&routine), runs)?;
        self.defined.insert(routine.name);
        self.engine.define(routine);
        Ok(Outcome::Done)
    }

    /// The routines of groups are defined once, before the first, so a second definition would also
    /// serve the statements above it.
    fn refuse_redefining_in_groups(&mut self, routine: &Routine) -> Result<(), Break> {
        let symbols = &self.engine.machine.symbols;
        if !self.has_groups
            || self.io.inputs.role() != InputRole::Program
            || symbols.routine(routine.name).is_none()
        {
            return Ok(());
        }
        let name = quoted(symbols.name(routine.name));
        let error =
            Error::new(ErrorKind::Compile, format!("{name} cannot be defined again within groups"));
        let error = error.label(&routine.source, routine.header, "").help("give it another name");
        self.report(error).and(Err(Break::SkipInput))
    }

    /// Reports an error or a warning, with its help.
    fn report(&mut self, error: Error) -> Result<(), Break> {
        let ends_group = self.io.group_key.is_some() && error.kind() == ErrorKind::Runtime;
        let table = self.columns.any_table();
        match add_help(error, &self.engine.machine, table, Some(&self.io.inputs), &mut self.adviser)
        {
            Some(error) if ends_group => self.io.group_error = Some(error),
            Some(error) => self.deliver(error)?,
            None => {}
        }
        Ok(())
    }

    /// Reports an error that has its help.
    fn deliver(&mut self, error: Error) -> Result<(), Break> {
        self.io.reporter.report(error, &mut self.engine.machine.output)
    }

    fn report_all(&mut self, warnings: Vec<Error>) -> Result<(), Break> {
        warnings.into_iter().try_for_each(|warning| self.report(warning))
    }

    fn wants_data_warnings(&self) -> bool {
        self.options.warnings != Warnings::Off
    }

    fn report_table_warnings(&mut self) -> Result<(), Break> {
        let warnings = self.columns.take_warnings();
        self.report_all(warnings)
    }

    /// Reports an error after which a file is skipped, though standard input and the prompt go on.
    fn fail(&mut self, error: Error) -> Result<(), Break> {
        self.report(error)?;
        self.skip_file()
    }

    /// Reports data that was given as a program. If it is a file that should have been part of the
    /// loaded table, any total would be wrong, so nothing more runs.
    fn fail_on_data(&mut self, error: Error) -> Result<(), Break> {
        self.io.reporter.has_data_error = true;
        self.report(error)?;
        match self.skip_file() {
            Err(_) if self.columns.is_loaded => Err(Break::End(Ending::Finished)),
            outcome => outcome,
        }
    }

    fn skip_file(&self) -> Result<(), Break> {
        if self.io.inputs.keeps_going() { Ok(()) } else { Err(Break::SkipInput) }
    }

    /// Deals with a statement that did not run to its end.
    fn abort(&mut self, abort: Abort, source: &Arc<Source>) -> Result<(), Break> {
        let error = match abort {
            Abort::Exit(status) => return Err(Break::End(Ending::Exit(status))),
            Abort::Error(error) => error,
        };
        let JobIo { inputs, numbers, reporter, .. } = &mut self.io;
        if error.undefined_value().is_some() {
            if (reporter.has_data_error || numbers.is_poisoned()) && !inputs.keeps_going() {
                return Err(Break::SkipInput);
            } else if let Some(not_a_program) = inputs.table_as_program(source) {
                return self.fail_on_data(not_a_program);
            }
        }
        self.report(error)?;
        self.skip_file()
    }

    /// Reports a statement's compile-time errors.
    fn reject(
        &mut self,
        errors: Vec<Error>,
        statement: &Statement,
        limit: ErrorLimit,
    ) -> Result<(), Break> {
        self.recovery.note(&errors, statement.buffer);
        if let Some(error) = self.data_as_program(&errors, statement.source()) {
            return self.fail_on_data(error);
        }
        for error in errors {
            self.io.reporter.compile_errors += 1;
            if limit == ErrorLimit::On && self.io.reporter.compile_errors == MAX_ERRORS {
                let error = error.note(format!("stopping at {MAX_ERRORS} errors"));
                self.report(error.setting("to see any more", Setting::CheckOnly))?;
                return Err(Break::SkipInput);
            }
            self.report(error)?;
        }
        Ok(())
    }

    /// If lines that do not compile are really bad data for `read`, or a table, the error to say so.
    fn data_as_program(&mut self, errors: &[Error], source: &Arc<Source>) -> Option<Error> {
        if let (1, Some(first)) = (source.line_count(), errors.first())
            && let Some(error) = self.io.numbers.data_error_in_line(&mut self.io.inputs)
        {
            return Some(error.note(format!("nor is the line a statement: {first}")));
        }
        self.io.inputs.table_as_program(source)
    }
}
