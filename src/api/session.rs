//! Takes inputs a statement at a time through the compiler to the machine.

mod counsel;
mod whole;

use super::engine::{Abort, Engine};
use super::report::{Leave, Reporter};
use super::{Ending, Interpreter, Options};
use crate::analysis::advice::Adviser;
use crate::analysis::lint::{self, Linter};
use crate::analysis::recovery::Recovery;
use crate::analysis::views::tree::Tree;
use crate::analysis::views::{self, View};
use crate::data::columns::Columns;
use crate::data::input::statements::StatementReader;
use crate::data::input::{Input, InputQueue, NumberReader};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::token::TokenKind;
use crate::lang::compile::{CompileOptions, Compiled, StatementBuffer, compile};
use crate::lang::slot::Slot;
use crate::lang::vm::{DataSource, Machine};
use crate::opt::stats::Stats;
use crate::util::output::Output;
use crate::util::source::Source;
use crate::util::text::DrawingChars;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Execution,
    /// Top-level expressions go to [`Slot::RESULT`], and do not print.
    Evaluate,
    /// The same, but all the statements are only compiled, into one [`Body`].
    Formula,
    Inspect(View),
}

/// Some statements, one after another and with no `Stop`.
pub type Body = (Code, Arc<Source>);

pub struct Session<'a> {
    engine: &'a mut Engine,
    inputs: InputQueue<'a>,
    data: &'a mut NumberReader,
    columns: Option<&'a mut Columns>,
    options: &'a Options,
    recovery: &'a mut Recovery,
    reporter: Reporter<'a>,
    adviser: Adviser,
    linter: Option<&'a mut Linter>,
    /// The linter is to see the current statement.
    is_linted: bool,
    mode: Mode,
    lines: DrawingChars,
    buffer: StatementBuffer,
    code: Code,
    /// While code is only checked, its definitions go here and leave the machine's alone.
    dry_run: Option<Symbols>,
    /// Some data has been refused, so a variable that it would have set is no news.
    has_lost_data: bool,
}

/// Gives `read` its numbers. Bad data is reported at once, and the program goes on.
struct Numbers<'s, 'a> {
    data: &'s mut NumberReader,
    inputs: &'s mut InputQueue<'a>,
    reporter: &'s mut Reporter<'a>,
}

impl DataSource for Numbers<'_, '_> {
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        match self.data.read(self.inputs, output) {
            Err(error) if error.kind() == ErrorKind::Input && self.data.is_poisoned() => {
                self.reporter.deliver(error, output).map(|()| None)
            }
            Ok(number) if let Some(warning) = self.data.take_warning() => {
                self.reporter.deliver(warning, output).map(|()| number)
            }
            number => number,
        }
    }
}

impl<'a> Session<'a> {
    pub fn new(
        hoc: &'a mut Interpreter,
        inputs: impl IntoIterator<Item = Input>,
        mode: Mode,
        deliver: &'a mut dyn FnMut(Error),
    ) -> Self {
        let Interpreter { engine, standard, data, columns, recovery, linter, options, .. } = hoc;
        Self {
            inputs: InputQueue::new(inputs, standard),
            reporter: Reporter::new(deliver, engine.machine.interrupter.clone()),
            adviser: Adviser::default(),
            linter: linter.as_mut(),
            is_linted: false,
            lines: if options.ascii { DrawingChars::ASCII } else { DrawingChars::BOXES },
            buffer: StatementBuffer::default(),
            code: Code::default(),
            dry_run: matches!(mode, Mode::Inspect(_)).then(|| engine.machine.symbols.clone()),
            engine,
            data,
            columns: columns.as_mut(),
            options,
            recovery,
            mode,
            has_lost_data: false,
        }
    }

    pub fn run(mut self) -> (Ending, Option<Body>) {
        let mut ending = Ending::Finished;
        if let Some(error) = self.inputs.take_misplaced() {
            let _ = self.report(error);
        }
        while !self.inputs.is_finished() {
            if let Err(Leave::Session(how)) = self.input() {
                ending = how;
                break;
            }
            self.inputs.next_input();
            self.dry_run.take_if(|_| !matches!(self.mode, Mode::Inspect(_)));
        }
        let _ = self.warn_of_whole();
        if let Err(error) = self.engine.machine.output.flush() {
            let _ = self.report(Error::unwritable(&error));
        }
        if let Some(Err(error)) = self.engine.optimizer.stats.as_mut().map(Stats::report) {
            let _ = self.report(Error::unwritable(&error));
        }
        (ending, (self.mode == Mode::Formula).then_some((self.code, self.buffer.source)))
    }

