//! Reads one input: as lines for the compiler, a field at a time for `read`, or as bytes for a
//! table.

use super::decode::{BLOCK_SIZE, Blocks, ReadError};
use super::decoded;
use super::lines::{BYTE_ORDER_MARK, count_line_ends, excerpt};
use crate::diagnostic::{Error, ErrorKind, reason};
use crate::util::alloc::{self, Task};
use crate::util::numeral;
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1a' | '\u{feff}')
}

/// Whether a line holds nothing, or only a comment.
pub fn is_blank(line: &str) -> bool {
    matches!(line.trim_start_matches(is_space).chars().next(), None | Some('#'))
}

/// The most bytes in a line, and in a top-level statement.
pub const SIZE_LIMIT: usize = 16 << 20;
/// A line of more bytes than this needs a check that there is memory for it.
const LONG_LINE: usize = 16 << 10;
/// A line that has not ended after this many bytes probably never will.
const ENDLESS: usize = 16 * SIZE_LIMIT;

pub struct Line<'a> {
    pub text: &'a str,
    pub number: usize,
    /// The bytes before it in the input.
    pub offset: usize,
}

pub struct Reader {
    pub name: Arc<str>,
    /// None once the input has ended or failed.
    blocks: Option<Blocks>,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    /// How many bytes of the input came before `buffer`.
    buffer_offset: usize,
    /// Whether the last line ended in CR, so that a LF after it must be skipped. Waiting to see if
    /// one comes would hold the line back.
    after_cr: bool,
    /// Whether the next line has been reported as too long, and is still to be skipped.
    overlong: bool,

    /// The current line, with its number and its offset in the input.
    line: String,
    number: usize,
    offset: usize,
    /// How many bytes of `line` have been consumed. None once all of it has.
    taken: Option<usize>,
    /// How many bytes at the start of the last program line were replaced by blanks, because `read`
    /// had consumed them.
    pub blanked: usize,
    /// An error that was met while looking ahead, kept for when this input's turn comes.
    pub postponed: Option<Error>,
    /// Whether `read` has looked at this input since its last line of program.
    pub was_data: bool,
    pub found_by_read: FoundByRead,
}

/// What a `read` in an earlier input has found at the start of this one.
#[derive(Clone, Copy, PartialEq)]
pub enum FoundByRead {
    NotLookedAt,
    Numbers,
    NoNumbers,
}

impl Reader {
    pub fn new(name: Arc<str>, input: Box<dyn Read + Send>) -> Self {
        Self { blocks: Some(Blocks::new(input)), ..Self::of_text(name, String::new(), 1) }
    }

    pub fn standard(input: impl Read + Send + 'static) -> Self {
        Self::new("<stdin>".into(), Box::new(input))
    }

    pub fn of_text(name: Arc<str>, text: String, first_line: usize) -> Self {
        Self::of_bytes(name, text.into_bytes(), first_line, 0)
    }

    /// A reader of some bytes from the middle of a file, which start at this line and this offset.
    pub fn of_bytes(name: Arc<str>, bytes: Vec<u8>, first_line: usize, offset: usize) -> Self {
        Self {
            name,
            blocks: None,
            buffer: bytes,
            start: 0,
            buffer_offset: offset,
            after_cr: false,
            overlong: false,
            line: String::new(),
            number: first_line.saturating_sub(1),
            offset: 0,
            taken: None,
            blanked: 0,
            postponed: None,
            was_data: false,
            found_by_read: FoundByRead::NotLookedAt,
        }
    }

