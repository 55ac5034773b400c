//! Settles the tokens whose meaning depends on their neighbours, between the lexer and the parser.
//!
//! hoc has gained syntax since the book: `++`, `--`, `and`, `or`, `break`, `continue`, `local`, and
//! numbers such as `0b1`. Programs that were written before that must keep their meaning: `5--3` is
//! 8, and `break = 1` assigns. The recogniser says which meanings the grammar allows. The rules here
//! only choose between two that it does, mostly by spacing, which a grammar cannot see.
//!
//! There are often two because statements in a block need nothing between them: `{ x=1 y=2 }` is
//! two. So a name after an operand may be an operator, or the start of the next statement.

use super::recogniser::{Position, Recogniser};
use super::token::{LexError, Token, TokenKind, contextual_keyword, is_name};
use crate::util::source::Span;
use TokenKind::*;

/// What is around the token in question.
pub struct Neighbours<'a> {
    pub text: &'a str,
    pub before: Option<Token>,
    /// The tokens after it, to the end of its line at least, as they come from the lexer.
    pub after: &'a [Token],
    /// It has taken the tokens before this one.
    pub recogniser: &'a Recogniser,
    /// Tells whether a name is that of a routine which was defined before these lines.
    pub is_routine: &'a dyn Fn(&str) -> bool,
    /// Whether a line may end in an operator, whose operand is on the next.
    pub is_at_prompt: bool,
}

/// The last `return`.
#[derive(Clone, Copy)]
struct Returning {
    position: Position,
    /// Whether it is the body of an `if`, `else` or loop, so that a statement after it can run.
    is_conditional: bool,
}

#[derive(Clone, Default)]
pub struct Disambiguator {
    returning: Option<Returning>,
    /// Which of the words `and` and `or` these lines define as a routine, given by their operators.
    defined: Vec<TokenKind>,
}

impl Disambiguator {
    /// The token with its meaning, or else the two tokens that it turns out to be.
    #[inline(always)]
    pub fn settle(&mut self, token: Token, around: &Neighbours) -> (Token, Option<Token>) {
        match token.kind {
            Name => (Token { kind: self.word(token.span, around), ..token }, None),
            Number | Invalid(LexError::Number) => around.number(token),
            PreInc => around.inc_dec(token, PostInc, Plus),
            PreDec => around.inc_dec(token, PostDec, Minus),
            Return => {
                let is_conditional = !around.recogniser.fits(&[CloseBrace]);
                let position = around.recogniser.position_of(Return);
                self.returning = position.map(|position| Returning { position, is_conditional });
                (token, None)
            }
            _ => (token, None),
        }
    }

    /// Decides whether a name is one of the newer keywords. It becomes a keyword only in places
    /// where an older program would have had no use for a variable of that name.
    fn word(&mut self, span: Span, around: &Neighbours) -> TokenKind {
        match contextual_keyword(&around.text[span.range()]) {
            Some(operator @ (AndThen | OrElse)) => self.and_or(span, operator, around),
            Some(keyword) if around.starts_statement(keyword) => keyword,
            _ => Name,
        }
    }

    /// Decides whether the word `and` or `or` is its `operator`, or a name. After an operand it is
    /// the operator, unless it could start the next statement of a block.
    fn and_or(&mut self, span: Span, operator: TokenKind, around: &Neighbours) -> TokenKind {
        let is_being_defined = around.before.is_some_and(|token| matches!(token.kind, Func | Proc));
        if is_being_defined && !self.defined.contains(&operator) {
            self.defined.push(operator);
        }
        if around.recogniser.could_take(operator)
            && !(self.may_start_statement(span, operator, around)
                && around.recogniser.fits(&[Name]))
        {
            operator
        } else {
            Name
        }
    }

