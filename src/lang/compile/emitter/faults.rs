//! Gathers a statement's errors, so that each mistake is reported once.

use super::expr::Form;
use super::{Compiled, Emitter, Expr};
use crate::analysis::recovery::Recovery;
use crate::diagnostic::{Error, ErrorKind, Topic};
use crate::lang::compile::syntax_error::SyntaxError;
use crate::lang::compile::token::{Kind, Token};
use crate::util::source::Span;
use crate::util::text::quoted;
use lalrpop_util::{ErrorRecovery, ParseError};

/// Each recovery takes time in proportion to the nesting, so their number is bounded.
const MOST_ERRORS: usize = 100;

/// Ends the parse of a statement that has too many errors.
#[derive(Debug)]
pub struct GiveUp;

#[derive(Default)]
pub(super) struct Faults {
    syntax: Vec<Error>,
    others: Vec<Error>,
    /// Errors that a syntax error may have caused, by hiding the header of a routine or loop.
    doubtful: Vec<Error>,
    lacks_body: bool,
    /// A syntax error has already pointed at the brace that is never closed.
    blamed_brace: bool,
}

type Failure = ParseError<(), Token, GiveUp>;

impl Emitter<'_> {
    pub(super) fn error(&self, message: impl Into<String>, span: Span, label: &str) -> Error {
        Error::new(ErrorKind::Compile, message).label(&self.chunk.source, span, label)
    }

    pub(super) fn refuse(&mut self, error: Error) {
        self.faults.others.extend((self.faults.others.len() < MOST_ERRORS).then_some(error));
    }

    /// This replaces the last such error if that has the same place, and so knew less.
    pub(super) fn refuse_unless_lost(&mut self, error: Error) {
        self.faults.doubtful.pop_if(|last| last.span() == error.span());
        self.faults.doubtful.extend((self.faults.doubtful.len() < MOST_ERRORS).then_some(error));
    }

    /// The index of the token that `span` starts with.
    fn index_of(&self, span: Span) -> usize {
        self.chunk.tokens.partition_point(|token| token.span.start < span.start)
    }

    /// Refuses an operand that passes for a statement only because an operator is missing or was
    /// misread. In braces, `2x` would quietly give 2, and `z = x -- y` would decrement `x`.
    pub(super) fn check_spacing(&mut self, left: Span, right: Expr) {
        let found = self.index_of(right.span);
        let [before, first] = [found - 1, found].map(|index| self.chunk.tokens[index].kind);
        let is_inert = first == Kind::Number || matches!(right.form, Form::EndsInVariable(..));
        let is_mistake = match before {
            Kind::Number => left.end == right.span.start,
            Kind::PostInc | Kind::PostDec => is_inert,
            _ => false,
        };
        if is_mistake && self.faults.others.len() < MOST_ERRORS {
            let expected = &[r#""*""#.to_owned()];
            self.refuse(SyntaxError { chunk: self.chunk, found, expected }.explain());
        }
    }

    pub fn syntax_error(
        &mut self,
        recovery: ErrorRecovery<(), Token, GiveUp>,
    ) -> Result<(), Failure> {
        self.parse_error(recovery.error);
        match self.faults.syntax.len() {
            ..MOST_ERRORS => Ok(()),
            _ => Err(ParseError::User { error: GiveUp }),
        }
    }

    pub fn parse_error(&mut self, error: Failure) {
        let (found, expected) = match error {
            ParseError::User { error: GiveUp } => return,
            ParseError::UnrecognizedToken { token: (_, token, _), expected } => {
                (self.index_of(token.span), expected)
            }
            _ => (self.chunk.tokens.len() - 1, Vec::new()),
        };
        let error = SyntaxError { chunk: self.chunk, found, expected: &expected };
        if !(error.blames_brace() && self.faults.blamed_brace) {
            self.faults.syntax.push(error.explain());
        }
        self.faults.blamed_brace |= error.blames_brace();
        self.faults.lacks_body = error.lacks_body() && found + 1 == self.chunk.tokens.len();
    }

    pub fn finish(
        self,
        unclosed: Option<Span>,
        recovery: &mut Recovery,
    ) -> Result<Compiled, Vec<Error>> {
        let Faults { syntax, others, doubtful, .. } = &self.faults;
        if syntax.len() + others.len() + doubtful.len() + self.loose.len() == 0
            && unclosed.is_none()
        {
            return self.link().map_err(|error| vec![error]);
        }
        Err(self.errors(unclosed, recovery))
    }

    #[cold]
    fn errors(mut self, unclosed: Option<Span>, recovery: &mut Recovery) -> Vec<Error> {
        for (_, keyword) in std::mem::take(&mut self.loose) {
            let message = format!("{} outside a loop", quoted(self.text(keyword.span)));
            self.refuse_unless_lost(self.error(message, keyword.span, "not in a `while` or `for`"));
        }
        let unclosed = unclosed.filter(|_| !self.faults.blamed_brace).map(|brace| {
            let end = self.chunk.tokens[self.chunk.tokens.len() - 1].span;
            let error = self.error("syntax error: `{` is never closed", brace, "opened here");
            error
                .label(&self.chunk.source, end, "the input ends here, without a `}`")
                .about(Topic::Unclosed)
        });

        let Faults { syntax: mut errors, others, doubtful, lacks_body, .. } = self.faults;
        if errors.is_empty() {
            errors = doubtful;
        }
        errors.extend(others);
        // One error a line, and a syntax error by preference.
        let line = |error: &mut Error| self.chunk.source.line_number(error.span().start);
        errors.sort_by_key(|error| self.chunk.source.line_number(error.span().start));
        errors.dedup_by_key(line);
        errors.retain(|error| !recovery.is_echo(error, self.chunk));
        errors.extend(unclosed);
        recovery.lacks_body = lacks_body;
        if let [first, .., Token { kind: Kind::Colon, .. }, _] = self.chunk.tokens[..] {
            recovery.suite = Some(first.span.start as usize);
        }
        errors
    }
}
