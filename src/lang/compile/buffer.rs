//! Collects lines, and lexes them, until they make up complete top-level statements.
//!
//! The parser starts only when no brace or list is open and the line is not continued. So a
//! statement runs as soon as its last line has arrived, and the parser never waits for input.

use super::disambiguate::disambiguate;
use super::lexer::Lexer;
use super::token::{LexError, Token, TokenKind};
use crate::lang::code::Symbols;
use crate::util::alloc::{self, OutOfMemory, Task};
use crate::util::source::{Source, Span};
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub struct StatementBuffer {
    pub source: Arc<Source>,
    /// The tokens for the parser, once the buffer is [closed](Self::close).
    pub tokens: Vec<Token>,
    /// The index in `tokens` of the first statement that has not been taken.
    next: usize,
    /// A `{` that was still open when the input ended.
    pub(super) unclosed_brace: Option<Span>,
    lexer: Lexer,
    /// The tokens as they come from the lexer, before `disambiguate.rs` has seen them.
    raw: Vec<Token>,
    open_braces: usize,
    /// The square brackets that are open in a list, as in `a[] = [1,`, which may go on in the next line.
    open_brackets: usize,
    /// Set if tokens had to be dropped for lack of memory.
    is_out_of_memory: bool,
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
        &self.buffer.tokens[self.tokens.clone()]
    }

    /// The `{` that the input ended inside, if that belongs to this statement.
    pub fn unclosed_brace(&self) -> Option<Span> {
        if self.tokens.end == self.buffer.tokens.len() { self.buffer.unclosed_brace } else { None }
    }
}

impl StatementBuffer {
    /// Empties the buffer, for lines from the input of this name.
    pub fn begin(&mut self, name: &Arc<str>) {
        // The source's memory is reused, unless a routine or an error still points into it.
        match Arc::get_mut(&mut self.source) {
            Some(source) if Arc::ptr_eq(&source.name, name) => source.clear(),
            _ => self.source = Arc::new(Source::new(name.clone())),
        }
        self.tokens.clear();
        self.raw.clear();
        self.lexer = Lexer::default();
        self.next = 0;
        self.open_braces = 0;
        self.open_brackets = 0;
        self.unclosed_brace = None;
        self.is_out_of_memory = false;
    }

    /// Adds a line, and tells whether the statements in the buffer are now complete.
    pub fn push_line(&mut self, line: &str, number: usize, offset: usize) -> bool {
        let source = Arc::get_mut(&mut self.source).expect("nothing points into an open buffer");
        let from = source.text().len();
        source.push_line(line, number, offset);
        let braces_before = self.open_braces;
        let mut ends_in_newline = false;
        self.lexer.line(source.text(), from, |mut token| {
            match token.kind {
                TokenKind::Comment | TokenKind::Continuation => return,
                // In `{ print "a }` the brace was meant to close the block. If it stayed in the
                // unclosed string, the block would swallow the rest of the input.
                TokenKind::Invalid(LexError::MissingQuote)
                    if self.open_braces > braces_before && line.trim_end().ends_with('}') =>
                {
                    let brace = (from + line.trim_end().len() - 1) as u32;
                    self.raw.push(Token { span: Span { end: brace, ..token.span }, ..token });
                    token = Token {
                        kind: TokenKind::CloseBrace,
                        span: Span { start: brace, end: brace + 1 },
                    };
                    self.open_braces -= 1;
                }
                TokenKind::OpenBrace => self.open_braces += 1,
                TokenKind::CloseBrace if self.open_braces == 0 => {
                    token.kind = TokenKind::Invalid(LexError::Brace)
                }
                TokenKind::CloseBrace => self.open_braces -= 1,
                _ => {}
            }
            ends_in_newline = token.kind == TokenKind::Newline;
            if (self.open_brackets > 0 || token.kind == TokenKind::OpenBracket)
                && !follow_list(token.kind, &mut self.open_brackets, &mut self.raw)
            {
                return;
            }
            // The second place is for the unclosed string above, which is pushed without a check.
            if self.is_out_of_memory || alloc::reserve(&mut self.raw, 2).is_err() {
                self.is_out_of_memory = true;
            } else {
                self.raw.push(token);
            }
        });
        ends_in_newline && self.open_braces == 0 && self.open_brackets == 0
    }

