//! Inputs that are compiled whole before any of them runs: code for each row, and formulas.

use super::{Mode, Numbers, Session};
use crate::analysis::views::{self, View};
use crate::api::each::{self, RowLoop};
use crate::api::engine::Abort;
use crate::api::report::Leave;
use crate::data::input::statements::StatementReader;
use crate::data::table::Table;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::Code;
use crate::lang::compile::Compiled;
use crate::lang::vm::Machine;

impl Session<'_> {
    /// Leaves all the statements of the input in `self.code`.
    pub(super) fn formula(&mut self, mut reader: StatementReader) -> Result<(), Leave> {
        if !self.gather(&mut reader, false).or_else(|error| self.fail(error).map(|()| false))? {
            return Ok(());
        }
        self.is_linted = self.wants_warnings();
        let (mut body, mut from) = (Code::default(), 0);
        while let Some(tokens) = self.buffer.statement(from) {
            from = tokens.end;
            match self.compile(tokens)? {
                Some(Compiled::Statement) => body.append(&mut self.code),
                Some(Compiled::Nothing) => {}
                Some(Compiled::Routine(routine)) => {
                    let error = Error::new(ErrorKind::Compile, "a formula cannot define a routine");
                    return self.fail(error.label(&routine.source, routine.header, ""));
                }
                None => break,
            }
        }
        self.code = body;
        Ok(())
    }

    /// Compiles all of the input, and then runs it for each row of the table.
    pub(super) fn each_row(&mut self, mut reader: StatementReader) -> Result<(), Leave> {
        if !self.gather(&mut reader, false).or_else(|error| self.fail(error).map(|()| false))? {
            return Ok(());
        } else if matches!(self.mode, Mode::Inspect(View::Tokens | View::Tree)) {
            return self.statements();
        }
        self.is_linted = self.wants_warnings();
        let (mut body, mut from, mut is_refused) = (RowLoop::new(), 0, false);
        while let Some(tokens) = self.buffer.statement(from) {
            from = tokens.end;
            match self.compile(tokens)? {
                Some(Compiled::Statement) => body.add(&mut self.code),
                Some(other) => self.execute(other).or_else(|abort| self.abort(abort))?,
                None => (is_refused, self.has_lost_data) = (true, true),
            }
        }
        self.code = body.finish();
        let (code, source) = (&self.code, &self.buffer.source);
        match (&self.dry_run, &self.columns) {
            _ if is_refused => Ok(()),
            (None, _) => self.run_rows().or_else(|abort| self.abort(abort)),
            (Some(symbols), Some(it))
                if let Err(error) = each::variables(code, source, symbols, &it.table) =>
            {
                self.report(error)
            }
            (Some(symbols), _) if self.mode == Mode::Inspect(View::Code) => {
                self.show(views::code(&Compiled::Statement, code, source, symbols, self.lines))
            }
            _ => Ok(()),
        }
    }

    fn run_rows(&mut self) -> Result<(), Abort> {
        let Self { engine, inputs, data, reporter, code, .. } = self;
        let machine = &mut engine.machine;
        let mut stream;
        let table = match &mut self.columns {
            Some(columns) => columns.prepare(code, machine).map(|()| &mut columns.table),
            None => {
                let (hints, poll) =
                    (self.options.table_hints(), || machine.interrupter.is_pending());
                let open = |reader| Table::stream(reader, &hints, &mut machine.output, &poll);
                stream = inputs.take_standard().and_then(open);
                stream.as_mut().map_err(|error| error.clone())
            }
        };
        let (table, source) = (table.map_err(Abort::Error)?, &self.buffer.source);
        if let Some(linter) = &mut self.linter {
            let Machine { symbols, memory, output, .. } = machine;
            let is_set = |slot| {
                memory.get(slot).is_some() || table.names.column(symbols.name(slot)).is_some()
            };
            reporter
                .warn(linter.check_run(code, source, symbols, &is_set), output)
                .map_err(Abort::Error)?;
        }
        let outcome =
            each::run((code, source), table, engine, &mut Numbers { data, inputs, reporter });
        reporter.warn(table.take_warnings(), &mut engine.machine.output).map_err(Abort::Error)?;
        outcome
    }
}
