//! Writes output and errors to the standard streams, and works out the exit status from them.

use crate::args::{Args, FormatName, Traced, Warn};
use crate::streams::{Blocking, BufferedStdout, PausingStdin};
use crate::style::{Color, Paint};
use crate::wording;
use hoc::{Ending, Error, ErrorFormat, ErrorKind, Interpreter, Setting};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most bytes that are remembered of an unfinished line of output.
const LONGEST_KEPT: usize = 200;

pub struct Console {
    /// Whether standard output is a terminal.
    pub is_terminal: bool,
    pub has_failed: bool,
    /// Set if output was lost, or a warning counts as an error. Then not even `exit(0)` is a
    /// success.
    cannot_succeed: bool,
    pub warn: Warn,
    color: Color,
    format: FormatName,
    /// Help for the next missing file, if the operands around it show what was meant.
    pub missing_file_help: Option<String>,
    has_table: bool,
    pub output: Stdout,
}

/// Standard output. It remembers the start of its last line, if that has no newline yet.
#[derive(Clone, Default)]
pub struct Stdout(Arc<Mutex<Vec<u8>>>);

impl Stdout {
    fn partial_line(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints a prompt. The terminal's echo of the user's Enter will end its line.
    pub fn prompt(&mut self, text: &str) -> io::Result<()> {
        self.write_all(text.as_bytes())?;
        self.partial_line().clear();
        Ok(())
    }

    /// Moves the cursor to the start of a line. If the program has printed a short question with no
    /// newline, the cursor stays on that line, and the question is returned to be drawn as a prompt.
    pub fn take_partial_line(&mut self, columns: usize) -> Option<String> {
        let line = std::mem::take(&mut *self.partial_line());
        if line.is_empty() {
            return None;
        }
        let fits = |text: &String| {
            text.len() < columns.min(LONGEST_KEPT) && !text.contains(char::is_control)
        };
        let question = String::from_utf8(line).ok().filter(fits);
        let _ = self.prompt(if question.is_some() { "\r" } else { "\n" });
        question
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Blocking(io::stdout()).write_all(bytes)?;
        let mut line = self.partial_line();
        let newline = memchr::memrchr(b'\n', bytes);
        if newline.is_some() {
            line.clear();
        }
        let space = LONGEST_KEPT.saturating_sub(line.len());
        line.extend(bytes[newline.map_or(0, |at| at + 1)..].iter().take(space));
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
            missing_file_help: None,
            has_table: !args.table.is_empty(),
            output: Stdout::default(),
        }
    }

    /// A new interpreter that uses the standard streams.
    pub fn interpreter(&self, args: &Args) -> Interpreter {
        let mut hoc = Interpreter::with_options(args.options());
        hoc.set_input(PausingStdin::default());
        if self.is_terminal {
            hoc.set_output(self.output.clone());
        } else {
            hoc.set_buffered_output(BufferedStdout::Unused);
        }
        match args.trace {
            Some(Traced::Instructions) => hoc.set_trace(Blocking(io::stderr())),
            Some(Traced::Lines) => hoc.set_line_trace(Blocking(io::stderr())),
            None => {}
        }
        if args.stats {
            hoc.set_stats(Blocking(io::stderr()));
        }
        hoc
    }

    /// How to colour standard output.
    pub fn paint(&self) -> Paint {
        Paint { has_color: self.color.is_on(self.is_terminal) }
    }

    pub fn print(&mut self, text: &str) {
        match self.output.write_all(text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                self.has_failed = true;
                self.print_error(&format!("cannot write output: {error}"));
            }
            _ => {}
        }
    }

    /// On a terminal, moves past output that did not end its line.
    pub fn end_line(&mut self) {
        if self.is_terminal && !self.output.partial_line().is_empty() {
            self.print("\n");
        }
    }

    /// Reports an error, with any setting that would cure it worded as an option.
    pub fn report(&mut self, error: Error) {
        let error = error.with_wording(|setting| match setting {
            Setting::Path(_) if let Some(help) = self.missing_file_help.take() => Some(help),
            Setting::LoadTable(Some(_)) if self.has_table => {
                Some("put `-t` before it too".to_owned())
            }
            _ => wording::for_command(setting),
        });
        self.report_worded(&error);
    }

    /// Reports an error as it is.
    pub fn report_worded(&mut self, error: &Error) {
        match error.kind() {
            // The reader has all that it wants, as with `| head`.
            ErrorKind::Output(io::ErrorKind::BrokenPipe) => return,
            ErrorKind::Output(_) => self.cannot_succeed = true,
            ErrorKind::Warning => {
                self.cannot_succeed |=
                    self.warn == Warn::Strict || (self.warn == Warn::Error && !error.is_advisory())
            }
            // The terminal has echoed `^C`.
            ErrorKind::Interrupted => self.output.partial_line().extend(b"^C"),
            _ => {}
        }
        self.has_failed |= error.kind() != ErrorKind::Warning;
        let shares_terminal = io::stderr().is_terminal();
        if shares_terminal {
            self.end_line();
        }
        let format = match self.format {
            FormatName::Rich if self.color.is_on(shares_terminal) => ErrorFormat::Colored,
            FormatName::Rich => ErrorFormat::Rich,
            FormatName::Short => ErrorFormat::Short,
            FormatName::Json => ErrorFormat::Json,
        };
        write_stderr(&error.render(format));
    }

    /// Reports a problem that has no place in a program.
    pub fn print_error(&mut self, message: &str) {
        write_stderr(&format!("error: {message}\n"));
    }

    pub fn status(&self, ending: Ending) -> ExitCode {
        match ending {
            Ending::Exit(Some(status)) if status != 0 || !self.cannot_succeed => status.into(),
            _ if self.has_failed || self.cannot_succeed => ExitCode::FAILURE,
            _ => ExitCode::SUCCESS,
        }
    }
}

/// Writes to standard error. If its reader has gone, as with `2>&1 | head`, that ends hoc as
/// SIGPIPE ends other commands. The output so far has been flushed by then.
pub fn write_stderr(text: &str) {
    let written = Blocking(io::stderr()).write_all(text.as_bytes());
    if written.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        std::process::exit(1);
    }
}
