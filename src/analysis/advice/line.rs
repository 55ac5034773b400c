//! A line that has a mistake, lexed again so as to allow for other languages' syntax. Since it may
//! not parse, its expressions and headers are found from the tokens alone.

use crate::lang::compile::lexer::Lexer;
use crate::lang::compile::productions::HEADER_KEYWORDS;
use crate::lang::compile::productions::{Precedence, precedence_of, precedence_of_prefix};
use crate::lang::compile::token::{LexError, Token, TokenKind};
use crate::stdlib::builtin_named;
use crate::util::source::Span;

pub struct LexedLine {
    pub text: String,
    pub tokens: Vec<Token>,
}

/// A level of precedence that is tighter than any operator's.
pub const OPERAND: u32 = 0;

impl LexedLine {
    pub fn new(text: &str) -> Self {
        let ended = format!("{text}\n");
        let mut tokens = Vec::new();
        let mut from = Some(0);
        while let Some(start) = from.take() {
            Lexer::default().line(&ended, start, |Token { mut kind, mut span }| {
                match (kind, &ended[span.range()]) {
                    (TokenKind::Newline | TokenKind::Comment | TokenKind::Continuation, _) => {
                        return;
                    }
                    (TokenKind::Name, "and") if precedence_of("and").is_some() => {
                        kind = TokenKind::AndThen
                    }
                    (TokenKind::Name, "or") if precedence_of("or").is_some() => {
                        kind = TokenKind::OrElse
                    }
                    // `//` may be Python's division, so lexing starts again after it.
                    (TokenKind::Invalid(LexError::Comment), comment)
                        if comment.starts_with("//") =>
                    {
                        kind = TokenKind::Invalid(LexError::Character);
                        span.end = span.start + 2;
                        from = Some(span.end as usize);
                    }
                    _ => {}
                }
                tokens.push(Token { kind, span });
            });
        }
        // The lexer gives no token for a `/*` comment until the line that ends it.
        let end = tokens.last().map_or(0, |last| last.span.end as usize);
        if text[end..].trim_start().starts_with("/*") {
            let span = Span::new(text.len() - text[end..].trim_start().len()..text.len());
            tokens.push(Token { kind: TokenKind::Invalid(LexError::Comment), span });
        }
        Self { text: text.to_owned(), tokens }
    }

    /// The kind of a token. An index past the end gives a newline.
    pub fn kind(&self, index: usize) -> TokenKind {
        self.tokens.get(index).map_or(TokenKind::Newline, |token| token.kind)
    }

