//! Turns a token that does not fit, and the list of those that would, into a message.

use super::StatementBuffer;
use super::recogniser::Recogniser;
use super::splitter::Fault;
use super::tables::Terminal;
use super::token::{LexError, Token, TokenKind};
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::util::source::Span;
use crate::util::text::quoted;
use TokenKind::*;

pub struct SyntaxError<'a> {
    pub buffer: &'a StatementBuffer,
    pub fault: &'a Fault,
}

/// The errors for a statement's faults.
pub fn explain_all(buffer: &StatementBuffer, faults: &[Fault]) -> Vec<Error> {
    let mut errors = Vec::from_iter(faults.iter().map(|fault| SyntaxError { buffer, fault }));
    // If a `}` is missing, each later definition seems to stand in a block. The first is blamed for all.
    let blamed = errors
        .iter()
        .position(SyntaxError::is_nested_definition)
        .filter(|_| errors.last().is_some_and(SyntaxError::is_unclosed_brace));
    let blamed = blamed.map(|at| errors[at].explain().caused_by(Cause::UnclosedBrace));
    if blamed.is_some() {
        errors.retain(|error| !error.is_nested_definition() && !error.is_unclosed_brace());
    }
    errors.retain(|error| {
        !error.fault.is_knock_on || error.is_nested_definition() || error.token().is_none()
    });
    errors.iter().map(SyntaxError::explain).chain(blamed).collect()
}

