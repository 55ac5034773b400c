//! Reads lines of program into a statement buffer, within the limits on size and memory.

use super::skipper::Skipper;
use super::{InputQueue, Line, SIZE_LIMIT};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::Symbols;
use crate::lang::compile::StatementBuffer;
use crate::lang::compile::token::TokenKind;
use crate::util::output::Output;
use std::sync::Arc;

/// Memory is checked after this many bytes of program, which is too few to use up the reserve that
/// each check leaves.
const BYTES_BETWEEN_PROBES: usize = 2 << 10;

/// Reads the statements of one input.
#[derive(Default)]
pub struct StatementReader {
    name: Arc<str>,
    /// Whether all of the input goes into one buffer, and not only its next complete line.
    pub takes_all: bool,
    /// Set while the rest of an oversized statement is still to be skipped.
    skipper: Option<Skipper>,
    /// The bytes of program that have been read since the last check on memory.
    unchecked_bytes: usize,
    /// Whether a `read` has come up so far, after which lines of numbers may be its data.
    pub has_seen_read: bool,
}

impl StatementReader {
    pub fn new(name: Arc<str>, takes_all: bool) -> Self {
        Self { name, takes_all, ..Self::default() }
    }

    pub fn name(&self) -> &Arc<str> {
        &self.name
    }

    /// Refills the buffer. False at the end of the input.
    pub fn next(
        &mut self,
        buffer: &mut StatementBuffer,
        symbols: &Symbols,
        inputs: &mut InputQueue,
        output: &mut Output,
    ) -> Result<bool, Error> {
        let reader = inputs.running()?;
        if let Some(mut skipper) = self.skipper.take() {
            while reader.skip_line(output, |piece| skipper.see(piece))? && !skipper.end_line() {}
        }

        buffer.begin(&self.name);
        loop {
            let Line { text, number, offset } = match reader.next_line(output) {
                Ok(Some(line)) => line,
                Ok(None) => break,
                Err(error) => {
                    if reader.is_at_overlong_line() {
                        self.skipper = Some(Skipper::after(buffer.source.text()));
                    }
                    return Err(error);
                }
            };
            let is_complete = buffer.push_line(text, number, offset, symbols);
            self.unchecked_bytes += text.len() + 1;
            if let Some(message) = self.excess(buffer, symbols) {
                let source = &buffer.source;
                self.skipper = Some(Skipper::after(source.text())).filter(Skipper::is_unfinished);
                let error = Error::new(ErrorKind::Compile, message);
                return Err(error.label(source, source.line_span(0), "it starts here"));
            } else if is_complete && !self.takes_all {
                break;
            }
        }
        let has_text = !buffer.source.text().is_empty();
        if has_text {
            buffer.close(symbols);
            self.has_seen_read = self.has_seen_read
                || buffer.tokens().iter().any(|token| token.kind == TokenKind::Read);
        }
        Ok(has_text)
    }

    /// If the buffer is too large to compile, the message that says so.
    fn excess(&mut self, buffer: &StatementBuffer, symbols: &Symbols) -> Option<String> {
        if buffer.source.text().len() > SIZE_LIMIT + 1 {
            return Some(format!("statement is longer than the limit of {} MiB", SIZE_LIMIT >> 20));
        } else if self.unchecked_bytes > BYTES_BETWEEN_PROBES || buffer.is_out_of_memory {
            if buffer.check_memory(symbols).is_err() {
                return Some("there is not enough memory for this statement".to_owned());
            }
            self.unchecked_bytes = 0;
        }
        None
    }
}
