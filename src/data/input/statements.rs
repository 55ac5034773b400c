//! Reads lines of program into a chunk until it is whole, within the limits on size and memory.

use super::skipper::Skipper;
use super::{InputQueue, Line, SIZE_LIMIT};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::Symbols;
use crate::lang::compile::StatementBuffer;
use crate::util::output::Output;
use std::sync::Arc;

/// This much program cannot use up the memory that is always left free.
const BYTES_BETWEEN_MEASURES: usize = 2 << 10;

/// Gathers the chunks of one input.
pub struct StatementReader {
    name: Arc<str>,
    /// Set while the rest of an oversized statement is still to be passed over.
    skipper: Option<Skipper>,
    /// The bytes of program since memory was last found to suffice.
    unmeasured: usize,
    /// The whole input is one chunk.
    takes_all: bool,
}

impl StatementReader {
    pub fn new(name: Arc<str>) -> Self {
        Self { name, skipper: None, unmeasured: 0, takes_all: false }
    }

    pub fn of_all(self) -> Self {
        Self { takes_all: true, ..self }
    }

    /// False at the end of the input.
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
            let is_whole = buffer.push_line(text, number, offset);
            self.unmeasured += text.len() + 1;
            if let Some(message) = self.excess(buffer, symbols) {
                self.skipper = (!is_whole).then(|| Skipper::after(buffer.source.text()));
                let error = Error::new(ErrorKind::Compile, message);
                return Err(error.label(
                    &buffer.source,
                    buffer.source.line_span(0),
                    "it starts here",
                ));
            } else if is_whole && !self.takes_all {
                break;
            }
        }
        let has_text = !buffer.source.text().is_empty();
        if has_text {
            buffer.close(symbols);
        }
        Ok(has_text)
    }

    /// Why the chunk cannot be compiled, if it is too large.
    fn excess(&mut self, buffer: &StatementBuffer, symbols: &Symbols) -> Option<String> {
        if buffer.source.text().len() > SIZE_LIMIT + 1 {
            return Some(format!("statement is longer than the limit of {} MiB", SIZE_LIMIT >> 20));
        } else if self.unmeasured > BYTES_BETWEEN_MEASURES {
            if buffer.check_memory(symbols).is_err() {
                return Some("there is not enough memory for this statement".to_owned());
            }
            self.unmeasured = 0;
        }
        None
    }
}