    /// Whether an `and` or `or` after an operand looks like the start of another statement.
    fn may_start_statement(&self, span: Span, operator: TokenKind, around: &Neighbours) -> bool {
        let is_inc_dec = matches!(around.ahead(0), PreInc | PreDec);
        let next = around.ahead(usize::from(is_inc_dec));
        if !starts_operand(next) && !matches!(next, Plus | Minus | Invalid(LexError::Number)) {
            return !(around.is_at_prompt && around.ahead(0) == Newline);
        }
        // Here `a and(b)` could also be two statements, the second a call of a routine named `and`.
        let is_routine =
            self.defined.contains(&operator) || (around.is_routine)(&around.text[span.range()]);
        let touches_next = around.after[0].span.start == span.end;
        match self.returning.filter(|returning| around.recogniser.is_within(returning.position)) {
            // That routine may be defined later, so with no space it counts as a call. If it never
            // is defined, the call fails with a message.
            None => is_routine || (touches_next && (is_inc_dec || next == OpenParen)),
            // After a `return`, the call would never run, and so never fail: the wrong value would
            // be returned in silence. So it takes more evidence: a list of arguments, or, where the
            // `return` may be skipped, an existing routine or `and++x`.
            Some(_) if next == OpenParen && !around.encloses_one_expression() => true,
            Some(returning) => {
                returning.is_conditional && (is_routine || (touches_next && is_inc_dec))
            }
        }
    }
}

impl Neighbours<'_> {
    /// The kind of a token after this one, counted from 0.
    fn ahead(&self, index: usize) -> TokenKind {
        self.after.get(index).map_or(Newline, |token| token.kind)
    }

    /// Whether a word is its keyword. It is a variable in `return break`, and in `break ++`.
    fn starts_statement(&self, keyword: TokenKind) -> bool {
        self.before.is_none_or(|token| token.kind != Return)
            && !matches!(self.ahead(0), PreInc | PreDec)
            && self.recogniser.fits(&[keyword, self.ahead(0)])
    }

    /// Whether the parentheses after this token hold an operand, rather than a list of arguments.
    fn encloses_one_expression(&self) -> bool {
        let mut depth = 0;
        for token in self.after {
            match token.kind {
                OpenParen => depth += 1,
                CloseParen if depth > 1 => depth -= 1,
                Comma if depth == 1 => return false,
                CloseParen | Newline | OpenBrace | CloseBrace => break,
                _ => {}
            }
        }
        self.ahead(1) != CloseParen
    }

    /// Splits what looks like a number, if it is the target of an assignment and so cannot be one.
    ///
    /// In `{ x=0b1=7 }`, older hocs see `x=0` and then `b1=7`.
    #[inline(always)]
    fn number(&self, token: Token) -> (Token, Option<Token>) {
        if matches!(self.ahead(0), Assign | AddEq | SubEq | MulEq | DivEq | ModEq | OpenBracket)
            && let Some(length) = name_in_number(&self.text[token.span.range()])
            && self.recogniser.fits(&[Number, Name])
        {
            return split(token.span, length, [Number, Name]);
        }
        (token, None)
    }

    /// Decides whether `++` or `--` is postfix, prefix, or two signs.
    fn inc_dec(&self, token: Token, postfix: TokenKind, sign: TokenKind) -> (Token, Option<Token>) {
        let span = token.span;
        let is_glued_between_operands =
            self.before.is_some_and(|before| before.span.end == span.start)
                && self.after.first().is_some_and(|next| next.span.start == span.end)
                && self.recogniser.could_take(Star)
                && starts_operand(self.ahead(0));
        if !is_glued_between_operands {
            if self.recogniser.fits(&[postfix]) {
                return (Token { kind: postfix, span }, None);
            } else if Recogniser::START.fits(&[token.kind, self.ahead(0)])
                && self.ahead(1) != OpenParen
            {
                return (token, None);
            }
        }
        split(span, self.text[span.range()].ceil_char_boundary(1), [sign, sign])
    }
}

/// Two tokens in the place of one. The first has this length.
fn split(span: Span, length: usize, [first, second]: [TokenKind; 2]) -> (Token, Option<Token>) {
    let middle = span.start + length as u32;
    let second = Token { kind: second, span: Span { start: middle, ..span } };
    (Token { kind: first, span: Span { end: middle, ..span } }, Some(second))
}

/// Where the name starts in `1_000`, `0b1` or `0o7`, which older hocs read as a number and a name.
fn name_in_number(text: &str) -> Option<usize> {
    let has_radix = matches!(text.as_bytes(), [b'0', b'b' | b'B' | b'o' | b'O', ..]);
    let start = if has_radix { 1 } else { text.find('_')? };
    is_name(&text[start..]).then_some(start)
}

/// Whether an operand can start with this token, leaving out `+`, `-`, `++` and `--`.
fn starts_operand(kind: TokenKind) -> bool {
    !matches!(kind, Plus | Minus | PreInc | PreDec) && Recogniser::START.fits(&[OpenParen, kind])
}
