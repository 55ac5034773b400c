//! Cuts a table's text into blocks of complete lines, and finds places in them for messages.

use crate::data::input::lines::{after_line_end, excerpt, first_line};
use crate::data::input::{Reader, SIZE_LIMIT};
use crate::diagnostic::{Error, ErrorKind};
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Some consecutive lines of one file.
pub struct Block {
    pub file: Arc<str>,
    pub text: Vec<u8>,
    /// How many bytes of the file come before it.
    pub offset: usize,
    /// The number of its first line, which is known once the blocks before it have been scanned.
    pub first_line: OnceLock<usize>,
    /// Whether it is the end of the file.
    pub is_last: bool,
}

impl Block {
    pub fn first_line(&self) -> usize {
        self.first_line.get().copied().unwrap_or(1)
    }
}

/// Some bytes of a table, which a message can point at.
#[derive(Clone)]
pub struct BlockSpan {
    pub block: Arc<Block>,
    pub bytes: Range<usize>,
}

impl BlockSpan {
    /// The line that starts at this byte.
    pub fn of_line(block: &Arc<Block>, start: usize) -> Self {
        Self { block: block.clone(), bytes: start..start + first_line(&block.text[start..]).len() }
    }

    pub fn text(&self) -> &[u8] {
        &self.block.text[self.bytes.clone()]
    }

    /// The line that it starts in, and its span there.
    pub fn excerpt(&self) -> (Arc<Source>, Span) {
        let block = &*self.block;
        excerpt(&block.file, &block.text, self.bytes.clone(), block.first_line(), block.offset)
    }

    pub fn line(&self) -> usize {
        self.excerpt().0.line_number(0)
    }

    pub fn error(&self, message: impl Into<String>, label: &str) -> Error {
        self.label(Error::new(ErrorKind::Input, message), label)
    }

    /// A warning that is only [advisory](Error::is_advisory).
    pub fn warning(&self, message: impl Into<String>, label: &str) -> Error {
        self.label(Error::advisory(message), label)
    }

    pub fn label(&self, error: Error, label: &str) -> Error {
        let (source, span) = self.excerpt();
        error.label(&source, span, label)
    }
}

/// Where a row is. Only its line is known, if its text has not been kept.
pub enum RowPlace {
    Text(BlockSpan),
    Line(Arc<str>, usize),
}

impl RowPlace {
    pub fn line(&self) -> usize {
        match self {
            Self::Text(place) => place.line(),
            Self::Line(_, line) => *line,
        }
    }

    /// Adds the row's file and line to an error's message, after a word such as "in".
    pub fn add_to(&self, error: Error, word: &str) -> Error {
        let located =
            |file| error.extend_message(&format!("{word} the row at {file}:{}", self.line()));
        match self {
            Self::Text(place) => place.label(located(&place.block.file), ""),
            Self::Line(file, _) => located(file),
        }
    }
}

/// Reads blocks from a file or a stream.
pub struct BlockReader {
    reader: Reader,
    size: usize,
    /// Whether to hand over lines as soon as they have come, rather than wait for a full block.
    is_live: bool,
    /// Whether the last read got all that it asked for, so that the next is unlikely to wait.
    has_plenty: bool,
}

impl BlockReader {
    pub fn new(reader: Reader, size: usize, is_live: bool) -> Self {
        Self { reader, size, is_live, has_plenty: false }
    }

    /// Whether reading ahead would hold back no row that has already come.
    pub fn may_read_ahead(&self) -> bool {
        !self.is_live || self.has_plenty
    }

    /// The next block, or None at the end. A line that is past the limit is cut there.
    pub fn next(&mut self, output: &mut Output) -> Result<Option<Block>, Error> {
        let (mut searched, mut complete) = (0, 0);
        loop {
            self.reader.finish_line_end();
            let ahead = self.reader.ahead();
            let has_ended = self.reader.has_ended();
            // Take the lines that end within the block's size, or else the first that ends later.
            while complete == 0 && searched < ahead.len() || searched < ahead.len().min(self.size) {
                let end = ahead.len().min(searched + self.size);
                if let Some(at) = memchr::memrchr2(b'\n', b'\r', &ahead[searched..end]) {
                    complete = searched + at + 1;
                }
                searched = end;
            }
            let is_ready = if complete == 0 {
                has_ended || ahead.len() > SIZE_LIMIT
            } else {
                has_ended || self.is_live || ahead.len() >= self.size
            };
            if !is_ready {
                self.has_plenty = self.reader.read_up_to(self.size, output)?;
                continue;
            }
            let length =
                if complete == 0 { ahead.len() } else { after_line_end(ahead, complete - 1) };
            let is_last = has_ended && length == ahead.len();
            let file = self.reader.name.clone();
            let offset = self.reader.position();
            let text = self.reader.take_bytes(length);
            if text.is_empty() {
                return Ok(None);
            }
            return Ok(Some(Block { file, text, offset, first_line: OnceLock::new(), is_last }));
        }
    }
}
