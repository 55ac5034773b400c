//! Turns the parser's list of expected tokens into a message.

use super::StatementBuffer;
use super::buffer::innermost_open;
use super::token::{LexError, Token, TokenKind};
use crate::diagnostic::{Cause, Error, ErrorKind};
use crate::util::source::Span;
use crate::util::text::quoted;

pub struct SyntaxError<'a> {
    pub buffer: &'a StatementBuffer,
    /// The index of the token that does not fit.
    pub found: usize,
    /// The tokens that would have fitted, as the grammar writes them.
    pub expected: &'a [String],
}

impl SyntaxError<'_> {
    pub fn explain(&self) -> Error {
        let Token { kind, span } = self.token();
        let source = &self.buffer.source;
        let text = quoted(source.slice(span));
        let error = |message: &str, span, label: &str| {
            Error::new(ErrorKind::Compile, format!("syntax error: {message}"))
                .label(source, span, label)
        };
        let error = match kind {
            TokenKind::Invalid(LexError::Character) => {
                error(&format!("unexpected character {text}"), span, "not part of hoc")
            }
            TokenKind::Invalid(LexError::Number) => {
                error(&format!("malformed number {text}"), span, "not a number")
            }
            TokenKind::Invalid(LexError::MissingQuote) => {
                error("missing quote", span, "this string has no closing `\"`")
            }
            TokenKind::Invalid(LexError::Quote) => {
                error("wrong kind of quote", span, "not a hoc string")
            }
            TokenKind::Invalid(LexError::Comment) => {
                let mark = Span { end: span.start + 2, ..span };
                error(
                    &format!("unexpected {}", quoted(source.slice(mark))),
                    mark,
                    "not a hoc comment",
                )
            }
            TokenKind::Invalid(LexError::Brace) => error("unmatched `}`", span, "no `{` is open"),
            TokenKind::CloseParen if self.open(TokenKind::OpenParen, kind).is_none() => {
                error("unmatched `)`", span, "no `(` is open")
            }
            _ => {
                let found = match kind {
                    TokenKind::Newline => "the end of the line",
                    TokenKind::String => "a string",
                    _ => &text,
                };
                let expected = format!("expected {}", self.expected_in_words());
                error(&format!("{expected}, found {found}"), span, &expected)
            }
        };
        let error = match self.unclosed_bracket() {
            Some(open) => {
                error.label(source, open, format!("this `{}` is still open", source.slice(open)))
            }
            None => error,
        };
        error.caused_by(if self.blames_brace() {
            Cause::UnclosedBrace
        } else if self.found + 1 == self.buffer.tokens.len() && self.expects_statement() {
            Cause::MissingBody
        } else {
            Cause::Syntax
        })
    }

    /// Whether the error is a definition inside a block, which is there only because a `}` is
    /// missing.
    pub fn blames_brace(&self) -> bool {
        self.is_nested_definition() && self.buffer.unclosed_brace.is_some()
    }

    fn is_nested_definition(&self) -> bool {
        matches!(self.token().kind, TokenKind::Func | TokenKind::Proc) && self.expects("}")
    }

    fn token(&self) -> Token {
        self.buffer.tokens[self.found]
    }

    fn expects(&self, name: &str) -> bool {
        self.expected.iter().any(|expected| expected.trim_matches('"') == name)
    }

    /// Whether a statement could start here. Any keyword that starts one would do for the test.
    fn expects_statement(&self) -> bool {
        self.expects("while")
    }

    /// The innermost bracket of this kind that is open at the token.
    fn open(&self, open: TokenKind, close: TokenKind) -> Option<Span> {
        let before = &self.buffer.tokens[..self.found];
        let line = before.iter().rposition(|token| token.kind == TokenKind::Newline);
        let from = if open == TokenKind::OpenBrace { 0 } else { line.unwrap_or(0) };
        innermost_open(&before[from..], open, close)
    }

    /// The bracket that should have been closed before the token.
    fn unclosed_bracket(&self) -> Option<Span> {
        use TokenKind::*;
        let suggests_missing_bracket = matches!(
            self.token().kind,
            Newline
                | Semicolon
                | OpenBrace
                | CloseBrace
                | CloseParen
                | CloseBracket
                | Print
                | Return
                | Else
        );
        if self.is_nested_definition() {
            self.open(OpenBrace, CloseBrace)
        } else if suggests_missing_bracket && self.expects(")") {
            self.open(OpenParen, CloseParen)
        } else if suggests_missing_bracket && self.expects("]") {
            self.open(OpenBracket, CloseBracket)
        } else {
            None
        }
    }

    /// Whether an operator would have fitted too. The parser may have reduced the expression before
    /// it saw the bad token, and then no operator is in its list.
    fn follows_expression(&self) -> bool {
        use TokenKind::*;
        let before = &self.buffer.tokens[..self.found];
        let open_paren = self
            .open(OpenParen, CloseParen)
            .map_or(0, |open| before.partition_point(|token| token.span.start < open.start));
        // The parentheses of `read` and of a header hold names, and no expressions.
        let is_in_list_of_names = matches!(
            before[..open_paren],
            [.., Token { kind: Read, .. }] | [.., Token { kind: Func | Proc, .. }, _]
        );
        let expects_delimiter =
            self.expects(")") || self.expects("]") || self.expects(";") || self.expects(":");
        let last_two = before.last_chunk().map(|[first, last]| [first.kind, last.kind]);
        let is_array_or_routine =
            matches!(last_two, Some([OpenBracket, CloseBracket] | [At, Name]));
        expects_delimiter
            && !is_array_or_routine
            && !is_in_list_of_names
            && !self.expects("NAME")
            && before.last().is_some_and(|last| last.kind.ends_operand())
    }

    /// Sums up the expected tokens, as in "an operator or `)`".
    fn expected_in_words(&self) -> String {
        let mut words = Vec::new();
        if self.expects("*") || self.follows_expression() {
            words.push("an operator");
        } else if self.expects_statement() && self.expects("(") {
            return "a statement".to_owned();
        } else if self.expects("NUMBER") && self.expects("(") {
            return "an expression".to_owned();
        } else if self.expects("NAME") && !self.expects("\\n") {
            words.push(if self.expects("ARG") { "a variable" } else { "a name" });
        } else if self.expects("(") {
            words.push("`(`");
        }
        let after_operand = words.last() == Some(&"an operator");
        for (name, word) in [("[", "`[`"), ("=", "`=`")] {
            if self.expects(name) && !after_operand {
                words.push(word);
            }
        }
        for (name, word) in [(",", "`,`"), (")", "`)`"), ("]", "`]`"), (":", "`:`")] {
            if self.expects(name) {
                words.push(word);
            }
        }
        if self.expects("\\n") {
            words.push("the end of the statement");
        } else if self.expects(";") {
            words.push("`;`");
        }
        // If none of the cases above applies, list the tokens as the grammar writes them.
        let others: Vec<String> = self.expected.iter().map(|name| name.replace('"', "`")).collect();
        if words.is_empty() {
            words.extend(others.iter().map(String::as_str));
        }
        match words.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
            _ => words.concat(),
        }
    }
}