    /// The next line of program text. What `read` has taken from it becomes blanks.
    pub fn next_line(&mut self, output: &mut Output) -> Result<Option<Line<'_>>, Error> {
        if let Some(error) = self.postponed.take() {
            return Err(error);
        }
        let Some((_, taken)) = self.peek(output)? else { return Ok(None) };
        if taken > 0 {
            self.line.replace_range(..taken, &" ".repeat(taken));
        }
        self.taken = None;
        self.blanked = taken;
        self.was_data = self.was_data && is_blank(&self.line);
        Ok(Some(Line { text: &self.line, number: self.number, offset: self.offset }))
    }

    /// The partly consumed line, or else the next one, with the number of bytes consumed.
    #[inline]
    pub fn peek(&mut self, output: &mut Output) -> Result<Option<(&str, usize)>, Error> {
        if self.taken.is_none() && self.advance(output)? {
            self.taken = Some(0);
        }
        Ok(self.taken.map(|taken| (self.line.as_str(), taken)))
    }

    /// The fast path for data: consumes the next line without decoding it, if it has arrived and is
    /// just one plain number.
    #[inline]
    pub fn lone_number(&mut self) -> Option<f64> {
        if self.taken.is_some() || self.overlong {
            return None;
        }
        let mut ahead = &self.buffer[self.start..];
        if self.after_cr {
            ahead = ahead.strip_prefix(b"\n").unwrap_or(ahead);
        }
        let (value, length) = numeral::short_decimal(ahead)?;
        let [end @ (b'\n' | b'\r'), ref rest @ ..] = ahead[length..] else { return None };
        self.start = self.buffer.len() - rest.len();
        self.after_cr = end == b'\r';
        self.number += 1;
        Some(value)
    }

    pub fn take_up_to(&mut self, end: usize) {
        self.taken = (end < self.line.len()).then_some(end);
    }

    pub fn take_line(&mut self) {
        self.taken = None;
    }

    /// The line that was looked at last.
    pub fn line(&self) -> &str {
        &self.line
    }

    pub fn line_number(&self) -> usize {
        self.number
    }

    /// An error about a part of the current line.
    pub fn error(&self, message: String, part: Range<usize>, label: &str) -> Error {
        self.label(Error::new(ErrorKind::Input, message), part, label)
    }

    /// Points an error or a warning at a part of the current line.
    pub fn label(&self, error: Error, part: Range<usize>, label: &str) -> Error {
        let mut source = Source::new(self.name.clone());
        source.push_line(&self.line, self.number, self.offset);
        error.label(&Arc::new(source), Span::new(part), label)
    }

    /// Whether the last error was about a line that is too long.
    pub fn is_at_overlong_line(&self) -> bool {
        self.overlong
    }

    /// Skips a line of any length, showing it to `see` in pieces. False at the end of the input.
    pub fn skip_line(
        &mut self,
        output: &mut Output,
        mut see: impl FnMut(&[u8]),
    ) -> Result<bool, Error> {
        if !self.overlong {
            match self.next_line(output) {
                Ok(Some(line)) => {
                    see(line.text.as_bytes());
                    return Ok(true);
                }
                Ok(None) => return Ok(false),
                Err(error) => {
                    if !self.overlong {
                        return Err(error);
                    }
                }
            }
        }
        self.overlong = false;
        let mut skipped = 0;
        while skipped <= ENDLESS {
            let ahead = self.ahead();
            if let Some(end) = memchr::memchr2(b'\n', b'\r', ahead) {
                see(&ahead[..end]);
                self.after_cr = ahead[end] == b'\r';
                self.start += end + 1;
                return Ok(true);
            }
            see(ahead);
            skipped += ahead.len();
            self.start = self.buffer.len();
            if self.has_ended() {
                return Ok(true);
            }
            self.refill(output)?;
        }
        self.abandon();
        Ok(false)
    }

    /// Makes the next line the current one. False at the end of the input.
    fn advance(&mut self, output: &mut Output) -> Result<bool, Error> {
        if self.overlong {
            self.skip_line(output, |_| {})?;
        }
        let mut searched = 0;
        loop {
            self.finish_line_end();
            let ahead = &self.buffer[self.start..];
            let end = memchr::memchr2(b'\n', b'\r', &ahead[searched..]).map(|at| searched + at);
            let length = end.unwrap_or(ahead.len());
            if length > SIZE_LIMIT {
                self.overlong = true;
                self.set_line(self.start..self.start + 40);
                let message = format!("line is longer than the limit of {} MiB", SIZE_LIMIT >> 20);
                return Err(self.error(message, 0..self.line.len(), "it starts like this"));
            } else if end.is_none() && !self.has_ended() {
                searched = length;
                self.refill(output)?;
            } else if ahead.is_empty() {
                return Ok(false);
            } else {
                let bytes = self.start..self.start + length;
                self.after_cr = end.is_some_and(|end| ahead[end] == b'\r');
                self.start = bytes.end + usize::from(end.is_some());
                self.set_line(bytes);
                return Ok(true);
            }
        }
    }

    fn set_line(&mut self, mut bytes: Range<usize>) {
        if self.buffer_offset + bytes.start == 0
            && self.buffer[bytes.clone()].starts_with(BYTE_ORDER_MARK)
        {
            bytes.start += BYTE_ORDER_MARK.len();
        }
        self.number += 1;
        self.offset = self.buffer_offset + bytes.start;
        self.line.clear();
        self.line += &decoded(&self.buffer[bytes]);
    }

    fn refill(&mut self, output: &mut Output) -> Result<(), Error> {
        // A long line is copied as it is decoded, and again if an error shows it.
        let waiting = self.ahead().len();
        let has_memory =
            waiting <= LONG_LINE || alloc::check(Task::DecodeLine { bytes: waiting }).is_ok();
        self.append(has_memory, BLOCK_SIZE, output)
    }

    fn append(
        &mut self,
        has_memory: bool,
        max_size: usize,
        output: &mut Output,
    ) -> Result<(), Error> {
        // The program that writes our input may be waiting for the output so far.
        output.flush().map_err(|error| Error::unwritable(&error))?;
        self.buffer.drain(..self.start);
        self.buffer_offset += std::mem::take(&mut self.start);
        let appended = match &mut self.blocks {
            _ if !has_memory => Err(io::Error::from(io::ErrorKind::OutOfMemory).into()),
            Some(blocks) => blocks.append_to(&mut self.buffer, max_size),
            None => Ok(false),
        };
        match appended {
            Ok(true) => {}
            Ok(false) => self.blocks = None,
            Err(ReadError(error, help)) => {
                self.abandon();
                let message = format!("cannot read `{}`: {}", self.name, reason(&error));
                return Err(Error::new(ErrorKind::Input, message).help_if(help));
            }
        }
        Ok(())
    }

    fn abandon(&mut self) {
        self.blocks = None;
        self.buffer = Vec::new();
        self.start = 0;
    }
}

