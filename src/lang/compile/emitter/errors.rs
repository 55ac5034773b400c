//! Collects a statement's compile-time errors, so that each mistake is reported once.

use super::expr::Form;
use super::{Compiled, Emitter, Expr};
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::lang::compile::syntax_error::SyntaxError;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;
use crate::util::text::quoted;
use lalrpop_util::{ErrorRecovery, ParseError};

/// The most errors in one statement. Recovering from each takes time in proportion to the nesting.
const MAX_ERRORS: usize = 100;

/// Ends the parse of a statement that has too many errors.
#[derive(Debug)]
pub struct TooManyErrors;

/// The errors of the statement so far.
#[derive(Default)]
pub(super) struct Errors {
    syntax: Vec<Error>,
    /// Errors that the actions found, and that stand whatever else is wrong.
    semantic: Vec<Error>,
    /// Errors that are reported only if there is no syntax error. One of those may have caused them,
    /// by hiding the header of the routine or loop that a `return` or `break` is in.
    secondary: Vec<Error>,
    /// Set once a syntax error has pointed at the brace that is never closed.
    has_blamed_brace: bool,
}

type ParserError = ParseError<(), Token, TooManyErrors>;

impl Emitter<'_> {
    pub(super) fn error(&self, message: impl Into<String>, span: Span, label: &str) -> Error {
        Error::new(ErrorKind::Compile, message).label(&self.buffer.source, span, label)
    }

    pub(super) fn report(&mut self, error: Error) {
        if self.errors.semantic.len() < MAX_ERRORS {
            self.errors.semantic.push(error);
        }
    }

    /// Reports a [secondary](Errors::secondary) error. If the last one has the same span, this comes
    /// from an enclosing rule that knows more, and replaces it.
    pub(super) fn report_secondary(&mut self, error: Error) {
        self.errors.secondary.pop_if(|last| last.span() == error.span());
        if self.errors.secondary.len() < MAX_ERRORS {
            self.errors.secondary.push(error);
        }
    }

    /// The index of the token that `span` starts with.
    pub(super) fn index_of(&self, span: Span) -> usize {
        self.buffer.tokens.partition_point(|token| token.span.start < span.start)
    }

    /// Rejects an operand that parses as a statement of its own only because an operator is missing
    /// or was misread. In braces, `2x` would silently give 2, and `z = x -- y` would decrement `x`.
    pub(super) fn check_spacing(&mut self, left: Span, right: Expr) {
        let found = self.index_of(right.span);
        let [before, first] = [found - 1, found].map(|index| self.buffer.tokens[index].kind);
        let has_no_effect =
            first == TokenKind::Number || matches!(right.form, Form::EndsInVariable(..));
        let is_mistake = match before {
            TokenKind::Number => left.end == right.span.start,
            TokenKind::PostInc | TokenKind::PostDec => has_no_effect,
            _ => false,
        };
        if is_mistake && self.errors.semantic.len() < MAX_ERRORS {
            let expected = &[r#""*""#.to_owned()];
            self.report(SyntaxError { buffer: self.buffer, found, expected }.explain());
        }
    }

    /// The action of the grammar's error rule. The parse goes on, unless there are too many errors.
    pub fn syntax_error(
        &mut self,
        recovery: ErrorRecovery<(), Token, TooManyErrors>,
    ) -> Result<(), ParserError> {
        self.parse_error(recovery.error);
        if self.errors.syntax.len() >= MAX_ERRORS {
            return Err(ParseError::User { error: TooManyErrors });
        }
        Ok(())
    }

    /// Records an error from the parser.
    pub fn parse_error(&mut self, error: ParserError) {
        let (found, expected) = match error {
            ParseError::User { error: TooManyErrors } => return,
            ParseError::UnrecognizedToken { token: (_, token, _), expected } => {
                (self.index_of(token.span), expected)
            }
            _ => (self.buffer.tokens.len() - 1, Vec::new()),
        };
        let error = SyntaxError { buffer: self.buffer, found, expected: &expected };
        if !(error.blames_brace() && self.errors.has_blamed_brace) {
            self.errors.syntax.push(error.explain());
        }
        self.errors.has_blamed_brace |= error.blames_brace();
    }

    /// Ends the statement: gives what it compiled to, or else all of its errors.
    pub fn finish(self, unclosed_brace: Option<Span>) -> Result<Compiled, Vec<Error>> {
        let Errors { syntax, semantic, secondary, .. } = &self.errors;
        let count = syntax.len() + semantic.len() + secondary.len() + self.break_list.len();
        if count == 0 && unclosed_brace.is_none() {
            return self.link().map_err(|error| vec![error]);
        }
        Err(self.into_errors(unclosed_brace))
    }

    #[cold]
    fn into_errors(mut self, unclosed_brace: Option<Span>) -> Vec<Error> {
        for (_, keyword) in std::mem::take(&mut self.break_list) {
            let message = format!("{} outside a loop", quoted(self.text(keyword.span)));
            self.report_secondary(self.error(message, keyword.span, "not in a `while` or `for`"));
        }
        let Errors { syntax, semantic, secondary, has_blamed_brace } =
            std::mem::take(&mut self.errors);
        let mut errors = if syntax.is_empty() { secondary } else { syntax };
        errors.extend(semantic);
        // Each line keeps its first error. The sort is stable, so that is a syntax error if it has one.
        let line = |error: &Error| self.buffer.source.line_number(error.span().start);
        errors.sort_by_key(line);
        errors.dedup_by_key(|error| line(error));

        if let Some(brace) = unclosed_brace
            && !has_blamed_brace
        {
            let end = self.buffer.tokens[self.buffer.tokens.len() - 1].span;
            let error = self
                .error("syntax error: `{` is never closed", brace, "opened here")
                .label(&self.buffer.source, end, "the input ends here, without a `}`");
            errors.push(error.caused_by(Cause::UnclosedBrace));
        }
        errors
    }
}
