//! Collects a statement's compile-time errors, so that each mistake is reported once.

use super::expr::Form;
use super::{Compiled, Emitter, Expr};
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::lang::compile::splitter::{Fault, MAX_ERRORS};
use crate::lang::compile::syntax_error::{self, SyntaxError};
use crate::lang::compile::tables::Terminal;
use crate::lang::compile::token::TokenKind;
use crate::util::source::Span;
use crate::util::text::quoted;

/// The errors that the actions have found so far.
#[derive(Default)]
pub(super) struct Errors {
    /// Errors that stand whatever else is wrong.
    semantic: Vec<Error>,
    /// Errors that are reported only if there is no syntax error. One of those may have caused them,
    /// as by hiding the header of the routine or loop that a `return` or `break` is in.
    secondary: Vec<Error>,
}

impl Emitter<'_> {
    pub(super) fn error(&self, message: impl Into<String>, span: Span, label: &str) -> Error {
        Error::new(ErrorKind::Compile, message).label(&self.buffer.source, span, label)
    }

    pub(super) fn report(&mut self, error: Error) {
        self.tell(|observer| observer.refused(&error));
        if self.errors.semantic.len() < MAX_ERRORS {
            self.errors.semantic.push(error);
        }
    }

    /// Reports a [secondary](Errors::secondary) error. If the last one has the same span, this comes
    /// from an enclosing rule that knows more, and replaces it.
    pub(super) fn report_secondary(&mut self, error: Error) {
        self.tell(|observer| observer.refused(&error));
        self.errors.secondary.pop_if(|last| last.span() == error.span());
        if self.errors.secondary.len() < MAX_ERRORS {
            self.errors.secondary.push(error);
        }
    }

    /// The index of the token that `span` starts with.
    pub(super) fn index_of(&self, span: Span) -> usize {
        self.buffer.tokens().partition_point(|token| token.span.start < span.start)
    }

    /// Rejects an operand that parses as a statement of its own only because an operator is missing
    /// or was misread. In braces, `2x` would silently give 2, and `z = x -- y` would decrement `x`.
    pub(super) fn check_spacing(&mut self, left: Span, right: Expr) {
        let found = self.index_of(right.span);
        let [before, first] = [found - 1, found].map(|index| self.buffer.tokens()[index].kind);
        let has_no_effect =
            first == TokenKind::Number || matches!(right.form, Form::EndsInVariable(..));
        let is_mistake = match before {
            TokenKind::Number => left.end == right.span.start,
            TokenKind::PostInc | TokenKind::PostDec => has_no_effect,
            _ => false,
        };
        if is_mistake && self.errors.semantic.len() < MAX_ERRORS {
            let expected = Vec::from_iter(Terminal::of(TokenKind::Star));
            let fault = &Fault { at: found, expected, open: None, kept: 0, is_knock_on: false };
            self.report(SyntaxError { buffer: self.buffer, fault }.explain());
        }
    }

    /// Ends the statement: gives what it compiled to, or else all of its errors.
    pub fn finish(self, faults: &[Fault]) -> Result<Compiled, Vec<Error>> {
        let Errors { semantic, secondary } = &self.errors;
        if faults.len() + semantic.len() + secondary.len() + self.break_list.len() == 0 {
            return self.link().map_err(|error| vec![error]);
        }
        Err(self.into_errors(faults))
    }

    #[cold]
    fn into_errors(mut self, faults: &[Fault]) -> Vec<Error> {
        for (_, keyword) in std::mem::take(&mut self.break_list) {
            let message = format!("{} outside a loop", quoted(self.text(keyword.span)));
            self.report_secondary(self.error(message, keyword.span, "not in a `while` or `for`"));
        }
        let Errors { semantic, secondary } = std::mem::take(&mut self.errors);
        let mut errors = if faults.is_empty() {
            secondary
        } else {
            syntax_error::explain_all(self.buffer, faults)
        };
        errors.extend(semantic);
        // Each line keeps its first error. The sort is stable, so that is a syntax error if it has one.
        // An unclosed brace is found last, and is a mistake of its own.
        let line = |error: &Error| {
            (
                *error.cause() == Cause::UnclosedBrace,
                self.buffer.source.line_number(error.span().start),
            )
        };
        errors.sort_by_key(line);
        errors.dedup_by_key(|error| line(error));
        errors
    }
}