    /// Checks that there is enough memory to compile the lines so far.
    pub fn check_memory(&self, symbols: &Symbols) -> Result<(), OutOfMemory> {
        if self.is_out_of_memory {
            return Err(OutOfMemory);
        }
        let (tokens, bytes) = (self.raw.len(), self.source.text().len());
        alloc::check(Task::Compile { tokens, bytes, names: symbols.count() })
    }

    /// Fills `tokens`, after the last line. If the input ended early, this closes whatever is open,
    /// so that the parser can still check the rest.
    pub fn close(&mut self, symbols: &Symbols) {
        let text = self.source.text();
        let end = Span::new(text.len() - 1..text.len());
        self.raw.extend(self.lexer.unfinished());
        let missing = |kind| Token { kind, span: end };
        if self.open_braces > 0 {
            self.unclosed_brace =
                innermost_open(&self.raw, TokenKind::OpenBrace, TokenKind::CloseBrace);
            self.raw.extend(std::iter::repeat_n(missing(TokenKind::CloseBrace), self.open_braces));
        }
        if self.raw.last().is_none_or(|last| last.kind != TokenKind::Newline) {
            self.raw.push(missing(TokenKind::Newline));
        }
        self.tokens.reserve(self.raw.len());
        let is_routine =
            |name: &str| symbols.find(name).and_then(|slot| symbols.callee(slot)).is_some();
        disambiguate(&self.raw, text, &is_routine, &mut self.tokens);
        self.raw.clear();
        // Give back the memory of a long statement.
        self.raw.shrink_to(1 << 12);
    }

    pub fn has_statement(&self) -> bool {
        self.next < self.tokens.len()
    }

    /// Skips the next top-level statement, and gives the range of its tokens.
    pub fn take_statement(&mut self) -> Range<usize> {
        let (start, mut braces, mut parens) = (self.next, 0, 0);
        for token in &self.tokens[start..] {
            self.next += 1;
            match token.kind {
                TokenKind::OpenBrace => braces += 1,
                TokenKind::CloseBrace => braces -= 1,
                TokenKind::OpenParen => parens += 1,
                TokenKind::CloseParen => parens -= 1,
                TokenKind::Newline if braces == 0 => break,
                // In parentheses, a `;` separates the parts of a `for`.
                TokenKind::Semicolon if braces == 0 && parens <= 0 => break,
                _ => {}
            }
        }
        start..self.next
    }

    /// Skips the statements that follow the last one taken, on the same line.
    pub fn skip_line(&mut self) {
        while self.has_statement() && self.tokens[self.next - 1].kind != TokenKind::Newline {
            self.take_statement();
        }
    }

    /// Whether the buffer has nothing but a newline.
    pub fn is_blank(&self) -> bool {
        self.tokens.len() == 1
    }
}

/// Counts the open brackets of a list such as `a[] = [1, 2]`, and tells whether to keep the token.
/// A newline is dropped after the `[` or a comma, or before the `]`, so a list can span lines.
fn follow_list(kind: TokenKind, depth: &mut usize, tokens: &mut Vec<Token>) -> bool {
    use TokenKind::*;
    match (tokens.last().map(|last| last.kind), kind) {
        (Some(Assign), OpenBracket) => *depth += 1,
        _ if *depth == 0 => {}
        (Some(OpenBracket | Comma | Newline), Newline) => return false,
        (_, CloseBracket) => {
            tokens.pop_if(|last| last.kind == Newline);
            *depth -= 1;
        }
        // The list has a syntax error. Close it, so that it does not swallow the lines after it.
        (Some(Newline), _) | (_, Semicolon | OpenBrace | CloseBrace) => *depth = 0,
        (_, OpenBracket) => *depth += 1,
        _ => {}
    }
    true
}

/// The last `open` in `tokens` that no `close` matches.
pub fn innermost_open(tokens: &[Token], open: TokenKind, close: TokenKind) -> Option<Span> {
    let mut depth = 0;
    let unmatched = tokens.iter().rev().find(|token| {
        depth += i32::from(token.kind == close) - i32::from(token.kind == open);
        depth < 0
    });
    unmatched.map(|token| token.span)
}
