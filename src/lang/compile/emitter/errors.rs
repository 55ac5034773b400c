//! Gathers a statement's errors, so that each mistake is reported once.

use super::expr::Form;
use super::{Compiled, Emitter, Expr};
use crate::analysis::recovery::Recovery;
use crate::diagnostic::{Error, ErrorKind, Topic};
use crate::lang::compile::syntax_error::SyntaxError;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;
use crate::util::text::quoted;
use lalrpop_util::{ErrorRecovery, ParseError};

/// Each recovery takes time in proportion to the nesting, so their number is bounded.
const MAX_ERRORS: usize = 100;

/// Ends the parse of a statement that has too many errors.
#[derive(Debug)]
pub struct TooManyErrors;

#[derive(Default)]
pub(super) struct Errors {
    syntax: Vec<Error>,
    others: Vec<Error>,
    /// Errors that a syntax error may have caused, by hiding the header of a routine or loop.
    secondary: Vec<Error>,
    lacks_body: bool,
    /// A syntax error has already pointed at the brace that is never closed.
    blamed_brace: bool,
}

type ParserError = ParseError<(), Token, TooManyErrors>;

impl Emitter<'_> {
    pub(super) fn error(&self, message: impl Into<String>, span: Span, label: &str) -> Error {
        Error::new(ErrorKind::Compile, message).label(&self.buffer.source, span, label)
    }

    pub(super) fn report(&mut self, error: Error) {
        self.errors.others.extend((self.errors.others.len() < MAX_ERRORS).then_some(error));
    }

    /// This replaces the last such error if that has the same place, and so knew less.
    pub(super) fn report_secondary(&mut self, error: Error) {
        self.errors.secondary.pop_if(|last| last.span() == error.span());
        self.errors.secondary.extend((self.errors.secondary.len() < MAX_ERRORS).then_some(error));
    }

    /// The index of the token that `span` starts with.
    fn index_of(&self, span: Span) -> usize {
        self.buffer.tokens.partition_point(|token| token.span.start < span.start)
    }

    /// Refuses an operand that passes for a statement only because an operator is missing or was
    /// misread. In braces, `2x` would quietly give 2, and `z = x -- y` would decrement `x`.
    pub(super) fn check_spacing(&mut self, left: Span, right: Expr) {
        let found = self.index_of(right.span);
        let [before, first] = [found - 1, found].map(|index| self.buffer.tokens[index].kind);
        let is_inert = first == TokenKind::Number || matches!(right.form, Form::EndsInVariable(..));
        let is_mistake = match before {
            TokenKind::Number => left.end == right.span.start,
            TokenKind::PostInc | TokenKind::PostDec => is_inert,
            _ => false,
        };
        if is_mistake && self.errors.others.len() < MAX_ERRORS {
            let expected = &[r#""*""#.to_owned()];
            self.report(SyntaxError { buffer: self.buffer, found, expected }.explain());
        }
    }

    pub fn syntax_error(
        &mut self,
        recovery: ErrorRecovery<(), Token, TooManyErrors>,
    ) -> Result<(), ParserError> {
        self.parse_error(recovery.error);
        match self.errors.syntax.len() {
            ..MAX_ERRORS => Ok(()),
            _ => Err(ParseError::User { error: TooManyErrors }),
        }
    }

    pub fn parse_error(&mut self, error: ParserError) {
        let (found, expected) = match error {
            ParseError::User { error: TooManyErrors } => return,
            ParseError::UnrecognizedToken { token: (_, token, _), expected } => {
                (self.index_of(token.span), expected)
            }
            _ => (self.buffer.tokens.len() - 1, Vec::new()),
        };
        let error = SyntaxError { buffer: self.buffer, found, expected: &expected };
        if !(error.blames_brace() && self.errors.blamed_brace) {
            self.errors.syntax.push(error.explain());
        }
        self.errors.blamed_brace |= error.blames_brace();
        self.errors.lacks_body = error.lacks_body() && found + 1 == self.buffer.tokens.len();
    }

    pub fn finish(
        self,
        unclosed: Option<Span>,
        recovery: &mut Recovery,
    ) -> Result<Compiled, Vec<Error>> {
        let Errors { syntax, others, secondary, .. } = &self.errors;
        if syntax.len() + others.len() + secondary.len() + self.break_list.len() == 0
            && unclosed.is_none()
        {
            return self.link().map_err(|error| vec![error]);
        }
        Err(self.into_errors(unclosed, recovery))
    }

    #[cold]
    fn into_errors(mut self, unclosed: Option<Span>, recovery: &mut Recovery) -> Vec<Error> {
        for (_, keyword) in std::mem::take(&mut self.break_list) {
            let message = format!("{} outside a loop", quoted(self.text(keyword.span)));
            self.report_secondary(self.error(message, keyword.span, "not in a `while` or `for`"));
        }
        let unclosed = unclosed.filter(|_| !self.errors.blamed_brace).map(|brace| {
            let end = self.buffer.tokens[self.buffer.tokens.len() - 1].span;
            let error = self.error("syntax error: `{` is never closed", brace, "opened here");
            error
                .label(&self.buffer.source, end, "the input ends here, without a `}`")
                .about(Topic::Unclosed)
        });

        let Errors { syntax: mut errors, others, secondary, lacks_body, .. } = self.errors;
        if errors.is_empty() {
            errors = secondary;
        }
        errors.extend(others);
        // One error a line, and a syntax error by preference.
        let line = |error: &mut Error| self.buffer.source.line_number(error.span().start);
        errors.sort_by_key(|error| self.buffer.source.line_number(error.span().start));
        errors.dedup_by_key(line);
        errors.retain(|error| !recovery.is_echo(error, self.buffer));
        errors.extend(unclosed);
        recovery.lacks_body = lacks_body;
        if let [first, .., Token { kind: TokenKind::Colon, .. }, _] = self.buffer.tokens[..] {
            recovery.suite = Some(first.span.start as usize);
        }
        errors
    }
}