    pub fn word(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.text[token.span.range()])
    }

    /// The byte at which a token starts, or else at which the last one ends.
    pub fn start(&self, index: usize) -> usize {
        let end = || self.tokens.last().map_or(0, |last| last.span.end);
        self.tokens.get(index).map_or_else(end, |token| token.span.start) as usize
    }

    /// The byte at which the tokens before this one end.
    pub fn end_before(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(self.start(0), |last| self.tokens[last].span.end as usize)
    }

    /// The token that holds a byte, or else the next.
    pub fn index_at(&self, byte: usize) -> usize {
        self.tokens.partition_point(|token| token.span.end as usize <= byte)
    }

    pub fn touches_previous(&self, index: usize) -> bool {
        (1..self.tokens.len()).contains(&index) && self.end_before(index) == self.start(index)
    }

    /// Whether the line itself gives the name a value, or has it as a parameter.
    pub fn binds(&self, name: &str) -> bool {
        let header = self
            .header_end(0)
            .filter(|_| matches!(self.kind(0), TokenKind::Func | TokenKind::Proc));
        (0..self.tokens.len()).filter(|&index| self.word(index) == name).any(|index| {
            self.kind(index + 1) == TokenKind::Assign
                || (Some(index) < header && self.kind(index + 1) != TokenKind::Name)
        })
    }

    /// The index after a token, or after its partner if it is an opening bracket. None for a closing
    /// bracket, or for one that is never closed.
    pub fn balanced_end(&self, index: usize) -> Option<usize> {
        use TokenKind::*;
        let mut depth = 0;
        let length = self.tokens.get(index..)?.iter().position(|token| {
            depth += i32::from(matches!(token.kind, OpenParen | OpenBracket | OpenBrace));
            depth -= i32::from(matches!(token.kind, CloseParen | CloseBracket | CloseBrace));
            depth <= 0
        })?;
        (depth == 0).then_some(index + length + 1)
    }

    /// The number of arguments after a `(`.
    pub fn argument_count(&self, open: usize) -> u32 {
        let items = std::iter::successors(Some(open + 1), |&index| self.balanced_end(index));
        let commas = items.filter(|&index| self.kind(index) == TokenKind::Comma).count();
        commas as u32 + u32::from(self.kind(open + 1) != TokenKind::CloseParen)
    }

    /// Whether a `(` starts a call of a built-in with too few or too many arguments.
    pub fn has_wrong_count(&self, open: usize) -> bool {
        let builtin = builtin_named(self.word(open.wrapping_sub(1)))
            .filter(|_| self.kind(open) == TokenKind::OpenParen);
        builtin.is_some_and(|builtin| {
            builtin.name != "assert" && !builtin.body.arity().contains(&self.argument_count(open))
        })
    }

    /// Whether a token is a keyword such as `if`, which parentheses follow and then a body.
    pub fn takes_header(&self, index: usize) -> bool {
        self.kind(index) != TokenKind::Name && HEADER_KEYWORDS.contains(&self.word(index))
    }

    /// The end of what a body follows, such as `if (c)`, `else` or `func f(x)`.
    pub fn header_end(&self, index: usize) -> Option<usize> {
        let open = match self.kind(index) {
            TokenKind::Else => return Some(index + 1),
            _ if self.takes_header(index) => index + 1,
            TokenKind::Func | TokenKind::Proc => index + 2,
            _ => return None,
        };
        self.balanced_end(open).filter(|_| self.kind(open) == TokenKind::OpenParen)
    }

    pub fn starts_statement(&self, index: usize) -> bool {
        use TokenKind::*;
        match index.checked_sub(1).map(|previous| self.kind(previous)) {
            None | Some(Semicolon | OpenBrace | CloseBrace | Else) => true,
            Some(CloseParen) => (0..index).any(|from| self.header_end(from) == Some(index)),
            _ => false,
        }
    }

    /// The end of the longest expression whose operators are of that level or tighter.
    pub fn expression_end(&self, index: usize, level: u32) -> Option<usize> {
        use TokenKind::*;
        // After an operand, these tokens continue an expression and cannot start one.
        if matches!(self.kind(index), Plus | Minus | Not | OpenParen)
            && index > 0
            && self.kind(index - 1).ends_operand()
            && self.kind(index - 1) != Name
            && !self.starts_statement(index)
        {
            return None;
        }
        let mut end = self.operand_end(index, level > OPERAND)?;
        while let Some((_, next)) =
            self.operator(end).filter(|&(precedence, _)| precedence.level <= level)
            && let Some(further) = self.operand_end(next, true)
        {
            end = further;
        }
        Some(end)
    }

    fn operand_end(&self, mut index: usize, may_have_sign: bool) -> Option<usize> {
        use TokenKind::*;
        while may_have_sign && precedence_of_prefix(self.word(index)).is_some() {
            index += 1;
        }
        match (self.kind(index), self.kind(index + 1)) {
            (Name | Read, OpenParen | OpenBracket) => self.balanced_end(index + 1),
            (Name | Number | Arg | OpenParen, _) => self.balanced_end(index),
            _ => None,
        }
    }

    /// The precedence of a binary operator that does not assign, and its end. `**` counts as `^`.
    pub fn operator(&self, index: usize) -> Option<(Precedence, usize)> {
        match (self.word(index), self.word(index + 1)) {
            ("*", "*") => Some((precedence_of("^")?, index + 2)),
            (word, _) if precedence_of(word) == precedence_of("=") => None,
            (word, _) => Some((precedence_of(word)?, index + 1)),
        }
    }

    pub fn is_expression(&self) -> bool {
        self.expression_end(0, u32::MAX) == Some(self.tokens.len())
    }

    /// The operator that is applied last, in a line that is an expression.
    pub fn loosest_operator(&self) -> Option<Precedence> {
        let mut loosest = precedence_of_prefix(self.word(0));
        let mut end = self.operand_end(0, true)?;
        while let Some((precedence, next)) = self.operator(end) {
            loosest = loosest.max(Some(precedence));
            end = self.operand_end(next, true)?;
        }
        loosest
    }
}
