//! Passes errors on to the caller, and decides how much of the run each one ends.

use super::Ending;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::vm::Interrupter;
use crate::util::output::Output;

/// After this many warnings in one run, the program is not searched for more.
const MAX_WARNINGS: usize = 100;

/// Why the main loop is left before the end of its input.
pub enum Break {
    /// The rest of the input is skipped, and the next input runs.
    SkipInput,
    /// There was a compile-time error, so the rest of the input is only checked for more of them.
    CheckRest,
    /// Nothing more runs.
    End(Ending),
}

pub struct Reporter<'a> {
    callback: &'a mut dyn FnMut(Error),
    interrupter: Interrupter,
    warnings: usize,
    /// The number of compile-time errors in the current input.
    pub compile_errors: usize,
    pub has_failed: bool,
    /// Set after an error in data. Later "undefined variable" errors
    /// are suppressed, since the step that failed would probably have set that variable.
    pub has_data_error: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(callback: &'a mut dyn FnMut(Error), interrupter: Interrupter) -> Self {
        Self {
            callback,
            interrupter,
            warnings: 0,
            compile_errors: 0,
            has_failed: false,
            has_data_error: false,
        }
    }

    pub fn wants_warnings(&self) -> bool {
        self.warnings < MAX_WARNINGS
    }

    /// Passes on an error, after flushing the output that came before it. The flush may fail too.
    pub fn deliver(&mut self, error: Error, output: &mut Output) -> Result<(), Error> {
        let flushed = output.flush();
        if error.kind() == ErrorKind::Warning {
            self.warnings += 1;
        } else {
            self.has_failed = true;
        }
        (self.callback)(error);
        flushed.map_err(|error| Error::unwritable(&error))
    }

    /// Like [`Self::deliver`]. An interrupt, a spent budget or a failed write ends everything.
    pub fn report(&mut self, error: Error, output: &mut Output) -> Result<(), Break> {
        let kind = error.kind();
        if kind == ErrorKind::Interrupted {
            self.interrupter.reset();
        }
        if let Err(unwritable) = self.deliver(error, output) {
            return self.report(unwritable, output);
        }
        match kind {
            ErrorKind::Interrupted | ErrorKind::Budget | ErrorKind::Output(_) => {
                Err(Break::End(Ending::Finished))
            }
            _ => Ok(()),
        }
    }
}
