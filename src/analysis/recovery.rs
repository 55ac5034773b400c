//! What one mistake does to the lines after it, so that it is not reported again, or half run.

use crate::diagnostic::Error;
use crate::lang::compile::StatementBuffer;
use crate::lang::compile::token::TokenKind;

#[derive(Default)]
pub struct Recovery {
    /// The last line ended after a header.
    pub lacks_body: bool,
    /// How far a refused line that ended in `:` was indented. Python would have its body below.
    pub suite: Option<usize>,
    /// The line after one that broke off inside parentheses.
    broken_into: Option<usize>,
    is_interactive: bool,
}

impl Recovery {
    /// Starts an input afresh, unless both it and the last were typed at a prompt.
    pub fn begin(&mut self, is_interactive: bool) {
        if !(is_interactive && self.is_interactive) {
            *self = Self { is_interactive, ..Self::default() };
        }
    }

    /// Whether the chunk is the body that a refused header was missing, and so must not run alone.
    pub fn is_stray_body(&mut self, buffer: &StatementBuffer) -> bool {
        self.suite.take_if(|indent| buffer.tokens[0].span.start as usize <= *indent);
        let lacks_body = std::mem::take(&mut self.lacks_body);
        self.suite.is_some()
            || (lacks_body
                && matches!(buffer.tokens[0].kind, TokenKind::OpenBrace | TokenKind::Return))
    }

    /// Whether an error is only the rest of a list that was wrongly spread over several lines.
    pub fn is_echo(&mut self, error: &Error, buffer: &StatementBuffer) -> bool {
        use TokenKind::*;
        let (line, number) = (
            buffer.source.line_span(error.span().start),
            buffer.source.line_number(error.span().start),
        );
        let tokens =
            &buffer.tokens[buffer.tokens.partition_point(|token| token.span.start < line.start)..];
        let (mut surplus, mut goes_on) = (0, false);
        for token in tokens.iter().take_while(|token| token.span.start < line.end) {
            surplus += i32::from(matches!(token.kind, OpenParen | OpenBracket));
            surplus -= i32::from(matches!(token.kind, CloseParen | CloseBracket));
            goes_on = token.wants_more(buffer.source.text());
        }
        let is_echo =
            self.broken_into == Some(number) && (surplus < 0 || (surplus == 0 && goes_on));
        self.broken_into = (goes_on && (surplus > 0 || is_echo)).then_some(number + 1);
        is_echo
    }
}