    fn input(&mut self) -> Result<(), Leave> {
        self.recovery.begin(self.inputs.is_interactive());
        self.reporter.begin_input();
        self.adviser.begin_input();
        let mut reader = match self.inputs.open() {
            Ok(name) => StatementReader::new(name),
            Err(error) => return self.report(error),
        };
        if self.inputs.is_for_each_row() {
            return self.each_row(reader.of_all());
        } else if self.mode == Mode::Formula {
            return self.formula(reader.of_all());
        }
        // Once it has a `read`, its lines of numbers may be data.
        let mut reads = false;
        loop {
            match self.gather(&mut reader, reads) {
                Ok(false) => return Ok(()),
                Ok(true) if self.buffer.is_blank() || self.recovery.is_stray_body(&self.buffer) => {
                }
                Ok(true) => {
                    reads = reads
                        || self.buffer.tokens.iter().any(|token| token.kind == TokenKind::Read);
                    self.adviser.see(&self.buffer.source);
                    self.statements()?;
                }
                Err(error) => self.fail(error)?,
            }
        }
    }

    fn gather(&mut self, reader: &mut StatementReader, reads: bool) -> Result<bool, Error> {
        let Machine { symbols, output, interrupter, .. } = &mut self.engine.machine;
        self.data.begin_line();
        if reads && self.dry_run.is_some() {
            self.data.skip(&mut self.inputs, output)?;
        }
        let has_text = reader.next(
            &mut self.buffer,
            self.dry_run.as_ref().unwrap_or(symbols),
            &mut self.inputs,
            output,
        )?;
        // An interrupted wait looks like the end of the text, which may be cut short.
        match interrupter.is_pending() && !self.inputs.has_text_at_hand() {
            true => Err(Error::interrupted()),
            false => Ok(has_text),
        }
    }

    fn statements(&mut self) -> Result<(), Leave> {
        if self.mode == Mode::Inspect(View::Tokens) {
            return self.show(views::tokens(&self.buffer));
        } else if self.mode == Mode::Inspect(View::Json) {
            self.show(views::tokens_as_json(&self.buffer))?;
        }
        let mut from = 0;
        while let Some(tokens) = self.buffer.statement(from) {
            from = tokens.end;
            self.is_linted =
                self.wants_warnings() && !lint::is_plain(&self.buffer.tokens[tokens.clone()]);
            let Some(compiled) = self.compile(tokens)? else { break };
            if self.is_linted && matches!(compiled, Compiled::Statement) {
                self.warn_before_run()?;
            }
            if let Err(abort) = self.execute(compiled) {
                return self.abort(abort);
            }
        }
        Ok(())
    }

    fn abort(&mut self, abort: Abort) -> Result<(), Leave> {
        match abort {
            Abort::Exit(status) => Err(Leave::Session(Ending::Exit(status))),
            Abort::Error(error)
                if error.unknown_name().is_some()
                    && (self.has_lost_data || self.data.is_poisoned())
                    && !self.inputs.keeps_going() =>
            {
                Err(Leave::Input)
            }
            Abort::Error(unknown)
                if unknown.unknown_name().is_some()
                    && let Some(error) = self.inputs.table_as_program(&self.buffer.source) =>
            {
                self.has_lost_data = true;
                self.fail(error)
            }
            Abort::Error(error) => {
                self.has_lost_data |= self.inputs.is_for_each_row();
                let error = self.advise(error.clone()).unwrap_or(error);
                self.fail(self.inputs.defined_further_on(error))
            }
        }
    }

