//! Follows a syntax error into the lines after it, so that one mistake is not reported again, and a
//! body whose header was rejected does not run by itself.

use crate::diagnostic::{Cause, Error};
use crate::lang::compile::StatementBuffer;
use crate::lang::compile::token::{Token, TokenKind};

#[derive(Default)]
pub struct Recovery {
    /// Whether the last line was rejected for ending after a header, such as `if (x)`.
    lacks_body: bool,
    /// The indentation of a rejected line that ends in `:`. In Python, its body would follow.
    colon_indent: Option<u32>,
    /// The number of the line after one that broke off inside parentheses.
    continuation_line: Option<usize>,
    is_interactive: bool,
}

impl Recovery {
    /// Starts a new input. The state is kept between entries at a prompt, though each is an input.
    pub fn begin(&mut self, is_interactive: bool) {
        if !(is_interactive && self.is_interactive) {
            *self = Self { is_interactive, ..Self::default() };
        }
    }

    /// Takes note of a statement's errors, and drops those that only repeat an earlier line's.
    pub fn filter(&mut self, errors: &mut Vec<Error>, buffer: &StatementBuffer) {
        self.lacks_body = errors.iter().any(|error| *error.cause() == Cause::MissingBody);
        if let [first, .., Token { kind: TokenKind::Colon, .. }, _newline] = buffer.tokens[..] {
            self.colon_indent = Some(first.span.start);
        }
        errors.retain(|error| {
            *error.cause() == Cause::UnclosedBrace || !self.is_continuation(error, buffer)
        });
    }

    /// Whether the buffer holds the body that a rejected header was missing.
    pub fn is_stray_body(&mut self, buffer: &StatementBuffer) -> bool {
        let first = buffer.tokens[0];
        self.colon_indent.take_if(|indent| first.span.start <= *indent);
        let lacks_body = std::mem::take(&mut self.lacks_body);
        self.colon_indent.is_some()
            || (lacks_body && matches!(first.kind, TokenKind::OpenBrace | TokenKind::Return))
    }

    /// Whether an error's line is only the rest of an argument list that was spread over several.
    fn is_continuation(&mut self, error: &Error, buffer: &StatementBuffer) -> bool {
        use TokenKind::*;
        let line = buffer.source.line_span(error.span().start);
        let number = buffer.source.line_number(line.start);
        let first = buffer.tokens.partition_point(|token| token.span.start < line.start);
        let (mut depth, mut wants_more) = (0, false);
        for token in buffer.tokens[first..].iter().take_while(|token| token.span.start < line.end) {
            match token.kind {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket => depth -= 1,
                _ => {}
            }
            wants_more = token.wants_more(buffer.source.text());
        }
        let is_continuation =
            self.continuation_line == Some(number) && (depth < 0 || (depth == 0 && wants_more));
        let goes_on = depth > 0 || (is_continuation && wants_more);
        self.continuation_line = goes_on.then_some(number + 1);
        is_continuation
    }
}
