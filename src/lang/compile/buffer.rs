//! Lines gathered until their braces close: the unit that is lexed, then parsed and run.

use super::contextual;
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
    /// Ready once the chunk is [closed](Self::close).
    pub tokens: Vec<Token>,
    /// The `{` that the input ended inside.
    pub unclosed: Option<Span>,
    lexer: Lexer,
    raw: Vec<Token>,
    depth: usize,
    /// The brackets that are open in a list, which may go on in the next line.
    list_depth: usize,
    /// Tokens were dropped for want of memory.
    is_cut: bool,
}

impl StatementBuffer {
    /// Starts afresh, reusing the memory unless a routine or an error still points into it.
    pub fn begin(&mut self, name: &Arc<str>) {
        match Arc::get_mut(&mut self.source) {
            Some(source) if Arc::ptr_eq(&source.name, name) => source.clear(),
            _ => self.source = Arc::new(Source::new(name.clone())),
        }
        self.tokens.clear();
        self.raw.clear();
        (self.lexer, self.depth, self.list_depth, self.unclosed, self.is_cut) = Default::default();
    }

    /// Adds a line, and tells whether that completes the chunk.
    pub fn push_line(&mut self, line: &str, number: usize, offset: usize) -> bool {
        let source = Arc::get_mut(&mut self.source).expect("nothing points into an open chunk");
        let from = source.text().len();
        source.push_line(line, number, offset);
        let (mut ended, outer_depth) = (false, self.depth);
        self.lexer.line(source.text(), from, |mut token| {
            match token.kind {
                TokenKind::Comment | TokenKind::Continuation => return,
                // In `{ print "a }` the brace was meant to close, and later lines must not be swallowed.
                TokenKind::Invalid(LexError::MissingQuote)
                    if self.depth > outer_depth && line.trim_end().ends_with('}') =>
                {
                    let brace = (from + line.trim_end().len() - 1) as u32;
                    self.raw.push(Token { span: Span { end: brace, ..token.span }, ..token });
                    token = Token {
                        kind: TokenKind::CloseBrace,
                        span: Span { start: brace, end: brace + 1 },
                    };
                    self.depth -= 1;
                }
                TokenKind::OpenBrace => self.depth += 1,
                TokenKind::CloseBrace if self.depth == 0 => {
                    token.kind = TokenKind::Invalid(LexError::Brace)
                }
                TokenKind::CloseBrace => self.depth -= 1,
                _ => {}
            }
            ended = token.kind == TokenKind::Newline;
            if (self.list_depth > 0 || token.kind == TokenKind::OpenBracket)
                && !follow_list(token.kind, &mut self.list_depth, &mut self.raw)
            {
                return;
            }
            self.is_cut = self.is_cut || alloc::reserve(&mut self.raw, 2).is_err();
            self.raw.extend((!self.is_cut).then_some(token));
        });
        ended && self.depth == 0 && self.list_depth == 0
    }

    /// Checks that there is enough memory to compile the lines so far.
    pub fn check_memory(&self, symbols: &Symbols) -> Result<(), OutOfMemory> {
        if self.is_cut {
            return Err(OutOfMemory);
        }
        let (tokens, bytes) = (self.raw.len(), self.source.text().len());
        alloc::check(Task::Compile { tokens, bytes, names: symbols.count() })
    }

    /// Makes the tokens ready. If the input ended early, this closes whatever is open, so that
    /// the parser can still check the rest.
    pub fn close(&mut self, symbols: &Symbols) {
        let text = self.source.text();
        let end = Span::new(text.len() - 1..text.len());
        if let Some(open) = self.lexer.unfinished() {
            let kind = if open.kind == TokenKind::String {
                TokenKind::Invalid(LexError::MissingQuote)
            } else {
                open.kind
            };
            self.raw.push(Token { kind, span: open.span });
        }
        let missing = |kind| Token { kind, span: end };
        if self.depth > 0 {
            self.unclosed = innermost_open(&self.raw, TokenKind::OpenBrace, TokenKind::CloseBrace);
            self.raw.extend(std::iter::repeat_n(missing(TokenKind::CloseBrace), self.depth));
        }
        if self.raw.last().is_none_or(|last| last.kind != TokenKind::Newline) {
            self.raw.push(missing(TokenKind::Newline));
        }
        self.tokens.reserve(self.raw.len());
        let is_routine =
            |name: &str| symbols.find(name).and_then(|slot| symbols.callee(slot)).is_some();
        contextual::disambiguate(&self.raw, text, &is_routine, &mut self.tokens);
        self.raw.clear();
        self.raw.shrink_to(1 << 12);
    }

    /// The tokens of the top-level statement that starts at `from`, with its `;` or newline.
    pub fn statement(&self, from: usize) -> Option<Range<usize>> {
        let (mut braces, mut parens) = (0, 0);
        let length = self.tokens[from..].iter().position(|token| {
            match token.kind {
                TokenKind::OpenBrace => braces += 1,
                TokenKind::CloseBrace => braces -= 1,
                TokenKind::OpenParen => parens += 1,
                TokenKind::CloseParen => parens -= 1,
                _ => {}
            }
            let semicolon = token.kind == TokenKind::Semicolon && parens <= 0;
            braces == 0 && (semicolon || token.kind == TokenKind::Newline)
        })?;
        Some(from..from + length + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.tokens.len() == 1
    }
}

/// Keeps track of a list, and tells whether the token is wanted. A line may break after the `[` or
/// a comma, or before the `]`, as if it ended in `\`.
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
        // The list is broken, and must not swallow the lines after it.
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