    /// None if the statement is refused. Shows it, if that is what the session is for.
    fn compile(&mut self, tokens: Range<usize>) -> Result<Option<Compiled>, Leave> {
        let mut tree = match self.mode {
            Mode::Inspect(View::Tree) => Some(Tree::default()),
            Mode::Inspect(View::Json) => Some(Tree::with_snapshots()),
            _ => None,
        };
        let result = matches!(self.mode, Mode::Evaluate | Mode::Formula).then_some(Slot::RESULT);
        let symbols = self.dry_run.as_mut().unwrap_or(&mut self.engine.machine.symbols);
        let names_before = symbols.in_use();
        symbols.begin_statement();
        let (source, options) = (
            &self.buffer.source,
            CompileOptions { tree: tree.as_mut(), result, is_library: false },
        );
        let compiled = match compile(
            &self.buffer,
            tokens.clone(),
            symbols,
            &mut self.code,
            self.recovery,
            options,
        ) {
            Ok(Compiled::Nothing) => return Ok(Some(Compiled::Nothing)),
            Ok(compiled) => compiled,
            Err(errors) => {
                symbols.undo_statement();
                return self.refuse(errors).map(|()| None);
            }
        };
        if symbols.in_use() > names_before
            && let Err(error) = self.options.allow_names(symbols.in_use())
        {
            symbols.undo_statement();
            let error =
                error.label(source, self.buffer.tokens[tokens.start].span, "in this statement");
            return self.report(error).map(|()| None);
        } else if let Some(tree) = tree {
            self.show(match tree.snapshots {
                Some(_) => views::reductions_as_json(&tree, source),
                None => tree.draw(source, self.lines),
            })?;
        } else if self.mode == Mode::Inspect(View::Code)
            && !(self.inputs.is_for_each_row() && matches!(compiled, Compiled::Statement))
        {
            let view = views::code(&compiled, &self.code, source, symbols, self.lines);
            self.show(view)?;
        }
        if self.is_linted {
            self.warn_of_text(&compiled, tokens)?;
        }
        Ok(Some(compiled))
    }

    fn execute(&mut self, compiled: Compiled) -> Result<(), Abort> {
        let Self { engine, inputs, data, reporter, .. } = self;
        match (compiled, &mut self.dry_run) {
            (Compiled::Routine(routine), Some(symbols)) => symbols.define(*routine),
            (Compiled::Routine(routine), None) => engine.define(*routine),
            (Compiled::Statement, None) => {
                if let Some(columns) = &mut self.columns {
                    columns.prepare(&self.code, &mut engine.machine).map_err(Abort::Error)?;
                    reporter
                        .warn(columns.table.take_warnings(), &mut engine.machine.output)
                        .map_err(Abort::Error)?;
                }
                let numbers = &mut Numbers { data, inputs, reporter };
                match (engine.run(&self.code, &self.buffer.source, numbers), &self.columns) {
                    (Err(Abort::Error(error)), Some(columns)) => {
                        let poll = || engine.machine.interrupter.is_pending();
                        return Err(Abort::Error(columns.table.explain_unknown(error, &poll)));
                    }
                    (outcome, _) => outcome?,
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn show(&mut self, view: String) -> Result<(), Leave> {
        self.engine
            .machine
            .output
            .text(&(view + "\n"))
            .or_else(|error| self.report(Error::unwritable(&error)))
    }

    /// Nothing more of a file runs after a compile-time error.
    fn refuse(&mut self, errors: Vec<Error>) -> Result<(), Leave> {
        let is_one_line =
            self.buffer.source.line_span(0).end as usize + 1 == self.buffer.source.text().len();
        if let (true, Some(first), Some(fault)) =
            (is_one_line, errors.first(), self.data.data_error_in_line(&mut self.inputs))
        {
            self.has_lost_data = true;
            return self.fail(fault.note(format!("nor is the line a statement: {first}")));
        }
        if let Some(error) = self.inputs.table_as_program(&self.buffer.source) {
            self.has_lost_data = true;
            return self.fail(error);
        }
        let stops = !self.inputs.keeps_going() && !matches!(self.mode, Mode::Inspect(_));
        if stops && self.dry_run.is_none() {
            self.dry_run = Some(self.engine.machine.symbols.clone());
        }
        let errors = errors.into_iter().filter_map(|error| self.advise(error)).collect();
        self.reporter.refusal(errors, stops, &mut self.engine.machine.output)
    }

    fn fail(&mut self, error: Error) -> Result<(), Leave> {
        self.reporter.failure(error, self.inputs.keeps_going(), &mut self.engine.machine.output)
    }

    fn report(&mut self, error: Error) -> Result<(), Leave> {
        self.reporter.report(error, &mut self.engine.machine.output)
    }
}