/// Access to the bytes themselves, for code that must look further than a line.
impl Reader {
    /// The bytes that have arrived and have not been consumed.
    #[inline]
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub fn has_ended(&self) -> bool {
        self.blocks.is_none()
    }

    /// Waits for more bytes, or for the end of the input.
    pub fn read_more(&mut self, output: &mut Output) -> Result<(), Error> {
        self.read_up_to(BLOCK_SIZE, output).map(|_| ())
    }

    /// Like [`Self::read_more`], but gives up if the input pauses. Tells whether it did.
    pub fn read_until_pause(&mut self, output: &mut Output) -> Result<bool, Error> {
        if let Some(blocks) = &mut self.blocks {
            blocks.stops_at_pause = true;
        }
        self.read_more(output)?;
        Ok(self.blocks.as_mut().is_some_and(|blocks| {
            blocks.stops_at_pause = false;
            blocks.has_paused
        }))
    }

    /// Like [`Self::read_more`], for at most this many bytes. Tells whether it got that many.
    pub fn read_up_to(&mut self, size: usize, output: &mut Output) -> Result<bool, Error> {
        // UTF-16 can grow by half as it is decoded.
        let has_memory = alloc::reserve(&mut self.buffer, 2 * size).is_ok();
        self.append(has_memory, size, output)?;
        Ok(self.blocks.as_ref().is_some_and(|blocks| blocks.last_count == size))
    }

    /// How many bytes of the input come before those ahead.
    pub fn position(&self) -> usize {
        self.buffer_offset + self.start
    }

    /// Consumes the LF of a CR LF whose CR has been consumed, once the next byte has arrived.
    pub fn finish_line_end(&mut self) {
        if self.after_cr && self.start < self.buffer.len() {
            self.start += usize::from(self.buffer[self.start] == b'\n');
            self.after_cr = false;
        }
    }

    /// Takes some of the bytes ahead without copying them. The lines in them are not counted.
    pub fn take_bytes(&mut self, length: usize) -> Vec<u8> {
        let rest = self.buffer.split_off(self.start + length);
        let mut taken = std::mem::replace(&mut self.buffer, rest);
        self.buffer_offset += taken.len();
        taken.drain(..std::mem::take(&mut self.start));
        self.after_cr = taken.ends_with(b"\r");
        taken
    }

    /// Consumes some of the bytes ahead, which must not start within a line end.
    pub fn consume(&mut self, bytes: usize) {
        self.number += count_line_ends(&self.ahead()[..bytes]);
        self.after_cr = self.ahead()[..bytes].ends_with(b"\r");
        self.start += bytes;
        self.finish_line_end();
    }

    /// Undoes a [peek](Self::peek): the rest of the current line goes back among the bytes ahead.
    pub fn put_line_back(&mut self) {
        if let Some(taken) = self.taken.take() {
            let end = if std::mem::take(&mut self.after_cr) { b'\r' } else { b'\n' };
            self.buffer.splice(..self.start, self.line[taken..].bytes().chain([end]));
            self.start = 0;
            self.buffer_offset = self.offset + taken;
            self.number -= 1;
        }
    }

    /// For an error about a part of the bytes ahead: the line in which it starts, and its span
    /// there.
    pub fn excerpt(&self, part: Range<usize>) -> (Arc<Source>, Span) {
        let is_in_line_end = self.after_cr && self.ahead().starts_with(b"\n");
        let first_line = self.number + usize::from(!is_in_line_end);
        excerpt(&self.name, self.ahead(), part, first_line, self.position())
    }
}
