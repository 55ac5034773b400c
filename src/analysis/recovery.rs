//! Follows a syntax error into the lines after it, so that a body whose
//! header was rejected does not run by itself.

use crate::diagnostic::{Cause, Error};
use crate::lang::compile::StatementBuffer;
use crate::lang::compile::token::{Token, TokenKind};

#[derive(Default)]
pub struct Recovery {
    /// Whether the last line was rejected for ending after a header, such as `if (x)`.
    lacks_body: bool,
    /// The indentation of a rejected line that ends in `:`. In Python, its body would follow.
    colon_indent: Option<u32>,
    is_interactive: bool,
}

impl Recovery {
    /// Starts a new input. The state is kept between entries at a prompt, though each is an input.
    pub fn begin(&mut self, is_interactive: bool) {
        if !(is_interactive && self.is_interactive) {
            *self = Self { is_interactive, ..Self::default() };
        }
    }

    /// Takes note of a statement's errors.
    pub fn note(&mut self, errors: &[Error], buffer: &StatementBuffer) {
        self.lacks_body = errors.iter().any(|error| *error.cause() == Cause::MissingBody);
        if let [first, .., Token { kind: TokenKind::Colon, .. }, _newline] = buffer.tokens()[..] {
            self.colon_indent = Some(first.span.start);
        }
    }

    /// Whether the buffer holds the body that a rejected header was missing.
    pub fn is_stray_body(&mut self, buffer: &StatementBuffer) -> bool {
        let first = buffer.tokens()[0];
        self.colon_indent.take_if(|indent| first.span.start <= *indent);
        let lacks_body = std::mem::take(&mut self.lacks_body);
        self.colon_indent.is_some()
            || (lacks_body && matches!(first.kind, TokenKind::OpenBrace | TokenKind::Return))
    }
}