impl SyntaxError<'_> {
    pub fn explain(&self) -> Error {
        let source = &self.buffer.source;
        let Token { kind, span } =
            self.token().unwrap_or(self.buffer.tokens()[self.fault.at.max(1) - 1]);
        let text = quoted(source.slice(span));
        let error = |message: &str, span, label: &str| {
            Error::new(ErrorKind::Compile, format!("syntax error: {message}"))
                .label(source, span, label)
        };
        let open = self.fault.open;
        let error = match kind {
            _ if let Some(brace) = open.filter(|_| self.is_unclosed_brace()) => {
                return error("`{` is never closed", brace.span, "opened here")
                    .label(source, span, "the input ends here, without a `}`")
                    .caused_by(Cause::UnclosedBrace);
            }
            Invalid(LexError::Character) => {
                error(&format!("unexpected character {text}"), span, "not part of hoc")
            }
            Invalid(LexError::Number) => {
                error(&format!("malformed number {text}"), span, "not a number")
            }
            Invalid(LexError::MissingQuote) => {
                error("missing quote", span, "this string has no closing `\"`")
            }
            Invalid(LexError::Quote) => error("wrong kind of quote", span, "not a hoc string"),
            Invalid(LexError::Comment) => {
                let mark = Span { end: span.start + 2, ..span };
                error(
                    &format!("unexpected {}", quoted(source.slice(mark))),
                    mark,
                    "not a hoc comment",
                )
            }
            Invalid(LexError::Brace) => {
                error(&format!("mismatched {text}"), span, "its partner is no brace")
            }
            CloseBrace if open.is_none() && Terminal::of(OpenBrace).is_some() => {
                error("unmatched `}`", span, "no `{` is open")
            }
            CloseParen if open.is_none_or(|open| open.kind == OpenBrace) => {
                error("unmatched `)`", span, "no `(` is open")
            }
            _ => {
                let found = match kind {
                    _ if self.token().is_none() => "the end of the input",
                    Newline => "the end of the line",
                    String => "a string",
                    _ => &text,
                };
                let expected = format!("expected {}", self.expected_in_words());
                error(&format!("{expected}, found {found}"), span, &expected)
            }
        };
        let error = match open.filter(|&open| self.should_be_closed(open)) {
            Some(Token { span, .. }) => {
                error.label(source, span, format!("this `{}` is still open", source.slice(span)))
            }
            None => error,
        };
        let lacks_body =
            self.fault.at + 1 == self.buffer.tokens().len() && self.expects_statement();
        error.caused_by(if lacks_body { Cause::MissingBody } else { Cause::Syntax })
    }

    /// The token that does not fit. None if the input has ended.
    fn token(&self) -> Option<Token> {
        self.buffer.tokens().get(self.fault.at).copied()
    }

    fn expects(&self, kind: TokenKind) -> bool {
        Terminal::of(kind).is_some_and(|terminal| self.fault.expected.contains(&terminal))
    }

    fn is_unclosed_brace(&self) -> bool {
        self.token().is_none() && self.fault.open.is_some_and(|open| open.kind == OpenBrace)
    }

    fn is_nested_definition(&self) -> bool {
        self.token().is_some_and(|token| matches!(token.kind, Func | Proc))
            && self.expects(CloseBrace)
    }

    fn expects_expression(&self) -> bool {
        Recogniser::START
            .expected_after(&[OpenParen])
            .iter()
            .all(|start| self.fault.expected.contains(start))
    }

    /// Whether an expression could start here, and so could a statement that is none.
    fn expects_statement(&self) -> bool {
        let expression_starts = Recogniser::START.expected_after(&[OpenParen]);
        let mut others = Recogniser::START.expected_after(&[]).into_iter().filter(|start| {
            !expression_starts.contains(start) && !matches!(start.spelling(), Some("\n" | ";"))
        });
        self.expects_expression() && others.any(|start| self.fault.expected.contains(&start))
    }

    /// Whether the token suggests that this bracket should have been closed before it.
    fn should_be_closed(&self, open: Token) -> bool {
        let ends_something = self.token().is_some_and(|token| {
            matches!(
                token.kind,
                Newline | Semicolon | OpenBrace | CloseBrace | CloseParen | CloseBracket
            ) || (token.is_keyword(self.buffer.source.text()) && !self.expects(Number))
        });
        match open.kind {
            OpenBrace => self.is_nested_definition(),
            _ => ends_something && (self.expects(CloseParen) || self.expects(CloseBracket)),
        }
    }

    /// Sums up the expected tokens, as in "an operator or `)`". Every one of them is covered.
    fn expected_in_words(&self) -> std::string::String {
        let start = &Recogniser::START;
        let statement_ends =
            Vec::from_iter([Newline, Semicolon, CloseBrace].into_iter().filter_map(Terminal::of));
        // In a block, a statement may also end where the next one starts.
        let between_statements = [start.expected_after(&[]), statement_ends].concat();
        let mut rest = self.fault.expected.clone();
        let mut words = Vec::new();
        let mut sum_up = |word: &str, covered: Vec<Terminal>| {
            rest.retain(|terminal| !covered.contains(terminal));
            words.push(word.to_owned());
        };
        let mut can_end = self.expects(Newline);
        let mut operators = start.expected_after(&[OpenParen, Name]);
        operators.retain(|&operator| Some(operator) != Terminal::of(CloseParen));
        if self.expects(Star) {
            sum_up("an operator", operators);
        } else if self.expects_statement() {
            sum_up("a statement", between_statements.clone());
            can_end = false;
        } else if self.expects_expression() {
            sum_up("an expression", start.expected_after(&[OpenParen]));
        } else if self.expects(Assign) && self.expects(AddEq) {
            sum_up("an assignment", operators);
        } else if self.expects(Name) && self.expects(Arg) && !can_end {
            sum_up("a variable", Vec::from_iter([Name, Arg].into_iter().filter_map(Terminal::of)));
        }
        rest.retain(|terminal| !can_end || !between_statements.contains(terminal));
        words.extend(rest.iter().map(|terminal| match terminal.spelling() {
            Some(spelling) => quoted(spelling),
            None => format!("a {}", terminal.name().to_lowercase()),
        }));
        if can_end {
            words.push("the end of the statement".to_owned());
        }
        match words.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
            _ => words.concat(),
        }
    }
}
