//! Collects lines, and lexes them, until they make up complete top-level statements.
//!
//! The parser starts only then. So a statement runs as soon as its last line has arrived, and the
//! parser never waits for input.

use super::lexer::Lexer;
use super::splitter::{Fault, Splitter};
use super::token::{Token, TokenKind};
use crate::lang::code::Symbols;
use crate::util::alloc::{self, OutOfMemory, Task};
use crate::util::source::Source;
use std::ops::Range;
use std::sync::Arc;

/// Memory is checked before a line with more tokens than this is split.
const LONG_LINE: usize = 1000;

#[derive(Default)]
pub struct StatementBuffer {
    pub source: Arc<Source>,
    pub splitter: Splitter,
    /// How many of the statements have been taken.
    taken: usize,
    lexer: Lexer,
    /// The tokens that have come from the lexer, and that the splitter has not taken yet.
    raw: Vec<Token>,
    /// Set if tokens had to be dropped for lack of memory.
    pub is_out_of_memory: bool,
}

/// One top-level statement in a buffer, with the `;` or newline that ends it.
pub struct Statement<'b> {
    pub buffer: &'b StatementBuffer,
    /// Its range in the buffer's tokens.
    pub tokens: Range<usize>,
}

impl Statement<'_> {
    pub fn source(&self) -> &Arc<Source> {
        &self.buffer.source
    }

    pub fn tokens(&self) -> &[Token] {
        &self.buffer.tokens()[self.tokens.clone()]
    }

    /// Its syntax errors, in order.
    #[inline]
    pub fn faults(&self) -> &[Fault] {
        let faults = &self.buffer.splitter.faults;
        let is_last = self.tokens.end == self.buffer.tokens().len();
        let end = faults.partition_point(|fault| is_last || fault.at < self.tokens.end);
        &faults[faults.partition_point(|fault| fault.at < self.tokens.start)..end]
    }
}

impl StatementBuffer {
    /// A closed buffer with all of a text, whose lines end in `\n`.
    pub fn of(name: &str, text: &str, symbols: &Symbols) -> Self {
        let (mut buffer, mut offset) = (Self::default(), 0);
        buffer.begin(&name.into());
        for (line, number) in text.split('\n').zip(1..) {
            buffer.push_line(line, number, offset, symbols);
            offset += line.len() + 1;
        }
        if !buffer.is_out_of_memory {
            buffer.close(symbols);
        }
        buffer
    }

    /// Empties the buffer, for lines from the input of this name.
    pub fn begin(&mut self, name: &Arc<str>) {
        // The source's memory is reused, unless a routine or an error still points into it.
        match Arc::get_mut(&mut self.source) {
            Some(source) if Arc::ptr_eq(&source.name, name) => source.clear(),
            _ => self.source = Arc::new(Source::new(name.clone())),
        }
        self.splitter.clear();
        self.raw.clear();
        self.lexer = Lexer::default();
        self.taken = 0;
        self.is_out_of_memory = false;
    }

    /// Adds a line, and tells whether the statements in the buffer are now complete.
    pub fn push_line(
        &mut self,
        line: &str,
        number: usize,
        offset: usize,
        symbols: &Symbols,
    ) -> bool {
        let source = Arc::get_mut(&mut self.source).expect("nothing points into an open buffer");
        let from = source.text().len();
        source.push_line(line, number, offset);
        let mut ends_in_newline = false;
        self.lexer.line(source.text(), from, |token| {
            if !token.kind.is_space() {
                ends_in_newline = token.kind == TokenKind::Newline;
                self.is_out_of_memory =
                    self.is_out_of_memory || alloc::reserve(&mut self.raw, 1).is_err();
                if !self.is_out_of_memory {
                    self.raw.push(token);
                }
            }
        });
        if ends_in_newline && self.raw.len() > LONG_LINE {
            self.is_out_of_memory = self.check_memory(symbols).is_err();
        }
        if !ends_in_newline || self.is_out_of_memory {
            return false;
        }
        let taken = self.splitter.add(&self.raw, self.source.text(), &is_routine_in(symbols));
        self.raw.drain(..taken);
        // Of several line ends that wait for the token after them, one is enough.
        self.raw.dedup_by_key(|token| token.kind);
        self.splitter.is_complete()
    }

    /// Checks that there is enough memory to compile the lines so far.
    pub fn check_memory(&self, symbols: &Symbols) -> Result<(), OutOfMemory> {
        if self.is_out_of_memory {
            return Err(OutOfMemory);
        }
        let (tokens, bytes) = (self.tokens().len() + self.raw.len(), self.source.text().len());
        alloc::check(Task::Compile { tokens, bytes, names: symbols.count() })
    }

    /// Ends the last statement, after the last line. If that is not complete, it gets an error.
    pub fn close(&mut self, symbols: &Symbols) {
        self.raw.extend(self.lexer.unfinished());
        if !self.raw.is_empty() || !self.splitter.is_complete() || self.tokens().is_empty() {
            let rest = std::mem::take(&mut self.raw);
            self.splitter.finish(rest, self.source.text(), &is_routine_in(symbols));
        }
        // Give back the memory of a long line.
        self.raw.shrink_to(1 << 12);
    }

    /// The tokens for the parser.
    pub fn tokens(&self) -> &[Token] {
        &self.splitter.tokens
    }

    pub fn has_statement(&self) -> bool {
        self.taken < self.splitter.ends.len()
    }

    /// The index of the first token that is in no statement that has been taken.
    fn next_token(&self) -> usize {
        self.taken.checked_sub(1).map_or(0, |last| self.splitter.ends[last])
    }

    /// Skips the next top-level statement, and gives the range of its tokens.
    pub fn take_statement(&mut self) -> Range<usize> {
        let start = self.next_token();
        self.taken += 1;
        start..self.next_token()
    }

    /// Skips the statements that follow the last one taken, on the same line.
    pub fn skip_line(&mut self) {
        while self.has_statement()
            && self.tokens()[self.next_token() - 1].kind != TokenKind::Newline
        {
            self.take_statement();
        }
    }

    /// Whether the buffer has nothing but a newline.
    pub fn is_blank(&self) -> bool {
        self.tokens().len() == 1
    }
}

fn is_routine_in(symbols: &Symbols) -> impl Fn(&str) -> bool {
    |name| symbols.find(name).and_then(|slot| symbols.callee(slot)).is_some()
}
