//! Delivers errors, and decides how much of the run each one ends.

use super::Ending;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::vm::Interrupter;
use crate::util::output::Output;

/// Of a file that was to be run, at most this many errors are reported.
const MAX_ERRORS: usize = 20;

/// After this many warnings, a run's program gets no more.
const MAX_WARNINGS: usize = 100;

/// Leaves an input before its end.
pub enum Leave {
    Input,
    Session(Ending),
}

pub struct Reporter<'a> {
    deliver: &'a mut dyn FnMut(Error),
    interrupter: Interrupter,
    /// The running input's compile-time errors.
    count: usize,
    warnings: usize,
    pub has_failed: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(deliver: &'a mut dyn FnMut(Error), interrupter: Interrupter) -> Self {
        Self { deliver, interrupter, count: 0, warnings: 0, has_failed: false }
    }

    pub fn begin_input(&mut self) {
        self.count = 0;
    }

    /// Whether the program is still to be searched for more.
    pub fn wants_warnings(&self) -> bool {
        self.warnings < MAX_WARNINGS
    }

    /// Passes on an error, after the output that came before it. That may fail in its turn.
    pub fn deliver(&mut self, error: Error, output: &mut Output) -> Result<(), Error> {
        let flushed = output.flush();
        self.has_failed |= error.kind() != ErrorKind::Warning;
        self.warnings += usize::from(error.kind() == ErrorKind::Warning);
        (self.deliver)(error);
        flushed.map_err(|error| Error::unwritable(&error))
    }

    pub fn warn(&mut self, warnings: Vec<Error>, output: &mut Output) -> Result<(), Error> {
        warnings.into_iter().try_for_each(|warning| self.deliver(warning, output))
    }

    /// An interrupt, a spent budget, or output that cannot be written, ends everything.
    pub fn report(&mut self, error: Error, output: &mut Output) -> Result<(), Leave> {
        let kind = error.kind();
        if kind == ErrorKind::Interrupted {
            self.interrupter.reset();
        }
        match (self.deliver(error, output), kind) {
            (Err(unwritable), _) => self.report(unwritable, output),
            (_, ErrorKind::Interrupted | ErrorKind::Budget | ErrorKind::Output(_)) => {
                Err(Leave::Session(Ending::Finished))
            }
            _ => Ok(()),
        }
    }

    /// After a compile-time error the rest of a file is still checked, up to a limit if `is_capped`.
    pub fn refusal(
        &mut self,
        errors: Vec<Error>,
        is_capped: bool,
        output: &mut Output,
    ) -> Result<(), Leave> {
        for error in errors {
            self.count += 1;
            if is_capped && self.count == MAX_ERRORS {
                let note = format!("stopping at {MAX_ERRORS} errors; `--check` shows any more");
                return self.report(error.note(note), output).and(Err(Leave::Input));
            }
            self.report(error, output)?;
        }
        Ok(())
    }

    /// After any other error the rest of the input is skipped, unless it `keeps_going`.
    pub fn failure(
        &mut self,
        error: Error,
        keeps_going: bool,
        output: &mut Output,
    ) -> Result<(), Leave> {
        self.report(error, output)?;
        if keeps_going { Ok(()) } else { Err(Leave::Input) }
    }
}
