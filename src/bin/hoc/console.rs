//! Standard output and standard error, and the exit status that follows from what went to them.

use crate::args::{Args, Format, Warn};
use crate::streams::{Blocking, Spool};
use crate::style::Color;
use hoc::{Ending, Error, ErrorFormat, ErrorKind, Interpreter};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Console {
    /// Whether standard output is a terminal.
    pub is_terminal: bool,
    pub has_failed: bool,
    /// Output was lost, or a warning counts as an error. Not even `exit(0)` makes that a success.
    cannot_succeed: bool,
    pub warn: Warn,
    pub color: Color,
    format: Format,
    output: Output,
}

/// Standard output, remembering whether it stands in the middle of a line.
#[derive(Clone, Default)]
struct Output(Arc<AtomicBool>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Blocking(io::stdout()).write_all(bytes)?;
        if let Some(&last) = bytes.last() {
            self.0.store(last != b'\n', Relaxed);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Console {
    pub fn new(args: &Args) -> Self {
        let is_terminal = io::stdout().is_terminal();
        Self {
            is_terminal,
            has_failed: false,
            cannot_succeed: false,
            warn: args.warn(),
            color: args.color,
            format: args.error_format,
            output: Output::default(),
        }
    }

    /// Gives a program its standard input and output.
    pub fn connect(&self, hoc: &mut Interpreter) {
        hoc.set_input(Blocking(io::stdin()));
        match self.is_terminal {
            true => hoc.set_output(self.output.clone()),
            false => hoc.set_buffered_output(Spool::Unused),
        }
    }

    pub fn print(&mut self, text: &str) {
        match self.output.write_all(text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                self.has_failed = true;
                self.complain(&format!("cannot write output: {error}"));
            }
            _ => {}
        }
    }

    /// Prints the start of a line that the terminal's echo will end.
    pub fn prompt(&mut self, text: &str) {
        self.print(text);
        self.output.0.store(false, Relaxed);
    }

    /// On a terminal, moves past output that did not end its line.
    pub fn end_line(&mut self) {
        if self.is_terminal && self.output.0.load(Relaxed) {
            self.print("\n");
        }
    }

    pub fn report(&mut self, error: &Error) {
        match error.kind() {
            // The reader has all that it wants, as with `| head`.
            ErrorKind::Output(io::ErrorKind::BrokenPipe) => return,
            ErrorKind::Output(_) => self.cannot_succeed = true,
            ErrorKind::Warning => self.cannot_succeed |= self.warn == Warn::Error,
            // The terminal has echoed `^C`.
            ErrorKind::Interrupted => self.output.0.store(true, Relaxed),
            _ => {}
        }
        self.has_failed |= error.kind() != ErrorKind::Warning;
        let shares_terminal = io::stderr().is_terminal();
        if shares_terminal {
            self.end_line();
        }
        let format = match self.format {
            Format::Rich if self.color.is_on(shares_terminal) => ErrorFormat::Colored,
            Format::Rich => ErrorFormat::Rich,
            Format::Short => ErrorFormat::Short,
            Format::Json => ErrorFormat::Json,
        };
        tell(&error.render(format));
    }

    /// Reports a problem that has no place in a program.
    pub fn complain(&mut self, message: &str) {
        tell(&format!("error: {message}\n"));
    }

    pub fn status(&self, ending: Ending) -> ExitCode {
        match ending {
            Ending::Exit(Some(status)) if status != 0 || !self.cannot_succeed => status.into(),
            _ => u8::from(self.has_failed || self.cannot_succeed).into(),
        }
    }
}

/// Writes to standard error. If its reader has gone, as with `2>&1 | head`, that ends hoc as
/// SIGPIPE ends other commands. The output so far has been flushed by then.
pub fn tell(text: &str) {
    let written = Blocking(io::stderr()).write_all(text.as_bytes());
    if written.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        std::process::exit(1);
    }
}
